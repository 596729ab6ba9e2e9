"""This module parses times and spans as operators type them: 06:00-18:00, HE5-8, from 22:00."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from math import ceil

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.times import parse_date, parse_datetime, parse_hour_ending
from core.exchange.reading.values import parse_entry
from core.model.card import Card
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.segment import Segment
from core.model.trade_day import (
    DAY,
    HOUR,
    Span,
    clock_text,
    hour_by_ending,
    midnight,
    pacific_clock,
    pacific_instants,
    this_minute,
    today,
    trade_day_of,
)
from core.model.wording import MONTHS, duration_text
from core.outages.rescheduling import same_clock_time

_TIME_ALONE = re.compile(r"\d{1,2}:\d\d(:\d\d)?\s*([ap]m)?\s*(p[sd]t)?", re.IGNORECASE)
_HOUR_RANGE = re.compile(r"(?:he)?\s*(\d{1,2})(?:\s*(?:-|to)\s*(?:he)?\s*(\d{1,2}))?")
_SEPARATOR = re.compile(
    r"\s+(?:to|until|through|-)\s+|(?<=:\d\d)\s*-\s*"
    r"|(?<=[ap]m|[sd]t|ow)\s*-\s*"
)
_HOUR_ALONE = re.compile(r"(?<![:\d])(\d\d?) ?([ap]m)\b")  # 6am
# This matches a time such as 2050, for 20:50, after any date, "today", "tomorrow" or "yesterday".
_WITHOUT_COLON = re.compile(r"^((?:[\d/-]+ |to\w+ |yesterday )?)([01]?\d|2[0-4])([0-5]\d)$")
_MONTH = rf"(?:{'|'.join(MONTHS).lower()})[a-z]*"
# This matches 7/20, jul 20 or 20 jul, with nothing or a time after it.
_WITHOUT_YEAR = re.compile(rf"^(\d\d?/\d\d?|{_MONTH} \d\d?|\d\d? {_MONTH})(?=$| \d\d?:)")
_LENGTH = re.compile(r"(?:for |\+)?(\d{1,4}) ?(w|weeks?|d|days?|h|hours?|min|minutes?)")
_DAYS_FROM_TODAY = {"yesterday": -1, "today": 0, "tomorrow": 1}
_RECENT_PAST = 31 * DAY  # A date with no year is never further back than this.
_RECENT_RETURN = 3 * HOUR  # An end that is further back may as well mean the next such time.
TIME_EXAMPLES = "now, 10:15, tomorrow 06:00, or 2026-03-05 18:00"
SPAN_EXAMPLES = "06:00-18:00, HE5-8, all day, from 22:00, or 06:00 to 2026-03-05 18:00"


def with_default_date(text: str, day: date) -> str:
    """Return the text with this day before it if it is a time alone, or else unchanged."""
    return f"{day} {text.strip()}" if _TIME_ALONE.fullmatch(text.strip()) else text


def with_time_in_full(text: str, day: date) -> str:
    """Return a typed time such as now or 23:50 with its date, or any other text unchanged."""
    try:
        return clock_text(parse_typed_time(text, day))
    except InputError:
        return with_default_date(text, day)


def is_span(written: str) -> bool:
    """Return whether text gives a whole span, such as HE5-8 or from 22:00, and not one time."""
    text = _normalised(written)
    if text == "all day" or text.startswith("from "):
        return True
    return bool(_HOUR_RANGE.fullmatch(text) or _SEPARATOR.search(text))


def is_date_alone(written: str) -> bool:
    """Return whether text that is a valid time gives only its day."""
    text = _expand_shorthand(_normalised(written), today())
    return text != "now" and ":" not in text and not _LENGTH.fullmatch(text)


def parse_span(written: str, day: date, day_if_open: date | None = None) -> Span:
    """Return the start and end of a span typed for this day, or raise InputError.

    The end is read as by `parse_typed_end`. 'From 22:00' has None as its end, and is read as by
    `parse_typed_time` for `day_if_open`, if that is given.
    """
    text = _normalised(written)
    if text == "all day":
        return midnight(day), midnight(day + DAY)
    if match := _HOUR_RANGE.fullmatch(text):
        start, end = _parse_hours(written, match[1], match[2] or match[1], day)
    else:
        parts = _SEPARATOR.split(text.removeprefix("from "), maxsplit=1)
        if len(parts) == 1 and not text.startswith("from "):
            raise InputError(f"'{written}' has no end. Write {SPAN_EXAMPLES}.")
        if len(parts) == 1:
            return parse_typed_time(parts[0], day_if_open or day), None
        start = _parse_time(parts[0], day, is_nearest=False)
        end = parse_typed_end(parts[1], start)
    if end <= start:
        raise InputError(f"'{written}' must end after it starts.")
    return start, end


def parse_typed_time(written: str, day: date, after: datetime | None = None) -> datetime:
    """Return the instant meant by now, 10:15, 2050, 6am, tomorrow 06:00, or a date and any time.

    If `day` is today, a time alone is the nearest such time, and otherwise it is on `day`. It is
    put off by days until it is not before `after`. Raise InputError if the text is not a time.
    """
    return _parse_time(written, day, is_nearest=day == today(), after=after)


def parse_past_time(written: str) -> datetime:
    """Return the instant typed for something that has happened, such as a call.

    A time alone is the nearest such time, but never tomorrow's: at 19:00, 06:00 is this morning.
    """
    nearest = parse_typed_time(written, today())
    if trade_day_of(nearest) > today():
        return _parse_time(written, today(), is_nearest=False)
    return nearest


def parse_typed_end(
    written: str, start: datetime, card: Card | None = None, *, includes_date: bool = True
) -> datetime:
    """Return the end of an outage, typed as a time, a date, or a length such as 10 days.

    A time alone is the first after the start. For a stored `card`, it is the nearest such time
    while the card is in force, and is otherwise on its last day. A date alone is the end of that
    day if `includes_date`, and otherwise its start. Raise InputError if a time alone would end a
    card in force hours ago, since the user may mean to extend it.
    """
    if match := _LENGTH.fullmatch(_normalised(written)):
        return _after_length(start, int(match[1]), match[2])
    day = trade_day_of(start)
    is_in_force = False
    is_over = False
    if card:
        old_start, old_end = card.span
        is_in_force = old_start <= this_minute() and (not old_end or old_end + DAY > this_minute())
        is_over = old_end is not None and old_end <= this_minute()
        if is_in_force:
            day = today()
        elif old_end and start == old_start:
            day = trade_day_of(old_end - timedelta(seconds=1))
    end = _parse_time(written, day, is_nearest=is_in_force, after=start)
    is_correction = is_over and trade_day_of(end) == today()
    if is_in_force and not is_correction and (doubt := doubt_about_end(written, end)):
        raise InputError(doubt)
    return midnight(trade_day_of(end) + DAY) if includes_date and is_date_alone(written) else end


def doubt_about_end(written: str, end: datetime) -> str:
    """Return a request for the day, if a time alone was read as an end hours ago, or else ""."""
    text = _expand_shorthand(_normalised(written), today())
    age = this_minute() - end
    if age <= _RECENT_RETURN or not _TIME_ALONE.fullmatch(text):
        return ""
    past, coming = ("today", "tomorrow") if trade_day_of(end) == today() else ("yesterday", "today")
    return (
        f"'{written}' could be {duration_text(age // timedelta(minutes=1))} ago, or still to come. "
        f"Write '{past} {text}' or '{coming} {text}'."
    )


def _after_length(start: datetime, count: int, unit: str) -> datetime:
    """Return the time so many weeks, days, hours or minutes on. A day keeps the clock time."""
    if unit[0] in "wd":
        return same_clock_time(start, count * 7 if unit[0] == "w" else count)
    return start + count * (HOUR if unit[0] == "h" else timedelta(minutes=1))


def _normalised(written: str) -> str:
    text = " ".join(written.lower().replace("–", "-").split())
    return _HOUR_ALONE.sub(r"\1:00\2", text)


def _parse_time(
    written: str, day: date, *, is_nearest: bool, after: datetime | None = None
) -> datetime:
    text = _normalised(written)
    if text == "now":
        return this_minute()
    text = _expand_shorthand(text, day)
    if text.isdigit():  # It would be taken for a spreadsheet's serial date.
        raise InputError(f"'{written}': it is not a time. Write {TIME_EXAMPLES}.")
    try:
        if _TIME_ALONE.fullmatch(text):
            text = f"{_day_of_time(text, day, is_nearest, after)} {text}"
        instant: datetime | None = parse_entry(fields_of(Segment)["start"], text)
    except (ValueError, OverflowError) as error:
        if "twice" in str(error) or "skip" in str(error):
            raise InputError(f"'{written}': {error}.") from error
        raise InputError(f"'{written}': it is not a time. Write {TIME_EXAMPLES}.") from error
    if instant is None:
        raise InputError(f"A time is missing. Write {TIME_EXAMPLES}.")
    return instant


def _day_of_time(time_text: str, day: date, is_nearest: bool, after: datetime | None) -> date:
    """Return the day that a time alone is on.

    Clock readings are compared, since a clock change may skip or repeat the time on some day.
    """
    clock = parse_datetime(f"{day} {time_text}", Conventions())
    reading = clock.replace(tzinfo=None)
    days = 0
    if is_nearest and reading.date() == day:  # 24:00 is always the end of the day.
        days = round((pacific_clock(this_minute()) - reading) / DAY)
    if after:
        # In autumn's repeated hour, a later time can have an earlier reading.
        on_day = clock + days * DAY
        instants = (on_day,) if clock.tzinfo else pacific_instants(on_day)
        if not any(instant >= after for instant in instants):
            days = max(days, ceil((pacific_clock(after) - reading) / DAY))
    return day + days * DAY


def _expand_shorthand(text: str, day: date) -> str:
    """Return the text with forms such as 2050, tomorrow and 7/20 written in full."""
    text = _WITHOUT_COLON.sub(r"\1\2:\3", text)
    for word, days in _DAYS_FROM_TODAY.items():
        text = text.replace(word, str(today() + days * DAY))
    return _WITHOUT_YEAR.sub(lambda match: _with_year(match[1], day), text)


def _with_year(month_and_day: str, day: date) -> str:
    """Return the first such date that is not long before `day`, or the text if there is none."""
    for year in (day.year - 1, day.year, day.year + 1):
        with suppress(ValueError):
            candidate = parse_date(f"{month_and_day}/{year}", Conventions())
            if candidate >= day - _RECENT_PAST:
                return str(candidate)
    return month_and_day


def _parse_hours(written: str, first: str, last: str, day: date) -> tuple[datetime, datetime]:
    """Return the start of one hour ending and the end of another."""
    try:
        first_hour = hour_by_ending(day, parse_hour_ending(first))
        last_hour = hour_by_ending(day, parse_hour_ending(last))
    except ValueError as error:
        raise InputError(f"'{written}': {error}. Write {SPAN_EXAMPLES}.") from error
    if first_hour is None or last_hour is None:
        raise InputError(f"'{written}': {day} has no such hour.")
    return first_hour.start, last_hour.end
