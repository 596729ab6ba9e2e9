"""This module joins the date and the time of day that a schedule keeps in two cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from core.exchange.reading.row_kinds import is_empty
from core.exchange.reading.sheet import Unreadable
from core.exchange.reading.values import as_text, match_key

_OPEN_ENDS = {"TBD", "TBA", "UFN", "OPEN", "ONGOING", "UNKNOWN", "UNTILFURTHERNOTICE"}
_TIME_ALONE = re.compile(r"(?i)\d\d?:\d\d(:\d\d)?\s*([ap]m)?\s*(p[sd]t|utc)?|\d\d?\s*[ap]m|\d{3,4}")
_SERIAL_DATE = re.compile(r"\d{5}")  # a spreadsheet's count of days
_FRACTION_OF_DAY = re.compile(r"0([.,]\d+)?")
_MIDNIGHT = ("0:00", "00:00")
_LAST_YEAR_OF_TIMES = 1904  # A spreadsheet may hold a time alone as one on its first day.


@dataclass(frozen=True)
class TimeCells:
    """This says which of a row's cells make up its start and its end."""

    # Each is a column, and then any that has the time of day.
    starts: Sequence[int]
    ends: Sequence[int]
    day_column: int | None  # It dates a start that is only a time of day.
    includes_last_day: bool  # An end with no time of day is at the end of its date.

    def joined(self, cells: Sequence[Any]) -> list[Any]:
        """Return a row with its start and its end each whole, in the first of its columns."""
        start, start_time = cell_at(cells, self.starts[0]), cell_at(cells, *self.starts[1:])
        end, end_time = cell_at(cells, self.ends[0]), cell_at(cells, *self.ends[1:])
        if is_time_alone(start) and self.day_column is not None:
            start, start_time = cell_at(cells, self.day_column), start
        if is_time_alone(end) and is_date_alone(start):
            end, end_time = start, "24:00" if _clock_text(end) in _MIDNIGHT else end
        elif self.includes_last_day and is_date_alone(end) and is_empty(end_time):
            end_time = "24:00"
        whole = list(cells) + [""] * (max(self.starts[0], self.ends[0]) + 1 - len(cells))
        whole[self.starts[0]] = _with_time(start, start_time)
        whole[self.ends[0]] = "" if _is_open_end(end) else _with_time(end, end_time)
        return whole


def cell_at(cells: Sequence[Any], column: int | None = None) -> Any:
    """Return a row's cell, or a blank if there is no such column."""
    return cells[column] if column is not None and column < len(cells) else ""


def _is_open_end(cell: Any) -> bool:
    """Return whether a cell says, as "TBD" does, that the end is not known."""
    return isinstance(cell, str) and match_key(cell) in _OPEN_ENDS


def is_time_alone(cell: Any) -> bool:
    """Return whether a cell holds a time of day with no date, such as 06:00, 6 am or 0600."""
    if isinstance(cell, datetime):
        return cell.year <= _LAST_YEAR_OF_TIMES
    text = as_text(cell).strip()
    is_written = _TIME_ALONE.fullmatch(text) or _FRACTION_OF_DAY.fullmatch(text)
    return isinstance(cell, time | timedelta) or bool(is_written)


def is_date_alone(cell: Any) -> bool:
    """Return whether a cell looks like a date with no time of day."""
    if isinstance(cell, date):
        return not isinstance(cell, datetime) or cell.time() == time()
    text = as_text(cell).strip()
    is_number = re.fullmatch(r"\d+[.,]\d+", text)
    return bool(re.search(r"\d\d", text)) and ":" not in text and not is_number


def _with_time(day: Any, clock: Any) -> Any:
    """Return one cell for a date and a time of day. What is not one is left for the parser."""
    if is_empty(clock) or isinstance(day, Unreadable):
        return day
    if isinstance(clock, Unreadable):
        return clock
    clock_text = _clock_text(clock)
    day_text = f"{day:%Y-%m-%d}" if isinstance(day, date) and is_date_alone(day) else as_text(day)
    hours_and_minutes = re.fullmatch(r"(\d\d?):(\d\d)", clock_text)
    if _SERIAL_DATE.fullmatch(day_text.strip()) and hours_and_minutes:
        return int(day_text) + (int(hours_and_minutes[1]) + int(hours_and_minutes[2]) / 60) / 24
    return f"{day_text.strip()} {clock_text}".strip()


def _clock_text(clock: Any) -> str:
    """Return a time of day as hours and minutes with a colon, which the parser of times needs."""
    if isinstance(clock, datetime) and is_time_alone(clock):
        clock = clock.time() if clock.time() != time() else timedelta(days=1)
    if isinstance(clock, time):
        clock = timedelta(hours=clock.hour, minutes=clock.minute, seconds=clock.second)
    text = as_text(clock).strip()
    if _FRACTION_OF_DAY.fullmatch(text):
        clock = timedelta(days=float(text.replace(",", ".")))
    if isinstance(clock, timedelta):
        hours, minutes = divmod(round(clock.total_seconds() / 60), 60)
        return f"{hours:02}:{minutes:02}"
    text = re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text)
    return re.sub(r"(?i)^(\d\d?)\s*([ap]m)$", r"\1:00 \2", text)
