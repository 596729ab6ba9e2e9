"""This module parses a row's timestamp, from one cell or from a date and a time of day."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.problems import CellError
from core.exchange.reading.qualifier_columns import row_qualifiers
from core.exchange.reading.qualifying import is_pacific_region
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.times import clock_hour, parse_datetime
from core.exchange.reading.timeseries.columns import UNDATED, TimeColumns
from core.exchange.reading.values import as_text, parse_value
from core.exchange.reading.zones import Zone, parse_zone
from core.model.fields import Field, FieldKind
from core.model.trade_day import PACIFIC

_DATE_AND_TIME = re.compile(r"(?:(\S.*?)[Tt\s]\s*)??(\d\d?:\d\d.*)")
_UNIX_TIME = re.compile(r"[1-4]\d{9}(\d{3})?")
_MILITARY_TIME = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")  # 1815
_INSTANT = Field("", "", name="", kind=FieldKind.INSTANT)
_ANY_DAY = date(2001, 1, 1)
_CACHE_SIZE = 4096
_MOST_TIMES_OF_DAY = 100_000  # A day has 86,400 seconds.


def parse_unix_time(text: str) -> datetime | None:
    """Return the instant of a Unix time in seconds or milliseconds, or None for any other text."""
    return datetime.fromtimestamp(int(text[:10]), UTC) if _UNIX_TIME.fullmatch(text) else None


class StampParser:
    """A stamp parser reads one column of times, each in the zone that the table gives it.

    That is the zone in the cell, or else in the row's zone column, or else in the heading. Dates
    and times of day are parsed apart, since a long table has few of each.
    """

    def __init__(self, table: RawTable, times: TimeColumns, code: str) -> None:
        self._table = table
        self._times = times
        self._code = code
        self._column = column_of(table, code)
        self._date_column = column_of(table, times.date) if times.date != code else None
        self._zone_columns = [column for column in table.qualifier_columns if column.is_zone]
        self.heading_zone = zone_in_headings(table, [code, times.hour, times.date, times.number])
        self._day = lru_cache(_CACHE_SIZE)(self._parse_day)
        self._midnight = lru_cache(_CACHE_SIZE)(self._place_midnight)
        # These hold the two halves of the stamps read so far, by their text.
        self._known_midnights: dict[str, datetime] = {}
        self._known_times: dict[str, timedelta] = {}

    def parse(self, cells: Sequence[Any], default_day: date | None = None) -> datetime | None:
        """Return a row's time, or None if it is blank. Raise CellError if it is not a time.

        A time of day is on `default_day`, or else on the row's date.
        """
        raw = "" if self._column is None else cells[self._column]
        if isinstance(raw, str):
            written_date, _, written_time = raw.partition(" ")
            if written_date in self._known_midnights and written_time in self._known_times:
                return self._known_midnights[written_date] + self._known_times[written_time]
            raw = raw.strip()
            if not raw:
                return None
            if parts := _DATE_AND_TIME.fullmatch(raw):
                written_date, written_time = parts.groups()
                if time_of_day := _parse_time_of_day(written_time):
                    day = self._day(self._code, written_date) if written_date else default_day
                    since_midnight, own_zone = time_of_day
                    clock = self._combine(cells, day, since_midnight, own_zone)
                    if written_date and day and not own_zone and not self._zone_columns:
                        self._known_midnights[written_date] = clock - since_midnight
                        if len(self._known_times) < _MOST_TIMES_OF_DAY:
                            self._known_times[written_time] = since_midnight
                    return clock
        elif isinstance(raw, datetime) and raw.year > 1904 and not raw.microsecond:
            since_midnight = raw - datetime.combine(raw, time(), raw.tzinfo)
            return self._combine(cells, raw.date(), since_midnight, raw.tzname() or "")
        return self._parse_unusual(cells, raw, default_day)

    def time_of_day(self, cells: Sequence[Any]) -> timedelta | None:
        """Return the time since midnight if the row's cell is a time with no date, or else None."""
        raw = "" if self._column is None else cells[self._column]
        if isinstance(raw, str) and (parts := _DATE_AND_TIME.fullmatch(raw.strip())) and parts[1]:
            return None
        return _bare_time_of_day(raw)

    def day(self, cells: Sequence[Any]) -> date | None:
        """Return the date in the row's date column, or above the table, or else None."""
        code = self._times.date
        if self._date_column is None:
            day: date | None = self._table.constants.get(code)
        else:
            day = self._day(code, cells[self._date_column])
        return day or (UNDATED if self._times.may_lack_date else None)

    def midnight(self, cells: Sequence[Any], day: date) -> datetime:
        """Return the start of a day in the zone that the row or the heading gives."""
        return self._midnight(day, "", self._row_zone(cells))

    def _parse_unusual(
        self, cells: Sequence[Any], raw: Any, default_day: date | None
    ) -> datetime | None:
        """Return a Unix time, a serial date, a date alone, or a workbook's time of day."""
        if instant := parse_unix_time(as_text(raw)):
            return instant
        if (since_midnight := _bare_time_of_day(raw)) is not None:
            return self._combine(cells, default_day, since_midnight, "")
        clock = self._parse_cell(self._code, raw)
        if clock is None:
            return None
        since_midnight = clock - datetime.combine(clock, time(), clock.tzinfo)
        return self._combine(cells, clock.date(), since_midnight, clock.tzname() or "")

    def _combine(
        self, cells: Sequence[Any], day: date | None, since_midnight: timedelta, own: str
    ) -> datetime:
        """Return a time of day on this day, or else on the row's. `own` names the cell's zone."""
        day = day or self.day(cells)
        if day is None:
            raise CellError(self._code, "it is a time of day, and the row has no date")
        return self._midnight(day, own, self._row_zone(cells)) + since_midnight

    def _row_zone(self, cells: Sequence[Any]) -> Zone | None:
        if not self._zone_columns:
            return None
        code = self._code or self._times.hour
        try:
            return row_qualifiers(self._zone_columns, cells, code).zone
        except ValueError as error:
            raise CellError(code, str(error)) from error

    def _parse_day(self, code: str, raw: Any) -> date | None:
        clock = self._parse_cell(code, raw)
        return clock.date() if clock else None

    def _parse_cell(self, code: str, raw: Any) -> datetime | None:
        if not as_text(raw).strip():
            return None
        try:
            clock: datetime | None = parse_value(_INSTANT, raw, self._table.conventions_for(code))
        except ValueError as error:
            raise CellError(code, str(error)) from error
        return clock

    def _place_midnight(self, day: date, own_name: str, row_zone: Zone | None) -> datetime:
        """Return the start of a day in the zone that applies, to which a clock time is added."""
        heading_zone = self.heading_zone
        zone = parse_zone(own_name) if own_name else row_zone or heading_zone
        if own_name and zone is None:
            raise CellError(self._code, f"{own_name} is not a time zone")
        if zone is None:
            return datetime.combine(day, time(), self._times.zone)
        if day == UNDATED:
            if not (is_pacific_region(zone) if own_name else zone.is_pacific):
                cause = "an hour in another time zone needs a date"
                raise CellError(self._code or self._times.hour, cause)
            return datetime.combine(day, time(), PACIFIC)
        if not own_name:
            if heading_zone and heading_zone.tz not in (zone.tz, zone.wall_clock):
                cause = f"its row says {zone.name}, but its column says {heading_zone.name}"
                raise CellError(self._code or self._times.hour, cause)
            self._table.ledger.add_note(f"The times were read as {zone.name}.")
        # On the day that the clocks change, both PST and PDT are in season.
        if all(zone.is_out_of_season(datetime.combine(day, at)) for at in (time(), time(23))):
            zone = self._table.parser.as_meant(zone, datetime.combine(day, time(12)))
        return datetime.combine(day, time(), zone.tz)


def column_of(table: RawTable, code: str) -> int | None:
    """Return the index of the column with this code, or None if the table has none."""
    return table.columns[code][0] if code in table.columns else None


def zone_in_headings(table: RawTable, codes: Sequence[str]) -> Zone | None:
    """Return the zone that the first of these columns to name one has in its heading."""
    zones = (table.qualifiers[code].zone for code in codes if code in table.columns)
    return next((zone for zone in zones if zone), None)


@lru_cache(_MOST_TIMES_OF_DAY)
def _parse_time_of_day(text: str) -> tuple[timedelta, str] | None:
    """Return the time since midnight and any zone's name in such as '6:15 PM PDT', or else None."""
    with suppress(ValueError):
        clock = parse_datetime(f"{_ANY_DAY} {text}", Conventions())
        return clock - datetime.combine(_ANY_DAY, time(), clock.tzinfo), clock.tzname() or ""
    return None


def _bare_time_of_day(raw: Any) -> timedelta | None:
    """Return the time since midnight for a cell with no date, such as 18:15, 1815, 6 PM or 0.75."""
    if (hour := clock_hour(raw)) is not None:
        return timedelta(hours=hour)
    if isinstance(raw, datetime):  # A spreadsheet puts a time of day on its first date.
        raw = raw.time() if raw.year < 1905 else ""
    if isinstance(raw, timedelta):
        return timedelta(seconds=round(raw.total_seconds())) if raw.days == 0 else None
    text = as_text(raw).strip()
    if re.fullmatch(r"0(\.\d+)?", text):
        return timedelta(seconds=round(float(text) * 86_400))
    if military := _MILITARY_TIME.fullmatch(text):
        text = f"{military[1]}:{military[2]}"
    parsed = _parse_time_of_day(text) if ":" in text[:3] else None
    return parsed[0] if parsed else None
