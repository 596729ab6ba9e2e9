"""This module parses dates, clock times and hours ending as people and spreadsheets write them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone

from core.exchange.reading.conventions import Conventions
from core.model.trade_day import FIRST_DAY, LAST_DAY, PACIFIC, REPEATED_HE
from core.model.wording import MONTHS

_ZONE_OFFSETS = {"z": 0, "utc": 0, "gmt": 0, "pst": -8, "pdt": -7}  # hours from UTC
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+")
_TIME_OF_DAY = re.compile(
    r"[t\s]\s*(?P<hour>\d{1,2}):(?P<minute>\d\d)(:(?P<second>\d\d)(\.\d+)?)?\s*(?P<half>[ap]m)?"
    r"\s*(?P<zone>z|utc|gmt|pst|pdt|[-+]\d\d(:?\d\d)?)?$"
)
_SERIAL_DATE = re.compile(r"\d{1,6}(\.\d+)?")  # a spreadsheet's count of days
_MAX_SERIAL_DAYS = 110_000
_COMPACT_DATE = re.compile(r"\d{8}")  # 20240719
_DATE_SEPARATOR = re.compile(r"[-/.,\s]+")
_HOUR_ENDING = re.compile(r"(?:he)?\s*([0-9]{1,2})(?:[.,]0+|:00)?")
_SECOND_HE2 = re.compile(r"(?:he)?\s*0?2\s*[*xb]")  # the usual marks of autumn's repeated hour
_ON_THE_HOUR = re.compile(r"([0-9]{1,2})(?::00(?::00)?|(?=\s*[ap]m))\s*([ap]m)?")
_SCIENTIFIC_HOUR = re.compile(r"[0-9](\.[0-9]+)?e\+?0*[01]")  # 1.4e+01
_YEAR_AND_MONTH = re.compile(r"(\d{4})[-/](\d\d?)|([a-zA-Z]+|\d\d?(?=/\d{4}))[-/ ](\d\d|\d{4})")
_AMBIGUOUS_MONTH = re.compile(r"0?1[-/](0?[2-9]|1[0-2])[-/](\d\d|\d{4})")  # 01/07/2026
_MONTH_NAME = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
_DATE_IN_TEXT = re.compile(
    r"(?<![\d.])(?:\d{4}[-/_.]\d\d?[-/_.]\d\d?|20\d{6}|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|(?<![a-z]){_MONTH_NAME}[-_ ]\d\d?(?:st|nd|rd|th)?,?[-_ ]\d{{4}}"
    rf"|\d\d?[- ]{_MONTH_NAME}[- ](?:\d{{4}}|\d\d))(?!\d)",
    re.IGNORECASE,
)
_ORDINAL_OR_UNDERSCORE = re.compile(r"(?<=\d)(st|nd|rd|th)|_")


def parse_datetime(raw: object, conventions: Conventions) -> datetime:
    """Return a cell's date and time, with a zone only if it names one, or raise ValueError."""
    try:
        clock = _to_datetime(raw, conventions)
    except (ValueError, OverflowError, IndexError) as error:
        raise ValueError(f"'{raw}' is not a date such as 2024-07-19 or 7/19/2024") from error
    if clock is None:
        raise ValueError(f"'{raw}' could be day or month first; write it as year-month-day")
    if not FIRST_DAY <= clock.date() <= LAST_DAY:
        raise ValueError(f"'{raw}' is not a date between {FIRST_DAY.year} and {LAST_DAY.year}")
    if clock.microsecond:
        # A spreadsheet holds times as binary fractions of a day, so round to the nearest second.
        return (clock + timedelta(milliseconds=500)).replace(microsecond=0)
    return clock


def parse_date(raw: object, conventions: Conventions) -> date:
    """Return a cell's date, or raise ValueError.

    A time that names its zone gives the Pacific date, unless it is midnight in that zone.
    """
    clock = parse_datetime(raw, conventions)
    if clock.tzinfo is not None and clock.time() != time():
        return clock.astimezone(PACIFIC).date()
    return clock.date()


def dates_in(text: str) -> list[date]:
    """Return the dates that are written anywhere in a text, such as a title or a file's name."""
    dates = []
    for written in _DATE_IN_TEXT.findall(text):
        with suppress(ValueError):
            dates.append(parse_date(_ORDINAL_OR_UNDERSCORE.sub(" ", written), Conventions()))
    return dates


def parse_month(raw: object, conventions: Conventions) -> date:
    """Return the first day of the month meant by 2025-07, 7/2025, July 2025, Jul-25 or a date."""
    text = str(raw).strip()
    if _AMBIGUOUS_MONTH.fullmatch(text):
        raise ValueError(f"'{raw}' could be January, or the first of a later month; write 2025-07")
    day_in_month = raw
    if match := _YEAR_AND_MONTH.fullmatch(text):
        year = match[1] or match[4]
        month = match[2] or match[3]
        century = "20" if len(year) == 2 else ""
        day_in_month = f"{century}{year}-{month}-1"
    try:
        return parse_date(day_in_month, conventions).replace(day=1)
    except ValueError as error:
        raise ValueError(f"'{raw}' is not a month such as 2025-07") from error


def parse_hour_ending(raw: object) -> int:
    """Return the hour ending, from 1 to 25, in a cell such as 7 or HE07, or raise ValueError."""
    text = str(raw).strip().lower()
    if _SECOND_HE2.fullmatch(text):
        return REPEATED_HE
    if _SCIENTIFIC_HOUR.fullmatch(text):
        text = f"{float(text):g}"
    match = _HOUR_ENDING.fullmatch(text)
    if not match or not 1 <= int(match[1]) <= REPEATED_HE:
        raise ValueError(f"'{raw}' is not an hour ending from 1 to 24, or 25")
    return int(match[1])


def clock_hour(raw: object) -> int | None:
    """Return the hour, from 0 to 24, if a cell holds a time of day on the hour, or else None."""
    if isinstance(raw, datetime) and raw.year < 1905:  # A spreadsheet's 24:00 is its day 1.
        raw = raw.time() if raw.hour else timedelta(days=1)
    if isinstance(raw, time):
        raw = timedelta(hours=raw.hour, minutes=raw.minute, seconds=raw.second)
    if isinstance(raw, timedelta):
        hours, minutes = divmod(round(raw.total_seconds() / 60), 60)
        return hours if not minutes and 0 <= hours <= 24 else None
    if not isinstance(raw, str):
        return None
    match = _ON_THE_HOUR.fullmatch(raw.strip().lower())
    if match is None:
        return None
    hour = int(match[1])
    if am_or_pm := match[2]:
        return _to_24_hour(hour, am_or_pm) if hour <= 12 else None
    return hour if hour <= 24 else None


def _to_24_hour(hour: int, am_or_pm: str) -> int:
    return hour % 12 + (12 if am_or_pm == "pm" else 0)


def _to_datetime(raw: object, conventions: Conventions) -> datetime | None:
    """Return a cell as a date and time, or None if its day and month could be either way round."""
    if isinstance(raw, datetime):
        return raw
    if isinstance(raw, date):
        return datetime.combine(raw, time())
    text = _WEEKDAY.sub("", str(raw).strip().lower())
    if _SERIAL_DATE.fullmatch(text) and float(text) < _MAX_SERIAL_DAYS:
        epoch = date(1904, 1, 1) if conventions.dates_from_1904 else date(1899, 12, 30)
        return datetime.combine(epoch, time()) + timedelta(days=float(text))
    time_match = _TIME_OF_DAY.search(text)
    date_text = text[: time_match.start()] if time_match else text.removesuffix(".0")
    day = _parse_day(date_text, conventions)
    if day is None:
        return None
    if time_match:
        return _combine_day_and_time(day, time_match)
    return datetime.combine(day, time())


def _parse_day(text: str, conventions: Conventions) -> date | None:
    """Return the date in a text, or None if its day and month could be either way round."""
    if _COMPACT_DATE.fullmatch(text):
        return date.fromisoformat(text)
    first, second, third = _DATE_SEPARATOR.split(text.strip(", "))
    if len(first) == 4 and first.isdigit():
        return _make_date(year=first, month=second, day=third)
    day_first = _is_day_first(first, second, "." in text, conventions)
    if day_first is None:
        return None
    if day_first:
        return _make_date(year=third, month=second, day=first)
    return _make_date(year=third, month=first, day=second)


def _is_day_first(first: str, second: str, has_dots: bool, conventions: Conventions) -> bool | None:
    """Return whether the first part of a date is its day, or None if that cannot be known."""
    if first.isalpha():
        return False
    if second.isalpha() or int(first) > 12:
        return True
    if int(second) > 12:
        return False
    return has_dots or conventions.day_first


def _make_date(year: str, month: str, day: str) -> date:
    """Return a date from its parts. The month may be a name, and the year may have two digits."""
    month_number = MONTHS.index(month[:3].title()) + 1 if month.isalpha() else int(month)
    century = 2000 if len(year) == 2 else 0
    return date(century + int(year), month_number, int(day))


def _combine_day_and_time(day: date, time_match: re.Match[str]) -> datetime:
    """Return the matched time of day on this day. 24:00 is the next day's midnight."""
    hour = int(time_match["hour"])
    minute = int(time_match["minute"])
    second = int(time_match["second"] or 0)
    if am_or_pm := time_match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = _to_24_hour(hour, am_or_pm)
    if (hour, minute, second) == (24, 0, 0):
        day += timedelta(days=1)
        hour = 0
    zone = _parse_zone(time_match["zone"]) if time_match["zone"] else None
    return datetime.combine(day, time(hour, minute, second), zone)


def _parse_zone(text: str) -> timezone:
    """Return the zone for a name such as 'pst', or for an offset such as '-08:00'."""
    if text in _ZONE_OFFSETS:
        hours = _ZONE_OFFSETS[text]
        return timezone(timedelta(hours=hours), text.upper()) if hours else UTC
    digits = text[1:].replace(":", "")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
    return timezone(-offset if text[0] == "-" else offset)
