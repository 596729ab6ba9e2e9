"""Writes files, unless errors stand in the way and the user has not forced it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import product
from pathlib import Path

from core.changes.review import Review
from core.costs.day_costs import PricedDay
from core.exchange.formats.cards.handover import Handover
from core.exchange.formats.cards.writer import write_cards
from core.exchange.formats.cost_report import write_cost_workbook
from core.exchange.formats.mapping import write_mapping
from core.exchange.formats.monthly import write_supply_plan
from core.exchange.formats.prices import write_prices
from core.exchange.formats.template.filling.report import FillReport
from core.exchange.formats.template.writer import write_rdt
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.errors import InputError
from core.model.mapping import ColumnMapping
from core.model.paths import form_beside, is_pdf
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import month_after
from core.model.wording import first_few, month_name
from core.rules.catalog import CONTRACT_RULES, apply, check_day, check_registration, errors_first
from core.rules.finding import Finding, has_errors
from core.workspace import lookups
from core.workspace.use_cases import UseCases

_MOST_DAYS = 366
_FORCED_MARK = "DRAFT WITH ERRORS."


@dataclass(frozen=True, slots=True)
class ExportReport:
    written: bool
    findings: Sequence[Finding]
    filled: FillReport | None = None  # where it went into the user's own workbook


class Exports(UseCases):
    def template(
        self, path: Path, drafts: Sequence[Resource], force: bool, own: Path | None = None
    ) -> ExportReport:
        drafts = [draft for draft in drafts if not draft.limits_only]
        if not drafts:
            raise InputError("There is no registration to export.")
        limits = lookups.settings(self._store).parameters
        findings = errors_first(f for each in drafts for f in check_registration(each, limits))
        return gated(findings, force, partial(self._write_template, path, drafts, own))

    def cards(
        self,
        path: Path,
        drafts: Sequence[Resource],
        day: date,
        force: bool,
        print_cards: Callable[[Path, Sequence[Handover], str], None] | None = None,
        submitted: Sequence[Card] = (),
    ) -> ExportReport:
        """Of those that have any. `submitted` are recorded as such once the file is written."""

        def write(mark: str) -> None:
            handovers = [Handover(each, sent) for each in days]
            if print_cards and is_pdf(path):
                print_cards(path, handovers, mark)
            else:
                whose = first_few([each.resource.id for each in days], 3)
                title = f"{mark} Outage cards of {whose} for {day}. Times are Pacific."
                write_cards(path, handovers, title.strip())

        with self._store.snapshot():
            priced = (lookups.priced_day(self._store, draft, day) for draft in drafts)
            days, sent = [each for each in priced if each.cards], {c.key: c for c in submitted}
        if not days:
            whose = f"{drafts[0].id} has no card" if len(drafts) == 1 else "None has a card"
            raise InputError(f"{whose} on {day}.")
        found = (f for each in days for f in check_day(each) if f.place.card or not f.is_error)
        return gated(errors_first(found), force, write)

    def package(
        self,
        path: Path,
        planned: Review,
        force: bool,
        print_form: Callable[[Path, Review, str], None],
        own: Path | None = None,
    ) -> ExportReport:
        """The template at the path, and the registration form beside it."""

        def write(mark: str) -> FillReport | None:
            filled = self._write_template(path, [planned.draft], own, mark)
            print_form(form_beside(path), planned, mark)
            return filled

        if planned.draft.limits_only or not planned.changes:
            raise InputError(f"The draft of {planned.draft.id} has no change to submit.")
        return gated(lookups.submission_findings(self._store, planned), force, write)

    def cost_report(
        self,
        path: Path,
        drafts: Sequence[Resource],
        days: Sequence[date],
        progress: Progress,
        print_report: Callable[[Path, Iterable[PricedDay]], None] | None = None,
    ) -> ExportReport:
        """A report shows errors and missing amounts as they are, so nothing blocks it."""
        drafts = [draft for draft in drafts if not draft.limits_only]
        if not drafts or not 0 < len(days) <= _MOST_DAYS:
            raise InputError(
                f"A cost report needs a registered resource, and 1 to {_MOST_DAYS} days."
            )

        if not is_pdf(path) and path.suffix.lower() != ".xlsx":
            raise InputError(f"{path.name}: the name must end in .xlsx or .pdf.")

        def priced() -> Iterator[PricedDay]:
            for number, (draft, day) in enumerate(product(drafts, days)):
                progress(f"Pricing {draft.id}", number / len(drafts) / len(days))
                yield lookups.priced_day(self._store, draft, day)

        (print_report if print_report and is_pdf(path) else write_cost_workbook)(path, priced())
        return ExportReport(True, [])

    def supply_plan(self, path: Path, month: date, annual: bool, force: bool) -> ExportReport:
        """For every resource: one month, or the whole of that month's year."""
        first = month.replace(month=1, day=1) if annual else month.replace(day=1)
        months = [month_after(first, n) for n in range(12 if annual else 1)]
        plans = [
            replace(each, contracts=tuple(c for c in each.contracts if c.month in (*months, None)))
            for each in self._store.documents(Adequacy)
        ]
        due = lookups.supply_plan_due(self._store, month, annual=annual)
        title = (
            f"Supply plan for {month.year if annual else month_name(month)}, due "
            f"{due} (unconfirmed). Stagecard's own layout."
        )
        findings = [finding for each in plans for finding in apply(CONTRACT_RULES, each)]
        return gated(
            findings,
            force,
            lambda mark: write_supply_plan(path, plans, months, f"{mark} {title}".strip()),
        )

    def prices(self, path: Path) -> ExportReport:
        write_prices(path, self._store.prices())
        return ExportReport(True, [])

    def mapping(self, path: Path) -> ExportReport:
        write_mapping(path, self._store.document(ColumnMapping) or ColumnMapping())
        return ExportReport(True, [])

    def _write_template(
        self, path: Path, drafts: Sequence[Resource], own: Path | None, mark: str
    ) -> FillReport | None:
        if own is None:
            write_rdt(path, drafts, mark)
            return None
        from core.exchange.formats.template.filling.fill import fill_template

        return fill_template(
            own, path, drafts, self._store.document(ColumnMapping) or ColumnMapping(), mark
        )


def gated(
    findings: Sequence[Finding], force: bool, write: Callable[[str], FillReport | None]
) -> ExportReport:
    """`write` is given the mark that a copy forced past errors must carry."""
    flawed = has_errors(findings)
    if flawed and not force:
        return ExportReport(False, findings)
    return ExportReport(True, findings, write(_FORCED_MARK if flawed else ""))
