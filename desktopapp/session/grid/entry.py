"""This module parses typed or pasted text for a sheet's cells: all of it, or none."""

import re
from collections.abc import Mapping
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.values import as_text, parse_entry
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from core.model.wording import pluralize
from desktopapp.session.grid.sheet import CellPosition, Sheet
from desktopapp.widgets.decimal_mark import decimal_mark

_BLANK_TEXTS = ("", "-", "–", "—")


def parse_texts(sheet: Sheet, texts: Mapping[CellPosition, str]) -> dict[CellPosition, Any]:
    """Return the value of each editable cell's text, or raise an InputError that names a cell."""
    fields: dict[CellPosition, Field] = {}
    for position, text in texts.items():
        if field := _editable_field(sheet, position):
            fields[position] = field
        else:
            _check_can_be_skipped(sheet, position, text)

    def texts_of_kind(*kinds: FieldKind) -> list[str]:
        return [texts[position] for position, field in fields.items() if field.kind in kinds]

    # The texts as a whole show what an ambiguous one, such as 1,234 or 3/4/2026, means.
    conventions = Conventions(
        lambda: texts_of_kind(FieldKind.NUMBER, FieldKind.INTEGER),
        lambda: texts_of_kind(FieldKind.DATE, FieldKind.INSTANT),
        default_decimal_mark=decimal_mark(),
    )
    values: dict[CellPosition, Any] = {}
    for position, field in fields.items():
        text = texts[position]
        try:
            values[position] = parse_entry(field, sheet.complete_entry(field, text), conventions)
            if field.codes and re.fullmatch(r"[-\d.,]+", text.strip()):
                raise ValueError(f"'{text}' is a number, and not one of its choices")
        except ValueError as error:
            raise InputError(
                f"{sheet.cell_name(*position)}: {error}. Nothing was changed."
            ) from error
    return values


def changed_texts(sheet: Sheet, texts: Mapping[CellPosition, str]) -> dict[CellPosition, str]:
    """Return the texts that differ from their cell's text, or that lie outside the sheet.

    Entering the same text again could lose something, because a cell may hold more than its text
    says, such as the minutes of an hour.
    """
    return {
        (row, column): text
        for (row, column), text in texts.items()
        if row >= len(sheet.rows)
        or column >= len(sheet.columns)
        or as_text(text) != sheet.localised_cell(row, column).text
    }


def _is_within_reach(sheet: Sheet, position: CellPosition) -> bool:
    """Return whether a position is on the sheet, or in a further row that a paste may fill."""
    row, column = position
    return column < len(sheet.columns) and row < sheet.max_pasted_rows


def _editable_field(sheet: Sheet, position: CellPosition) -> Field | None:
    """Return a cell's field, or None if the cell is read-only or off the sheet."""
    return sheet.field(*position) if _is_within_reach(sheet, position) else None


def _check_can_be_skipped(sheet: Sheet, position: CellPosition, text: str) -> None:
    """Raise InputError if text for a read-only or missing cell would be lost by skipping it.

    Nothing is lost if the text is blank, or is what the cell already holds.
    """
    row, column = position
    if text.strip() in _BLANK_TEXTS:
        return
    if _is_within_reach(sheet, position):
        if row < len(sheet.rows) and text.strip() == sheet.localised_cell(row, column).text:
            return
        raise InputError(f"{sheet.cell_name(row, column)} cannot be typed in. Nothing was changed.")
    if column < len(sheet.columns):
        size = pluralize(len(sheet.rows), "row")
    else:
        size = pluralize(len(sheet.columns), "column")
    raise InputError(
        f"The block runs past the grid's {size}, at '{text}'. Copy fewer cells, or paste nearer "
        "the top left. Nothing was changed."
    )
