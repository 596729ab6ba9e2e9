"""This module lays series over the hours of the clock, and divides each hour evenly."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from heapq import merge
from itertools import groupby
from math import gcd
from operator import attrgetter
from typing import NamedTuple

from core.exchange.reading.claims import report_conflict
from core.exchange.reading.timeseries.series import Reading, Series
from core.exchange.reading.timeseries.spacing import FIVE_MINUTES, HOUR_SECONDS
from core.model.trade_day import Hour, hour_at
from core.model.wording import number_text, rounded

_PLACES_OF_A_MEAN = 6


class DividedHour(NamedTuple):
    """A divided hour has a value, or None, for each of its equal parts."""

    hour: Hour
    values: tuple[Decimal | None, ...]
    seconds_read: int  # how much of the hour has a reading
    is_averaged: bool  # whether its readings were finer than its parts


def hour_containing(instant: int) -> Hour:
    """Return the hour of a trade day that a Unix time falls in."""
    return hour_at(datetime.fromtimestamp(instant - instant % HOUR_SECONDS, UTC))


def divided_hours(all_series: Sequence[Series]) -> Iterator[DividedHour]:
    """Yield each hour that these series of one thing touch. Report where they disagree.

    An hour has as few parts as hold its readings. Finer ones than five minutes, the market's
    shortest interval, are averaged by the time that each covers.
    """
    readings = merge(*(series.readings() for series in all_series), key=attrgetter("start"))
    pieces = _cut_at_hours(_without_overlaps(readings))
    for number, group in groupby(pieces, lambda piece: piece.start // HOUR_SECONDS):
        yield _divide(number * HOUR_SECONDS, list(group))


def _without_overlaps(readings: Iterable[Reading]) -> Iterator[Reading]:
    """Yield the readings, less any time that an earlier one has already given a value."""
    last = None
    for reading in readings:
        if last is not None and reading.start < last.end:
            if reading.value is not None and reading.value != last.value:
                _report_overlap(last, reading)
            if reading.end <= last.end:
                continue
            reading = reading._replace(start=last.end)
        if reading.value is not None:
            last = reading
        yield reading


def _report_overlap(first: Reading, second: Reading) -> None:
    table = second.table
    if first.table is not table:
        report_conflict((first.table, first.row, first.code), (table, second.row, second.code))
        return
    table.reading.add_problem(
        f"{table.describe_cell(first.row, first.code)}, but "
        f"{table.describe_cell(second.row, second.code)}, and their times overlap. Remove one."
    )


def _cut_at_hours(readings: Iterable[Reading]) -> Iterator[Reading]:
    """Yield the readings in pieces that each lie within one hour, and in the order of the hours."""
    current_hour = 0
    for reading in readings:
        if reading.value is None:  # It only marks its hour, so it must not reopen an earlier one.
            if reading.start >= current_hour:
                current_hour = reading.start - reading.start % HOUR_SECONDS
                yield reading
            continue
        while True:
            current_hour = reading.start - reading.start % HOUR_SECONDS
            next_hour = current_hour + HOUR_SECONDS
            if reading.end <= next_hour:
                break
            yield reading._replace(end=next_hour)
            reading = reading._replace(start=next_hour)
        yield reading


def _divide(hour_start: int, pieces: Sequence[Reading]) -> DividedHour:
    known = [(piece.start, piece.end, piece.value) for piece in pieces if piece.value is not None]
    length = gcd(HOUR_SECONDS, *(start for start, _, _ in known), *(end for _, end, _ in known))
    is_averaged = length < FIVE_MINUTES
    length = max(length, FIVE_MINUTES)
    parts: list[list[tuple[int, Decimal]]] = [[] for _ in range(HOUR_SECONDS // length)]
    for start, end, value in known:
        while start < end:
            stop = min(end, start - start % length + length)
            parts[(start - hour_start) // length].append((stop - start, value))
            start = stop
    values = tuple(_mean(part) for part in parts)
    seconds_read = sum(end - start for start, end, _ in known)
    return DividedHour(hour_containing(hour_start), values, seconds_read, is_averaged)


def _mean(weighted: Sequence[tuple[int, Decimal]]) -> Decimal | None:
    """Return the mean of values that each last for so many seconds, or None if there are none."""
    if len(weighted) < 2:
        return weighted[0][1] if weighted else None
    total = sum((seconds * value for seconds, value in weighted), Decimal(0))
    mean = total / sum(seconds for seconds, _ in weighted)
    return Decimal(number_text(rounded(mean, _PLACES_OF_A_MEAN)))
