"""This module tells from the order of a card's rows which of autumn's two 1:00s each means."""

from collections.abc import Hashable, Sequence
from datetime import datetime
from itertools import zip_longest

from core.exchange.formats.cards.layout import END, LIMIT_COLUMNS, START
from core.exchange.formats.clock_change import runs_backwards
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.fields import Field
from core.model.trade_day import HOUR, pacific_instants

RowTimes = dict[int, dict[str, datetime]]  # instants by row index, and then by column code


def times_in_repeated_hour(table: Table, key_columns: Sequence[Field]) -> RowTimes:
    """Return the instant of each START and END that comes twice, where the rows' order settles it.

    Rows that agree in `key_columns`, and that give the same limits, are one series. It may run
    oldest first or newest first.
    """
    if START.code not in table.columns:
        return {}
    rows_by_series: dict[Hashable, list[Row]] = {}
    for row in table.rows():
        clocks = row[START.code], row[END.code]
        if all(clock and not clock.tzinfo and pacific_instants(clock) for clock in clocks):
            limits = tuple(row[column.code] in (None, "") for column in LIMIT_COLUMNS)
            keys = tuple(row[column.code] for column in key_columns)
            series = keys, limits, row["UNIT"]
            # Each autumn is a series of its own.
            rows_by_series.setdefault((series, row[START.code].year), []).append(row)
    times: RowTimes = {}
    for rows in rows_by_series.values():
        is_backwards = runs_backwards([(row[START.code], row[END.code]) for row in rows])
        times |= _settle(rows[::-1] if is_backwards else rows)
    if times:
        table.ledger.add_note("Times that come twice in autumn were placed by the rows' order.")
    return times


def _settle(rows: Sequence[Row]) -> RowTimes:
    """Return the times of a series, oldest first, if it shows where the clocks go back."""
    first_after = _first_row_after_change(rows)
    if first_after is None:
        return {}
    times: RowTimes = {}
    for position, (row, next_row) in enumerate(zip_longest(rows, rows[1:])):
        starts = pacific_instants(row[START.code])
        ends = pacific_instants(row[END.code])
        start = starts[-1] if position >= first_after else starts[0]
        end = next((end for end in ends if end > start), ends[-1])
        if position + 1 == first_after and next_row:
            # Of two rows that both say 01:00 to 02:00, the first ends as the clocks go back.
            next_start = pacific_instants(next_row[START.code])[-1]
            if end - HOUR == next_start and row[START.code] >= next_row[START.code]:
                end = next_start
        if len(starts) > 1 or len(ends) > 1:
            times[row.index] = {START.code: start, END.code: end}
    return times


def _first_row_after_change(rows: Sequence[Row]) -> int | None:
    """Return the position of the first row that starts after the clocks go back, if that shows.

    It shows where a time in the repeated hour is no later than the one before it.
    """
    previous_start = None
    for position, row in enumerate(rows):
        start = row[START.code]
        end = row[END.code]
        if len(pacific_instants(start)) == 1:
            continue
        if previous_start and start <= previous_start:
            return position
        if end <= start and len(pacific_instants(end)) > 1:
            return position + 1
        previous_start = start
    return None
