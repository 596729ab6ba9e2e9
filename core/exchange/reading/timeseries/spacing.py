"""This module finds each row's own interval from the spacing of the timestamps around it."""

from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from math import gcd
from statistics import median_low
from typing import NamedTuple

MINUTE = 60
FIVE_MINUTES = 300
HOUR_SECONDS = 3600
_USUAL_LENGTHS = frozenset(
    [1, 2, 5, 10, 15, 20, 30, *(MINUTE * count for count in (1, 2, 3, 5, 6, 10, 15, 20, 30, 60))]
)
# Each is the least spacing of the rows, the mark that a stamp is moved to, and from how far.
_SNAPS = ((3 * MINUTE, FIVE_MINUTES, MINUTE), (45, MINUTE, 5), (8, 5, 1))
_GAPS_COMPARED = 3  # on each side of a stamp
_ROWS_THAT_SET_A_LENGTH = 3
_SAME_RATE_WITHIN = Decimal("0.25")


class Lengths(NamedTuple):
    """These are the seconds that each row covers, and the positions of those that were guessed."""

    seconds: list[int]
    guessed: list[int]


class _Run(NamedTuple):
    """A run is some consecutive rows that each come the same time after the row before."""

    positions: range
    gap: int


def is_ascending(stamps: Sequence[int]) -> bool:
    """Return whether each stamp is later than the one before it."""
    return all(earlier < later for earlier, later in pairwise(stamps))


def distinct_stamps(stamps: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
    """Return the distinct stamps in ascending order, and where each given one is among them.

    Rows that repeat a stamp share its interval, and must not count as rows 0 seconds apart.
    """
    if is_ascending(stamps):
        return stamps, range(len(stamps))
    distinct = array("q")
    numbers = array("i", [0]) * len(stamps)
    for index in sorted(range(len(stamps)), key=stamps.__getitem__):
        if not distinct or stamps[index] != distinct[-1]:
            distinct.append(stamps[index])
        numbers[index] = len(distinct) - 1
    return distinct, numbers


def snapped(stamps: Sequence[int]) -> Sequence[int]:
    """Return ascending stamps with those that are just off a mark moved to it, as 18:59:59 is.

    How far a stamp may move depends on the rows around it: 18:59 stays in one-minute data.
    """
    gaps = [later - earlier for earlier, later in pairwise(stamps)]
    result = array("q", stamps)
    for position in _off_the_beat(stamps, gaps):
        stamp = stamps[position]
        if stamp % FIVE_MINUTES == 0:
            continue
        nearby = gaps[max(0, position - _GAPS_COMPARED) : position + _GAPS_COMPARED]
        step = median_low(nearby) if nearby else HOUR_SECONDS
        if step in _USUAL_LENGTHS and stamp % step == 0 and nearby.count(step) > len(nearby) / 2:
            continue
        nearest = min(gaps[max(0, position - 1) : position + 1], default=HOUR_SECONDS)
        for least_step, mark, reach in _SNAPS:
            target = (stamp + mark // 2) // mark * mark
            if step >= least_step and abs(target - stamp) <= reach < nearest / 2:
                result[position] = target
                break
    return result


def _off_the_beat(stamps: Sequence[int], gaps: Sequence[int]) -> Iterator[int]:
    """Yield the stamps' positions, except where one is evenly spaced and on a mark of that gap."""
    if stamps:
        yield 0
    for position, (before, after) in enumerate(pairwise(gaps), start=1):
        if before != after or after not in _USUAL_LENGTHS or stamps[position] % after:
            yield position
    if gaps:
        yield len(gaps)


def snapped_length(seconds: int, written: int) -> int:
    """Return the length of a row that gives its own end, which may be a second or a minute off.

    `seconds` is from its start, once that is on the mark. `written` is as the row has it.
    """
    if written in _USUAL_LENGTHS:
        return written
    for least_length, mark, reach in _SNAPS:
        target = (seconds + mark // 2) // mark * mark
        if seconds >= least_length and abs(target - seconds) <= reach:
            return target
    return max(seconds, 1)


def lengths_after(starts: Sequence[int], totals: Sequence[Decimal | None]) -> Lengths:
    """Return the length of the interval that begins at each of these ascending stamps."""
    mirrored = lengths_before(array("q", (-start for start in reversed(starts))), totals[::-1])
    last = len(starts) - 1
    return Lengths(mirrored.seconds[::-1], [last - position for position in mirrored.guessed])


def lengths_before(ends: Sequence[int], totals: Sequence[Decimal | None]) -> Lengths:
    """Return the length of the interval that ends at each of these ascending stamps.

    A row covers the time since the row before, unless rows are missing there. `totals` has each
    row's amount, such as its MWh, or None. It helps to tell a longer interval from a gap.
    """
    runs = _runs(ends)
    steady = [run for index, run in enumerate(runs) if _is_steady(runs, index, ends)]
    if not steady:
        return _lengths_without_a_pattern(ends)
    seconds = [0] * len(ends)
    guessed = []
    following = 0  # the index of the first steady run that is not yet passed
    for run in runs:
        if following < len(steady) and run is steady[following]:
            seconds[run.positions.start : run.positions.stop] = [run.gap] * len(run.positions)
            following += 1
            continue
        neighbours = steady[max(0, following - 1) : following + 1]
        for position in run.positions:
            seconds[position], is_guess = _length_between(
                position, run.gap, neighbours, ends, totals
            )
            if is_guess:
                guessed.append(position)
    seconds[0] = _length_of_first_row(ends[0], seconds[1], totals[:3])
    # Nothing comes before the first row, so where lengths vary, its amount may be of any of them.
    is_open = bool(totals[0]) and len(set(seconds)) > 1
    if is_open or seconds[0] != seconds[1] or 1 in guessed[:1]:
        guessed.append(0)
    return Lengths(seconds, guessed)


def length_text(seconds: int) -> str:
    """Return a length as text such as '15 min' or '90 s'."""
    return f"{seconds // MINUTE} min" if seconds % MINUTE == 0 else f"{seconds} s"


def is_same_rate(total: Decimal, seconds: int, other_total: Decimal, other_seconds: int) -> bool:
    """Return whether two amounts, each over its own time, come to about the same rate."""
    other_rate = other_total / other_seconds
    return abs(total / seconds - other_rate) < abs(other_rate) * _SAME_RATE_WITHIN


def _runs(ends: Sequence[int]) -> list[_Run]:
    runs = []
    position = 1
    for gap, group in groupby(later - earlier for earlier, later in pairwise(ends)):
        count = len(list(group))
        runs.append(_Run(range(position, position + count), gap))
        position += count
    return runs


def _is_steady(runs: Sequence[_Run], index: int, ends: Sequence[int]) -> bool:
    """Return whether a run's spacing is surely its rows' length, and not missing rows."""
    positions, gap = runs[index]
    if gap not in _USUAL_LENGTHS:
        return False
    count = len(positions)
    if count >= _ROWS_THAT_SET_A_LENGTH or (count > 1 and count * gap >= HOUR_SECONDS):
        return True
    beside = runs[max(0, index - 1) : index + 2]
    return ends[positions[0]] % gap == 0 and all(run.gap % gap == 0 for run in beside)


def _length_between(
    position: int,
    gap: int,
    neighbours: Sequence[_Run],
    ends: Sequence[int],
    totals: Sequence[Decimal | None],
) -> tuple[int, bool]:
    """Return the length of a row that is outside any steady run, and whether that is a guess.

    `neighbours` are the steady runs before and after it. Its `gap` may hide rows of their length.
    """
    fitting = [run.gap for run in neighbours if gap % run.gap == 0]
    if not fitting and gap <= HOUR_SECONDS:
        return gap, gap not in _USUAL_LENGTHS
    # A row after a gap is most like those that follow it.
    lengths = fitting or [run.gap for run in neighbours]
    on_the_mark = [length for length in lengths if ends[position] % length == 0]
    usual = (on_the_mark or lengths)[-1]
    total = totals[position]
    if total and gap in _USUAL_LENGTHS and gap != usual:
        for run in neighbours:
            nearest = run.positions[0] if run.positions[0] > position else run.positions[-1]
            other_total = totals[nearest]
            if other_total and is_same_rate(total, gap, other_total, run.gap):
                return gap, True
    return usual, len(set(on_the_mark)) > 1


def _length_of_first_row(end: int, usual: int, totals: Sequence[Decimal | None]) -> int:
    """Return the next row's length, unless this row's amount is that of a much longer interval."""
    first, second, third = [*totals, None][:3]
    if first and second and third and is_same_rate(second, usual, third, usual):
        for length in (HOUR_SECONDS, 3 * FIVE_MINUTES):
            if (
                length >= 3 * usual
                and end % length == 0
                and is_same_rate(first, length, second, usual)
            ):
                return length
    return usual


def _lengths_without_a_pattern(ends: Sequence[int]) -> Lengths:
    """Return lengths for a lone row, or for rows that keep no usual spacing.

    Rows on five-minute marks take the longest length that fits them all. Others are samples, as a
    historian keeps when a value changes, and each lasts for up to an hour.
    """
    common = gcd(HOUR_SECONDS, *ends)
    if common % FIVE_MINUTES == 0 or len(ends) == 1:
        is_plain = len(ends) == 1 and common == HOUR_SECONDS
        return Lengths([common] * len(ends), [] if is_plain else list(range(len(ends))))
    gaps = [min(later - earlier, HOUR_SECONDS) for earlier, later in pairwise(ends)]
    first = min(gaps[0], ends[0] % HOUR_SECONDS or HOUR_SECONDS)
    return Lengths([first, *gaps], list(range(len(ends))))
