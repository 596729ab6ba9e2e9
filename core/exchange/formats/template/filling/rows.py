"""Adds and removes rows as Excel does. openpyxl alone would move only the cells."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.formatting.formatting import ConditionalFormattingList
from openpyxl.formula.translate import Translator
from openpyxl.worksheet.cell_range import MultiCellRange
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from core.exchange.formats.template.filling.references import Reference, Rows, rewritten

_LAST_ROW = 1_048_576


@dataclass
class RowShift:
    """Both lists are in order, and in the sheet's numbering before the change."""

    removed: list[int] = field(default_factory=list)
    added_after: list[int] = field(default_factory=list)

    def position(self, row: int) -> int:
        """Of a removed row, where the next one comes to be."""
        return min(
            _LAST_ROW, row - bisect_left(self.removed, row) + bisect_left(self.added_after, row)
        )

    def end_of(self, row: int) -> int:
        """The last position of the row and any added after it."""
        return min(
            _LAST_ROW, row - bisect_right(self.removed, row) + bisect_right(self.added_after, row)
        )

    def keeps(self, row: int) -> bool:
        return bisect_left(self.removed, row) == bisect_right(self.removed, row)

    def moved(self, rows: Rows, *, grows: bool = False) -> Rows | None:
        """A range that grows takes in the rows added at its edges, as a drop-down list should."""
        first, last = rows
        if grows:
            moved = (
                self.end_of(first - 1) + 1 - self.added_after.count(first - 1),
                self.end_of(last),
            )
        else:
            moved = self.position(first), self.position(last) - (not self.keeps(last))
        return moved if moved[0] <= moved[1] else None


def shift_rows(workbook: Workbook, shifts: Mapping[str, RowShift]) -> list[str]:
    """Leaves the added rows empty. Returns the cells whose formulas lost a row that they used."""

    def move(reference: Reference) -> Rows | None:
        shift = shifts.get(reference.sheet)
        return shift.moved(reference.rows) if shift else reference.rows

    broken = []
    for sheet in workbook.worksheets:
        if sheet.title in shifts:
            _move_cells(sheet, shifts[sheet.title])
            _move_ranges(sheet, shifts[sheet.title])
        for holder, name in _formula_holders(sheet):
            before = getattr(holder, name)
            setattr(holder, name, after := rewritten(before, sheet.title, move))
            if after.count("#REF!") > before.count("#REF!") and isinstance(holder, Cell):
                broken.append(f"{sheet.title}!{holder.coordinate}")
        for rule in (each for formats in sheet.conditional_formatting for each in formats.rules):
            rule.formula = [rewritten(each, sheet.title, move) for each in rule.formula]
    for defined in workbook.defined_names.values():
        defined.attr_text = rewritten(defined.attr_text or "", "", move)
    return broken


def dress_like(sheet: Worksheet, row: int, model: int, keep_blank: set[int]) -> None:
    """Gives a new row another's formatting, and its formulas outside these columns."""
    sheet.row_dimensions[row].height = sheet.row_dimensions[model].height
    for column, source in enumerate(sheet[model], start=1):
        target = sheet.cell(row, column)
        target._style = copy(source._style)  # type: ignore[union-attr]
        is_formula = source.data_type == "f" and isinstance(source.value, str)
        if is_formula and column not in keep_blank and isinstance(target, Cell):
            target.value = Translator(source.value, source.coordinate).translate_formula(
                target.coordinate
            )


def cells_of(sheet: Worksheet) -> dict[tuple[int, int], Any]:
    """Only those that exist: `iter_rows` would make every cell up to the last."""
    cells: dict[tuple[int, int], Any] = vars(sheet)["_cells"]
    return cells


def _move_cells(sheet: Worksheet, shift: RowShift) -> None:
    cells, heights = cells_of(sheet), dict(sheet.row_dimensions)
    kept = [cell for (row, _), cell in cells.items() if shift.keeps(row)]
    cells.clear()
    for cell in kept:
        cell.row = shift.position(cell.row)
        cells[cell.row, cell.column] = cell
        if cell.hyperlink:
            cell.hyperlink.ref = cell.coordinate
    sheet.row_dimensions.clear()
    for row, height in heights.items():
        if shift.keeps(row):
            height.index = shift.position(row)
            sheet.row_dimensions[height.index] = height


def _move_ranges(sheet: Worksheet, shift: RowShift) -> None:
    def moved(ranges: object, grows: bool = True) -> str:
        parts = (each if ":" in each else f"{each}:{each}" for each in str(ranges).split())
        new = (rewritten(part, "", lambda r: shift.moved(r.rows, grows=grows)) for part in parts)
        return " ".join(each for each in new if "#" not in each)

    sheet.merged_cells = MultiCellRange(moved(sheet.merged_cells, grows=False))
    for validation in sheet.data_validations.dataValidation:
        validation.sqref = MultiCellRange(moved(validation.sqref))
    formats = sheet.conditional_formatting
    sheet.conditional_formatting = ConditionalFormattingList()
    for each in formats:
        for rule in each.rules if (ranges := moved(each.sqref)) else ():
            sheet.conditional_formatting.add(ranges, rule)
    tables = list(sheet.tables.values())
    for owner in (sheet.auto_filter, *tables, *(table.autoFilter for table in tables)):
        if owner is not None and owner.ref:
            owner.ref = moved(owner.ref) or owner.ref
    for cell in cells_of(sheet).values():
        if isinstance(cell.value, ArrayFormula):
            cell.value.ref = moved(cell.value.ref, grows=False)
    if sheet.print_area:
        sheet.print_area = moved(sheet.print_area.rpartition("!")[2]) or None


def _formula_holders(sheet: Worksheet) -> Iterator[tuple[Any, str]]:
    """Each object with a formula, and the attribute that holds it."""
    for cell in cells_of(sheet).values():
        if cell.data_type == "f" and isinstance(cell.value, str):
            yield cell, "value"
        elif isinstance(cell.value, ArrayFormula) and cell.value.text:
            yield cell.value, "text"
    for validation in sheet.data_validations.dataValidation:
        yield from (
            (validation, name) for name in ("formula1", "formula2") if getattr(validation, name)
        )
    yield from ((each, "attr_text") for each in sheet.defined_names.values() if each.attr_text)
