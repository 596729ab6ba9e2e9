"""This module holds one series' rows once they are parsed, and before they are placed in time."""

from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Self

from core.exchange.reading.timeseries.numbering import NumberedRow
from core.exchange.reading.timeseries.row_times import RowTime

MeasuredValue = tuple[str, Decimal | None, bool]  # a column's code, its value, whether a total


@dataclass
class ParsedRows:
    """These are one series' rows in the file's order. A position is an index in `rows`."""

    values: dict[str, list[Decimal | None]]  # by column code
    are_totals: dict[str, bytearray]  # whether each is an amount, such as MWh, and not a rate
    rows: list[int] = field(default_factory=list)  # in the sheet
    numbered: list[NumberedRow] = field(default_factory=list)
    stamped: "array[int]" = field(default_factory=lambda: array("i"))  # the other rows' positions
    clocks: list[datetime] = field(default_factory=list)  # one for each of those
    lengths: dict[int, int] = field(default_factory=dict)  # by position, where a row gives it
    endings: dict[int, int] = field(default_factory=dict)  # likewise

    @classmethod
    def for_codes(cls, codes: Iterable[str]) -> Self:
        return cls({code: [] for code in codes}, {code: bytearray() for code in codes})

    def add(self, row: int, when: RowTime, values: Iterable[MeasuredValue]) -> None:
        """Add a row, with a value for each measure."""
        position = len(self.rows)
        self.rows.append(row)
        for code, value, is_total in values:
            self.values[code].append(value)
            self.are_totals[code].append(is_total)
        if not when.is_stamp:
            parts = when.clock, when.hour_start, when.number, when.length, self.total_at(position)
            self.numbered.append(NumberedRow(position, row, *parts))
            return
        self.stamped.append(position)
        self.clocks.append(when.clock)
        if when.length:
            self.lengths[position] = when.length
        if when.ending:
            self.endings[position] = when.ending

    def has_totals(self, code: str) -> bool:
        """Return whether any value in this column is a total over its interval."""
        return True in self.are_totals[code]

    def total_at(self, position: int) -> Decimal | None:
        """Return a row's first amount that is a total over its interval, or None."""
        for code, flags in self.are_totals.items():
            if flags[position]:
                return self.values[code][position]
        return None

    def times(self) -> Iterator[tuple[int, RowTime]]:
        """Yield each row's position and time, in the file's order."""
        numbered = {row.position: row for row in self.numbered}
        clocks = iter(self.clocks)
        for position in range(len(self.rows)):
            if row := numbered.get(position):
                when = RowTime(row.midnight, False, row.length, None, row.hour_start, row.number)
            else:
                length, ending = self.lengths.get(position), self.endings.get(position)
                when = RowTime(next(clocks), True, length, ending)
            yield position, when

    def split(self, name_by_row: Mapping[int, str]) -> dict[str, Self]:
        """Return the rows in groups, by the name that each has under its index in the sheet."""
        groups: dict[str, Self] = {}
        for position, when in self.times():
            row = self.rows[position]
            name = name_by_row[row]
            if name not in groups:
                groups[name] = self.for_codes(self.values)
            values = [
                (code, self.values[code][position], bool(flags[position]))
                for code, flags in self.are_totals.items()
            ]
            groups[name].add(row, when, values)
        return groups
