"""This module defines a table to be written, and the form that its values take in a file."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from core.exchange.reading.values import is_formula_like
from core.model.fields import Field, FieldKind
from core.model.other_columns import is_other_field

FIRST_DATA_ROW = 4  # In a workbook, a title, the labels and the codes come first.
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]*|-?(0|[1-9][0-9]*)\.[0-9]*[1-9]")
_PLAIN_DATE = re.compile(r"(19[1-9]|[2-9]\d\d)\d-\d\d-\d\d( (?!00:00:00)\d\d:\d\d:\d\d)?", re.ASCII)
_MOST_DIGITS = 11  # Excel shows a longer number with an exponent, and saves it so in a CSV file.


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
    if is_other_field(field.name):
        return _number_date_or_text(value)
    if field.kind is FieldKind.FLAG:
        return "Y" if value else "N"
    if field.kind in (FieldKind.MONTH, FieldKind.INSTANT, FieldKind.NAMES, FieldKind.UNIT_SETS):
        return field.format_value(value) or None
    return value if isinstance(value, Decimal | int | date | FormulaCell) else str(value)


def _number_date_or_text(text: str) -> str | Decimal | date:
    """Return an unknown column's text as a number or a date, if that reads back as the same text.

    So 007, 1.50 and a long ID all stay text.
    """
    if _PLAIN_NUMBER.fullmatch(text) and sum(map(str.isdigit, text)) <= _MOST_DIGITS:
        return Decimal(text)
    if _PLAIN_DATE.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text) if " " in text else date.fromisoformat(text)
    return text


def escape_formula(text: str) -> str:
    """Return text with an apostrophe before it, if a spreadsheet would take it for a formula."""
    is_negative_number = re.fullmatch(r"-[\d,]*\.?\d+", text)
    return f"'{text}" if is_formula_like(text) and not is_negative_number else text
