"""This module tells from the order of the rows which of autumn's two 01:30s each one is."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from statistics import median_high

from core.exchange.reading.timeseries.columns import UNDATED
from core.exchange.reading.timeseries.spacing import FIVE_MINUTES, MINUTE
from core.model.trade_day import DAY, HOUR, PACIFIC

_CHANGE_HOURS = (1, 2)  # North America's clocks change between 01:00 and 03:00.
# The repeated hour's stamps are between these, even if they are a minute off.
_NIGHT_BEGINS = time(0, 59)
_NIGHT_ENDS = time(2, 1)


def runs_newest_first(clocks: Sequence[datetime]) -> bool:
    """Return whether more of these times are before the one above them than are after it."""
    balance = 0
    for above, below in pairwise(clocks):
        if above.tzinfo is below.tzinfo and above != below:
            balance += 1 if below < above else -1
    return balance > 0


def close_days_at_midnight(ends: list[datetime]) -> bool:
    """Move each 00:00 that follows its own date's last hour to the next day, as if it were 24:00.

    Return whether any was moved.
    """
    midnights = [
        position for position, end in enumerate(ends) if end.hour == 0 and end.time() == time()
    ]
    step = -1 if midnights and runs_newest_first(ends) else 1
    is_moved = False
    for position in midnights:
        if 0 <= position - step < len(ends):
            previous = ends[position - step]
            if previous.hour == 23 and previous.date() == ends[position].date():
                ends[position] += DAY
                is_moved = True
    return is_moved


def settle_repeated_hour(clocks: list[datetime]) -> list[int]:
    """Set `fold` on each time that is in the second pass through autumn's repeated hour.

    The times are one series in the file's order. One with no zone is judged as Pacific. Return
    the positions of those that nothing places, which are left in the first pass.
    """
    positions_by_day: dict[tuple[date, tzinfo | None], list[int]] = {}
    for position, clock in enumerate(clocks):
        is_near = clock.hour < 3 and _NIGHT_BEGINS <= clock.time() <= _NIGHT_ENDS
        if is_near and _goes_back(clock.date(), clock.tzinfo):
            positions_by_day.setdefault((clock.date(), clock.tzinfo), []).append(position)
    step = -1 if positions_by_day and runs_newest_first(clocks) else 1
    unplaced = []
    for (day, _), positions in positions_by_day.items():
        if day == UNDATED and len({clocks[position] for position in positions}) == len(positions):
            continue  # With no date, only a time that is there twice shows that it is autumn.
        _move_to_marks(clocks, positions)
        inside = [
            position for position in positions if time(1) <= clocks[position].time() <= time(2)
        ]
        unplaced += _settle_one_night(clocks, inside[::step])
    return unplaced


@lru_cache(maxsize=16)
def _goes_back(day: date, zone: tzinfo | None) -> bool:
    return comes_twice(datetime.combine(day, time(1), zone))


def _move_to_marks(clocks: list[datetime], positions: Sequence[int]) -> None:
    """Move the night's times that are just off a five-minute mark, unless the rows are finer.

    Otherwise 00:59, 01:00 in hourly rows would not be seen to be one o'clock twice.
    """
    around = clocks[max(0, positions[0] - 2) : positions[-1] + 3]
    bare = [clock.replace(tzinfo=None) for clock in around]
    gaps = [abs(later - earlier).total_seconds() for earlier, later in pairwise(bare)]
    if gaps and median_high(gaps) < 3 * MINUTE:
        return
    for position in positions:
        clock = clocks[position]
        past_mark = (clock.minute * MINUTE + clock.second + MINUTE) % FIVE_MINUTES - MINUTE
        if past_mark <= MINUTE:
            clocks[position] = clock - timedelta(seconds=past_mark)


def _settle_one_night(clocks: list[datetime], positions: Sequence[int]) -> list[int]:
    """Settle the times at these positions, which are oldest first, and return any unplaced."""
    counts = Counter(clocks[position] for position in positions)
    seen: set[datetime] = set()
    previous = None
    has_gone_back = False
    for position in positions:
        clock = clocks[position]
        has_gone_back |= previous is not None and clock <= previous
        is_second = clock in seen if counts[clock] > 1 else has_gone_back
        if comes_twice(clock):
            clocks[position] = clock.replace(fold=int(is_second))
        elif not is_second and position != positions[-1]:
            # Some meters end the first pass at 02:00, the moment at which the clock shows 01:00.
            clocks[position] = (clock - HOUR).replace(fold=1)
        seen.add(clock)
        previous = clock
    if has_gone_back:
        return []
    return [position for position in positions if comes_twice(clocks[position])]


def is_skipped(clock: datetime) -> bool:
    """Return whether a time is one that its zone's clocks skip in spring."""
    if clock.hour not in _CHANGE_HOURS or clock.tzinfo is None:
        return False
    return _has_clock_change(clock.date(), clock.tzinfo) and _shift_seconds(clock) < 0


@lru_cache(maxsize=16)
def _has_clock_change(day: date, zone: tzinfo) -> bool:
    first, last = datetime.combine(day, time.min, zone), datetime.combine(day, time.max, zone)
    return first.utcoffset() != last.utcoffset()


def comes_twice(clock: datetime) -> bool:
    """Return whether a time is in the hour that its zone, or else Pacific time, repeats."""
    return clock.hour in _CHANGE_HOURS and _shift_seconds(clock) > 0


def _shift_seconds(clock: datetime) -> float:
    """Return how much later a time's second pass is than its first: 0 except at a clock change."""
    zone = clock.tzinfo or PACIFIC
    first = clock.replace(tzinfo=zone, fold=0)
    return first.replace(fold=1).timestamp() - first.timestamp()
