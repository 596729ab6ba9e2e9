"""Pacific trade days and their hours, over the UTC instants that everything else uses."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from core.model.errors import InputError

PACIFIC = ZoneInfo("America/Los_Angeles")
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
REPEATED_HE = 25
FIRST_DAY, LAST_DAY = date(1990, 1, 1), date(2199, 12, 31)

FOREVER = datetime(2200, 1, 3, tzinfo=UTC)  # stands in for an end, where there is none
Span = tuple[datetime, datetime | None]  # with no end, until further notice


@dataclass(frozen=True, slots=True)
class Hour:
    ending: int
    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"HE{self.ending}"


def now() -> datetime:
    return datetime.now(UTC)


def today() -> date:
    return day_of(now())


def day_of(instant: datetime) -> date:
    return instant.astimezone(PACIFIC).date()


def days_from(first: date, last: date) -> list[date]:
    return [first + n * DAY for n in range((last - first).days + 1)]


def month_after(day: date, months: int = 1) -> date:
    """The first day of the month so many months on; of its own month for 0."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


@lru_cache(maxsize=4096)
def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), PACIFIC).astimezone(UTC)


@lru_cache(maxsize=1024)
def hours_of(day: date) -> tuple[Hour, ...]:
    """The day's 23, 24 or 25 hours in time order, numbered as OASIS numbers them."""
    first = midnight(day)
    starts = [first + n * HOUR for n in range((midnight(day + DAY) - first) // HOUR)]
    return tuple(Hour(_hour_ending(start), start, start + HOUR) for start in starts)


def _hour_ending(start: datetime) -> int:
    local = start.astimezone(PACIFIC)
    return REPEATED_HE if local.fold else local.hour + 1


def hour_named(day: date, ending: int) -> Hour | None:
    return next((hour for hour in hours_of(day) if hour.ending == ending), None)


@lru_cache(maxsize=256)
def hour_at(instant: datetime) -> Hour:
    return next(hour for hour in hours_of(day_of(instant)) if instant < hour.end)


def instants_at(clock: datetime) -> tuple[datetime, ...]:
    """When Pacific clocks show this time: never (skipped in spring), once, or twice (autumn)."""
    if len(hours_of(clock.date())) == 24:  # the same as below, and faster
        return (
            midnight(clock.date())
            + timedelta(0, clock.hour * 3600 + clock.minute * 60 + clock.second),
        )
    first, second = (clock.replace(tzinfo=PACIFIC, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first == second:
        return (first,)
    return (first, second) if first < second else ()


def clock_text(instant: datetime) -> str:
    """Pacific clock time, with PDT or PST only where it would otherwise be ambiguous."""
    local = instant.astimezone(PACIFIC)
    text = local.strftime("%Y-%m-%d %H:%M:%S" if local.second else "%Y-%m-%d %H:%M")
    return f"{text} {local.tzname()}" if len(instants_at(local.replace(tzinfo=None))) > 1 else text


def span_text(start: datetime, end: datetime) -> str:
    """Two times of one day, such as 13:00-14:00."""
    opens, closes = (clock_text(each).partition(" ")[2] for each in (start, end))
    return f"{opens}-{'24:00' if closes == '00:00' else closes}"


def hours_text(hours: Iterable[Hour]) -> str:
    """Names hours as runs: HE1-4, HE16. HE25 stands alone, being out of numerical order."""
    runs: list[list[Hour]] = []
    for _, hour in sorted({each.start: each for each in hours}.items()):
        last = runs[-1][-1] if runs else None
        if last and last.end == hour.start and REPEATED_HE not in (last.ending, hour.ending):
            runs[-1].append(hour)
        else:
            runs.append([hour])
    return ", ".join(f"{run[0]}-{run[-1].ending}" if run[1:] else str(run[0]) for run in runs)


def this_minute() -> datetime:
    return now().replace(second=0, microsecond=0)


def time_text(instant: datetime, day: date) -> str:
    """A clock time, with its date unless it is on this day."""
    if instant == midnight(day + DAY):
        return "24:00"
    return clock_text(instant).partition(" ")[2] if day_of(instant) == day else clock_text(instant)


def instant_of(clock: datetime) -> datetime:
    """To the second, as a store keeps it. A time with no zone is Pacific, not the computer's."""
    found = (clock.astimezone(UTC),) if clock.tzinfo else instants_at(clock)
    if len(found) != 1:
        cause = "comes twice, so give its zone" if found else "is skipped in spring"
        raise InputError(f"Pacific {clock:%Y-%m-%d %H:%M} {cause}.")
    return found[0].replace(microsecond=0)
