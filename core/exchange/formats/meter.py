"""Meter data in a plan's file: by the hour, or by intervals that are numbered or timed."""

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
from core.model.fields import Field, Kind
from core.model.trade_day import day_of, hour_at, instants_at

INTERVAL = Field(
    "INTERVAL",
    "Interval",
    help="Of finer meter data, from 1 in each hour.",
    aliases=("OPR_INTERVAL", "INTERVAL_NUM"),
    name="interval",
    kind=Kind.WHOLE,
)
_ENERGY = Field(
    "METERED_MWH", "Metered energy", "MWh", "In place of MW.", name="energy", kind=Kind.NUMBER
)
_START = replace(
    START, help="In place of the date and hour.", aliases=("Interval start", "Timestamp")
)
_END = replace(END, help="Likewise.", aliases=("Interval end",))
FIELDS = (INTERVAL, _ENERGY, _START, _END)
STAMPS, READINGS = (START.code, END.code), ("METERED_MW", _ENERGY.code)
_COUNTS, _MINUTES = (1, 2, 4, 6, 12), 60


class Clock:
    """When each of a table's rows is."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._stamp = next((code for code in STAMPS if code in table.columns), None)

    def hour_of(self, row: Row, ending: int | None) -> tuple[date, int]:
        if self._stamp is None or row[HE.code]:
            return row.needed(TRADE_DATE.code), ending or row.needed(HE.code)
        start = self._start(row)
        return day_of(start), hour_at(start).ending

    def metered(self, row: Row, subject: Hashable, held: tuple[Number, ...]) -> dict[str, Any]:
        """The hour's meter data, with this row's added to what is held."""
        code = next((each for each in READINGS if row[each] is not None), None)
        if code is None:
            return {}
        count = self._count
        output: Decimal = row[code] * (count if code == _ENERGY.code else 1)
        if self._stamp and INTERVAL.code not in row:
            number = self._start(row).minute * count // _MINUTES
        elif not 0 <= (number := (row[INTERVAL.code] or 1) - 1) < count:
            raise CellError(INTERVAL.code, "it must be from 1 to 12")
        row.claim((subject, code, count, number), code)
        if count == 1:
            return {"metered": output}
        size = lcm(count, len(held) or 1)
        readings = [held[n * len(held) // size] if held else None for n in range(size)]
        readings[number * size // count : (number + 1) * size // count] = [output] * (size // count)
        return {"intervals": tuple(readings)}

    @cached_property
    def _count(self) -> int:
        """Of intervals in an hour."""
        if INTERVAL.code in self._table.columns:
            last = max((row[INTERVAL.code] or 1 for row in self._table.rows()), default=1)
            return next((each for each in _COUNTS if each >= last), _COUNTS[-1])
        stamps = (row[self._stamp] for row in self._table.rows()) if self._stamp else ()
        return _MINUTES // gcd(_MINUTES, *(each.minute for each in stamps if each))

    def _start(self, row: Row) -> datetime:
        assert self._stamp is not None
        instant = self._instants.get(row.index) or row.instant(self._stamp)
        return instant - timedelta(minutes=_MINUTES // self._count) * (self._stamp == END.code)

    @cached_property
    def _instants(self) -> dict[int, datetime]:
        """Of a time that autumn repeats, the second is the one that is listed second."""
        found, seen = {}, set()
        for row in self._table.rows():
            if (
                (clock := row[self._stamp or ""])
                and not clock.tzinfo
                and (both := instants_at(clock))
            ):
                key = row[RES_ID.code], clock
                found[row.index] = both[-1 if key in seen else 0]
                seen.add(key)
        return found
