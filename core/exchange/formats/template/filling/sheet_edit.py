"""This module writes one sheet's part of a fill plan. Rows and columns count from 1."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from core.exchange.formats.template.filling.column_style import ColumnStyle
from core.exchange.formats.template.filling.neighbours import (
    describe_new_row,
    numbering_columns,
    shared_columns,
)
from core.exchange.formats.template.filling.pairing import PlannedRow
from core.exchange.formats.template.filling.plan import RowGroup, SheetPlan
from core.exchange.formats.template.filling.report import CellChange, FillLog
from core.exchange.reading.values import as_text, match_key
from core.exchange.writing.editing.areas import CellRange, RowShift, address
from core.exchange.writing.editing.worksheet import CellValue, SheetFormula, Worksheet
from core.model.errors import InputError
from core.model.wording import list_text, number_text


class _CellWrite(NamedTuple):
    """A cell write is a value to put in one column of a row, with a label to log it under."""

    column: int
    label: str
    value: CellValue


class SheetEdit:
    """A sheet edit writes one sheet's plan into its worksheet, and logs each change.

    Rows have their original numbers until `fill_new_rows`, which is called after they have moved.
    `shift` says how they move.
    """

    def __init__(self, log: FillLog, sheet: Worksheet, plan: SheetPlan) -> None:
        self._log = log
        self._sheet = sheet
        self._plan = plan
        additions = [(group, row) for group in plan.groups for row in group.rows if row.old is None]
        self._additions = sorted(additions, key=lambda addition: addition[1].number)
        new_rows = [describe_new_row(plan, group, row) for group, row in self._additions]
        self.shift = RowShift(plan.removed_row_numbers, new_rows)
        self._rows_to_empty: list[int] = []
        self._style = ColumnStyle(plan.sheet)

    def keep_one_row_in(self, table_area: CellRange) -> None:
        """Empty one row instead of removing it, if an Excel table would be left with none.

        Excel's tables cannot be without a row.
        """
        rows = [row for row in self._plan.cells if table_area.contains(row, table_area.left)]
        removed = self._plan.removed_row_numbers
        if rows and not self.shift.added and removed.issuperset(rows):
            self._rows_to_empty.append(rows[0])
            self.shift = RowShift(removed - set(self._rows_to_empty))

    def has_registered_value_in(self, area: CellRange) -> bool:
        """Return whether an area has a cell of a field that Stagecard knows, in a row that stays.

        A formula in any other column may be the user's own working, which is meant to follow.
        """
        if not any(area.left <= column <= area.right for column in self._plan.sheet.known_fields):
            return False
        rows = range(area.top, area.bottom + 1)
        return any(self.shift.keeps(row) and row in self._plan.cells for row in rows)

    def write_existing_rows(self) -> list[CellRange]:
        """Write the changes to the rows that are there already, and return the cells written."""
        # All are listed before any is made, because the list depends on the sheet's formulas.
        writes = [write for group in self._plan.groups for write in self._plan_writes(group)]
        cells_to_empty = [
            (row, column) for row in self._rows_to_empty for column in self._sheet.columns_in(row)
        ]
        written = []
        for row, write in writes:
            self._overwrite_cell(row, write)
            written.append(CellRange(row, write.column, row, write.column))
        for row, column in cells_to_empty:
            self._sheet.put(row, column, None)
            written.append(CellRange(row, column, row, column))
        if self.shift:
            self._freeze_resized_array_formulas()
        return written

    def freeze_formula(self, formula: SheetFormula) -> None:
        """Replace a formula with its saved value, so that it does not follow a changed cell."""
        row = formula.area.top
        column = formula.area.left
        field = self._plan.field_by_column.get(column)
        label = field.label if field else "Formula"
        value = self._original_value(row, column) if row in self._plan.cells else ""
        self._log_change(self.shift.new_number(row), column, label, f"={formula.text}", value)
        self._log_lost_formula(
            formula, "was replaced by a value, or it would have followed the change"
        )
        self._sheet.replace_with_value(formula)

    def fill_new_rows(self) -> None:
        """Write the values of the added rows, once the worksheet has made room for them."""
        rows_above = dict.fromkeys(planned.number for _, planned in self._additions)
        places = [
            place for row_above in rows_above for place in self.shift.new_rows_after(row_above)
        ]
        for (group, planned), (row, new_row) in zip(self._additions, places, strict=True):
            writes = self._field_writes(planned) + self._unread_column_writes(group, planned)
            filled_columns = set(self._plan.sheet.known_fields)
            for column, label, value in writes:
                self._sheet.put(row, column, value)
                self._log_change(row, column, label, "", value)
                filled_columns.add(column)
            filled_columns |= self._copy_formulas(row, new_row.format_source, filled_columns)
            self._log_uncopied_formulas(group, row, filled_columns)
            self._copy_shared_values(group, row, new_row.format_source, filled_columns)

    def _plan_writes(self, group: RowGroup) -> Iterator[tuple[int, _CellWrite]]:
        """Yield each write that a group's existing rows need, with its row. Log those removed."""
        for planned in group.rows:
            if planned.old is None:
                continue
            if planned.new is None:
                self._log_removed_row(group, planned.number)
                continue
            row = planned.number
            for write in self._field_writes(planned):
                yield row, write
            for column, number in self._segment_numbers(group, planned).items():
                is_right = as_text(self._original_value(row, column)) == str(number)
                if not is_right or self._sheet.formula_at(row, column):
                    yield row, _CellWrite(column, self._heading(column), number)

    def _field_writes(self, planned: PlannedRow) -> list[_CellWrite]:
        """Return a write for each field in which a row is to change."""
        assert planned.new is not None
        writes = []
        for column, field in self._plan.differing_columns(planned).items():
            replaced = self._original_value(planned.number, column) if planned.old else None
            value = self._style.cell_for(column, planned.new[field.code], replaced)
            writes.append(_CellWrite(column, field.label, value))
        return writes

    def _segment_numbers(self, group: RowGroup, planned: PlannedRow) -> dict[int, int]:
        """Return a row's number in each column that numbers its curve, if rows come or go."""
        if all(row.old and row.new for row in group.rows):
            return {}
        final_rows = [row for row in group.rows if row.new]
        position = next(position for position, row in enumerate(final_rows) if row is planned)
        first_numbers = numbering_columns(self._plan, group)
        return {column: first + position for column, first in first_numbers.items()}

    def _unread_column_writes(self, group: RowGroup, planned: PlannedRow) -> list[_CellWrite]:
        """Return a new row's segment numbers, and its SC_ID if the resource is new to the sheet."""
        values: dict[int, CellValue] = dict(self._segment_numbers(group, planned))
        if group.coordinator and not group.resource_row_numbers:
            for column, heading in enumerate(self._plan.table.header.cells, start=1):
                if match_key(heading) == "SCID" and column not in self._plan.field_by_column:
                    values[column] = group.coordinator
        return [_CellWrite(column, self._heading(column), values[column]) for column in values]

    def _overwrite_cell(self, row: int, write: _CellWrite) -> None:
        """Put a value in an existing row, and log the change and any formula that it replaces."""
        column, label, value = write
        self._check_not_merged(row, column, label)
        if formula := self._sheet.formula_at(row, column):
            self._log_lost_formula(formula, "was replaced by a value")
        self._sheet.put(row, column, value)
        old_value = self._original_value(row, column)
        self._log_change(self.shift.new_number(row), column, label, old_value, value)

    def _freeze_resized_array_formulas(self) -> None:
        """Replace with its values each formula over several rows that gains or loses a row."""
        for formula in list(self._sheet.formulas.values()):
            if moved_rows := self.shift.moved_span(formula.area.rows):
                top, bottom = moved_rows
                if bottom - top != formula.area.bottom - formula.area.top:
                    self._log_lost_formula(
                        formula, "was replaced by values, as rows within it changed"
                    )
                    self._sheet.replace_with_value(formula)

    def _copy_formulas(self, row: int, model: int, filled_columns: set[int]) -> set[int]:
        """Copy the model row's formulas into a new row's empty columns, and return those columns.

        `model` is a row's original number.
        """
        if model not in self._plan.cells or not self.shift.keeps(model):
            return set()
        source = self.shift.new_number(model)
        copied = set()
        for column in self._sheet.columns_in(source):
            if column not in filled_columns and self._sheet.copy_formula(source, row, column):
                copied.add(column)
        return copied

    def _copy_shared_values(
        self, group: RowGroup, row: int, model: int, filled_columns: set[int]
    ) -> None:
        """Give a new row's empty columns any value that all of its resource's rows share."""
        for column in shared_columns(self._plan, group):
            if column in filled_columns:
                continue
            value = self._original_value(group.resource_row_numbers[0], column)
            if isinstance(value, str | float | int):
                self._sheet.put(row, column, value)
            elif self.shift.keeps(model):  # A date, say, can only be copied as a whole cell.
                self._sheet.copy_cell((self.shift.new_number(model), column), (row, column))
            self._log_change(row, column, self._heading(column), "", value)

    def _check_not_merged(self, row: int, column: int, label: str) -> None:
        """Raise InputError if a cell is merged, unless it begins a merge within its own row."""
        for area in self._sheet.merges:
            begins_merge_in_row = area.top == area.bottom == row and area.left == column
            if area.contains(row, column) and not begins_merge_in_row:
                raise InputError(
                    f"{self._sheet.name}!{address(row, column)} is part of the merged cell {area}, "
                    f"so {label} cannot go there. Unmerge it."
                )

    def _log_uncopied_formulas(self, group: RowGroup, row: int, filled_columns: set[int]) -> None:
        """Log the cells of a new row that are empty where its group's other rows have a formula.

        An example is a formula from one point to the next, which cannot simply be copied.
        """
        neighbours = [
            self.shift.new_number(number)
            for number in group.existing_row_numbers
            if self.shift.keeps(number)
        ]
        formula_columns = {
            column
            for neighbour in neighbours
            for column in self._sheet.columns_in(neighbour)
            if self._sheet.formula_at(neighbour, column)
        }
        if gaps := [address(row, column) for column in sorted(formula_columns - filled_columns)]:
            self._log.not_kept.append(
                f"{self._sheet.name}: {list_text(gaps)}, on a new row, lacks its neighbours' "
                "formula. Fill it down, through the row below."
            )

    def _log_removed_row(self, group: RowGroup, row: int) -> None:
        """Log a removed row's values, and any of the user's own entries that go with it."""
        texts = {
            column: text
            for column, cell in enumerate(self._plan.cells[row], start=1)
            if (text := as_text(cell))
        }
        field_texts = [
            text for column, text in texts.items() if column in self._plan.field_by_column
        ]
        change = CellChange(
            self._sheet.name, f"row {row}", "Row removed", ", ".join(field_texts), ""
        )
        self._log.changes.append(change)
        routine_columns = {*self._plan.field_by_column, *numbering_columns(self._plan, group)}
        if len(group.resource_row_numbers) > 1:  # Its other rows have the shared values too.
            routine_columns.update(shared_columns(self._plan, group))
        lost = [
            address(row, column)
            for column in texts
            if column not in routine_columns and not self._sheet.formula_at(row, column)
        ]
        if lost:
            note = f"{self._sheet.name}: your own {list_text(lost)} went with a removed row."
            self._log.not_kept.append(note)

    def _log_lost_formula(self, formula: SheetFormula, fate: str) -> None:
        """Log a formula by its address in the copy. `fate` ends the sentence about it."""
        area = formula.area.with_rows(self.shift.moved_span(formula.area.rows) or formula.area.rows)
        note = f"{self._sheet.name}!{area}: the formula ={formula.text} {fate}."
        self._log.not_kept.append(note)

    def _log_change(self, row: int, column: int, label: str, old: object, new: object) -> None:
        """Log a changed cell. `row` is its number in the copy."""
        cell = address(row, column)
        change = CellChange(self._sheet.name, cell, label, _log_text(old), _log_text(new))
        self._log.changes.append(change)

    def _original_value(self, row: int, column: int) -> Any:
        return self._plan.cells[row][column - 1]

    def _heading(self, column: int) -> str:
        """Return a column's heading, which is blank beyond the end of the header."""
        headings = self._plan.table.header.cells
        return as_text(headings[column - 1]) if column <= len(headings) else ""


def _log_text(value: object) -> str:
    """Return a cell's value as the list of changes shows it."""
    if value is None:
        return ""
    return number_text(value) if isinstance(value, Decimal) else as_text(value)
