"""Reads typed or pasted text into a sheet: all of it, or none."""

from collections.abc import Mapping, Sequence
from typing import Any

from core.exchange.formats.clipboard import block_from_text
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.wording import counted
from desktopapp.desk.grid.sheet import Sheet, Spot

_AS_GOOD_AS_BLANK = ("", "-", "–", "—")


def enter_texts(sheet: Sheet, label: str, texts: Mapping[Spot, str]) -> None:
    fields = {spot: field for spot, text in texts.items() if (field := _field(sheet, spot, text))}

    def of_kind(*kinds: Kind) -> list[str]:
        return [texts[spot] for spot, field in fields.items() if field.kind in kinds]

    conventions = Conventions(
        lambda: of_kind(Kind.NUMBER, Kind.WHOLE), lambda: of_kind(Kind.DATE, Kind.INSTANT)
    )
    values: dict[Spot, Any] = {}
    parsed: dict[tuple[int, str], Any] = {}
    for spot, field in fields.items():
        try:
            if (key := (id(field), texts[spot])) not in parsed:
                parsed[key] = parse_entry(field, sheet.completed(field, texts[spot]), conventions)
            values[spot] = parsed[key]
        except ValueError as error:
            raise InputError(f"{sheet.name(*spot)}: {error}. Nothing was changed.") from error
    if values:
        sheet.enter(label, values)


def pasted_texts(sheet: Sheet, clipboard: str, selected: Sequence[Spot]) -> dict[Spot, str]:
    """Where the clipboard's cells land. As in Excel, a block repeats over a selection it fits."""
    block = block_from_text(clipboard) or [[""]]
    rows, columns = (sorted({spot[axis] for spot in selected}) for axis in (0, 1))
    height, width = len(block), len(block[0])
    fits = len(rows) % height == 0 and len(columns) % width == 0
    if fits and len(selected) > height * width:
        return {
            (row, column): block[rows.index(row) % height][columns.index(column) % width]
            for row, column in selected
            if sheet.cell(row, column).field
        }
    return sheet.arrange(block, rows[0], columns[0])


def _field(sheet: Sheet, spot: Spot, text: str) -> Field | None:
    """None where the text can be passed over without losing anything."""
    row, column = spot
    is_inside = column < len(sheet.columns) and row < sheet.height
    if field := is_inside and sheet.field(row, column):
        return field
    if text.strip() in _AS_GOOD_AS_BLANK or (
        row < len(sheet.rows) and is_inside and text.strip() == sheet.cell(row, column).text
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
