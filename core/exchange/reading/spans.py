"""This module parses times and spans as operators type them: 06:00-18:00, HE5-8, from 22:00."""

import re
from datetime import date, datetime

from core.exchange.reading.times import parse_hour_ending
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.segment import Segment
from core.model.trade_day import (
    DAY,
    Span,
    hour_by_ending,
    midnight,
    this_minute,
    today,
    trade_day_of,
)

_TIME_ALONE = re.compile(r"\d{1,2}:\d\d(:\d\d)?\s*([ap]m)?\s*(p[sd]t)?", re.IGNORECASE)
_HOUR_RANGE = re.compile(r"(?:he)?\s*(\d{1,2})(?:\s*(?:-|to)\s*(?:he)?\s*(\d{1,2}))?")
_SEPARATOR = re.compile(r"\s+(?:to|until|-)\s+|(?<=:\d\d)\s*-\s*|(?<=[ap]m|[sd]t)\s*-\s*")
_HOUR_ALONE = re.compile(r"(?<![:\d])(\d\d?) ?([ap]m)\b")  # 6am
# This matches a time such as 2050, for 20:50, after any date, "today", "tomorrow" or "yesterday".
_WITHOUT_COLON = re.compile(r"^((?:[\d/-]+ |to\w+ |yesterday )?)([01]?\d|2[0-4])([0-5]\d)$")
_WITHOUT_YEAR = re.compile(r"^(\d\d?/\d\d?)(?=\s|$)")  # 7/20
_DAYS_FROM_TODAY = {"yesterday": -1, "today": 0, "tomorrow": 1}
TIME_EXAMPLES = "now, 10:15, tomorrow 06:00, or 2026-03-05 18:00"
SPAN_EXAMPLES = "06:00-18:00, HE5-8, all day, from 22:00, or 06:00 to 2026-03-05 18:00"


def with_default_date(text: str, day: date) -> str:
    """Return the text with this day before it if it is a time alone, or else unchanged."""
    return f"{day} {text.strip()}" if _TIME_ALONE.fullmatch(text.strip()) else text


def parse_span(written: str, day: date) -> Span:
    """Return the start and end of a span typed for this day, or raise InputError.

    An end time that is earlier than the start is on the next day. 'From 22:00' has None as its end.
    """
    text = " ".join(written.lower().replace("–", "-").split())
    text = _HOUR_ALONE.sub(r"\1:00\2", text)
    try:
        start, end = _parse_normalised_span(text, day)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"'{written}' is not a span of time: {error}. Write {SPAN_EXAMPLES}."
        ) from error
    if end and end <= start:
        raise InputError(f"'{written}' does not run forward.")
    return start, end


def parse_typed_time(written: str, day: date, after: datetime | None = None) -> datetime:
    """Return the instant meant by now, 10:15, 2050, 6am, tomorrow 06:00, or a date and any time.

    A time alone is on `day`, or on the day of `after` if that is later. If it would then come
    before `after`, it is on the next day. A date with no year is in the year of `day`, while
    "tomorrow" and "yesterday" count from the real today. Raise InputError if it is not a time.
    """
    text = " ".join(written.lower().split())
    if text == "now":
        return this_minute()
    text = _expand_shorthand(text, day.year)
    if text.isdigit():  # It would be taken for a spreadsheet's serial date.
        raise InputError(f"'{written}': it is not a time. Write {TIME_EXAMPLES}.")
    try:
        if after:
            day = max(day, trade_day_of(after))
        instant = _parse_instant(text, day)
        if after and instant < after:
            return _parse_instant(text, day + DAY)
        return instant
    except (ValueError, OverflowError) as error:
        is_clock_change = "twice" in str(error) or "skip" in str(error)
        cause = error if is_clock_change else "it is not a time"
        raise InputError(f"'{written}': {cause}. Write {TIME_EXAMPLES}.") from error


def parse_past_time(written: str) -> datetime:
    """Return the instant typed for something that has happened, such as a call.

    A time alone is today's, unless that is still to come and yesterday's is nearer.
    """
    instant = parse_typed_time(written, today())
    if instant - this_minute() <= DAY / 2:
        return instant
    return parse_typed_time(written, today() - DAY)


def _expand_shorthand(text: str, year: int) -> str:
    """Return the text with forms such as 6am, 2050, tomorrow and 7/20 written in full."""
    text = _HOUR_ALONE.sub(r"\1:00\2", text)
    text = _WITHOUT_COLON.sub(r"\1\2:\3", text)
    for word, days in _DAYS_FROM_TODAY.items():
        text = text.replace(word, str(today() + days * DAY))
    return _WITHOUT_YEAR.sub(rf"\1/{year}", text)


def _parse_normalised_span(text: str, day: date) -> Span:
    """Return the span in text that is in lower case with single spaces, or raise ValueError."""
    if text == "all day":
        return midnight(day), midnight(day + DAY)
    if match := _HOUR_RANGE.fullmatch(text):
        first_hour = hour_by_ending(day, parse_hour_ending(match[1]))
        last_hour = hour_by_ending(day, parse_hour_ending(match[2] or match[1]))
        if first_hour is None or last_hour is None:
            raise ValueError(f"{day} has no such hour")
        return first_hour.start, last_hour.end

    parts = _SEPARATOR.split(text.removeprefix("from "), maxsplit=1)
    start = _parse_instant(parts[0], day)
    if len(parts) == 1:
        if not text.startswith("from "):
            raise ValueError("it has no end")
        return start, None
    end = _parse_instant(parts[1], trade_day_of(start))
    if end < start:
        end = _parse_instant(parts[1], trade_day_of(start) + DAY)
    return start, end


def _parse_instant(text: str, default_day: date) -> datetime:
    """Return a date and time, or a time alone on the default day, in UTC, or raise ValueError."""
    instant: datetime | None = parse_entry(
        fields_of(Segment)["start"], with_default_date(text, default_day)
    )
    if instant is None:
        raise ValueError("a time is missing")
    return instant
