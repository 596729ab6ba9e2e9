"""This module defines a table to be written, and the form that its values take in a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from core.exchange.reading.values import is_formula_like
from core.model.fields import Field, FieldKind

FIRST_DATA_ROW = 4  # In a workbook, a title, the labels and the codes come first.


@dataclass(frozen=True, slots=True)
class FormulaCell:
    """A formula cell is an Excel formula to write, with its result."""

    text: str
    value: Decimal  # It is saved too, for programs that do not calculate.


class OutputTable(NamedTuple):
    """An output table is the content of one sheet or CSV file. Each row has a value per field."""

    sheet: str
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Any]]


def cell_value(field: Field, value: Any) -> str | Decimal | int | date | FormulaCell | None:
    """Return a value as a file holds it, such as Y or N for a flag, or None for an empty cell."""
    if value is None or (value == "" and field.blank_value == ""):
        return None
    if field.kind is FieldKind.FLAG:
        return "Y" if value else "N"
    if field.kind in (FieldKind.MONTH, FieldKind.INSTANT, FieldKind.NAMES, FieldKind.UNIT_SETS):
        return field.format_value(value) or None
    return value if isinstance(value, Decimal | int | date | FormulaCell) else str(value)


def escape_formula(text: str) -> str:
    """Return text with an apostrophe before it, if a spreadsheet would take it for a formula."""
    is_negative_number = re.fullmatch(r"-[\d,]*\.?\d+", text)
    return f"'{text}" if is_formula_like(text) and not is_negative_number else text
