"""This module lays series over the hours of the clock, and divides each hour evenly."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from heapq import merge
from math import gcd
from operator import attrgetter
from typing import NamedTuple

from core.exchange.reading.claims import report_conflict
from core.exchange.reading.timeseries.series import Reading, Series
from core.exchange.reading.timeseries.spacing import FIVE_MINUTES, HOUR_SECONDS
from core.model.trade_day import Hour, hour_at
from core.model.wording import number_text, rounded

_PLACES_OF_A_MEAN = 6
_Piece = tuple[int, int, Decimal]  # the start, end and value of a reading's time within one hour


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
    for hour_start, pieces in _cut_at_hours(_without_overlaps(readings)):
        yield _divide(hour_start, pieces)


def _without_overlaps(readings: Iterable[Reading]) -> Iterator[Reading]:
    """Yield the readings, less any time that an earlier one has already given a value."""
    last = None
    for reading in readings:
        if last is not None and reading.start < last.end:
            if reading.value is not None and reading.value != last.value:
                _report_overlap(last, reading)
            if reading.end <= last.end:
                continue
            reading = replace(reading, start=last.end)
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


def _cut_at_hours(readings: Iterable[Reading]) -> Iterator[tuple[int, list[_Piece]]]:
    """Yield the start of each hour that the readings touch, and the pieces of them within it."""
    hour_start: int | None = None
    pieces: list[_Piece] = []
    for reading in readings:
        start, end, value = reading.start, reading.end, reading.value
        # One with no value only marks its hour, so it must not reopen an earlier one.
        if value is None and start < (hour_start or 0):
            continue
        while True:
            own_hour = start - start % HOUR_SECONDS
            if own_hour != hour_start:
                if hour_start is not None:
                    yield hour_start, pieces
                hour_start, pieces = own_hour, []
            if value is None:
                break
            next_hour = own_hour + HOUR_SECONDS
            if end <= next_hour:
                pieces.append((start, end, value))
                break
            pieces.append((start, next_hour, value))
            start = next_hour
    if hour_start is not None:
        yield hour_start, pieces


def _divide(hour_start: int, pieces: Sequence[_Piece]) -> DividedHour:
    length = HOUR_SECONDS
    for start, end, _ in pieces:
        length = gcd(length, start, end)
        if length < FIVE_MINUTES:
            break
    is_averaged = length < FIVE_MINUTES
    length = max(length, FIVE_MINUTES)
    parts: list[list[tuple[int, Decimal]]] = [[] for _ in range(HOUR_SECONDS // length)]
    seconds_read = 0
    for start, end, value in pieces:
        seconds_read += end - start
        while start < end:
            part_end = start - start % length + length
            stop = end if end < part_end else part_end
            parts[(start - hour_start) // length].append((stop - start, value))
            start = stop
    values = tuple(_mean(part) for part in parts)
    return DividedHour(hour_containing(hour_start), values, seconds_read, is_averaged)


def _mean(weighted: Sequence[tuple[int, Decimal]]) -> Decimal | None:
    """Return the mean of values that each last for so many seconds, or None if there are none."""
    if len(weighted) < 2:
        return weighted[0][1] if weighted else None
    total = Decimal(0)
    total_seconds = 0
    for seconds, value in weighted:
        total += value * seconds
        total_seconds += seconds
    return Decimal(number_text(rounded(total / total_seconds, _PLACES_OF_A_MEAN)))
