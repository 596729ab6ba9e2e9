"""This module maps Pacific trade days and their hours to UTC instants, and formats them.

Everything else in the program works in UTC.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from core.model.errors import InputError

PACIFIC = ZoneInfo("America/Los_Angeles")
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
REPEATED_HE = 25  # This is the hour ending of the extra hour when clocks go back in autumn.

# Dates outside this range are not accepted.
FIRST_DAY = date(1990, 1, 1)
LAST_DAY = date(2199, 12, 31)

FOREVER = datetime(2200, 1, 3, tzinfo=UTC)  # This stands in for an end where there is none.
Span = tuple[datetime, datetime | None]  # An end of None means until further notice.


@dataclass(frozen=True, slots=True)
class Hour:
    """An hour of a trade day has an hour-ending number, and a start and an end in UTC."""

    ending: int
    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"HE{self.ending}"


def read_system_clock() -> datetime:
    """Return the computer's time. Only `now` calls this, and a test replaces it to set the time."""
    return datetime.now(UTC)  # noqa: TID251


def now() -> datetime:
    """Return the current instant. Every date and time of day in the program comes from here."""
    return read_system_clock()


def today() -> date:
    """Return today's date in Pacific time, whatever the computer's own zone."""
    return trade_day_of(now())


def trade_day_of(instant: datetime) -> date:
    """Return the trade day that an instant falls in."""
    return instant.astimezone(PACIFIC).date()


def date_range(first: date, last: date) -> list[date]:
    """Return every date from `first` through `last`, including both."""
    return [first + offset * DAY for offset in range((last - first).days + 1)]


def month_start_after(day: date, months: int = 1) -> date:
    """Return the first day of the month that is `months` after the day's. 0 is its own month."""
    months_since_year_zero = day.year * 12 + day.month - 1 + months
    year, month_index = divmod(months_since_year_zero, 12)
    return date(year, month_index + 1, 1)


@lru_cache(maxsize=4096)
def midnight(day: date) -> datetime:
    """Return the UTC instant at which a trade day begins."""
    return datetime.combine(day, time(), PACIFIC).astimezone(UTC)


@lru_cache(maxsize=1024)
def hours_of(day: date) -> tuple[Hour, ...]:
    """Return the day's 23, 24 or 25 hours in time order, numbered as OASIS numbers them."""
    day_start = midnight(day)
    hour_count = (midnight(day + DAY) - day_start) // HOUR
    starts = [day_start + offset * HOUR for offset in range(hour_count)]
    return tuple(Hour(_hour_ending(start), start, start + HOUR) for start in starts)


def _hour_ending(start: datetime) -> int:
    """Return the hour-ending number of the hour that starts at this instant."""
    local = start.astimezone(PACIFIC)
    return REPEATED_HE if local.fold else local.hour + 1


def hour_by_ending(day: date, ending: int) -> Hour | None:
    """Return the day's hour with this hour-ending number, or None if the day has no such hour."""
    return next((hour for hour in hours_of(day) if hour.ending == ending), None)


@lru_cache(maxsize=256)
def hour_at(instant: datetime) -> Hour:
    """Return the hour that an instant falls in."""
    return next(hour for hour in hours_of(trade_day_of(instant)) if instant < hour.end)


def hours_between(start: datetime, end: datetime) -> list[Hour]:
    """Return the hours of the start's trade day that a span overlaps."""
    return [hour for hour in hours_of(trade_day_of(start)) if start < hour.end and hour.start < end]


def pacific_clock(instant: datetime) -> datetime:
    """Return what a Pacific clock reads at an instant, with no zone."""
    return instant.astimezone(PACIFIC).replace(tzinfo=None)


def pacific_instants(clock: datetime) -> tuple[datetime, ...]:
    """Return the UTC instants at which Pacific clocks show this time.

    There is none for a time that is skipped in spring, and two for one that is repeated in autumn.
    """
    first = clock.replace(tzinfo=PACIFIC, fold=0).astimezone(UTC)
    second = clock.replace(tzinfo=PACIFIC, fold=1).astimezone(UTC)
    if first == second:
        return (first,)
    if first < second:
        return (first, second)
    return ()  # For a skipped time, the two folds come out in reverse order.


def clock_text(instant: datetime) -> str:
    """Return the Pacific date and time, with PDT or PST only where it would be ambiguous."""
    local = instant.astimezone(PACIFIC)
    text = local.strftime("%Y-%m-%d %H:%M:%S" if local.second else "%Y-%m-%d %H:%M")
    is_ambiguous = len(pacific_instants(local.replace(tzinfo=None))) > 1
    return f"{text} {local.tzname()}" if is_ambiguous else text


def pacific_text(instant: datetime, day: date | None = None) -> str:
    """Return `time_text` with its zone, which is 'Pacific' unless it has PDT or PST already."""
    text = time_text(instant, day)
    return text if text.endswith(("PDT", "PST")) else f"{text} Pacific"


def _time_of_day_text(instant: datetime) -> str:
    """Return the Pacific time without its date."""
    _, _, time_of_day = clock_text(instant).partition(" ")
    return time_of_day


def span_text(start: datetime, end: datetime) -> str:
    """Return a span within one day as text, such as 13:00-14:00 or 23:00-24:00."""
    end_text = _time_of_day_text(end)
    if end_text == "00:00":
        end_text = "24:00"
    return f"{_time_of_day_text(start)}-{end_text}"


def hours_text(hours: Iterable[Hour]) -> str:
    """Return the hours as runs in time order, such as "HE1-4, HE16"."""
    hours_by_start = {hour.start: hour for hour in hours}
    runs: list[list[Hour]] = []
    for start in sorted(hours_by_start):
        hour = hours_by_start[start]
        if runs and _continues_run(runs[-1][-1], hour):
            runs[-1].append(hour)
        else:
            runs.append([hour])
    return ", ".join(f"{run[0]}-{run[-1].ending}" if len(run) > 1 else str(run[0]) for run in runs)


def _continues_run(previous: Hour, hour: Hour) -> bool:
    """Return whether `hour` comes right after `previous`, and neither of them is HE25.

    HE25 stands alone because it is out of numerical order.
    """
    return previous.end == hour.start and REPEATED_HE not in (previous.ending, hour.ending)


def this_minute() -> datetime:
    """Return the current instant, rounded down to the minute."""
    return now().replace(second=0, microsecond=0)


def time_text(instant: datetime, day: date | None) -> str:
    """Return the Pacific time, with its date unless it is on this day. The day ends at 24:00."""
    if day and instant == midnight(day + DAY):
        return "24:00"
    return _time_of_day_text(instant) if trade_day_of(instant) == day else clock_text(instant)


def to_utc_instant(clock: datetime) -> datetime:
    """Return a time as a UTC instant, to the second, as a store keeps it.

    A time with no zone is Pacific, not the computer's. It is refused if a clock change skips or
    repeats it.
    """
    instants = (clock.astimezone(UTC),) if clock.tzinfo else pacific_instants(clock)
    if len(instants) != 1:
        cause = "comes twice, so give its zone" if instants else "is skipped in spring"
        raise InputError(f"Pacific {clock:%Y-%m-%d %H:%M} {cause}.")
    return instants[0].replace(microsecond=0)


def merged_spans(spans: Iterable[tuple[datetime, datetime]]) -> list[tuple[datetime, datetime]]:
    """Return the spans in time order, with those that touch or overlap joined."""
    merged: list[tuple[datetime, datetime]] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged
