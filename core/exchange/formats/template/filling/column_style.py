"""This module writes a value in the way that the rest of its column is written."""

from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from core.exchange.formats.template.filling.resource_rows import TemplateSheet
from core.exchange.reading.values import as_text
from core.exchange.writing.cells import cell_value, escape_formula
from core.exchange.writing.editing.worksheet import CellValue
from core.model.fields import FieldKind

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

    def cell_for(self, column: int, value: Any) -> CellValue:
        """Return a value as it is to be written in a column."""
        field = self._sheet.field_by_column[column]
        if field.kind is FieldKind.FLAG and value is not None:
            yes, no = self._flag_spelling(column)
            return yes if value else no
        cell = cell_value(field, value)
        if value and column in self._sheet.other_fields and self._holds_only_text(column):
            cell = value  # A code such as 12 is text, if the codes around it are.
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

    def _holds_only_text(self, column: int) -> bool:
        cells = self._filled_cells(column)
        return bool(cells) and all(isinstance(cell, str) for cell in cells)

    def _find_filled_cells(self, column: int) -> list[Any]:
        cells = (row[column - 1] for row in self._sheet.cells.values())
        return [cell for cell in cells if as_text(cell)]
