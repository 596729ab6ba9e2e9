"""This module writes a value in the way that the rest of its column is written."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

from core.exchange.formats.template.filling.resource_rows import TemplateSheet
from core.exchange.reading.values import as_text
from core.exchange.writing.cells import cell_value, escape_formula
from core.exchange.writing.editing.worksheet import CellValue
from core.model.fields import FieldKind

_DAY_ZERO = date(1899, 12, 30)
# A column may write yes and no in any of these ways. The first is the default.
_FLAG_SPELLINGS: list[tuple[CellValue, CellValue]] = [
    ("Y", "N"),
    ("Yes", "No"),
    ("YES", "NO"),
    (True, False),
    (1, 0),
]


class ColumnStyle:
    """A column style turns values into cells for one sheet. Columns count from 1."""

    def __init__(self, sheet: TemplateSheet) -> None:
        self._sheet = sheet
        self._filled_cells = cache(self._find_filled_cells)

    def cell_for(self, column: int, value: Any, replaced: Any = None) -> CellValue:
        """Return a value as it is to be written in a column, in place of what the cell held."""
        field = self._sheet.field_by_column[column]
        if field.kind is FieldKind.FLAG and value is not None:
            yes, no = self._flag_spelling(column)
            return yes if value else no
        cell = cell_value(field, value)
        if value and column in self._sheet.other_fields and self._holds_digits_as_text(column):
            cell = value  # A code such as 12 is text, if the codes around it are.
        if isinstance(cell, date) and isinstance(replaced, date):
            return self._date_number(cell)  # Only such a cell is known to have a date's format.
        if isinstance(cell, str | date):
            text = str(cell)
            # An import would take the text's own apostrophe for a guard against formulas.
            return escape_formula(text) if text.startswith("'") else text
        assert cell is None or isinstance(cell, Decimal | int)
        return cell

    def _flag_spelling(self, column: int) -> tuple[CellValue, CellValue]:
        """Return yes and no as a column's first filled cell writes them."""
        first_text = as_text(next(iter(self._filled_cells(column)), ""))
        for yes, no in _FLAG_SPELLINGS:
            if first_text in (str(yes), str(no)):
                return yes, no
        return _FLAG_SPELLINGS[0]

    def _holds_digits_as_text(self, column: int) -> bool:
        cells = self._filled_cells(column)
        return all(isinstance(cell, str) for cell in cells) and any(map(str.isdigit, cells))

    def _date_number(self, day: date) -> float:
        """Return the number of days by which Excel stores a date, with any time as a fraction."""
        instant = day if isinstance(day, datetime) else datetime.combine(day, time())
        first_day = date(1904, 1, 1) if self._sheet.table.sheet.dates_from_1904 else _DAY_ZERO
        return (instant - datetime.combine(first_day, time())) / timedelta(days=1)

    def _find_filled_cells(self, column: int) -> list[Any]:
        cells = (row[column - 1] for row in self._sheet.cells.values())
        return [cell for cell in cells if as_text(cell)]
