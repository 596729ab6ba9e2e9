"""Spans of time as operators say them: 06:00-18:00, HE5-8, from 22:00, all day."""

import re
from datetime import date, datetime

from core.exchange.reading.times import parse_hour
from core.exchange.reading.values import parse_entry
from core.model.card import Segment
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.trade_day import DAY, Span, day_of, hour_named, midnight, this_minute, today

_TIME_ALONE = re.compile(r"\d{1,2}:\d\d(:\d\d)?\s*([ap]m)?\s*(p[sd]t)?", re.IGNORECASE)
_HOURS = re.compile(r"(?:he)?\s*(\d{1,2})(?:\s*(?:-|to)\s*(?:he)?\s*(\d{1,2}))?")
_BETWEEN = re.compile(r"\s+(?:to|until|-)\s+|(?<=:\d\d)\s*-\s*|(?<=[ap]m|[sd]t)\s*-\s*")
_HOUR_ALONE = re.compile(r"(?<![:\d])(\d\d?) ?([ap]m)\b")  # 6am
_WITHOUT_COLON = re.compile(r"^((?:[\d/-]+ |to\w+ |yesterday )?)([01]?\d|2[0-4])([0-5]\d)$")  # 2050
MOMENTS = "now, 10:15, tomorrow 06:00, or 2026-03-05 18:00"
EXAMPLES = "06:00-18:00, HE5-8, all day, from 22:00, or 06:00 to 2026-03-05 18:00"


def on_day(text: str, day: date) -> str:
    """Puts the day before a time that was typed alone."""
    return f"{day} {text.strip()}" if _TIME_ALONE.fullmatch(text.strip()) else text


def parse_span(written: str, day: date) -> Span:
    """An end time earlier than the start is on the next day."""
    text = " ".join(written.lower().replace("–", "-").split())
    text = _HOUR_ALONE.sub(r"\1:00\2", text)
    try:
        start, end = _span(text, day)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"'{written}' is not a span of time: {error}. Write {EXAMPLES}."
        ) from error
    if end and end <= start:
        raise InputError(f"'{written}' does not run forward.")
    return start, end


def parse_moment(written: str, day: date, after: datetime | None = None) -> datetime:
    """Such as now, 10:15, 2050, 6am, tomorrow 06:00, or a date with or without a time.

    A time alone is on this day or, if it must come after something there, on the next."""
    text = " ".join(written.lower().split())
    if text == "now":
        return this_minute()
    text = _HOUR_ALONE.sub(r"\1:00\2", text)
    text = _WITHOUT_COLON.sub(r"\1\2:\3", text)
    for word, days in (("yesterday", -1), ("today", 0), ("tomorrow", 1)):
        text = text.replace(word, str(today() + days * DAY))
    text = re.sub(r"^(\d\d?/\d\d?)(?=\s|$)", rf"\1/{day.year}", text)
    if text.isdigit():  # or it would be taken for a spreadsheet's serial date
        raise InputError(f"'{written}': it is not a time. Write {MOMENTS}.")
    try:
        day = max(day, day_of(after)) if after else day
        moment = _instant(on_day(text, day))
        return _instant(on_day(text, day + DAY)) if after and moment < after else moment
    except (ValueError, OverflowError) as error:
        cause = error if "twice" in str(error) or "skip" in str(error) else "it is not a time"
        raise InputError(f"'{written}': {cause}. Write {MOMENTS}.") from error


def _span(text: str, day: date) -> Span:
    if text == "all day":
        return midnight(day), midnight(day + DAY)
    if found := _HOURS.fullmatch(text):
        first, last = (
            hour_named(day, parse_hour(each)) for each in (found[1], found[2] or found[1])
        )
        if first is None or last is None:
            raise ValueError(f"{day} has no such hour")
        return first.start, last.end
    opening, *closing = _BETWEEN.split(text.removeprefix("from "), maxsplit=1)
    start = _instant(on_day(opening, day))
    if not closing and not text.startswith("from "):
        raise ValueError("it has no end")
    if not closing:
        return start, None
    end = _instant(on_day(closing[0], day_of(start)))
    return start, end if end >= start else _instant(on_day(closing[0], day_of(start) + DAY))


def _instant(text: str) -> datetime:
    instant: datetime | None = parse_entry(fields_of(Segment)["start"], text)
    if instant is None:
        raise ValueError("a time is missing")
    return instant
