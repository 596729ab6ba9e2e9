"""This module finds the interval of a row that has a date, and an hour or an interval's number."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, tzinfo
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.exchange.reading.problems import CellError
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS, MINUTE, is_same_rate
from core.model.trade_day import DAY, REPEATED_HE

_COUNTS_IN_AN_HOUR = (1, 2, 4, 6, 12, 60)


class NumberedRow(NamedTuple):
    """A numbered row is one with no timestamp. It has an hour, an interval's number, or both."""

    position: int  # among its series' rows
    row: int  # in the sheet
    midnight: datetime  # the start of its day, in its zone
    hour_start: int | None
    number: int | None
    length: int | None  # if a column gives it
    total: Decimal | None  # its amount, such as its MWh, if it has one


class Span(NamedTuple):
    """A span is the interval that was found for the row at a position."""

    position: int
    start: int
    end: int
    is_guess: bool = False


def start_of_hour(day: date, ending: int, zone: tzinfo | None) -> int | None:
    """Return when a day's hour begins in a zone, or None if the day has no such hour there."""
    is_repeat = ending == REPEATED_HE
    first = datetime.combine(day, time(1 if is_repeat else ending - 1), zone)
    second = first.replace(fold=1)
    if is_repeat:
        return int(second.timestamp()) if second.timestamp() > first.timestamp() else None
    return int(first.timestamp()) if second.timestamp() >= first.timestamp() else None


def numbered_spans(
    table: RawTable, times: TimeColumns, rows: Sequence[NumberedRow]
) -> Iterator[Span]:
    """Yield the span of each of a series' numbered rows, and refuse a number that fits none."""
    rows_by_day: dict[datetime, list[NumberedRow]] = {}
    for row in _counted_from_one(rows):
        rows_by_day.setdefault(row.midnight, []).append(row)
    hours: dict[int, list[NumberedRow]] = {}
    without_hours = []
    for day_rows in rows_by_day.values():
        without_hours += [row for row in day_rows if row.hour_start is None]
        with_hours = [row for row in day_rows if row.hour_start is not None]
        with_hours = _with_repeated_hour(with_hours)
        if count := _count_if_numbered_through_the_day(with_hours):
            # Intervals 5 to 8 of HE2, with nothing else, might be a third of the hour instead.
            is_guess = len(with_hours) == count and all(
                (row.number or 1) <= 12 for row in with_hours
            )
            spans = _spans_in_day(table, times, with_hours, HOUR_SECONDS // count)
            yield from (span._replace(is_guess=is_guess) for span in spans)
            continue
        for row in with_hours:
            hours.setdefault(row.hour_start or 0, []).append(row)
    yield from _spans_in_hours(table, times, hours)
    if without_hours:
        yield from _spans_in_day(table, times, without_hours, _length_in_day(table, without_hours))


def _counted_from_one(rows: Sequence[NumberedRow]) -> Sequence[NumberedRow]:
    """Return the rows numbered from 1. A 0 that is alone in its hour stands for the whole hour."""
    periods_with_zero = {(row.midnight, row.hour_start) for row in rows if row.number == 0}
    if not any(row.number and (row.midnight, row.hour_start) in periods_with_zero for row in rows):
        return rows
    return [row if row.number is None else row._replace(number=row.number + 1) for row in rows]


def _with_repeated_hour(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Return a day's hourly rows, with the later of autumn's two HE2s moved to HE25."""
    if not rows or any(row.number for row in rows):
        return rows
    midnight = rows[0].midnight
    repeated_start = start_of_hour(midnight.date(), REPEATED_HE, midnight.tzinfo)
    starts = [row.hour_start or 0 for row in rows]
    if repeated_start is None or repeated_start in starts:
        return rows
    twins = [row for row in rows if row.hour_start == repeated_start - HOUR_SECONDS]
    if len(twins) < 2:
        return rows
    steps_back = sum(later < earlier for earlier, later in pairwise(starts))
    steps_on = sum(later > earlier for earlier, later in pairwise(starts))
    second = twins[0] if steps_back > steps_on else twins[1]
    return [row._replace(hour_start=repeated_start) if row is second else row for row in rows]


def _count_if_numbered_through_the_day(rows: Sequence[NumberedRow]) -> int | None:
    """Return the intervals in an hour, if the numbers run on from one hour to the next."""
    if not rows or any(not row.number for row in rows):
        return None
    midnight = int(rows[0].midnight.timestamp())
    if all(row.hour_start == midnight for row in rows):
        return None
    # Autumn's two 1 o'clock hours may both be called HE2, so an hour's slip is allowed that day.
    slip = HOUR_SECONDS if _seconds_in_day(rows[0].midnight) != DAY.total_seconds() else 0
    for count in _COUNTS_IN_AN_HOUR:
        hour_starts = [midnight + ((row.number or 1) - 1) // count * HOUR_SECONDS for row in rows]
        misses = [
            abs(start - (row.hour_start or 0)) for start, row in zip(hour_starts, rows, strict=True)
        ]
        restarts = sum(row.number == 1 for row in rows) > 1
        if max(misses) <= slip and min(misses) == 0 and not restarts:
            # Intervals 3 and 4 of HE2 are more likely its last quarters than the day's half hours.
            is_clear = max(row.number or 1 for row in rows) > 12 or len(set(hour_starts)) > 1
            return count if is_clear or len(rows) == count > 2 else None
    return None


def _spans_in_day(
    table: RawTable, times: TimeColumns, rows: Sequence[NumberedRow], usual_length: int
) -> Iterator[Span]:
    """Yield the spans of rows that are numbered from the start of their day."""
    for row in rows:
        length = row.length or usual_length
        count = _seconds_in_day(row.midnight) // length
        number = row.number or 1
        if 1 <= number <= count:
            start = int(row.midnight.timestamp()) + (number - 1) * length
            yield Span(row.position, start, start + length)
        else:
            cause = f"{row.midnight:%Y-%m-%d} has intervals 1 to {count}"
            table.refuse_row(row.row, CellError(times.number, cause))


def _length_in_day(table: RawTable, rows: Sequence[NumberedRow]) -> int:
    """Return the length of intervals that have no hour. Ask, unless a day's last one is there."""
    possible = [
        HOUR_SECONDS // count
        for count in _COUNTS_IN_AN_HOUR
        if all(
            (row.number or 1) * HOUR_SECONDS // count <= _seconds_in_day(row.midnight)
            for row in rows
        )
    ] or [MINUTE]
    longest = possible[0]
    ends_a_day = any((row.number or 1) * longest == _seconds_in_day(row.midnight) for row in rows)
    if ends_a_day or len(possible) == 1 or all(row.length for row in rows):
        return longest
    choices = {str(length // MINUTE): f"{length // MINUTE} minutes" for length in possible}
    text = "Its intervals are numbered through the day. How long is each?"
    question = ImportQuestion("minutes", str(table.sheet), text, choices, str(longest // MINUTE))
    return int(table.reading.ask(question) or 1) * MINUTE


def _spans_in_hours(
    table: RawTable, times: TimeColumns, hours: dict[int, list[NumberedRow]]
) -> Iterator[Span]:
    """Yield the spans of rows that are numbered within their hour, which each divides its own way.

    An hour with fewer numbers than its neighbours may have longer intervals, or may lack rows.
    """
    counts = {start: _fewest_that_fit(rows) for start, rows in hours.items()}
    finest = max(counts.values(), default=1)
    reference = next((hours[start] for start, count in counts.items() if count == finest), [])
    for start, rows in sorted(hours.items()):
        count = counts[start]
        is_guess = False
        if count == finest:
            reference = rows
        elif any(row.number for row in rows):
            is_whole = len({row.number for row in rows}) == count
            beside = (counts.get(start - HOUR_SECONDS), counts.get(start + HOUR_SECONDS))
            if not is_whole:
                count = max(count, *(other or 0 for other in beside)) if any(beside) else finest
            elif count not in beside:
                is_guess = True
                if not _has_longer_intervals(rows, count, reference, finest):
                    count = finest
        for row in rows:
            length = row.length or HOUR_SECONDS // count
            number = row.number or 1
            if 1 <= number <= HOUR_SECONDS // length and _fits_an_hour(rows, number):
                end = start + number * length
                yield Span(row.position, end - length, end, is_guess and not row.length)
            else:
                cause = f"{number} is not one of this hour's intervals, in the hour or in the day"
                table.refuse_row(row.row, CellError(times.number, cause))


def _fits_an_hour(rows: Sequence[NumberedRow], number: int) -> bool:
    """Return whether a number is believable. One over 12 needs the rows of one-minute data."""
    return number <= 12 or len(rows) > 12


def _fewest_that_fit(rows: Sequence[NumberedRow]) -> int:
    highest = max(
        (row.number or 1 for row in rows if _fits_an_hour(rows, row.number or 1)), default=1
    )
    return next((count for count in _COUNTS_IN_AN_HOUR if count >= highest), _COUNTS_IN_AN_HOUR[-1])


def _has_longer_intervals(
    rows: Sequence[NumberedRow], count: int, reference: Sequence[NumberedRow], finest: int
) -> bool:
    """Return whether an hour's few rows fill it. They do not if their amounts are the usual."""
    totals = [row.total for row in rows if row.total]
    usual_totals = [row.total for row in reference if row.total]
    if not totals or not usual_totals:
        return count > 2
    usual = usual_totals[-1]
    return is_same_rate(totals[0], HOUR_SECONDS // count, usual, HOUR_SECONDS // finest) or (
        abs(totals[0]) > abs(usual) * finest / count
    )


def _seconds_in_day(midnight: datetime) -> int:
    return int((midnight + DAY).timestamp() - midnight.timestamp())
