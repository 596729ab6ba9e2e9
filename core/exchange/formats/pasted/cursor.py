"""This module supplies, from the cursor, the headings or the hours that a block lacks."""

from collections.abc import Callable, Sequence

from core.exchange.formats.cards.layout import HE, HOURS_DOWN, TRADE_DATE
from core.exchange.formats.pasted.hourly_grid import HourlyGrid, rows_by_hour
from core.exchange.formats.pasted.labels import with_qualifiers_of
from core.exchange.formats.pasted.paste import Paste, TextBlock, first_text, padded, quoted, refusal
from core.exchange.formats.pasted.tables import is_number
from core.exchange.formats.pasted.time_column import is_time_heading
from core.exchange.reading.headings import parse_qualifiers
from core.exchange.reading.row_kinds import (
    is_blank_row,
    is_footnote,
    is_summary_label,
    is_total_label,
)
from core.exchange.reading.units import parse_unit
from core.exchange.reading.values import match_key
from core.exchange.reading.zones import parse_zone
from core.model.errors import InputError
from core.model.fields import FieldKind
from core.model.trade_day import Hour, hours_of, trade_day_of
from core.outages.copying import HOURS_IN_NORMAL_DAY


def with_cursor_headings(
    paste: Paste, block: TextBlock, top: int, names: Sequence[str]
) -> TextBlock:
    """Return a block whose unknown headings, in row `top`, are those from the cursor on.

    `names` has a heading for each of the grid's columns. The qualifiers of a written one are kept.
    """
    headings = list(block[top])
    columns = []
    for column, text in enumerate(headings):
        field = HOURS_DOWN.field_for(text)
        if qualifier := _qualifier_heading(paste, [row[column] for row in block[top + 1 :]]):
            headings[column] = qualifier
        elif not is_time_heading(text) and (field is None or field.kind is FieldKind.NUMBER):
            columns.append(column)
    while columns and is_blank_row([row[columns[-1]] for row in block[top:]]):
        columns.pop()
    if len(columns) > len(names) - paste.left:
        raise past_the_grid(f"{len(names)} columns", first_text(block[top + 1][columns[-1] :]))
    if written := [headings[column] for column in columns if headings[column].strip()]:
        paste.remarks.append(
            f"No column is headed {quoted(written)}, so the values were pasted from the cursor "
            "onward."
        )
    for column, name in zip(columns, names[paste.left :], strict=False):
        headings[column] = with_qualifiers_of(headings[column], name)
    return [*block[:top], headings, *block[top + 1 :]]


def has_qualifier_column(paste: Paste, block: TextBlock) -> bool:
    """Return whether a block with no headings has a column of units or zones after its first."""
    return any(_qualifier_heading(paste, texts) for texts in list(zip(*block, strict=True))[1:])


def _qualifier_heading(paste: Paste, texts: Sequence[str]) -> str | None:
    """Return a heading for a column that holds only units or only time zones, or else None."""
    filled = {text.strip() for text in texts} - {""}
    if not filled or any(map(_value_test(paste), filled)):
        return None
    if all(map(parse_unit, filled)):
        return "UOM"
    return "Time zone" if all(map(parse_zone, filled)) else None


def with_cursor_hours(paste: Paste, grid: HourlyGrid, block: TextBlock, top: int) -> TextBlock:
    """Return a block, headed in row `top`, with columns that give each row's hour and date.

    A row of units, a total and a note get no hour, and so the reader leaves them out.
    """
    is_value = _value_test(paste)
    body = block[top + 1 :]
    remarks = [row for row in body if _is_remark(row, is_value)]
    if remarks and body[-1] in remarks:
        while body and (body[-1] in remarks or is_blank_row(body[-1])):
            body = body[:-1]
    value_rows = [row for row in body if row not in remarks]
    rows = hours_of_rows(paste, grid, value_rows)
    headings = block[top]
    units = [row for row in block[top + 1 : top + 2] if row in remarks and not is_total_row(row)]
    notes = [row for row in remarks if row not in units and not is_total_row(row)]
    paste.leave_out([first_text(row) for row in remarks if is_total_row(row)], "not values")
    is_dated = any(HOURS_DOWN.field_for(text) is TRADE_DATE for text in headings)
    width = len(headings) + (1 if is_dated else 2)
    table = [
        [*headings, HE.code, TRADE_DATE.code],
        *units,
        *([*row, str(hour), str(trade_day_of(hour.start))] for hour, row in rows.items()),
        *notes,
    ]
    return padded([*block[:top], *(row[:width] for row in table)])


def hours_of_rows(paste: Paste, grid: HourlyGrid, rows: TextBlock) -> dict[Hour, list[str]]:
    """Return the row that each hour takes from the cursor on, and refuse any that would be lost."""
    indexes = rows_by_hour(paste, grid, len(rows))
    # Where the user lined up 24 rows with spring's 23 hours, they were told which is left out.
    is_whole_days = paste.top == 0 and len(rows) % HOURS_IN_NORMAL_DAY == 0
    is_lined_up = is_whole_days and len(indexes) == len(rows) - 1
    for row in [] if is_lined_up else rows[len(indexes) :]:
        if first_text(row) not in ("", "-"):
            raise past_the_grid(f"{len(hours_of(grid.day))} rows", first_text(row))
    return {hour: rows[index] for hour, index in indexes.items()}


def is_total_row(row: Sequence[str]) -> bool:
    """Return whether a row is labelled as a total, or as another summary and holds a number."""
    label = first_text(row)
    return is_total_label(label) or (is_summary_label(label) and any(map(is_number, row)))


def _is_remark(row: Sequence[str], is_value: Callable[[str], bool]) -> bool:
    """Return whether a row is a total, a note or a row of units."""
    filled = [text for text in row if text.strip()]
    if is_total_row(row):
        return True
    if not filled or any(is_value(text) for text in filled):
        return False
    return is_footnote(row) or not any(parse_qualifiers(text).leftovers for text in filled)


def _value_test(paste: Paste) -> Callable[[str], bool]:
    """Return a test of whether a text is a number, a dash or one of the grid's choices."""
    choices = {
        match_key(name)
        for field in paste.fields
        for choice in field.choices.items()
        for name in choice
    }
    choices |= {"", "Y", "N", "YES", "NO"}
    return lambda text: text.strip() != "%" and (is_number(text) or match_key(text) in choices)


def past_the_grid(size: str, text: str) -> InputError:
    return refusal(
        f"The block runs past the grid's {size}, at '{text}'. Copy fewer cells, or paste nearer "
        "the top left."
    )
