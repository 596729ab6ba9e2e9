"""This module interprets a sheet's hour numbers past midnight and when the clocks change."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.rows import Row
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.table import Table
from core.model.fields import Field
from core.model.trade_day import REPEATED_HE, hours_of
from core.outages.copying import HOURS_IN_NORMAL_DAY

_BY_CLOCK = "clock"
_IN_ORDER = "order"
PAST_MIDNIGHT_WARNING = "HE1 follows HE24, and was taken as the same day's, not the next."


def runs_past_midnight(names: Sequence[str]) -> bool:
    """Return whether HE1 follows HE24 in a list of hour names that has no hour twice."""
    numbers = ["".join(char for char in name if char.isdigit()).lstrip("0") for name in names]
    return len(set(numbers)) == len(numbers) and ("24", "1") in pairwise(numbers)


def runs_backwards(values: Sequence[Any]) -> bool:
    """Return whether hours or times fall from one to the next more often than they rise."""
    falls = sum(later < earlier for earlier, later in pairwise(values))
    rises = sum(later > earlier for earlier, later in pairwise(values))
    return bool(falls > rises)


def hour_numbering_choices(count: int) -> dict[str, str]:
    """Describe the two things that hours numbered 1 to 25, or 1 to 23, may mean, by answer."""
    by_clock = (
        "HE25 is the repeated hour, after HE2" if count > HOURS_IN_NORMAL_DAY else "there is no HE3"
    )
    return {
        _BY_CLOCK: f"By the clock: {by_clock}",
        _IN_ORDER: f"In order: {count} is the last hour of the day",
    }


def endings_if_counted_in_order(
    endings: Sequence[int], day: date, sheet: RawSheet, reading: ReadingState
) -> list[int] | None:
    """Return the true hour endings of a clock-change day whose hours were simply counted.

    The user is asked only where the day's hours are numbered 1 to 25, or 1 to 23, in either
    direction. None means that the numbers stand as they are written.
    """
    hours = hours_of(day)
    counted = list(range(1, len(hours) + 1))
    if len(hours) == HOURS_IN_NORMAL_DAY or list(endings) not in (counted, counted[::-1]):
        return None
    text = f"The hours of {day} are numbered 1 to {len(hours)}. How are they meant?"
    question = ImportQuestion(
        "hours", str(sheet), text, hour_numbering_choices(len(hours)), _BY_CLOCK
    )
    is_in_order = reading.ask(question) == _IN_ORDER
    return [hours[number - 1].ending for number in endings] if is_in_order else None


def corrected_hour_endings(
    table: Table,
    date_column: Field,
    hour_column: Field,
    key_columns: Sequence[Field],
    value_columns: Sequence[Field],
) -> dict[int, int]:
    """Return the true hour ending, by row index, of rows that a clock change renumbers.

    Rows that agree in their date and `key_columns` are one series of hours. A series may be counted
    straight through the day, or may write autumn's repeated hour as a second HE2.
    """
    if hour_column.code not in table.columns:
        return {}
    rows_by_series: dict[tuple[date, object], list[Row]] = {}
    days: list[date] = []  # of the table's first row, and of its last so far
    for row in table.rows():
        day = row[date_column.code]
        if day:
            days = [days[0] if days else day, day]
        if row[hour_column.code] and day and len(hours_of(day)) != HOURS_IN_NORMAL_DAY:
            keys = tuple(row[column.code] for column in key_columns)
            rows_by_series.setdefault((day, keys), []).append(row)
    corrected: dict[int, int] = {}
    for (day, _), rows in rows_by_series.items():
        written = [row[hour_column.code] for row in rows]
        if endings := endings_if_counted_in_order(written, day, table.sheet, table.reading):
            corrected |= {row.index: ending for row, ending in zip(rows, endings, strict=True)}
        elif len(hours_of(day)) > HOURS_IN_NORMAL_DAY:
            is_backwards = runs_backwards(written if len(set(written)) > 1 else days)
            in_time_order = rows[::-1] if is_backwards else rows
            second_he2 = _repeated_hour_row(in_time_order, hour_column, value_columns)
            if second_he2 is not None:
                corrected[second_he2.index] = REPEATED_HE
                table.ledger.add_note(
                    f"Row {second_he2.index + 1}, the second HE2 of {day}, is HE25."
                )
    return corrected


def _repeated_hour_row(
    rows: Sequence[Row], hour_column: Field, value_columns: Sequence[Field]
) -> Row | None:
    """Return the second HE2 row of a series, if it stands for autumn's repeated hour.

    It does not if the series has an HE25, or has another hour twice, or if the two HE2 rows fill
    different columns, as they do in a sheet with a row for each limit.
    """
    other_hour_counts = Counter(row[hour_column.code] for row in rows)
    he2_count = other_hour_counts.pop(2, 0)
    repeats_other_hours = any(count > 1 for count in other_hour_counts.values())
    if he2_count != 2 or REPEATED_HE in other_hour_counts or repeats_other_hours:
        return None
    first, second = (row for row in rows if row[hour_column.code] == 2)
    first_codes = _filled_codes(first, value_columns)
    second_codes = _filled_codes(second, value_columns)
    if first_codes and second_codes and first_codes.isdisjoint(second_codes):
        return None
    return second


def _filled_codes(row: Row, columns: Sequence[Field]) -> set[str]:
    """Return the codes of those columns in which the row has a value."""
    return {column.code for column in columns if row[column.code] not in (None, "")}
