"""This module reads the meter data in a plan's file: hourly, or in numbered or timed intervals."""

from collections.abc import Hashable
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from math import gcd, lcm
from typing import Any

from core.exchange.formats.cards.layout import END, HE, START, TRADE_DATE
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.curves import Number
from core.model.fields import Field, FieldKind
from core.model.trade_day import hour_at, pacific_instants, trade_day_of

INTERVAL = Field(
    "INTERVAL",
    "Interval",
    help="Of finer meter data, from 1 in each hour.",
    aliases=("OPR_INTERVAL", "INTERVAL_NUM"),
    name="interval",
    kind=FieldKind.INTEGER,
)
_ENERGY = Field(
    "METERED_MWH", "Metered energy", "MWh", "In place of MW.", name="energy", kind=FieldKind.NUMBER
)
_START = replace(
    START, help="In place of the date and hour.", aliases=("Interval start", "Timestamp")
)
_END = replace(END, help="Likewise.", aliases=("Interval end",))
COLUMNS = (INTERVAL, _ENERGY, _START, _END)
TIMESTAMP_CODES = (START.code, END.code)
READING_CODES = ("METERED_MW", _ENERGY.code)
_USUAL_INTERVALS_PER_HOUR = (1, 2, 4, 6, 12)
_MINUTES_PER_HOUR = 60


class IntervalReader:
    """An interval reader finds the hour, and the part of the hour, that each row of a table is for.

    A row gives a date and an hour ending, perhaps with an interval number, or else a timestamp.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        timestamp_codes = (code for code in TIMESTAMP_CODES if code in table.columns)
        self._timestamp_code = next(timestamp_codes, None)

    def day_and_hour(self, row: Row, corrected_ending: int | None) -> tuple[date, int]:
        """Return a row's trade day and hour ending. `corrected_ending` overrides its HE cell."""
        if self._timestamp_code is None or row[HE.code]:
            return row.required(TRADE_DATE.code), corrected_ending or row.required(HE.code)
        start = self._interval_start(row)
        return trade_day_of(start), hour_at(start).ending

    def claim_reading(
        self, row: Row, subject: Hashable, earlier_readings: tuple[Number, ...]
    ) -> dict[str, Any]:
        """Take a row's meter reading, and return the attributes that it sets on its `PlanHour`.

        `subject` identifies the hour, so that two readings for one interval are noticed.
        `earlier_readings` are the hour's MW by interval, from the rows before this one.
        """
        code = next((code for code in READING_CODES if row[code] is not None), None)
        if code is None:
            return {}
        count = self._intervals_per_hour
        factor_to_mw = count if code == _ENERGY.code else 1
        mw: Decimal = row[code] * factor_to_mw
        index = self._interval_index(row)
        row.claim((subject, code, count, index), code)
        if count == 1:
            return {"metered": mw}
        return {"intervals": _with_reading(earlier_readings, mw, index, count)}

    def _interval_index(self, row: Row) -> int:
        """Return which of its hour's intervals a row is for, counting from 0."""
        if self._timestamp_code and INTERVAL.code not in row:
            return self._interval_start(row).minute * self._intervals_per_hour // _MINUTES_PER_HOUR
        number: int = row[INTERVAL.code] or 1
        if not 1 <= number <= self._intervals_per_hour:
            raise CellError(INTERVAL.code, "it must be from 1 to 12")
        return number - 1

    @cached_property
    def _intervals_per_hour(self) -> int:
        """Return the fewest intervals an hour that fit all of the table's numbers or timestamps."""
        if INTERVAL.code in self._table.columns:
            highest = max((row[INTERVAL.code] or 1 for row in self._table.rows()), default=1)
            large_enough = (count for count in _USUAL_INTERVALS_PER_HOUR if count >= highest)
            return next(large_enough, _USUAL_INTERVALS_PER_HOUR[-1])
        if self._timestamp_code is None:
            return 1
        timestamps = (row[self._timestamp_code] for row in self._table.rows())
        minutes = (timestamp.minute for timestamp in timestamps if timestamp)
        return _MINUTES_PER_HOUR // gcd(_MINUTES_PER_HOUR, *minutes)

    def _interval_start(self, row: Row) -> datetime:
        """Return when a row's interval starts, whether its timestamp is the start or the end."""
        assert self._timestamp_code is not None
        instant = self._pacific_instants.get(row.index) or row.instant(self._timestamp_code)
        if self._timestamp_code == END.code:
            return instant - timedelta(minutes=_MINUTES_PER_HOUR // self._intervals_per_hour)
        return instant

    @cached_property
    def _pacific_instants(self) -> dict[int, datetime]:
        """Return the instant of each timestamp that has no zone, by row index.

        Of a time that autumn repeats, a resource's first row is the first and any later the second.
        """
        assert self._timestamp_code is not None
        instants = {}
        seen = set()
        for row in self._table.rows():
            clock = row[self._timestamp_code]
            if not clock or clock.tzinfo:
                continue
            if candidates := pacific_instants(clock):
                key = row[RES_ID.code], clock
                instants[row.index] = candidates[-1] if key in seen else candidates[0]
                seen.add(key)
        return instants


def _with_reading(
    readings: tuple[Number, ...], mw: Decimal, index: int, count: int
) -> tuple[Number, ...]:
    """Return an hour's readings with interval `index`, out of `count`, set to `mw`.

    Where the readings divide the hour differently, it is divided finely enough to hold both.
    """
    slot_count = lcm(count, len(readings) or 1)
    slots: list[Number] = [None] * slot_count
    if readings:
        slots = [readings[slot * len(readings) // slot_count] for slot in range(slot_count)]
    slots_per_interval = slot_count // count
    for offset in range(slots_per_interval):
        slots[index * slots_per_interval + offset] = mw
    return tuple(slots)
