"""Works out what importing some files would change. Nothing is written here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from core.changes.differences import Difference, differences
from core.exchange.formats.cards.reader import read_cards
from core.exchange.formats.catalog import (
    CARD_LAYOUTS,
    DOCUMENT_READERS,
    LAYOUTS,
    PRICE_READERS,
    UnfamiliarError,
)
from core.exchange.formats.mapping import MAPPING_LAYOUT, read_mapping
from core.exchange.formats.monthly import ADEQUACY_LAYOUT
from core.exchange.formats.public_report import PUBLIC_LAYOUT, publication_time
from core.exchange.formats.survey import Survey
from core.exchange.formats.template.reader import read_registrations
from core.exchange.reading.accounts import SheetAccount
from core.exchange.reading.files import File, Opening, read_sheets
from core.exchange.reading.layout import Layout, find_header
from core.exchange.reading.problems import Reading
from core.exchange.reading.questions import Question
from core.exchange.reading.sheet import Sheet
from core.exchange.reading.table import Table
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.document import DayDocument, Document
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.lmp import LmpDay
from core.model.mapping import ColumnMapping
from core.model.parameters import Parameters
from core.model.prices import PriceRow
from core.model.progress import Progress, unwatched
from core.model.resource import Resource
from core.model.trade_day import FOREVER
from core.model.wording import counted, first_few, listed
from core.rules.catalog import CONTRACT_RULES, apply, check_registration, errors_first
from core.rules.finding import Finding
from core.workspace import lookups
from core.workspace.incoming import Incoming
from core.workspace.use_cases import UseCases

Source = File | Opening
_KINDS = (
    "It reads resource data templates (RES_ID, MIN_GEN, ...), hourly cards (RES_ID, TRADE_DATE, "
    "HE, ...), prices (DATE, GAS, ...) and CAISO's public outage report (OUTAGE MRID, ...); the "
    "manual lists the rest, and how to map other headings. A weather forecast goes in under "
    "Outage cards, or with `stagecard ambient`."
)


@dataclass(frozen=True)
class ImportReport:
    """What the files hold, and the edit that brings the store in line with them."""

    edit: Edit
    resources: Sequence[Resource]
    cards: Sequence[Card]
    prices: Sequence[PriceRow]
    documents: Sequence[Document]
    rows_left_out: int  # of the public report, for resources that are not registered
    findings: Sequence[Finding]
    unfamiliar: Sequence[Sheet]
    sheets: Sequence[SheetAccount] = ()
    questions: Sequence[Question] = ()  # each of them answered, or not needed

    def replacements(self, limits: Parameters) -> list[Difference]:
        """What the import would change in drafts that are already there."""
        return [
            each
            for change in self.edit.changes
            if isinstance(change.before, Resource) and isinstance(change.after, Resource)
            if not change.before.limits_only
            for each in differences(change.before, change.after, limits)
        ]

    @property
    def summary(self) -> str:
        counts = (
            (len(self.resources), "resource", ""),
            (len(self.cards), "card", ""),
            (len(self.prices), "row of prices", "rows of prices"),
            *(
                (n, f"set of {noun}", f"sets of {noun}")
                for noun, n in Counter(each.noun for each in self.documents).items()
            ),
        )
        text = f"Read {listed(counted(*each) for each in counts if each[0]) or 'nothing'}."
        if lmps := [each for each in self.documents if isinstance(each, LmpDay)]:
            text += f" {_coverage(lmps)}"
        if not self.edit.changes:
            text += " Nothing changed."
        if self.rows_left_out:
            left_out = counted(self.rows_left_out, "outage row")
            text += f" Left out {left_out} for resources that are not registered."
        return text


class Imports(UseCases):
    def plan(
        self,
        paths: Sequence[Source],
        all_resources: bool = False,
        progress: Progress = unwatched,
        answers: Mapping[str, str] | None = None,
    ) -> ImportReport:
        """`answers` are to the files' questions, by key or by topic."""
        with self._store.noting() as premises:
            report = self._report(paths, all_resources, Reading(progress, answers or {}))
        return replace(report, edit=report.edit.resting_on(premises))

    def checked(self, imported: ImportReport) -> ImportReport:
        """A committed import, with findings on the files, and on what they touch."""
        limits, found = lookups.settings(self._store).parameters, list(imported.findings)
        found += [f for each in imported.resources for f in check_registration(each, limits)]
        for each in imported.documents:
            found += apply(CONTRACT_RULES, each) if isinstance(each, Adequacy) else []
        days = self._days_touched(imported)
        drafts = self._store.resources({resource_id for resource_id, _ in days})
        for resource_id, day in sorted(days):
            found += lookups.day_findings(
                self._store, lookups.priced_day(self._store, drafts[resource_id], day)
            )
        return replace(imported, findings=errors_first(found))

    def _report(
        self, paths: Sequence[Source], all_resources: bool, reading: Reading
    ) -> ImportReport:
        incoming, files, surveys = Incoming(self._store), [], list[tuple[Source, Survey]]()
        try:
            for path in paths:
                reading.progress(f"Opening {path.name}", 0)
                if not _takes_mapping(sheets := read_sheets(path), incoming, reading):
                    files.append((path, sheets))
            mapping = incoming.current(ColumnMapping())
            surveys += [(path, Survey(sheets, mapping, reading)) for path, sheets in files]
            _read(surveys, incoming, all_resources, reading)
        except InputError as error:
            raise UnfamiliarError(str(error), _unfamiliar(surveys), reading) from error
        reading.progress("Comparing with the store", 1)
        return ImportReport(
            incoming.edit(
                f"Import {paths[0].name if len(paths) == 1 else counted(len(paths), 'file')}"
            ),
            [*incoming.resources.values()],
            [*incoming.cards.values()],
            [*incoming.prices.values()],
            [*incoming.documents.values()],
            incoming.rows_left_out,
            reading.findings(),
            _unfamiliar(surveys),
            reading.accounts(),
            [*reading.questions.values()],
        )

    def _days_touched(self, imported: ImportReport) -> set[tuple[str, date]]:
        """Published outages break no rule alone, but may clash with the user's own cards."""
        published: dict[str, list[Card]] = {}
        for card in (each for each in imported.cards if each.published):
            published.setdefault(card.resource_id, []).append(card)
        return {
            *((each.resource_id, each.day) for each in imported.cards if not each.published),
            *(
                (each.resource_id, each.day)
                for each in imported.documents
                if isinstance(each, DayDocument)
            ),
            *(
                (resource_id, day)
                for resource_id, day in self._store.own_card_days()
                if any(card.concerns(day) for card in published.get(resource_id, ()))
            ),
        }


def _coverage(lmps: Sequence[LmpDay]) -> str:
    nodes, days = sorted({each.node for each in lmps}), [each.day for each in lmps]
    when = " to ".join(map(str, sorted({min(days), max(days)})))
    return f"The LMPs are for {first_few(nodes, 3)}, {when}."


def _takes_mapping(sheets: Sequence[Sheet], incoming: Incoming, reading: Reading) -> bool:
    """A mapping is taken first, so that it applies to the files that come with it."""
    header = find_header(sheets[0], [MAPPING_LAYOUT]) if sheets else None
    if header:
        entries = read_mapping(Table(sheets[0], header, reading), LAYOUTS)
        incoming.add_documents([incoming.current(ColumnMapping()).with_entries(entries)])
    return header is not None


def _unfamiliar(surveys: Sequence[tuple[Source, Survey]]) -> list[Sheet]:
    return [sheet for _, each in surveys for sheet in each.unfamiliar]


def _read(
    surveys: Sequence[tuple[Source, Survey]], incoming: Incoming, take_all: bool, reading: Reading
) -> None:
    """Registrations first, so that the files may be given in any order."""

    def tables_of(*layouts: Layout) -> list[Table]:
        return [table for _, each in surveys for table in each.tables if table.layout in layouts]

    reading.stop_if_refused()
    incoming.add_registrations(read_registrations(tables_of(*LAYOUTS)))
    for table in tables_of(ADEQUACY_LAYOUT):
        incoming.add_unregistered(table)
    for table in sorted(tables_of(PUBLIC_LAYOUT), key=lambda t: publication_time(t) or FOREVER):
        incoming.add_public_report(table, take_all)
    for _, survey in surveys:
        survey.settle(incoming)
    reading.stop_if_refused()
    for path, survey in surveys:
        if not survey.tables:
            unknown = f"{path.name} has no row of headings that Stagecard knows. {_KINDS}"
            raise InputError("\n".join(survey.near_misses) or unknown)
    incoming.add_cards(read_cards(tables_of(*CARD_LAYOUTS), incoming), reading)
    for layout, read_prices in PRICE_READERS.items():
        if tables := tables_of(layout):
            incoming.add_prices(read_prices(tables))
    for layout, read in DOCUMENT_READERS.items():
        if tables := tables_of(layout):
            incoming.add_documents(read(tables, incoming))
    reading.stop_if_refused()
    incoming.work_out_unit_outages(reading)
