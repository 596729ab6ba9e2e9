"""This module fills a copy of the user's workbook, and keeps it only if it reads back rightly."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from core.changes.field_changes import changes_between, records_of
from core.exchange.formats.catalog import UnrecognisedFileError
from core.exchange.formats.survey import FileSurvey
from core.exchange.formats.template.filling.merging import (
    FillSource,
    TemplateMerge,
    merge_into_template,
)
from core.exchange.formats.template.filling.plan import SheetPlan, plan_changes
from core.exchange.formats.template.filling.report import FillReport
from core.exchange.formats.template.filling.resource_rows import ResourceRows, TemplateSheet
from core.exchange.formats.template.filling.unplaced import unplaced_values
from core.exchange.formats.template.filling.workbook_edit import WorkbookEdit
from core.exchange.formats.template.layout import RESOURCES
from core.exchange.formats.template.table import TemplateTable
from core.exchange.reading.files import read_bytes, read_sheets
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.table import Table
from core.exchange.reading.table_qualifiers import READ_ANYWAY
from core.exchange.reading.units import can_convert, is_same_size
from core.exchange.writing.editing.workbook import Workbook
from core.exchange.writing.tables import atomic_write
from core.model.errors import InputError
from core.model.field_change import FieldChange
from core.model.mapping import ColumnMapping
from core.model.paths import long_path
from core.model.wording import first_few, pluralize

_MOST_PLACES_NAMED = 5
_Plans = dict[TemplateSheet, SheetPlan]


class TemplateFill:
    """This plans a copy of a template with the user's changes in it, and can then write it.

    Planning raises InputError if the template has changed a value that the user has too.
    """

    def __init__(
        self, template: Path, target: Path, sources: Sequence[FillSource], mapping: ColumnMapping
    ) -> None:
        self._template = template
        self._target = target
        self._sources = sources
        self._mapping = mapping
        self._data = read_bytes(template)
        _check_can_fill(template, self._data, target)
        self._plans = _read_sheets(template, sources, mapping)
        self._unplaced: list[str] = []
        self.merges: list[TemplateMerge] = []  # There is one for each source, in their order.
        for source in sources:
            rows = _rows_of(self._plans, source)
            merge = _merge(rows, source)
            plan_changes(self._plans, rows, merge.result, merge.writes)
            self._unplaced += unplaced_values(rows, _changes_to_place(source, merge))
            self.merges.append(merge)
        _check_no_conflicts(template, self.merges)

    def write(self, mark: str = "") -> FillReport:
        """Write the copy and report on it, or raise InputError if it does not read back rightly.

        A `mark` says that the registrations have errors, and puts a warning sheet first.
        """
        workbook = Workbook(self._template.name, self._data)
        edit = WorkbookEdit(workbook, list(self._plans.values()))
        edit.apply()
        if mark:
            notice = f"{mark} Stagecard wrote this copy in spite of them. Do not submit it."
            workbook.add_notice_sheet(mark.rstrip("."), notice)
        with atomic_write(self._target) as temporary_path:
            workbook.save(temporary_path)
            self._check_reads_back(temporary_path)
        return FillReport(
            changes=edit.log.changes,
            no_column=list(dict.fromkeys(self._unplaced)),
            not_kept=edit.log.not_kept,
            notes=edit.log.notes,
            left_alone=[cell for merge in self.merges for cell in merge.left_alone],
            written_whole=[name for merge in self.merges for name in merge.restored],
        )

    def _check_reads_back(self, path: Path) -> None:
        copy = _read_sheets(path, self._sources, self._mapping)
        wrong_places = [
            *_wrong_rows(copy, self._sources, self.merges),
            *_disturbed_sheets(self._plans, copy),
        ]
        if wrong_places:
            raise InputError(
                f"A copy of {self._template.name} would not read back as it should, so none was "
                "written. Look for merged cells, or formulas with no saved value, in "
                f"{first_few(wrong_places, _MOST_PLACES_NAMED)}."
            )


def _rows_of(plans: _Plans, source: FillSource) -> ResourceRows:
    configs = (*source.wanted.configurations, *(source.base or source.wanted).configurations)
    return ResourceRows(list(plans), source.wanted.id, (config.id for config in configs))


def _merge(rows: ResourceRows, source: FillSource) -> TemplateMerge:
    """Merge the user's changes with the template, as far as it has columns for them."""
    wanted = rows.as_it_would_hold(source.wanted)
    if source.base == source.wanted:
        return merge_into_template(FillSource(wanted, wanted), *rows.registration())
    base = rows.as_it_would_hold(source.base) if source.base else None
    expected = [rows.as_it_would_hold(registration) for registration in source.expected]
    return merge_into_template(FillSource(wanted, base, expected), *rows.registration())


def _changes_to_place(source: FillSource, merge: TemplateMerge) -> list[FieldChange]:
    """Return the user's changes, and an addition of each record that is written whole."""
    paths = [write.path for write in merge.writes if write.adds_record]
    records = records_of(source.wanted)
    additions = [FieldChange(path, None, records[path]) for path in paths]
    return changes_between(source.base, source.wanted) + additions


def _check_no_conflicts(template: Path, merges: Sequence[TemplateMerge]) -> None:
    if conflicts := [conflict for merge in merges for conflict in merge.conflicts]:
        raise InputError(
            f"Nothing was written, because {template.name} has changed "
            f"{pluralize(len(conflicts), 'value')} that you changed too.\n"
            + "\n".join(conflicts)
            + "\nReconcile it first, by importing it as CAISO's copy (import --as-caiso). If it is "
            "an old download, use a new one."
        )


def _check_can_fill(template: Path, data: bytes, target: Path) -> None:
    """Raise InputError unless the template is .xlsx or .xlsm, and the target is another such."""
    if template.suffix.lower() not in (".xlsx", ".xlsm") or b"xl/workbook.xml" not in data:
        read_sheets(template)  # This raises a better error if it is damaged, or has a password.
        raise InputError(f"{template.name} cannot be filled. Save it from Excel as .xlsx first.")
    if target.suffix.lower() != template.suffix.lower():
        raise InputError(
            f"{target.name}: the name must end in {template.suffix}, as the template's does."
        )
    if long_path(target).exists() and long_path(target).samefile(long_path(template)):
        raise InputError(f"{template.name} itself is never changed. Give the copy another name.")


def _read_sheets(path: Path, sources: Sequence[FillSource], mapping: ColumnMapping) -> _Plans:
    """Return an empty plan for each template sheet, or raise an error if they are unclear."""
    reading = ReadingState()
    survey = FileSurvey(read_sheets(path), mapping, reading)
    for question in reading.unanswered:
        is_about_heading = READ_ANYWAY in question.choices
        remedy = "Change its heading." if is_about_heading else f"Name that one {question.topic}."
        reading.problems.append(f"{question.where}: {question.text} {remedy}")
    tables = [table for table in survey.tables if isinstance(table, TemplateTable)]
    for table in tables:
        reading.problems += _columns_in_other_units(table)
    has_resource_sheet = any(table.kind is RESOURCES for table in tables)
    if not reading.problems and not has_resource_sheet:
        reading.problems.append(f"{path.name} shows no sheet of resources (RES_ID, MIN_GEN, ...).")
    if reading.problems:
        raise UnrecognisedFileError(
            "\n".join(reading.problems), survey.unrecognised_sheets, reading
        )
    resource_ids = IdIndex(source.wanted.id for source in sources)
    sheets = [TemplateSheet(table, resource_ids) for table in tables]
    return {sheet: SheetPlan(sheet) for sheet in sheets}


def _columns_in_other_units(table: Table) -> Iterator[str]:
    """Yield a refusal for each column that an import converts, since a fill would not."""
    for unit_column in table.qualifier_columns:
        yield (
            f"{table.sheet}: column {unit_column.heading} may give each row another unit, so the "
            "sheet cannot be filled. Remove that column."
        )
    for code, (column, field) in table.columns.items():
        heading = table.qualifiers[code]
        if can_convert(heading.unit, field.unit) and not is_same_size(heading.unit, field.unit):
            yield (
                f"{table.sheet.cell_name(table.header.row, column)}: '{heading.text}' is in "
                f"{heading.unit}, but Stagecard writes {code} in {field.unit}. Convert the column, "
                "and change its heading."
            )


def _wrong_rows(
    copy: _Plans, sources: Sequence[FillSource], merges: Sequence[TemplateMerge]
) -> list[str]:
    """Name each row of the copy that does not give what was to be written, or to be left."""
    wrong_ids = []
    for source, merge in zip(sources, merges, strict=True):
        rows = _rows_of(copy, source)
        registration, _ = rows.registration()
        if missing := changes_between(registration, merge.result):
            wrong_ids.append(f"the rows of {source.wanted.id}")
            plan_changes(copy, rows, merge.result, missing)
    wrong_rows = [
        f"{plan.table.sheet.name}, row {row.number}"
        for plan in copy.values()
        for row in plan.rows
        if row.new is None or row.old is None or plan.differing_columns(row)
    ]
    return wrong_rows or wrong_ids


def _disturbed_sheets(original: _Plans, copy: _Plans) -> Iterator[str]:
    """Name each sheet on which another resource has changed, or that is no longer recognised."""
    expected = {sheet.table.sheet.name: _other_resources_values(sheet) for sheet in original}
    for sheet in copy:
        name = sheet.table.sheet.name
        if _other_resources_values(sheet) != expected.pop(name, None):
            yield f"{name}, in other resources' rows"
    yield from expected


def _other_resources_values(sheet: TemplateSheet) -> list[list[object]]:
    """Return the registered cells of each row that belongs to none of the resources written."""
    own_rows = {row.number for rows in sheet.rows_by_resource.values() for row in rows}
    return [
        [cells[column - 1] for column in sheet.known_fields]
        for number, cells in sheet.cells.items()
        if number not in own_rows
    ]
