"""Reads typed or pasted text into a sheet: all of it, or none."""

import re
from collections.abc import Mapping
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.values import as_text, parse_entry
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.wording import counted
from desktopapp.session.grid.sheet import Sheet, Spot
from desktopapp.widgets.decimal_mark import decimal_mark

_AS_GOOD_AS_BLANK = ("", "-", "–", "—")


def enter_texts(sheet: Sheet, label: str, texts: Mapping[Spot, str]) -> None:
    fields = {spot: field for spot, text in texts.items() if (field := _field(sheet, spot, text))}

    def of_kind(*kinds: Kind) -> list[str]:
        return [texts[spot] for spot, field in fields.items() if field.kind in kinds]

    conventions = Conventions(
        lambda: of_kind(Kind.NUMBER, Kind.WHOLE),
        lambda: of_kind(Kind.DATE, Kind.INSTANT),
        usual_mark=decimal_mark(),
    )
    values: dict[Spot, Any] = {}
    parsed: dict[tuple[int, str], Any] = {}
    for spot, field in fields.items():
        try:
            if (key := (id(field), texts[spot])) not in parsed:
                parsed[key] = parse_entry(field, sheet.completed(field, texts[spot]), conventions)
            values[spot] = parsed[key]
            if field.codes and re.fullmatch(r"[-\d.,]+", texts[spot].strip()):
                raise ValueError(f"'{texts[spot]}' is a number, and not one of its choices")
        except ValueError as error:
            raise InputError(f"{sheet.name(*spot)}: {error}. Nothing was changed.") from error
    if values:
        sheet.enter(label, values)


def changed_only(sheet: Sheet, texts: Mapping[Spot, str]) -> dict[Spot, str]:
    """A cell may hold more than its text says, such as the minutes of an hour."""
    return {
        (row, column): text
        for (row, column), text in texts.items()
        if row >= len(sheet.rows)
        or column >= len(sheet.columns)
        or as_text(text) != sheet.seen(row, column).text
    }


def _field(sheet: Sheet, spot: Spot, text: str) -> Field | None:
    """None where the text can be passed over without losing anything."""
    row, column = spot
    is_inside = column < len(sheet.columns) and row < sheet.height
    if field := is_inside and sheet.field(row, column):
        return field
    if text.strip() in _AS_GOOD_AS_BLANK or (
        row < len(sheet.rows) and is_inside and text.strip() == sheet.seen(row, column).text
    ):
        return None
    if is_inside:
        raise InputError(f"{sheet.name(*spot)} cannot be typed in. Nothing was changed.")
    size = (
        counted(len(sheet.rows), "row")
        if column < len(sheet.columns)
        else counted(len(sheet.columns), "column")
    )
    raise InputError(
        f"The block runs past the grid's {size}, at '{text}'. Copy fewer cells, or paste nearer "
        "the top left. Nothing was changed."
    )
