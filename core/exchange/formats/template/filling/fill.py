"""Fills a copy of the workbook, and hands it over only if it reads back as the drafts."""

from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path

from core.exchange.formats.catalog import UnfamiliarError
from core.exchange.formats.survey import Survey
from core.exchange.formats.template.filling.edits import Filling
from core.exchange.formats.template.filling.plan import FillPlan, SheetPlan, plan_fill
from core.exchange.formats.template.filling.report import FillReport
from core.exchange.formats.template.layout import RESOURCES
from core.exchange.reading.files import read_bytes, read_sheets
from core.exchange.reading.problems import Reading
from core.exchange.writing.editing.workbook import Workbook
from core.exchange.writing.tables import replacing
from core.model.errors import InputError
from core.model.mapping import ColumnMapping
from core.model.paths import reachable
from core.model.resource import Resource
from core.model.wording import first_few

_PLACES_NAMED = 5


def fill_template(
    template: Path, target: Path, drafts: Sequence[Resource], mapping: ColumnMapping, mark: str = ""
) -> FillReport:
    data = read_bytes(template)
    if template.suffix.lower() not in (".xlsx", ".xlsm") or b"xl/workbook.xml" not in data:
        read_sheets(template)  # which says so if it is damaged, or has a password
        raise InputError(f"{template.name} cannot be filled. Save it from Excel as .xlsx first.")
    if target.suffix.lower() != template.suffix.lower():
        raise InputError(
            f"{target.name}: the name must end in {template.suffix}, as the template's does."
        )
    if reachable(target).exists() and reachable(target).samefile(reachable(template)):
        raise InputError(f"{template.name} itself is never changed. Give the copy another name.")
    plan, workbook = _planned(template, drafts, mapping), Workbook(template.name, data)
    filling = Filling(workbook, plan.sheets)
    filling.carry_out()
    if mark:
        notice = f"{mark} Stagecard wrote this copy in spite of them. Do not submit it."
        workbook.put_notice_first(mark.rstrip("."), notice)
    with replacing(target) as draft:
        workbook.save(draft)
        if wrong := [*_differences(plan, _planned(draft, drafts, mapping))]:
            raise InputError(
                f"A copy of {template.name} would not read back as the drafts, so none was "
                "written. Look for merged cells, or formulas with no saved value, in "
                f"{first_few(wrong, _PLACES_NAMED)}."
            )
    log = filling.log
    return FillReport(log.changes, [*plan.homeless], log.not_kept, log.notes)


def _planned(path: Path, drafts: Sequence[Resource], mapping: ColumnMapping) -> FillPlan:
    reading = Reading()
    found = Survey(read_sheets(path), mapping, reading)
    for each in reading.unanswered:
        reading.problems.append(f"{each.where}: {each.text} Name that one {each.topic}.")
    if not reading.problems and all(each.layout is not RESOURCES.layout for each in found.tables):
        reading.problems.append(f"{path.name} shows no sheet of resources (RES_ID, MIN_GEN, ...).")
    if reading.problems:
        raise UnfamiliarError("\n".join(reading.problems), found.unfamiliar, reading)
    return plan_fill(found.tables, drafts)


def _differences(original: FillPlan, copy: FillPlan) -> Iterator[str]:
    """Where the copy is not as the drafts are, or other resources' rows are not as they were."""
    others = {each.table.sheet.name: _other_rows(each) for each in original.sheets}
    for plan in copy.sheets:
        name = plan.table.sheet.name
        for line in plan.lines:
            if line.new is None or line.old is None or any(plan.differing(line)):
                yield f"{name}, row {line.row}"
        if _other_rows(plan) != others.pop(name, None):
            yield f"{name}, in other resources' rows"
    yield from others


def _other_rows(plan: SheetPlan) -> list[object]:
    registered = itemgetter(*(column for column, _ in plan.table.columns.values()))
    drafted = {line.row for line in plan.lines if line.old}
    return [registered(cells) for row, cells in plan.cells.items() if row not in drafted]
