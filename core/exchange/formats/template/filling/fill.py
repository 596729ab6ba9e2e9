"""This module fills a copy of the user's workbook, and keeps it only if it reads back rightly."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from core.exchange.formats.catalog import UnrecognisedFileError
from core.exchange.formats.survey import FileSurvey
from core.exchange.formats.template.filling.plan import FillPlan, SheetPlan, plan_fill
from core.exchange.formats.template.filling.report import FillReport
from core.exchange.formats.template.filling.workbook_edit import WorkbookEdit
from core.exchange.formats.template.layout import RDT_TABLES, RESOURCES
from core.exchange.reading.files import read_bytes, read_sheets
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.table import Table
from core.exchange.reading.table_qualifiers import READ_ANYWAY
from core.exchange.reading.units import can_convert, is_same_size
from core.exchange.writing.editing.workbook import Workbook
from core.exchange.writing.tables import atomic_write
from core.model.errors import InputError
from core.model.mapping import ColumnMapping
from core.model.paths import long_path
from core.model.resource import Resource
from core.model.wording import first_few

_MOST_PLACES_NAMED = 5


def fill_template(
    template: Path, target: Path, drafts: Sequence[Resource], mapping: ColumnMapping, mark: str = ""
) -> FillReport:
    """Write to `target` a copy of `template` with the drafts in it, and report what changed.

    The copy is read back first. If it does not give the drafts, or if another resource's values
    have changed, InputError is raised and nothing is written. A `mark` says that the drafts have
    errors, and puts a warning sheet first in the copy.
    """
    data = read_bytes(template)
    _check_can_fill(template, data, target)
    plan = _read_and_plan(template, drafts, mapping)
    workbook = Workbook(template.name, data)
    edit = WorkbookEdit(workbook, plan.sheets)
    edit.apply()
    if mark:
        notice = f"{mark} Stagecard wrote this copy in spite of them. Do not submit it."
        workbook.add_notice_sheet(mark.rstrip("."), notice)
    with atomic_write(target) as temporary_path:
        workbook.save(temporary_path)
        plan_for_copy = _read_and_plan(temporary_path, drafts, mapping)
        if wrong_places := list(_wrong_places(plan, plan_for_copy)):
            raise InputError(
                f"A copy of {template.name} would not read back as the drafts, so none was "
                "written. Look for merged cells, or formulas with no saved value, in "
                f"{first_few(wrong_places, _MOST_PLACES_NAMED)}."
            )
    return FillReport(edit.log.changes, list(plan.unplaced), edit.log.not_kept, edit.log.notes)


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


def _read_and_plan(path: Path, drafts: Sequence[Resource], mapping: ColumnMapping) -> FillPlan:
    """Return the edits that a workbook needs, or raise an error if its sheets are unclear."""
    reading = ReadingState()
    survey = FileSurvey(read_sheets(path), mapping, reading)
    for question in reading.unanswered:
        is_about_heading = READ_ANYWAY in question.choices
        remedy = "Change its heading." if is_about_heading else f"Name that one {question.topic}."
        reading.problems.append(f"{question.where}: {question.text} {remedy}")
    for table in survey.tables:
        if table.layout in [kind.layout for kind in RDT_TABLES]:
            reading.problems += _columns_in_other_units(table)
    has_resource_sheet = any(table.layout is RESOURCES.layout for table in survey.tables)
    if not reading.problems and not has_resource_sheet:
        reading.problems.append(f"{path.name} shows no sheet of resources (RES_ID, MIN_GEN, ...).")
    if reading.problems:
        raise UnrecognisedFileError(
            "\n".join(reading.problems), survey.unrecognised_sheets, reading
        )
    return plan_fill(survey.tables, drafts)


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


def _wrong_places(original: FillPlan, copy: FillPlan) -> Iterator[str]:
    """Name each place where the copy differs from the drafts, or another resource has changed."""
    expected_by_sheet = {
        plan.table.sheet.name: _other_resources_values(plan) for plan in original.sheets
    }
    for plan in copy.sheets:
        name = plan.table.sheet.name
        for row in plan.rows:
            if row.new is None or row.old is None or plan.differing_columns(row):
                yield f"{name}, row {row.number}"
        if _other_resources_values(plan) != expected_by_sheet.pop(name, None):
            yield f"{name}, in other resources' rows"
    yield from expected_by_sheet  # The sheets that are left were not recognised in the copy.


def _other_resources_values(plan: SheetPlan) -> list[list[object]]:
    """Return the cells that an import reads, from each row that belongs to none of the drafts."""
    draft_rows = {row.number for row in plan.rows if row.old}
    return [
        [cells[column - 1] for column in plan.field_by_column]
        for number, cells in plan.cells.items()
        if number not in draft_rows
    ]
