"""This module finds no-load fuel that a table gives in a labelled row, and not in a column."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from core.exchange.formats.own_curves.columns import (
    FUEL_INPUT,
    NO_LOAD,
    NO_LOAD_WORDS,
    heading_with_unit,
)
from core.exchange.formats.own_curves.rows import CurveRow, CurveRows
from core.exchange.reading.statements import row_text
from core.exchange.reading.values import as_text

_LABEL = re.compile(rf"(?i)\s*{NO_LOAD_WORDS.replace(' ?', '[ _-]?')}(?![a-z])")
_NUMBER = re.compile(r"(?<![\w.,])-?\d[\d.,]*(?<![.,])")


def is_no_load_row(cells: Sequence[Any]) -> bool:
    """Return whether a row has a label such as 'No-load fuel', and a number after it."""
    text = _from_label(cells)
    return bool(_NUMBER.search(text)) and "$" not in text and "cost" not in text.lower()


def labelled_no_load(curve: CurveRows, row: CurveRow) -> Decimal:
    """Return the fuel in a labelled row, in MMBtu/h, or raise InputError if it is not clear."""
    text = _from_label(row.cells)
    numbers = [number for number in _NUMBER.findall(text) if number.strip("0.,")] or ["0"]
    heading = heading_with_unit(text, NO_LOAD)
    if not heading.unit and row.position > curve.table.header.row:
        for column in (NO_LOAD, FUEL_INPUT):
            cell = as_text(curve.cell(row, column)).strip()
            if _NUMBER.fullmatch(cell) and curve.states_unit(row, column):
                return curve.number(row, column) or Decimal(0)
    try:
        if len(numbers) > 1 or numbers[0].startswith("-"):
            raise ValueError("give one number for no-load fuel, which is not negative")
        fuel: Decimal = curve.table.parser.parse(NO_LOAD, numbers[0], heading)
    except ValueError as cause:
        raise curve.error(f"'{text}': {cause}.") from cause
    if not heading.unit:
        curve.warn(f"'{text}' was taken as MMBtu/h.")
    return fuel


def _from_label(cells: Sequence[Any]) -> str:
    """Return a row's text from its no-load label on, or "" if it has no such label."""
    for column, cell in enumerate(cells):
        if _LABEL.match(as_text(cell)):
            return row_text(cells[column:])
    return ""
