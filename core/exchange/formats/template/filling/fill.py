"""Carries a plan out on a copy of the workbook, and reports what it did."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, count
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.worksheet.worksheet import Worksheet

from core.exchange.formats.catalog import UnfamiliarError
from core.exchange.formats.survey import Survey
from core.exchange.formats.template.filling import loading
from core.exchange.formats.template.filling.plan import Line, SheetPlan, plan_fill
from core.exchange.formats.template.filling.references import Reference, references
from core.exchange.formats.template.filling.report import CellChange, FillReport
from core.exchange.formats.template.filling.rows import RowShift, cells_of, dress_like, shift_rows
from core.exchange.formats.template.layout import RESOURCES
from core.exchange.reading.files import read_sheets
from core.exchange.reading.problems import Reading
from core.exchange.writing.saved_values import save_with_values
from core.exchange.writing.style import put
from core.exchange.writing.tables import cell_value, replacing
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.mapping import ColumnMapping
from core.model.resource import Resource
from core.model.wording import first_few, listed, plain

Spot = tuple[str, int, int]  # sheet, row and column
_CELLS_NAMED = 8
_FLAG_WORDS: list[tuple[Any, Any]] = [
    ("Y", "N"),
    ("Yes", "No"),
    ("YES", "NO"),
    (True, False),
    (1, 0),
]


def fill_template(
    template: Path, target: Path, drafts: Sequence[Resource], mapping: ColumnMapping, mark: str = ""
) -> FillReport:
    if template.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"{template.name} cannot be filled. Save it from Excel as .xlsx first.")
    if target.suffix.lower() != template.suffix.lower():
        raise InputError(
            f"{target.name}: the name must end in {template.suffix}, as the template's does."
        )
    reading = Reading(lambda *_: None)
    found = Survey(read_sheets(template), mapping, reading)
    if target.exists() and target.samefile(template):
        raise InputError(f"{template.name} itself is never changed. Give the copy another name.")
    if not any(table.layout is RESOURCES.layout and table.sheet.name for table in found.tables):
        reading.problems.append(
            f"{template.name} has no sheet of resources (RES_ID, MIN_GEN, ...)."
        )
    if reading.problems:
        raise UnfamiliarError("\n".join(reading.problems), found.unfamiliar, reading)
    plan, data = plan_fill(found.tables, drafts), template.read_bytes()
    workbook, dropped = loading.opened(data)
    filling = _Filling(workbook, loading.saved_values(data, workbook), not_kept=dropped)
    filling.carry_out(plan.sheets)
    if mark:
        filling.mark(mark)
    with replacing(target) as draft:
        filling.save(draft)
        filling.not_kept += loading.lost_parts(data, draft.read_bytes())
    return FillReport(filling.changes, list(plan.homeless), filling.not_kept)


@dataclass
class _Filling:
    workbook: Workbook
    saved: dict[Cell, object]
    not_kept: list[str]
    changes: list[CellChange] = field(default_factory=list)
    written: set[Spot] = field(default_factory=set)

    def carry_out(self, plans: Sequence[SheetPlan]) -> None:
        shifts, heights = {}, {cell: _heights(cell) for cell, _ in self._formulas()}
        for plan in plans:
            removed = sorted(line.row for line in plan.lines if line.new is None)
            added = sorted(line.row for line in plan.lines if line.old is None)
            if removed or added:
                shifts[plan.table.sheet.name] = RowShift(removed, added)
            for line in (each for each in plan.lines if each.new is None):
                self._note_removal(plan, line)
        if broken := shift_rows(self.workbook, shifts):
            self.not_kept.append(
                f"Formulas that used a removed row now show #REF!: {listed(broken)}."
            )
        for plan in plans:
            self._write_lines(plan, shifts.get(plan.table.sheet.name, RowShift()))
        resized = {_spot(c) for c, _ in self._formulas() if _heights(c) != heights[c]}
        self._settle_formulas(plans, self._dependents(resized))

    def mark(self, text: str) -> None:
        notice = self.workbook.create_sheet(text.rstrip("."), 0)
        put(notice, 1, 1, f"{text} Stagecard wrote this copy in spite of them. Do not submit it.")
        for sheet in self.workbook.worksheets:
            sheet.sheet_view.tabSelected = sheet is notice
        self.workbook.active = 0

    def save(self, path: Path) -> None:
        self.workbook.calculation.fullCalcOnLoad = True
        values = {(c.parent.title, c.coordinate): v for c, v in self._formulas()}
        save_with_values(self.workbook, path, values)

    def _sheet(self, plan: SheetPlan) -> Worksheet:
        sheet: Worksheet = self.workbook[plan.table.sheet.name]
        return sheet

    def _formulas(self) -> Iterable[tuple[Cell, object]]:
        """Those of the original's that are still there."""
        for cell, value in self.saved.items():
            there = cells_of(self.workbook[cell.parent.title]).get((cell.row, cell.column))
            if there is cell and cell.data_type == "f":
                yield cell, value

    def _note_removal(self, plan: SheetPlan, line: Line) -> None:
        sheet = self._sheet(plan)
        known = {n + 1 for n, _ in plan.table.columns.values()}
        cells = [cell for cell in sheet[line.row] if cell.value is not None]
        was = ", ".join(str(cell.value) for cell in cells if cell.column in known)
        self.changes.append(CellChange(sheet.title, f"row {line.row}", "Row removed", was, ""))
        if own := [
            c.coordinate
            for c in cells
            if c.comment or (c.column not in known and c.data_type != "f")
        ]:
            self.not_kept.append(f"{sheet.title}: your own {listed(own)} went with a removed row.")

    def _write_lines(self, plan: SheetPlan, shift: RowShift) -> None:
        sheet = self._sheet(plan)
        known = {n + 1 for n, _ in plan.table.columns.values()}
        first_data_row = plan.table.last_heading_row + 2
        following = dict[int, int]()
        for line in (each for each in plan.lines if each.new is not None):
            row = shift.position(line.row)
            if line.old is None:
                row = following.setdefault(line.row, row + shift.keeps(line.row))
                following[line.row] += 1
                dress_like(sheet, row, self._model_row(shift, line.row, first_data_row), known)
            for column, each in plan.differing(line):
                self._write(plan, row, column, each, (line.new or {})[each.code])

    def _model_row(self, shift: RowShift, after: int, first_data_row: int) -> int:
        """The nearest row of data above that stays, or else the first one below."""
        candidates = chain(
            range(after, first_data_row - 1, -1), count(max(after + 1, first_data_row))
        )
        return shift.position(next(filter(shift.keeps, candidates)))

    def _write(self, plan: SheetPlan, row: int, column: int, each: Field, value: Any) -> None:
        sheet = self._sheet(plan)
        cell = sheet.cell(row, column)
        where, old = f"{sheet.title}!{cell.coordinate}", cell.value
        if not isinstance(cell, Cell):
            raise InputError(
                f"{where} is part of a merged cell, so {each.label} cannot go there. Unmerge it."
            )
        if cell.data_type == "f":
            self.not_kept.append(f"{where}: the formula {old} was replaced by a value.")
        new = cell_value(each, value)
        if each.kind is Kind.FLAG and value is not None:
            new = _flag_words(sheet, column, plan.table.last_heading_row + 2)[not value]
        put(sheet, row, column, new)
        self.written.add((sheet.title, row, column))
        texts = (
            "" if v is None else plain(v) if isinstance(v, Decimal) else str(v) for v in (old, new)
        )
        self.changes.append(CellChange(sheet.title, cell.coordinate, each.label, *texts))

    def _settle_formulas(self, plans: Sequence[SheetPlan], stale: set[Spot]) -> None:
        """A formula that gives a registered value, of any resource, must not drift when Excel
        recalculates it. Any other must not go on showing its old value."""
        by_sheet, unsettled = {plan.table.sheet.name: plan for plan in plans}, []
        for cell, value in [each for each in self._formulas() if _spot(each[0]) in stale]:
            plan = by_sheet.get(cell.parent.title)
            fields = {n + 1: each for n, each in plan.table.columns.values()} if plan else {}
            if plan and cell.column in fields and cell.row > plan.table.last_heading_row + 1:
                each = fields[cell.column]
                kept = plan.table.parse(each.code, each, "" if value is None else value)
                self._write(plan, cell.row, cell.column, each, kept)
            else:
                del self.saved[cell]
                unsettled.append(f"{cell.parent.title}!{cell.coordinate}")
        if unsettled:
            named = first_few(unsettled, _CELLS_NAMED)
            self.not_kept.append(
                f"The results of {named}, which use changed cells, are blank until Excel "
                "recalculates the copy."
            )

    def _dependents(self, resized: set[Spot]) -> set[Spot]:
        uses = {_spot(cell): _references(cell) for cell, _ in self._formulas()}
        found, fresh = set(resized), self.written | resized
        while fresh:
            fresh = {
                spot
                for spot, used in uses.items()
                if spot not in found and any(r.covers(*each) for r in used for each in fresh)
            }
            found |= fresh
        return found


def _spot(cell: Cell) -> Spot:
    return cell.parent.title, cell.row, cell.column


def _references(cell: Cell) -> list[Reference]:
    return list(references(str(cell.value), cell.parent.title))


def _heights(cell: Cell) -> list[int]:
    return [each.rows[1] - each.rows[0] for each in _references(cell)]


def _flag_words(sheet: Worksheet, column: int, first_row: int) -> tuple[Any, Any]:
    """Yes and no as the column already writes them."""
    cells = (cells_of(sheet).get((first_row + n, column)) for n in range(50))
    first = next((repr(cell.value) for cell in cells if cell and cell.value is not None), "")
    return next((words for words in _FLAG_WORDS if first in map(repr, words)), _FLAG_WORDS[0])
