"""This module computes what importing some files would change. It stores nothing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from core.changes.differences import Difference, find_differences
from core.exchange.formats.cards.reader import read_cards
from core.exchange.formats.catalog import (
    CARD_LAYOUTS,
    DOCUMENT_READERS,
    LAYOUTS,
    PRICE_READERS,
    UnrecognisedFileError,
)
from core.exchange.formats.mapping import MAPPING_LAYOUT, read_mapping
from core.exchange.formats.monthly import ADEQUACY_LAYOUT
from core.exchange.formats.public_report import PUBLIC_LAYOUT, publication_time
from core.exchange.formats.survey import FileSurvey
from core.exchange.reading.files import BackgroundRead, InputFile, read_sheets
from core.exchange.reading.layout import Layout, find_header
from core.exchange.reading.ledger import SheetSummary
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.table import Table
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.document import DayDocument, Document
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.imported_reports import ImportedReports
from core.model.lmp import LmpDay
from core.model.mapping import ColumnMapping
from core.model.outage import PublishedOutage
from core.model.parameters import Parameters
from core.model.plan import DayPlan, PlanHour
from core.model.prices import PriceRow
from core.model.progress import Progress, ignore_progress
from core.model.resource import Resource
from core.model.trade_day import FOREVER
from core.model.wording import first_few, list_text, pluralize
from core.rules.catalog import CONTRACT_RULES, check_registration, errors_first, run_rules
from core.rules.finding import Finding
from core.workspace import checks, lookups
from core.workspace.incoming import Incoming
from core.workspace.use_cases import UseCases

_ImportFile = InputFile | BackgroundRead
_SurveyedFile = tuple[_ImportFile, FileSurvey]  # a file, with the tables that were recognised in it
_KNOWN_FORMATS_HELP = (
    "It reads resource data templates (RES_ID, MIN_GEN, ...), hourly cards (RES_ID, TRADE_DATE, "
    "HE, ...), prices (DATE, GAS, ...) and CAISO's public outage report (OUTAGE MRID, ...); the "
    "manual lists the rest, and how to map other headings. A weather forecast goes in under "
    "Outage cards, or with `stagecard ambient`."
)


@dataclass(frozen=True)
class ImportReport:
    """An import report holds what the files contain, and the edit that would store it."""

    edit: Edit
    resources: Sequence[Resource]
    cards: Sequence[Card]
    published: Sequence[PublishedOutage]
    prices: Sequence[PriceRow]
    documents: Sequence[Document]
    rows_left_out: int  # rows of CAISO's public report about resources that are not registered
    findings: Sequence[Finding]
    unrecognised_sheets: Sequence[RawSheet]  # the top rows of each sheet that has unknown headings
    sheets: Sequence[SheetSummary] = ()
    questions: Sequence[ImportQuestion] = ()  # each was either answered, or needed no answer

    def draft_differences(self, parameters: Parameters) -> list[Difference]:
        """Return what the import would change in the drafts that are already registered."""
        draft_differences = []
        for change in self.edit.changes:
            before = change.before
            after = change.after
            if not (isinstance(before, Resource) and isinstance(after, Resource)):
                continue
            if not before.limits_only:
                draft_differences += find_differences(before, after, parameters)
        return draft_differences

    @property
    def change_count(self) -> int:
        """Return how many values change, apart from the record of which reports were imported."""
        return sum(not isinstance(change.value, ImportedReports) for change in self.edit.changes)

    @property
    def summary(self) -> str:
        """Return a few sentences that say what was read, and what was left out."""
        text = f"Read {list_text(self._count_phrases()) or 'nothing'}."
        if lmp_days := [document for document in self.documents if isinstance(document, LmpDay)]:
            text += f" {_lmp_coverage_text(lmp_days)}"
        if not self.change_count:
            text += " Nothing changed."
        if self.rows_left_out:
            left_out = pluralize(self.rows_left_out, "outage row")
            text += f" Left out {left_out} for resources that are not registered."
        return text

    def _count_phrases(self) -> list[str]:
        """Return a phrase such as '3 cards' for each kind of value that was read."""
        phrases = []
        if self.resources:
            phrases.append(pluralize(len(self.resources), "resource"))
        if self.cards:
            phrases.append(pluralize(len(self.cards), "card"))
        if self.published:
            phrases.append(pluralize(len(self.published), "published outage"))
        if self.prices:
            phrases.append(pluralize(len(self.prices), "row of prices", "rows of prices"))
        for noun, count in Counter(document.noun for document in self.documents).items():
            phrases.append(pluralize(count, f"set of {noun}", f"sets of {noun}"))
        return phrases


class Imports(UseCases):
    """These use cases read files into an edit, and check what was imported."""

    def plan(
        self,
        paths: Sequence[_ImportFile],
        all_resources: bool = False,
        progress: Progress = ignore_progress,
        answers: Mapping[str, str] | None = None,
        is_update: bool = False,
    ) -> ImportReport:
        """Read the files, and return a report with the edit that would import them.

        With `all_resources`, CAISO's public outage report is also taken for resources that are not
        in the fleet. `answers` reply to the questions that the files raise, by key or by topic.
        With `is_update`, a template changes only the values that it gives.
        """
        with self._store.tracking_reads() as premises:
            reading = ReadingState(progress, answers or {})
            report = self._read_files(paths, all_resources, reading, is_update)
        return replace(report, edit=report.edit.with_premises(premises))

    def with_rule_findings(self, imported: ImportReport) -> ImportReport:
        """Return the report of a committed import, with the findings on all that it touched."""
        parameters = lookups.settings(self._store).parameters
        findings = list(imported.findings)
        for resource in imported.resources:
            findings += check_registration(resource, parameters)
        for document in imported.documents:
            if isinstance(document, Adequacy):
                findings += run_rules(CONTRACT_RULES, document)
        resource_days = self._resource_days_to_check(imported)
        drafts = self._store.resources({resource_id for resource_id, _ in resource_days})
        for resource_id, day in sorted(resource_days):
            priced = lookups.priced_day(self._store, drafts[resource_id], day)
            findings += checks.day_findings(self._store, priced)
        return replace(imported, findings=errors_first(findings))

    def _read_files(
        self,
        paths: Sequence[_ImportFile],
        all_resources: bool,
        reading: ReadingState,
        is_update: bool,
    ) -> ImportReport:
        """Return the report on the files, or raise an error that lists their unknown sheets."""
        incoming = Incoming(self._store)
        surveyed_files: list[_SurveyedFile] = []
        try:
            surveyed_files = _survey_files(paths, incoming, reading, is_update)
            _read_tables(surveyed_files, incoming, all_resources, reading, is_update)
        except InputError as error:
            unfamiliar = _unfamiliar_sheets(surveyed_files)
            raise UnrecognisedFileError(str(error), unfamiliar, reading) from error
        reading.progress("Comparing with the store", 1)
        files_text = paths[0].name if len(paths) == 1 else pluralize(len(paths), "file")
        return ImportReport(
            edit=incoming.edit_to_store(f"Import {files_text}"),
            resources=list(incoming.resources.values()),
            cards=incoming.incoming_cards.cards,
            published=list(incoming.published.values()),
            prices=list(incoming.prices.values()),
            documents=list(incoming.documents.values()),
            rows_left_out=incoming.rows_left_out,
            findings=reading.findings(),
            unrecognised_sheets=_unfamiliar_sheets(surveyed_files),
            sheets=reading.sheet_summaries(),
            questions=list(reading.questions.values()),
        )

    def _resource_days_to_check(self, imported: ImportReport) -> set[tuple[str, date]]:
        """Return the (resource ID, day) pairs on which the import may have broken a rule.

        A published outage breaks no rule alone, so its days count only where the user has a card.
        """
        resource_days = {(card.resource_id, card.first_day) for card in imported.cards}
        published_by_resource: dict[str, list[PublishedOutage]] = {}
        for outage in imported.published:
            published_by_resource.setdefault(outage.resource_id, []).append(outage)
        for document in imported.documents:
            if isinstance(document, DayDocument) and not _is_only_meter_data(document):
                resource_days.add((document.resource_id, document.day))
        for resource_id, day in self._store.card_first_days():
            published = published_by_resource.get(resource_id, ())
            if any(outage.concerns_day(day) for outage in published):
                resource_days.add((resource_id, day))
        return resource_days


def _is_only_meter_data(document: DayDocument) -> bool:
    """Return whether a day has meter readings and no schedule, so that no rule can judge them."""
    if not isinstance(document, DayPlan) or document.offers:
        return False
    return all(
        replace(hour, metered=None, intervals=()) == PlanHour(hour.ending)
        for hour in document.hours
    )


def _lmp_coverage_text(lmp_days: Sequence[LmpDay]) -> str:
    """Return a sentence that names the nodes and the span of days that the LMPs cover."""
    nodes = sorted({lmp_day.node for lmp_day in lmp_days})
    first = min(lmp_day.day for lmp_day in lmp_days)
    last = max(lmp_day.day for lmp_day in lmp_days)
    period = str(first) if first == last else f"{first} to {last}"
    return f"The LMPs are for {first_few(nodes, 3)}, {period}."


def _survey_files(
    paths: Sequence[_ImportFile], incoming: Incoming, reading: ReadingState, is_update: bool
) -> list[_SurveyedFile]:
    """Open the files, and find the tables in each one that is not a column mapping.

    A column mapping goes into `incoming` first, so that it applies to the files that come with it.
    """
    data_files = []
    for path in paths:
        reading.progress(f"Opening {path.name}", 0)
        sheets = read_sheets(path)
        mapping_header = find_header(sheets[0], [MAPPING_LAYOUT]) if sheets else None
        if mapping_header:
            entries = read_mapping(Table(sheets[0], mapping_header, reading), LAYOUTS)
            incoming.add_documents([incoming.current(ColumnMapping()).with_entries(entries)])
        else:
            data_files.append((path, sheets))
    mapping = incoming.current(ColumnMapping())
    return [(path, FileSurvey(sheets, mapping, reading, is_update)) for path, sheets in data_files]


def _unfamiliar_sheets(surveyed_files: Sequence[_SurveyedFile]) -> list[RawSheet]:
    return [sheet for _, survey in surveyed_files for sheet in survey.unrecognised_sheets]


def _read_tables(
    surveyed_files: Sequence[_SurveyedFile],
    incoming: Incoming,
    all_resources: bool,
    reading: ReadingState,
    is_update: bool,
) -> None:
    """Read every table into `incoming`, or raise InputError if a file has none that is known.

    The tables that define resources are read first, so that the files may be given in any order.
    """

    def tables_with(*layouts: Layout) -> list[Table]:
        return [
            table
            for _, survey in surveyed_files
            for table in survey.tables
            if table.layout in layouts
        ]

    reading.raise_if_problems()
    incoming.add_templates(tables_with(*LAYOUTS), is_update)
    for table in tables_with(ADEQUACY_LAYOUT):
        incoming.add_unregistered_resources(table)
    public_reports = tables_with(PUBLIC_LAYOUT)
    public_reports.sort(key=lambda table: publication_time(table) or FOREVER)
    for table in public_reports:
        incoming.add_public_report(table, all_resources)
    if public_reports:
        incoming.settle_unlisted_outages(reading)

    # Some sheets can be recognised only now that the resources are known.
    for _, survey in surveyed_files:
        survey.add_operator_sheets(incoming)
    reading.raise_if_problems()
    for path, survey in surveyed_files:
        if not survey.tables:
            fallback = (
                f"{path.name} has no row of headings that Stagecard knows. {_KNOWN_FORMATS_HELP}"
            )
            raise InputError("\n".join(survey.near_misses) or fallback)

    incoming.add_cards(read_cards(tables_with(*CARD_LAYOUTS), incoming), reading)
    for layout, read_prices in PRICE_READERS.items():
        if tables := tables_with(layout):
            incoming.add_prices(read_prices(tables))
    for layout, read_documents in DOCUMENT_READERS.items():
        if tables := tables_with(layout):
            incoming.add_documents(read_documents(tables, incoming))
    reading.raise_if_problems()
