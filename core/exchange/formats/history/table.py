"""This module presents a history's sheet as a table that the time-series parsers can read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import Any

from core.exchange.formats.history.columns import HistoryColumn, HistoryHeader
from core.exchange.formats.history.headings import Role
from core.exchange.reading.headings import Edge, FileHeading, parse_heading
from core.exchange.reading.layout import Header, Layout
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS
from core.exchange.reading.timeseries.stamps import StampParser
from core.model.fields import Field, FieldKind
from core.model.trade_day import REPEATED_HE

EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - a history keeps the file's own clock
_SECOND = timedelta(seconds=1)
# EPA writes every number and date alike, so a million rows need not be searched for how.
_EPA_ROWS_SAMPLED = 50_000
_KINDS = {
    Role.STAMP: FieldKind.INSTANT,
    Role.DATE: FieldKind.DATE,
    Role.HOUR: FieldKind.HOUR,
    Role.OPERATING_TIME: FieldKind.NUMBER,
    Role.OUTPUT: FieldKind.NUMBER,
    Role.FUEL: FieldKind.NUMBER,
    Role.HEAT_CONTENT: FieldKind.NUMBER,
}


def code_of(column: HistoryColumn | None) -> str:
    """Return a column's code in the table, or a blank if there is no such column."""
    return f"C{column.position}" if column else ""


def open_table(
    header: HistoryHeader, columns: Sequence[HistoryColumn], reading: ReadingState
) -> RawTable:
    """Return a table of just these columns. Their time zones are dropped, as a fit needs none."""
    fields = [_field(column) for column in columns]
    codes = [field.code for field in fields]
    layout = Layout("HISTORY", "a history", fields, (), (), series_codes=codes)
    cells = [""] * len(header.headings)
    originals = {}
    for column in columns:
        cells[column.position] = code_of(column)
        said = parse_heading(column.heading)
        edge = Edge.BEGINNING if header.is_epa else said.edge
        originals[column.position] = FileHeading(
            column.heading, said.name, edge=edge, day_first=said.day_first
        )
    known = Header(layout, header.row, cells, originals=originals)
    rows_sampled = _EPA_ROWS_SAMPLED if header.is_epa else None
    table = RawTable(header.sheet, known, reading, {}, False, rows_sampled)
    for code, heading in table.qualifiers.items():
        table.qualifiers[code] = replace(heading, zone=None)
    return table


def _field(column: HistoryColumn) -> Field:
    role = column.meaning.role
    code = code_of(column)
    unit = "MW" if role is Role.OUTPUT else ""
    return Field(code, code, unit, name=code, kind=_KINDS.get(role, FieldKind.TEXT))


class ClockReader:
    """A clock reader gives each row's time as it is written, in seconds since 1970.

    No zone is applied, so a time that the clocks skip or repeat is like any other.
    """

    def __init__(self, header: HistoryHeader, table: RawTable) -> None:
        stamp, day, hour = (header.best(role) for role in (Role.STAMP, Role.DATE, Role.HOUR))
        self._table = table
        self._code = code_of(stamp or day)
        self.has_hours = bool(day and hour and not stamp)  # in place of timestamps
        times = TimeColumns(date=code_of(day), zone=None)
        self._stamps = StampParser(table, times, "" if self.has_hours else self._code)
        self._hour = hour
        self._hour_start = lru_cache(256)(self._parse_hour_start)
        self.seconds: Callable[[Sequence[Any]], int] = (
            self._date_and_hour if self.has_hours else self._timestamp
        )
        heading = table.qualifiers[self._code]
        says_end = heading.edge is Edge.ENDING or heading.name.upper().startswith("END")
        self.are_ends = says_end and not self.has_hours  # whether each time ends its interval

    def _timestamp(self, cells: Sequence[Any]) -> int:
        clock = self._stamps.parse(cells)
        if clock is None:
            raise CellError(self._code, "it is blank")
        return ((clock.replace(tzinfo=None) if clock.tzinfo else clock) - EPOCH) // _SECOND

    def _date_and_hour(self, cells: Sequence[Any]) -> int:
        assert self._hour is not None
        day = self._stamps.day(cells)
        if day is None:
            raise CellError(self._code, "it is blank")
        midnight = (datetime.combine(day, time()) - EPOCH) // _SECOND
        return midnight + self._hour_start(cells[self._hour.position])

    def _parse_hour_start(self, raw: Any) -> int:
        code = code_of(self._hour)
        ending: int | None = self._table.parse_cell(code, self._table.columns[code][1], raw)
        if ending is None:
            raise CellError(code, "it is blank")
        return HOUR_SECONDS * (1 if ending == REPEATED_HE else ending - 1)
