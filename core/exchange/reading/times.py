"""Dates, clock times and hours ending, as people and spreadsheets write them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone

from core.exchange.reading.conventions import Conventions
from core.model.trade_day import FIRST_DAY, LAST_DAY, PACIFIC, REPEATED_HE
from core.model.wording import MONTHS

_ZONES = {"z": 0, "utc": 0, "gmt": 0, "pst": -8, "pdt": -7}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+")
_CLOCK = re.compile(
    r"[t\s]\s*(?P<hour>\d{1,2}):(?P<minute>\d\d)(:(?P<second>\d\d)(\.\d+)?)?\s*(?P<half>[ap]m)?"
    r"\s*(?P<zone>z|utc|gmt|pst|pdt|[-+]\d\d(:?\d\d)?)?$"
)
_HOUR = re.compile(r"(?:he)?\s*([0-9]{1,2})(?:[.,]0+|:00)?")
_ON_THE_HOUR = re.compile(r"([0-9]{1,2})(?::00(?::00)?|(?=\s*[ap]m))\s*([ap]m)?")
_EXPONENT = re.compile(r"[0-9](\.[0-9]+)?e\+?0*[01]")
_MONTH = re.compile(r"(\d{4})[-/](\d\d?)|([a-zA-Z]+|\d\d?(?=/\d{4}))[-/ ](\d\d|\d{4})")
_FIRST_OF_ANOTHER = re.compile(r"0?1[-/](0?[2-9]|1[0-2])[-/](\d\d|\d{4})")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]([01]\d|2[0-3]):\d\d(:\d\d)?", re.ASCII)
_MONTH_NAME = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
_DATE_IN_TEXT = re.compile(
    r"(?<![\d.])(?:\d{4}[-/_.]\d\d?[-/_.]\d\d?|20\d{6}|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|(?<![a-z]){_MONTH_NAME}[-_ ]\d\d?(?:st|nd|rd|th)?,?[-_ ]\d{{4}}"
    rf"|\d\d?[- ]{_MONTH_NAME}[- ](?:\d{{4}}|\d\d))(?!\d)",
    re.IGNORECASE,
)
_SERIAL_DAYS = 110_000


def plain_clock(raw: object) -> datetime | None:
    """As `parse_clock` and many times faster, but only for a sound time in the ISO form."""
    if not (isinstance(raw, str) and _PLAIN_ISO.fullmatch(raw)):
        return None
    try:
        clock = datetime.fromisoformat(raw)
    except ValueError:
        return None
    return clock if FIRST_DAY <= clock.date() <= LAST_DAY else None


def parse_clock(raw: object, conventions: Conventions) -> datetime:
    """A date and time as written: with a zone only if it names one."""
    try:
        clock = _clock(raw, conventions)
    except (ValueError, OverflowError, IndexError) as error:
        raise ValueError(f"'{raw}' is not a date such as 2024-07-19 or 7/19/2024") from error
    if clock is None:
        raise ValueError(f"'{raw}' could be day or month first; write it as year-month-day")
    if not FIRST_DAY <= clock.date() <= LAST_DAY:
        raise ValueError(f"'{raw}' is not a date between {FIRST_DAY.year} and {LAST_DAY.year}")
    # A spreadsheet holds times as binary fractions of a day.
    return (
        (clock + timedelta(milliseconds=500)).replace(microsecond=0) if clock.microsecond else clock
    )


def parse_date(raw: object, conventions: Conventions) -> date:
    clock = parse_clock(raw, conventions)
    is_instant = clock.tzinfo is not None and clock.time() != time()
    return (clock.astimezone(PACIFIC) if is_instant else clock).date()


def dates_in(text: str) -> list[date]:
    """Those written anywhere in a title or a name."""
    found = []
    for written in _DATE_IN_TEXT.findall(text):
        with suppress(ValueError):
            found.append(parse_date(re.sub(r"(?<=\d)(st|nd|rd|th)|_", " ", written), Conventions()))
    return found


def parse_month(raw: object, conventions: Conventions) -> date:
    """From 2025-07, 7/2025, July 2025, Excel's Jul-25, or any date in the month."""
    written = raw
    if _FIRST_OF_ANOTHER.fullmatch(str(raw).strip()):
        raise ValueError(f"'{raw}' could be January, or the first of a later month; write 2025-07")
    if found := _MONTH.fullmatch(str(raw).strip()):
        year, month = (found[1], found[2]) if found[1] else (found[4], found[3])
        written = f"{'20' if len(year) == 2 else ''}{year}-{month}-1"
    try:
        return parse_date(written, conventions).replace(day=1)
    except ValueError as error:
        raise ValueError(f"'{raw}' is not a month such as 2025-07") from error


def parse_hour(raw: object) -> int:
    text = str(raw).strip().lower()
    if re.fullmatch(r"(?:he)?\s*0?2\s*[*xb]", text):  # the usual marks of autumn's second HE2
        return REPEATED_HE
    found = _HOUR.fullmatch(f"{float(text):g}" if _EXPONENT.fullmatch(text) else text)
    if not found or not 1 <= int(found[1]) <= REPEATED_HE:
        raise ValueError(f"'{raw}' is not an hour ending from 1 to 24, or 25")
    return int(found[1])


def clock_hour(raw: object) -> int | None:
    """From 0 to 24, where a cell holds a time of day that is on the hour."""
    if isinstance(raw, datetime) and raw.year < 1905:  # a spreadsheet's 24:00 is its day 1
        raw = raw.time() if raw.hour else timedelta(days=1)
    if isinstance(raw, time):
        raw = timedelta(hours=raw.hour, minutes=raw.minute, seconds=raw.second)
    if isinstance(raw, timedelta):
        hours, minutes = divmod(round(raw.total_seconds() / 60), 60)
        return hours if not minutes and 0 <= hours <= 24 else None
    found = _ON_THE_HOUR.fullmatch(raw.strip().lower()) if isinstance(raw, str) else None
    if found is None or int(found[1]) > (12 if found[2] else 24):
        return None
    return int(found[1]) % 12 + 12 * (found[2] == "pm") if found[2] else int(found[1])


def _clock(raw: object, conventions: Conventions) -> datetime | None:
    if isinstance(raw, datetime):
        return raw
    if isinstance(raw, date):
        return datetime.combine(raw, time())
    if clock := plain_clock(raw):
        return clock
    text = _WEEKDAY.sub("", str(raw).strip().lower())
    if re.fullmatch(r"\d{1,6}(\.\d+)?", text) and float(text) < _SERIAL_DAYS:
        epoch = date(1904, 1, 1) if conventions.dates_from_1904 else date(1899, 12, 30)
        return datetime.combine(epoch, time()) + timedelta(days=float(text))
    found = _CLOCK.search(text)
    day = _day(text[: found.start()] if found else text.removesuffix(".0"), conventions)
    if day is None:
        return None
    return _at(day, found) if found else datetime.combine(day, time())


def _day(text: str, conventions: Conventions) -> date | None:
    if re.fullmatch(r"\d{8}", text):
        return date.fromisoformat(text)
    first, second, third = re.split(r"[-/.,\s]+", text.strip(", "))
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first.isalpha() or second.isalpha():
        year, month, day = (third, first, second) if first.isalpha() else (third, second, first)
    else:
        plainly = int(first) > 12 or int(second) > 12
        day_first = int(first) > 12 if plainly else "." in text or conventions.day_first
        if day_first is None:
            return None
        year, month, day = (third, second, first) if day_first else (third, first, second)
    number = MONTHS.index(month[:3].title()) + 1 if month.isalpha() else int(month)
    return date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))


def _at(day: date, found: re.Match[str]) -> datetime:
    hour, minute, second = (int(found[name] or 0) for name in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if found["half"] == "pm" else 0)
    if (hour, minute, second) == (24, 0, 0):
        day, hour = day + timedelta(days=1), 0
    return datetime.combine(day, time(hour, minute, second), _zone(found["zone"]))


def _zone(text: str | None) -> timezone | None:
    if text is None:
        return None
    if text in _ZONES:
        return timezone(timedelta(hours=_ZONES[text])) if _ZONES[text] else UTC
    digits = text[1:].replace(":", "")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
    return timezone(-offset if text[0] == "-" else offset)
