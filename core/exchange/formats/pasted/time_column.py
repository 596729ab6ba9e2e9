"""This module brings a block's hours or time stamps into a column with a heading, as in a file.

A block may be a corner of a sheet: a few hours across, or hours with no heading over them.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from core.exchange.formats.cards.layout import HE, HOURS_DOWN
from core.exchange.formats.own_sheets.headings import find_hours_header
from core.exchange.formats.pasted.labels import qualifiers_in, with_qualifiers_of
from core.exchange.formats.pasted.paste import Paste, TextBlock, first_text, padded
from core.exchange.formats.pasted.tables import is_number
from core.exchange.formats.plans import PLAN_LAYOUT
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.headings import parse_heading, parse_qualifiers
from core.exchange.reading.hours import is_hour_label
from core.exchange.reading.layout import ROWS_SEARCHED
from core.exchange.reading.row_kinds import (
    is_blank_row,
    is_footnote,
    is_summary_label,
    is_total_label,
)
from core.exchange.reading.times import clock_hour, parse_datetime, parse_hour_ending
from core.exchange.reading.values import match_key
from core.model.fields import FieldKind
from core.model.mapping import ColumnMapping
from core.model.trade_day import REPEATED_HE
from core.outages.copying import HOURS_IN_NORMAL_DAY

# These are the columns of a plan that say which time a row is for.
TIME_CODES = {
    field.code
    for field in PLAN_LAYOUT.fields
    if field.kind in (FieldKind.DATE, FieldKind.HOUR, FieldKind.INSTANT) or field.name == "interval"
}
_WHOLE_DAYS = [
    [str(number) for number in range(first, first + count)]
    for first, count in ((0, HOURS_IN_NORMAL_DAY), (1, HOURS_IN_NORMAL_DAY), (1, REPEATED_HE))
]


def is_time_heading(text: str) -> bool:
    """Return whether a heading is over a block's dates, hours, intervals or time stamps."""
    field = PLAN_LAYOUT.field_for(text)
    return field is not None and field.code in TIME_CODES


def is_hour_heading(text: str) -> bool:
    """Return whether a heading is one that hours may stand under, such as "HE" or "Time"."""
    name = match_key(parse_heading(text).name)
    return HOURS_DOWN.field_for(text) is HE or name in ("HOURS", "HR", "TIME")


def with_plain_hour_heading(paste: Paste, block: TextBlock) -> TextBlock:
    """Return a block in which a column that the reader takes for hours, as "Time", is headed so."""
    header = find_hours_header(paste.sheet_of(without_lone_cells(block)), ColumnMapping())
    column = header.column_by_code.get(HE.code) if header else None
    if header is None or column is None:
        return block
    rows = [list(row) for row in block]
    is_in_upper_row = header.row > 0 and not is_hour_heading(rows[header.row][column])
    row = rows[header.row - 1 if is_in_upper_row else header.row]
    if is_hour_heading(row[column]) and HOURS_DOWN.field_for(row[column]) is not HE:
        row[column] = with_qualifiers_of(row[column], "Hour")
    return rows


def without_lone_cells(block: TextBlock) -> TextBlock:
    """Return a block without titles such as "Hours in UTC", which could pass for a heading.

    A cell alone in its row is kept only if the next row that is not blank begins with a time.
    """
    rows = []
    text_below = ""
    for row in reversed(block):
        is_lone = sum(bool(text.strip()) for text in row) == 1
        is_over_times = _may_be_hour(text_below) or _is_time_stamp(text_below)
        rows.append([""] * len(row) if is_lone and not is_over_times else row)
        text_below = first_text(row) or text_below
    return rows[::-1]


def are_hours(texts: Sequence[str], is_headed_as_hours: bool = False) -> bool:
    """Return whether texts label hours. Bare numbers do only if headed so, or if a whole day."""
    labels = [text.strip() for text in texts]
    if not labels or not all(map(_may_be_hour, labels)):
        return False
    if is_headed_as_hours or not any(map(is_number, labels)):
        return True
    return [text.removeprefix("0") or "0" for text in labels] in _WHOLE_DAYS


def with_hours_down(paste: Paste, block: TextBlock) -> TextBlock:
    """Return a block whose hours run across with them running down, and any other unchanged.

    A table with several columns before its hours is as Stagecard exports it, and needs no turning.
    """
    top = _row_of_hours(block)
    if top is None:
        return block
    rows = [row for row in block[top:] if not is_blank_row(row) or top == 0]
    totals = [row for row in rows[1:] if is_total_label(row[0])]
    notes = [row for row in rows[1:] if is_footnote(row) and row not in totals]
    paste.leave_out([first_text(row) for row in totals], "not values")
    paste.remarks.append("The copied hours ran across a row, and were pasted down the column.")
    columns = zip(*(row for row in rows if row not in totals + notes), strict=True)
    turned = [list(column) for column in columns]
    return padded([*block[:top], *turned, *([first_text(row)] for row in notes)])


def _row_of_hours(block: TextBlock) -> int | None:
    """Return the row that lists hours across, or the first if it has a number for each hour."""
    for index, (corner, *rest) in enumerate(block[:-1][:ROWS_SEARCHED]):
        labels = [text for text in rest if text.strip() and not is_summary_label(text)]
        if labels and is_hour_heading(corner):
            return index if are_hours(labels, is_headed_as_hours=True) else None
        is_lone_time = len(labels) == 1 and clock_hour(labels[0]) is not None
        if are_hours(labels) and not is_lone_time and not is_number(corner):
            return index
        if labels and are_hours([corner, *labels]):
            return index
        if any(map(is_time_heading, rest)):
            return None
    first_row = block[0]
    day_count = round(len(first_row) / HOURS_IN_NORMAL_DAY)
    # A clock change makes one of the days an hour longer or shorter.
    is_whole_days = day_count > 0 and abs(len(first_row) - day_count * HOURS_IN_NORMAL_DAY) <= 1
    is_numbers = all(is_number(text) or text.strip() == "-" for text in first_row)
    return 0 if is_whole_days and is_numbers else None


def with_first_column_headed(block: TextBlock, is_known: Callable[[str], bool]) -> TextBlock | None:
    """Return a block with a heading over its first column, if that holds hours or time stamps.

    What stood there becomes a title, since it may give the date, the resource or a unit.
    """
    is_stamped = any(_is_time_stamp(row[0]) for row in block)
    is_label = _is_time_stamp if is_stamped else _may_be_hour
    indexes = [index for index, row in enumerate(block) if is_label(row[0])]
    if len(block[0]) < 2 or not indexes:
        return None
    top = indexes[0]
    while top > 0 and is_blank_row(block[top - 1]):
        top -= 1
    has_headings = top > 0 and not any(map(is_number, block[top - 1][1:]))
    corner, *headings = block[top - 1] if has_headings else [""]
    is_blank_corner = not corner.strip() and any(map(is_known, headings))
    labels = [block[index][0] for index in indexes]
    if not is_stamped and not are_hours(labels, is_headed_as_hours=is_blank_corner):
        return None
    if is_known(corner) and is_number(labels[0]):
        return None

    name = "Timestamp" if is_stamped else "Hour"
    if not has_headings:
        return padded([*block[:top], [name], *block[top:]])
    titles = [[corner]] if parse_qualifiers(corner).leftovers else []
    heading_row = _with_corner_qualifiers(corner, name, headings)
    return padded([*titles, *block[: top - 1], heading_row, *block[top:]])


def _may_be_hour(text: str) -> bool:
    """Return whether a text could label an hour, as 0, HE7, 2* and 14:00 do."""
    with suppress(ValueError):
        return is_hour_label(text) or bool(parse_hour_ending(text))
    return False


def _is_time_stamp(text: str) -> bool:
    with suppress(ValueError):
        return ":" in text and bool(parse_datetime(text, Conventions()))
    return False


def _with_corner_qualifiers(corner: str, name: str, headings: Sequence[str]) -> list[str]:
    """Return a row of headings in which a corner's unit is the values', and the rest the times'."""
    heading = qualifiers_in(corner)
    if heading.unit in ("", "h") and not heading.is_percent:
        return [with_qualifiers_of(corner, name), *headings]
    return [name, *(with_qualifiers_of(corner, text or "Value") for text in headings)]
