"""This module computes what importing some files would change. It stores nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from core.changes.erasures import erased_unsent_warning, erased_values_warning
from core.changes.reconciliation import CONFLICTS_TOPIC
from core.exchange.formats.cards.reader import read_cards
from core.exchange.formats.catalog import (
    CARD_LAYOUTS,
    DOCUMENT_READERS,
    LAYOUTS,
    PRICE_READERS,
    UnrecognisedFileError,
)
from core.exchange.formats.history.recognition import (
    is_history,
    looks_like_history,
    not_for_import_message,
)
from core.exchange.formats.mapping import MAPPING_LAYOUT, read_mapping
from core.exchange.formats.monthly import ADEQUACY_LAYOUT
from core.exchange.formats.own_curves.columns import CURVE_LAYOUTS
from core.exchange.formats.public_report import PUBLIC_LAYOUT, publication_time
from core.exchange.formats.survey import FileSurvey
from core.exchange.formats.template.layout import RESOURCES
from core.exchange.formats.template.table import TemplateTable
from core.exchange.reading.files import BackgroundRead, InputFile, read_sheets
from core.exchange.reading.layout import Layout, find_header
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.table import Table
from core.model.adequacy import Adequacy
from core.model.document import DayDocument
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.import_mode import ImportMode
from core.model.last_template import LastTemplates
from core.model.mapping import ColumnMapping
from core.model.outage import PublishedOutage
from core.model.plan import DayPlan, PlanHour
from core.model.progress import Progress, ignore_progress
from core.model.resource import Resource
from core.model.trade_day import FOREVER, today
from core.model.wording import pluralize
from core.rules.catalog import CONTRACT_RULES, check_registration, errors_first, run_rules
from core.workspace import checks, lookups
from core.workspace.import_report import ImportReport
from core.workspace.incoming import Incoming
from core.workspace.incoming_download import reconcile_download
from core.workspace.last_template import template_changes
from core.workspace.master_files import read_master_files
from core.workspace.use_cases import UseCases

_ImportFile = InputFile | BackgroundRead
_SurveyedFile = tuple[_ImportFile, FileSurvey]  # a file, with the tables that were recognised in it
_KNOWN_FORMATS_HELP = (
    "It reads resource data templates (RES_ID, MIN_GEN, ...), hourly cards (RES_ID, TRADE_DATE, "
    "HE, ...), prices (DATE, GAS, ...) and CAISO's public outage report (OUTAGE MRID, ...); the "
    "manual lists the rest, and how to map other headings. To use a weather forecast, choose "
    "Forecast under Outages › Day sheet, or run `stagecard ambient`. A table of heat rates "
    "needs MW, and a column such as MMBtu/h or Heat rate."
)


class Imports(UseCases):
    """These use cases read files into an edit, and check what was imported."""

    def plan(
        self,
        paths: Sequence[_ImportFile],
        all_resources: bool = False,
        progress: Progress = ignore_progress,
        answers: Mapping[str, str] | None = None,
        mode: ImportMode = ImportMode.REPLACE,
        download_day: date | None = None,
    ) -> ImportReport:
        """Read the files, and return a report with the edit that would import them.

        With `all_resources`, CAISO's public outage report is also taken for resources that are not
        in the fleet. `answers` reply to the questions that the files raise, by key or by topic,
        and settle a download's conflicts. A download's date is today, unless it is given.
        """
        report = self.read(paths, all_resources, progress, answers, mode, download_day)
        if report.reconciliation is None:
            return report
        answer = (answers or {}).get(CONFLICTS_TOPIC, "")
        return report.with_settled(report.reconciliation.settled(answer))

    def read(
        self,
        paths: Sequence[_ImportFile],
        all_resources: bool,
        progress: Progress,
        answers: Mapping[str, str] | None,
        mode: ImportMode,
        download_day: date | None,
    ) -> ImportReport:
        """Return what `plan` does, but leave a download's registrations for `with_settled`."""
        reading = ReadingState(progress, answers or {})
        with self._store.tracking_reads() as premises:
            report = self._read_files(paths, all_resources, reading, mode, download_day or today())
        return replace(report, edit=report.edit.with_premises(premises))

    def with_rule_findings(self, imported: ImportReport) -> ImportReport:
        """Return the report of a committed import, with the findings on all that it touched."""
        parameters = lookups.settings(self._store).parameters
        findings = list(imported.findings)
        for resource in imported.resources:
            findings += check_registration(resource, parameters)
        findings += checks.reference_only_findings(self._store, imported.resources)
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
        mode: ImportMode,
        download_day: date,
    ) -> ImportReport:
        """Return the report on the files, or raise an error that lists their unknown sheets."""
        incoming = Incoming(self._store)
        surveyed_files: list[_SurveyedFile] = []
        is_update = mode is ImportMode.UPDATE
        reconciliation = None
        try:
            surveyed_files = _survey_files(paths, incoming, reading, mode)
            _read_tables(surveyed_files, incoming, all_resources, reading, is_update)
            reading.progress("Comparing with the database", 1)
            if mode is ImportMode.RECONCILE:
                tables = [table for _, survey in surveyed_files for table in survey.tables]
                read = incoming.registrations
                reconciliation = reconcile_download(
                    self._store, read, tables, download_day, reading
                )
        except InputError as error:
            _refuse_history(paths)
            unfamiliar = _unfamiliar_sheets(surveyed_files)
            raise UnrecognisedFileError(str(error), unfamiliar, reading) from error
        for sheet in filter(is_history, _unfamiliar_sheets(surveyed_files)):
            advice = "To fit a registration to it, use the command `fit`, or drop it on the window."
            reading.warn("file.unread", f"{sheet} looks like an operating history. {advice}")
        files_text = paths[0].name if len(paths) == 1 else pluralize(len(paths), "file")
        if reconciliation:
            edit = incoming.edit_to_store(f"Reconcile {files_text}", reconciliation.resources)
            edit = self._remembering_template(edit, surveyed_files)
        else:
            edit = incoming.edit_to_store(f"Import {files_text}")
            has_templates = any(
                isinstance(table, TemplateTable)
                for _, survey in surveyed_files
                for table in survey.tables
            )
            self._warn_of_erasures(edit, reading, is_update or not has_templates)
            if _has_whole_registrations(surveyed_files) and not self._store.document(LastTemplates):
                edit = self._remembering_template(edit, surveyed_files)
        return ImportReport(
            edit=edit,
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
            reconciliation=reconciliation,
            conversions=incoming.conversions,
        )

    def _remembering_template(self, edit: Edit, surveyed_files: Sequence[_SurveyedFile]) -> Edit:
        """Return the edit, extended to make an import of one template the next template to fill."""
        templates = [
            file.path if isinstance(file, BackgroundRead) else file
            for file, survey in surveyed_files
            if any(isinstance(table, TemplateTable) for table in survey.tables)
        ]
        if len(templates) != 1 or not isinstance(templates[0], Path):
            return edit
        return replace(edit, changes=(*edit.changes, *template_changes(self._store, templates[0])))

    def _warn_of_erasures(self, edit: Edit, reading: ReadingState, is_update: bool) -> None:
        """Warn of the values and the unsent changes that an edit's new drafts would erase."""
        replaced = {
            old.id: (old, new)
            for change in edit.changes
            if isinstance(old := change.before, Resource)
            and isinstance(new := change.after, Resource)
            and not old.limits_only
        }
        master_files = read_master_files(self._store, replaced)
        for resource_id, (old, new) in replaced.items():
            if not is_update and (message := erased_values_warning(old, new)):
                reading.warn("file.erases", message, resource_id)
            if message := erased_unsent_warning(master_files[resource_id].as_sent, old, new):
                reading.warn("file.erases", message, resource_id)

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


def _has_whole_registrations(surveyed_files: Sequence[_SurveyedFile]) -> bool:
    """Return whether a sheet can register a resource, which one of a few new values cannot."""
    codes = {fields_of(Resource)[name].code for name in ("pmin", "pmax")}
    return any(
        isinstance(table, TemplateTable) and table.kind is RESOURCES and codes <= {*table.columns}
        for _, survey in surveyed_files
        for table in survey.tables
    )


def _is_only_meter_data(document: DayDocument) -> bool:
    """Return whether a day has meter readings and no schedule, so that no rule can judge them."""
    if not isinstance(document, DayPlan) or document.offers:
        return False
    return all(
        replace(hour, metered=None, intervals=()) == PlanHour(hour.ending)
        for hour in document.hours
    )


def _survey_files(
    paths: Sequence[_ImportFile], incoming: Incoming, reading: ReadingState, mode: ImportMode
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
    is_update = mode is ImportMode.UPDATE
    reads_own_curves = mode is not ImportMode.RECONCILE  # They are no download from CAISO.
    return [
        (path, FileSurvey(sheets, mapping, reading, is_update, reads_own_curves))
        for path, sheets in data_files
    ]


def _refuse_history(files: Sequence[_ImportFile]) -> None:
    """Raise InputError, pointing to `fit`, if one of the files is a plant's operating history."""
    for file in files:
        path = file.path if isinstance(file, BackgroundRead) else file
        if isinstance(path, Path) and looks_like_history(path):
            raise InputError(not_for_import_message(path))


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

    incoming.add_own_curves(tables_with(*CURVE_LAYOUTS))
    incoming.add_cards(read_cards(tables_with(*CARD_LAYOUTS), incoming), reading)
    for layout, read_prices in PRICE_READERS.items():
        if tables := tables_with(layout):
            incoming.add_prices(read_prices(tables))
    for layout, read_documents in DOCUMENT_READERS.items():
        if tables := tables_with(layout):
            incoming.add_documents(read_documents(tables, incoming))
    reading.raise_if_problems()
