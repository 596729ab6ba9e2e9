"""This module writes the files that a user exports.

Errors in what is exported stop the file from being written, unless the user forces it. A forced
file carries a mark that says so.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import product
from pathlib import Path

from core.costs.period_costs import CostTotals
from core.costs.priced_day import PricedDay
from core.exchange.formats.cards.handover import Handover
from core.exchange.formats.cards.outage_list import outage_list_page
from core.exchange.formats.cards.writer import approved_details_left_out, write_cards, write_outages
from core.exchange.formats.cost_report import write_cost_workbook
from core.exchange.formats.mapping import write_mapping
from core.exchange.formats.monthly import write_supply_plan
from core.exchange.formats.prices import write_prices
from core.exchange.formats.template.filling.report import FillReport
from core.exchange.writing.pages import ReportPage
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.errors import InputError
from core.model.life_cycle import CardState
from core.model.mapping import ColumnMapping
from core.model.paths import is_pdf
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import month_start_after
from core.model.wording import first_few, month_text
from core.outages.matching import cards_and_published
from core.outages.query import OutageQuery
from core.rules.catalog import (
    CONTRACT_RULES,
    check_day,
    errors_first,
    run_rules,
)
from core.rules.finding import Finding, has_errors
from core.workspace import lookups
from core.workspace.outages import Outages
from core.workspace.use_cases import UseCases

_MAX_DAYS = 366
_MAX_OUTAGES = {".pdf": 3_000, ".xlsx": 20_000}  # More would take minutes to lay out.
_FORCED_MARK = "DRAFT WITH ERRORS."


@dataclass(frozen=True, slots=True)
class ExportReport:
    """An export report says whether the file was written, and what was found in its contents."""

    written: bool
    findings: Sequence[Finding]
    fill_report: FillReport | None = None  # set where the user's own workbook was filled in
    cards: Sequence[Card] = ()  # those in the file, whose export the caller is to record
    unsent_cards: Sequence[Card] = ()  # those in a list of outages that CAISO has yet to be told of
    cost_totals: CostTotals = field(default_factory=CostTotals)  # filled in for a cost report


class FileExports(UseCases):
    """These use cases each check and write one kind of file.

    A caller that can print passes a `print_...` function to write a PDF, since the core has no Qt.
    """

    def export_cards(
        self,
        path: Path,
        drafts: Sequence[Resource],
        day: date,
        force: bool,
        print_cards: Callable[[Path, Sequence[Handover], str], None] | None = None,
    ) -> ExportReport:
        """Write a day's cards for those of the resources that have any.

        Errors that are not on a card neither stop the export nor are reported.
        """
        with self._store.snapshot():
            all_days = (lookups.priced_day(self._store, draft, day) for draft in drafts)
            priced_days = [priced for priced in all_days if priced.outages]
        if not priced_days:
            problem = f"{drafts[0].id} has no card" if len(drafts) == 1 else "None has a card"
            raise InputError(f"{problem} on {day}.")
        findings = errors_first(
            finding
            for priced in priced_days
            for finding in check_day(priced)
            if finding.place.card or not finding.is_error
        )

        def write(mark: str) -> None:
            handovers = [Handover(priced) for priced in priced_days]
            if print_cards and is_pdf(path):
                print_cards(path, handovers, mark)
            else:
                plants = first_few([priced.resource.id for priced in priced_days], 3)
                title = f"{mark} Outage cards of {plants} for {day}. Times are Pacific."
                write_cards(path, handovers, title.strip())

        report = write_unless_errors(findings, force, write)
        cards = [card for priced in priced_days for card in priced.cards]
        return replace(report, cards=cards if report.written else ())

    def export_outages(
        self,
        path: Path,
        query: OutageQuery,
        print_list: Callable[[Path, ReportPage], None] | None = None,
    ) -> ExportReport:
        """Write the cards and published outages that match, each of them whole.

        The file is a record of them as they are, so no finding stops it.
        """
        if path.suffix.lower() not in (".xlsx", ".csv", ".pdf"):
            raise InputError(f"{path.name}: the name must end in .xlsx, .csv or .pdf.")
        with self._store.snapshot():
            count = Outages(self._store).count(query)
            if count > _MAX_OUTAGES.get(path.suffix.lower(), count):
                raise InputError(
                    f"{count:,} outages are too many for {path.name}. Choose fewer plants or days, "
                    "or export them as CSV."
                )
            summaries = Outages(self._store).search(query)
            outages = Outages(self._store).matching(query)
            names = {entry.id: entry.name for entry in self._store.fleet()}
        listing = outage_list_page(summaries, query, names)
        outdated_keys = {summary.key for summary in summaries if summary.needs_update}
        if print_list and is_pdf(path):
            print_list(path, listing)
        else:
            write_outages(path, outages, outdated_keys, listing)
        cards, _ = cards_and_published(outages)
        findings = [] if is_pdf(path) else list(approved_details_left_out(cards))
        unsent = [
            card
            for card in cards
            if card.key in outdated_keys or (card.state is CardState.DRAFT and card.segments)
        ]
        return ExportReport(written=True, findings=findings, cards=cards, unsent_cards=unsent)

    def export_cost_report(
        self,
        path: Path,
        drafts: Sequence[Resource],
        days: Sequence[date],
        progress: Progress,
        print_report: Callable[[Path, Iterable[PricedDay]], None] | None = None,
    ) -> ExportReport:
        """Write the costs of each registered resource on each day, as a workbook or a PDF.

        The report shows errors and missing amounts as they are, so no finding stops it.
        """
        drafts = [draft for draft in drafts if not draft.limits_only]
        if not drafts or not 0 < len(days) <= _MAX_DAYS:
            raise InputError(
                f"A cost report needs a registered resource, and 1 to {_MAX_DAYS} days."
            )
        if not is_pdf(path) and path.suffix.lower() != ".xlsx":
            raise InputError(f"{path.name}: the name must end in .xlsx or .pdf.")

        totals = CostTotals()

        def priced_days() -> Iterator[PricedDay]:
            for index, (draft, day) in enumerate(product(drafts, days)):
                progress(f"Pricing {draft.id}", index / len(drafts) / len(days))
                priced = lookups.priced_day(self._store, draft, day)
                totals.add_day(priced)
                yield priced

        if print_report and is_pdf(path):
            print_report(path, priced_days())
        else:
            write_cost_workbook(path, priced_days())
        return ExportReport(written=True, findings=[], cost_totals=totals)

    def export_supply_plan(
        self, path: Path, month: date, annual: bool, force: bool
    ) -> ExportReport:
        """Write every resource's adequacy contracts for a month or, if `annual`, for its year."""
        if annual:
            months = [month_start_after(date(month.year, 1, 1), offset) for offset in range(12)]
            period = str(month.year)
        else:
            months = [month.replace(day=1)]
            period = month_text(month)
        plans = [_only_in_months(adequacy, months) for adequacy in self._store.documents(Adequacy)]
        due = lookups.supply_plan_due(self._store, month, annual=annual)
        title = f"Supply plan for {period}, due {due} (unconfirmed). Stagecard's own layout."
        findings = [finding for plan in plans for finding in run_rules(CONTRACT_RULES, plan)]

        def write(mark: str) -> None:
            write_supply_plan(path, plans, months, f"{mark} {title}".strip())

        return write_unless_errors(findings, force, write)

    def export_prices(self, path: Path) -> ExportReport:
        """Write the whole price list."""
        write_prices(path, self._store.prices())
        return ExportReport(written=True, findings=[])

    def export_mapping(self, path: Path) -> ExportReport:
        """Write the mapping from the user's own headings to Stagecard's columns."""
        write_mapping(path, self._store.document(ColumnMapping) or ColumnMapping())
        return ExportReport(written=True, findings=[])


def _only_in_months(adequacy: Adequacy, months: Sequence[date]) -> Adequacy:
    """Return the record with only these months' contracts, and any that has no month.

    A contract without a month is kept so that a rule reports it.
    """
    contracts = tuple(
        contract
        for contract in adequacy.contracts
        if contract.month is None or contract.month in months
    )
    return replace(adequacy, contracts=contracts)


def write_unless_errors(
    findings: Sequence[Finding], force: bool, write: Callable[[str], FillReport | None]
) -> ExportReport:
    """Call `write`, unless there are errors and the export is not forced.

    `write` is given the mark that the file must carry, which is blank if there are no errors.
    """
    if not has_errors(findings):
        return ExportReport(written=True, findings=findings, fill_report=write(""))
    if force:
        return ExportReport(written=True, findings=findings, fill_report=write(_FORCED_MARK))
    return ExportReport(written=False, findings=findings)
