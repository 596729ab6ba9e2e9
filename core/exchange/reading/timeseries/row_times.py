"""This module parses all that one row says of its time: stamps, or an hour and a number."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from functools import cached_property, lru_cache
from typing import Any

from core.exchange.reading.headings import Edge
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import CellError
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.statements import title_qualifiers
from core.exchange.reading.timeseries.columns import LENGTH, TimeColumns
from core.exchange.reading.timeseries.numbering import start_of_hour
from core.exchange.reading.timeseries.ordering import is_skipped
from core.exchange.reading.timeseries.spacing import MINUTE
from core.exchange.reading.timeseries.stamps import StampParser, column_of
from core.model.trade_day import DAY, HOUR

_SAYS_START = re.compile("start|begin|from", re.IGNORECASE)


@dataclass(slots=True)
class RowTime:
    """A row time has a timestamp, or else the start of a day with an hour or a number in it."""

    clock: datetime
    is_stamp: bool = True
    length: int | None = None  # in seconds, if the row gives it
    ending: int | None = None
    hour_start: int | None = None
    number: int | None = None


class RowTimeParser:
    """A row time parser reads whichever columns of time a table has."""

    def __init__(
        self, table: RawTable, times: TimeColumns, corrected_endings: Mapping[int, int]
    ) -> None:
        self.columns = times
        self._table = table
        self._corrected_endings = corrected_endings
        present = (code for code in (times.start, times.end, times.stamp) if code in table.columns)
        self.stamp_code = next(present, "")
        self._stamps = StampParser(table, times, self.stamp_code)
        has_both_ends = times.start in table.columns and times.end in table.columns
        self._ends = StampParser(table, times, times.end) if has_both_ends else None
        self._has_hour = times.hour in table.columns
        self._has_length = LENGTH.code in table.columns
        self._hour_start = lru_cache(64)(start_of_hour)
        self._value = lru_cache(4096)(self._parse_value)

    @cached_property
    def edge(self) -> Edge | None:
        """Return which end of its interval a stamp is, or None if no heading or title says."""
        if self.columns.are_days:
            return Edge.BEGINNING
        if not self.stamp_code:
            return None
        heading = self._table.qualifiers[self.stamp_code]
        if self.stamp_code == self.columns.end:
            return heading.edge or Edge.ENDING
        is_start = self._ends is not None or _SAYS_START.search(heading.text)
        if is_start:
            return heading.edge or Edge.BEGINNING
        return heading.edge or title_qualifiers(self._table.sheet, self._table.header.row).edge

    def parse(self, row: int, cells: Sequence[Any]) -> RowTime:
        """Return a row's time, or raise CellError or SkipError if it has none or a bad one."""
        if self.columns.are_days:
            return self._whole_day(cells)
        clock = self._parse_stamp(cells)
        ending = None
        if self._has_hour:
            ending = self._corrected_endings.get(row) or self._cell(self.columns.hour, cells)
        length = self._stated_length(cells) if self._has_length else None
        if clock is None:
            return self._numbered(cells, ending, length)
        # The hour before spring's change may be said to end at 02:00, which the clock never shows.
        if is_skipped(clock) and (clock.time() != time(2) or self.edge is Edge.BEGINNING):
            cause = f"the clocks skip {clock:%Y-%m-%d %H:%M} in spring"
            raise self._missing_time_error(self.stamp_code, cause)
        if self._ends and (end := self._ends.parse(cells, default_day=clock.date())):
            length = self._length_until(clock, end, cells)
        return RowTime(clock, True, length, ending)

    def _whole_day(self, cells: Sequence[Any]) -> RowTime:
        day = self._cell(self.columns.date, cells)
        if day is None:
            raise CellError(self.columns.date, "it is blank")
        start = datetime.combine(day, time(), self.columns.zone)
        return RowTime(start, True, int((start + DAY).timestamp() - start.timestamp()))

    def _parse_stamp(self, cells: Sequence[Any]) -> datetime | None:
        """Return a row's stamp. Beside hours, a column headed Time may be only their labels."""
        try:
            return self._stamps.parse(cells)
        except CellError:
            if not (self._has_hour and self.stamp_code == self.columns.stamp):
                raise
        sentence = f"Where column {self.stamp_code} is not a time, the hour ending was used."
        self._table.ledger.add_note(sentence)
        return None

    def _length_until(self, start: datetime, end: datetime, cells: Sequence[Any]) -> int:
        """Return the seconds from a row's start to its end, across midnight or a clock change."""
        assert self._ends is not None
        if end <= start and start.hour == 23 and self._ends.time_of_day(cells) is not None:
            end += DAY
        spans = [
            int(end.replace(fold=end_fold).timestamp() - start.replace(fold=start_fold).timestamp())
            for start_fold, end_fold in ((0, 0), (0, 1), (1, 1))
        ]
        positive = [seconds for seconds in spans if 0 < seconds <= (DAY + HOUR).total_seconds()]
        if not positive:
            raise CellError(self.columns.end, "it must be after the start, by no more than a day")
        return min(positive)

    def _numbered(self, cells: Sequence[Any], ending: int | None, length: int | None) -> RowTime:
        times = self.columns
        number = self._cell(times.number, cells)
        if ending is None and (number is None or self._has_hour):
            blank_code = times.hour if self._has_hour else self.stamp_code or times.number
            raise CellError(blank_code, "it is blank")
        day = self._stamps.day(cells)
        if day is None:
            raise CellError(times.date, "it is blank")
        midnight = self._stamps.midnight(cells, day)
        hour_start = self._hour_start(day, ending, midnight.tzinfo) if ending else None
        if ending and hour_start is None:
            raise self._missing_time_error(times.hour, f"{day} has no HE{ending}")
        return RowTime(midnight, False, length, ending, hour_start, number)

    def _missing_time_error(self, code: str, cause: str) -> Exception:
        """Return what to raise for a time that its day does not have."""
        return SkipError(cause) if self.columns.skips_missing_times else CellError(code, cause)

    def _stated_length(self, cells: Sequence[Any]) -> int | None:
        minutes = self._cell(LENGTH.code, cells)
        if minutes is None:
            return None
        seconds = round(minutes * MINUTE)
        if not 0 < seconds <= HOUR.total_seconds():
            raise CellError(LENGTH.code, "it must be more than 0, and at most 60 minutes")
        return int(seconds)

    def _cell(self, code: str, cells: Sequence[Any]) -> Any:
        column = column_of(self._table, code)
        return None if column is None else self._value(code, cells[column])

    def _parse_value(self, code: str, raw: Any) -> Any:
        _, field = self._table.columns[code]
        return self._table.parse_cell(code, field, raw)
