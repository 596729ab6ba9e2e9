"""Writes one sheet's part of a plan."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from core.exchange.formats.template.filling.neighbours import (
    new_row,
    numbering_columns,
    shared_columns,
)
from core.exchange.formats.template.filling.plan import Curve, Line, SheetPlan
from core.exchange.formats.template.filling.report import CellChange, FillLog
from core.exchange.reading.values import as_text, match_key
from core.exchange.writing.editing.areas import Area, RowShift, address
from core.exchange.writing.editing.worksheet import Formula, Value, Worksheet
from core.exchange.writing.tables import cell_value, guarded
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.wording import listed, plain

_FLAG_WORDS: list[tuple[Value, Value]] = [
    ("Y", "N"),
    ("Yes", "No"),
    ("YES", "NO"),
    (True, False),
    (1, 0),
]


class SheetEdit:
    """Rows are numbered as in the original until `fill_new_rows`."""

    def __init__(self, log: FillLog, sheet: Worksheet, plan: SheetPlan) -> None:
        self._log, self._sheet, self._plan = log, sheet, plan
        additions = [(c, line) for c in plan.curves for line in c.lines if line.old is None]
        self._added = sorted(additions, key=lambda each: each[1].row)
        self.shift = RowShift(plan.removed, (new_row(plan, *each) for each in self._added))
        self._emptied: list[int] = []
        self._flag_words = cache(self._words_in)

    def keep_a_row_in(self, table: Area) -> None:
        """Excel's tables cannot be without one, so the last is emptied instead."""
        rows = [row for row in self._plan.cells if table.holds(row, table.left)]
        if rows and not self.shift.added and self._plan.removed.issuperset(rows):
            self._emptied.append(rows[0])
            self.shift = RowShift(self._plan.removed - {*self._emptied})

    def is_registered(self, area: Area) -> bool:
        rows = (n for n in range(area.top, area.bottom + 1) if self.shift.keeps(n))
        is_read = any(area.left <= column <= area.right for column in self._plan.fields)
        return is_read and any(row in self._plan.cells for row in rows)

    def change_cells(self) -> list[Area]:
        """Those of the rows that are there already. Gives each that changed."""
        written = [
            *(each for curve in self._plan.curves for each in self._changes_to(curve)),
            *((row, n, "", None) for row in self._emptied for n in self._sheet.columns_in(row)),
        ]
        for row, column, label, value in written:
            self._check_unmerged(row, column, label)
            if label and (formula := self._sheet.formula_at(row, column)):
                self._note_lost(formula, "was replaced by a value")
            self._sheet.put(row, column, value)
            if label:
                self._record(self.shift.position(row), column, label, self._was(row, column), value)
        for formula in list(self._sheet.formulas.values()) if self.shift else ():
            rows = self.shift.moved(formula.area.rows)
            if rows and rows[1] - rows[0] != formula.area.bottom - formula.area.top:
                self._note_lost(formula, "was replaced by values, as rows within it changed")
                self._sheet.keep_only_value(formula)
        return [Area(row, column, row, column) for row, column, _, _ in written]

    def hold(self, formula: Formula) -> None:
        row, column = formula.area.top, formula.area.left
        label = self._plan.fields[column].label if column in self._plan.fields else "Formula"
        was = self._was(row, column) if row in self._plan.cells else ""
        self._record(self.shift.position(row), column, label, f"={formula.text}", was)
        self._note_lost(formula, "was replaced by a value, or it would have followed the change")
        self._sheet.keep_only_value(formula)

    def fill_new_rows(self) -> None:
        afters = dict.fromkeys(line.row for _, line in self._added)
        places = [each for after in afters for each in self.shift.places(after)]
        for (curve, line), (row, new) in zip(self._added, places, strict=True):
            values = self._values_of(line) | self._unread_values(curve, line)
            for column, (label, value) in values.items():
                self._sheet.put(row, column, value)
                self._record(row, column, label, "", value)
            self._copy_neighbours(curve, row, new.model, {*self._plan.fields, *values})

    def _changes_to(self, curve: Curve) -> Iterable[tuple[int, int, str, Value]]:
        for line in (each for each in curve.lines if each.old):
            if line.new is None:
                self._note_removal(curve, line)
                continue
            for column, (label, value) in self._values_of(line).items():
                yield line.row, column, label, value
            for column, number in self._numbers_of(curve, line).items():
                is_right = as_text(self._was(line.row, column)) == str(number)
                if not is_right or self._sheet.formula_at(line.row, column):
                    yield line.row, column, self._heading(column), number

    def _values_of(self, line: Line) -> dict[int, tuple[str, Value]]:
        return {
            column: (field.label, self._as_written(column, field, (line.new or {})[field.code]))
            for column, field in self._plan.differing(line)
        }

    def _numbers_of(self, curve: Curve, line: Line) -> dict[int, int]:
        kept = [each for each in curve.lines if each.new]
        if all(each.old and each.new for each in curve.lines):
            return {}
        place = next(n for n, each in enumerate(kept) if each is line)
        return {n: first + place for n, first in numbering_columns(self._plan, curve).items()}

    def _unread_values(self, curve: Curve, line: Line) -> dict[int, tuple[str, Value]]:
        values: dict[int, Value] = {**self._numbers_of(curve, line)}
        for column, heading in enumerate(self._plan.table.header.cells, start=1):
            is_owner = match_key(heading) == "SCID" and column not in self._plan.fields
            if is_owner and curve.coordinator and not curve.resource_rows:
                values[column] = curve.coordinator
        return {column: (self._heading(column), value) for column, value in values.items()}

    def _copy_neighbours(self, curve: Curve, row: int, model: int, filled: set[int]) -> None:
        source = self.shift.position(model)
        if model in self._plan.cells and self.shift.keeps(model):
            columns = (n for n in self._sheet.columns_in(source) if n not in filled)
            filled |= {n for n in columns if self._sheet.copy_formula(source, row, n)}
        self._note_gaps(curve, row, filled)
        for column in (n for n in shared_columns(self._plan, curve) if n not in filled):
            value = self._was(curve.resource_rows[0], column)
            if isinstance(value, str | float | int):
                self._sheet.put(row, column, value)
            elif self.shift.keeps(model):
                self._sheet.copy_cell((source, column), (row, column))
            self._record(row, column, self._heading(column), "", value)

    def _note_gaps(self, curve: Curve, row: int, filled: set[int]) -> None:
        """Such as a formula from one point to the next, which cannot simply be copied."""
        own = [self.shift.position(e.row) for e in curve.lines if e.old and self.shift.keeps(e.row)]
        worked = {n for r in own for n in self._sheet.columns_in(r) if self._sheet.formula_at(r, n)}
        if gaps := [address(row, column) for column in sorted(worked - filled)]:
            self._log.not_kept.append(
                f"{self._sheet.name}: {listed(gaps)}, on a new row, lacks its neighbours' formula. "
                "Fill it down, through the row below."
            )

    def _as_written(self, column: int, field: Field, value: Any) -> Value:
        if field.kind is Kind.FLAG and value is not None:
            return self._flag_words(column)[not value]
        written = cell_value(field, value)
        if isinstance(written, str | date):  # an apostrophe of its own is not to pass for a guard
            return guarded(text) if (text := str(written)).startswith("'") else text
        assert written is None or isinstance(written, Decimal | int)
        return written

    def _words_in(self, column: int) -> tuple[Value, Value]:
        """Yes and no as the column already writes them."""
        values = (as_text(cells[column - 1]) for cells in self._plan.cells.values())
        first = next(filter(None, values), "")
        return next((words for words in _FLAG_WORDS if first in map(str, words)), _FLAG_WORDS[0])

    def _check_unmerged(self, row: int, column: int, label: str) -> None:
        for area in self._sheet.merges if label else ():
            if area.holds(row, column) and (area.top, area.bottom, area.left) != (row, row, column):
                raise InputError(
                    f"{self._sheet.name}!{address(row, column)} is part of the merged cell {area}, "
                    f"so {label} cannot go there. Unmerge it."
                )

    def _note_removal(self, curve: Curve, line: Line) -> None:
        cells = dict(enumerate(map(as_text, self._plan.cells[line.row]), start=1))
        was = ", ".join(text for n, text in cells.items() if text and n in self._plan.fields)
        change = CellChange(self._sheet.name, f"row {line.row}", "Row removed", was, "")
        self._log.changes.append(change)
        stays = len(curve.resource_rows) > 1
        usual = {*self._plan.fields, *numbering_columns(self._plan, curve)}
        usual |= {*shared_columns(self._plan, curve)} if stays else set()
        own = (n for n, text in cells.items() if text and n not in usual)
        if lost := [address(line.row, n) for n in own if not self._sheet.formula_at(line.row, n)]:
            note = f"{self._sheet.name}: your own {listed(lost)} went with a removed row."
            self._log.not_kept.append(note)

    def _note_lost(self, formula: Formula, fate: str) -> None:
        area = formula.area.on(self.shift.moved(formula.area.rows) or formula.area.rows)
        note = f"{self._sheet.name}!{area}: the formula ={formula.text} {fate}."
        self._log.not_kept.append(note)

    def _record(self, row: int, column: int, label: str, *values: object) -> None:
        old, new = (
            "" if v is None else plain(v) if isinstance(v, Decimal) else as_text(v) for v in values
        )
        self._log.changes.append(
            CellChange(self._sheet.name, address(row, column), label, old, new)
        )

    def _was(self, row: int, column: int) -> Any:
        return self._plan.cells[row][column - 1]

    def _heading(self, column: int) -> str:
        headings = self._plan.table.header.cells
        return as_text(headings[column - 1]) if column <= len(headings) else ""
