"""This module reads a table of temperatures into a series for each column and each site."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timezone
from decimal import Decimal
from itertools import islice, pairwise, takewhile
from typing import Any, NamedTuple

from core.exchange.formats.cards.layout import HE
from core.exchange.formats.template.layout import RES_ID
from core.exchange.formats.weather.columns import (
    DATE,
    DEGREES,
    NOAA_HEADING,
    SCALE,
    SITE,
    STATION,
    TIME,
    TemperatureTable,
)
from core.exchange.formats.weather.series import (
    TemperatureSeries,
    parse_scale,
    parse_unix_time,
    parse_utc_offset,
)
from core.exchange.reading.ambiguities import filled_down
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.row_kinds import is_blank_row
from core.exchange.reading.table import Table
from core.exchange.reading.times import clock_hour
from core.exchange.reading.values import as_text, match_key
from core.model.fields import Field, FieldKind
from core.model.forecast import TemperatureReading, TemperatureScale
from core.model.trade_day import REPEATED_HE, hour_by_ending, pacific_instants

_DEGREES_AS_NUMBER = replace(DEGREES, kind=FieldKind.NUMBER)
# A number may be followed by its scale, or by NOAA's "s" for "suspect".
_NUMBER_SUFFIX = re.compile(r"(?<=\d)\s*(s|[°º]?\s*[fc]?)$", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?\s*([ap]m)?", re.IGNORECASE)
_MISSING_VALUES = ("", "m", "*", "nan")
_PLACEHOLDER_DATE = "2001-01-01"  # It lets a time of day be parsed when the row has no date.


class _TemperatureRow(NamedTuple):
    """A temperature row is one row of the sheet, with the reading that it gives."""

    row_index: int
    cells: Sequence[Any]
    reading: TemperatureReading
    time_key: object  # its date, time, hour and resource, as they are written


def series_in_table(table: TemperatureTable) -> Iterator[TemperatureSeries]:
    """Yield a series for each site in each of a table's columns of temperatures."""
    for column in table.headings_by_column:
        yield from _TemperatureColumnReader(table, column).read_series()


class _TemperatureColumnReader:
    """This reader parses one column of temperatures, and splits its rows into series."""

    def __init__(self, source: TemperatureTable, column: int) -> None:
        self._heading = source.headings_by_column[column]
        self._column_name = source.series_name(column)
        self._is_a_guess = source.is_a_guess
        self._import_state = ReadingState()  # It gathers this column's errors and warnings.
        header = source.header.with_headings({column: DEGREES.code})
        self._table = Table(source.sheet, header, self._import_state, texts_are_numbers=True)
        self._is_noaa = match_key(self._heading) == match_key(NOAA_HEADING)
        self._has_only_values = len(self._table.columns) == 1

    def read_series(self) -> Iterator[TemperatureSeries]:
        """Yield the column's series, or raise InputError if any row cannot be read.

        Rows are split by their station and site, and then further wherever times repeat.
        """
        rows_by_site: dict[str, list[_TemperatureRow]] = {}
        for row in self._parse_rows():
            site = _join_words(self._text(row.cells, STATION), self._text(row.cells, SITE))
            rows_by_site.setdefault(site, []).append(row)
        self._import_state.raise_if_problems()
        for site, site_rows in rows_by_site.items():
            zone, coordinates = self._zone_and_coordinates(site)
            site_name = f"{site}{coordinates}" if len(rows_by_site) > 1 else ""
            for group_name, rows in self._split_where_times_repeat(site_rows).items():
                name = _join_words(site_name, group_name, self._column_name)
                yield self._build_series(name, zone, rows)

    def _parse_rows(self) -> Iterator[_TemperatureRow]:
        """Yield each row that has a temperature. One that cannot be read is recorded as refused."""
        rows = list(self._table.data_rows())
        for field in (STATION, SITE):  # Either may be written only on the first of its rows.
            if field.code in self._table.columns:
                column, _ = self._table.columns[field.code]
                rows = list(filled_down(rows, column))
        if rows:
            _, first_cells = rows[0]
            if clock_hour(self._raw(first_cells, HE)) == 0:  # Hours from 00:00 are beginnings.
                self._import_state.answers = {"times": "beginning"}
        for index, cells in rows:
            is_missing = self._text(cells, DEGREES).lower() in _MISSING_VALUES
            if is_missing and not self._has_only_values:  # Among bare values a gap is an error.
                continue
            time_key = tuple(self._text(cells, field) for field in (DATE, TIME, HE, RES_ID))
            try:
                reading = self._parse_reading(index, cells)
            except CellError as error:
                self._table.refuse_row(index, error)
            else:
                yield _TemperatureRow(index, cells, reading, time_key)

    def _parse_reading(self, index: int, cells: Sequence[Any]) -> TemperatureReading:
        """Return a row's reading.

        A bad temperature on a dated row becomes a fault, which matters only on its own day. Any
        other bad cell raises CellError.
        """
        clock, ending = self._parse_clock_and_ending(cells)
        resource = self._text(cells, RES_ID)
        try:
            degrees = self._parse_degrees(cells)
        except CellError as error:
            if clock is None:
                raise
            fault = f"{self._table.cell_name(index, error.code)}: {error}."
            return TemperatureReading(Decimal(0), clock, ending, resource, fault)
        return TemperatureReading(degrees, clock, ending, resource)

    def _parse_degrees(self, cells: Sequence[Any]) -> Decimal:
        raw = self._raw(cells, DEGREES)
        if isinstance(raw, str):
            raw = _NUMBER_SUFFIX.sub("", raw.strip())
        degrees: Decimal | None = self._table.parse_cell(DEGREES.code, _DEGREES_AS_NUMBER, raw)
        if degrees is None:
            raise CellError(DEGREES.code, "it is blank")
        return degrees

    def _parse_clock_and_ending(self, cells: Sequence[Any]) -> tuple[datetime | None, int | None]:
        """Return a row's date and time, and its hour ending. Either or both may be None.

        With an hour ending, only the date counts. A time with no date becomes an hour ending.
        """
        ending = self._table.parse_cell(HE.code, HE, self._raw(cells, HE))
        day = self._parse_datetime(cells, DATE)
        time_text = self._time_text(cells)
        if _TIME_OF_DAY.fullmatch(time_text):
            date_text = day.date() if day else _PLACEHOLDER_DATE
            clock = self._table.parse_cell(TIME.code, TIME, f"{date_text} {time_text}")
            if ending:
                return day, ending
            if day:
                return clock, None
            return None, clock.hour + 1
        if not (ending or time_text or day or self._has_only_values):
            codes = (TIME.code, DATE.code, HE.code, DEGREES.code)
            blank_code = next(code for code in codes if code in self._table.columns)
            raise CellError(blank_code, "it is blank, and so the reading has no time")
        clock = self._parse_datetime(cells, TIME)
        if ending:
            return day or clock, ending
        return clock or day, None

    def _time_text(self, cells: Sequence[Any]) -> str:
        """Return a row's TIME cell as text, with a time of day written as hours and minutes."""
        raw = self._raw(cells, TIME)
        if isinstance(raw, time):
            return f"{raw:%H:%M}"
        if (hour := clock_hour(raw)) is not None:
            return f"{hour}:00"
        return self._text(cells, TIME)

    def _parse_datetime(self, cells: Sequence[Any], field: Field) -> datetime | None:
        """Return a cell's date and time, which may be a Unix time, or None if it is blank."""
        unix_time = parse_unix_time(self._text(cells, field))
        return unix_time or self._table.parse_cell(field.code, field, self._raw(cells, field))

    def _split_where_times_repeat(
        self, rows: list[_TemperatureRow]
    ) -> dict[str, list[_TemperatureRow]]:
        """Split one site's rows into named groups, if repeated times show that there are several.

        They are split by the unrecognised column with the fewest values that tells the repeats
        apart. Failing that, if most times repeat, they may be tables stacked under one another.
        Rows that are not split are returned under the name "".
        """
        if self._is_noaa or self._has_only_values:
            return {"": rows}
        repeats = _rows_with_repeated_times(rows)
        splits = [
            _group_by_column(rows, column)
            for column, _ in self._table.header.unrecognised_columns()
            if _column_tells_apart(repeats, column)
        ]
        if splits:
            return min(splits, key=len)
        if len(rows) > 4 and len(repeats) > len(rows) / 2:
            return self._split_stacked_tables(rows)
        return {"": rows}

    def _split_stacked_tables(
        self, rows: list[_TemperatureRow]
    ) -> dict[str, list[_TemperatureRow]]:
        """Split rows into tables, each from where the first time comes again, by their titles."""
        starts = [position for position, row in enumerate(rows) if row.time_key == rows[0].time_key]
        has_adjacent_starts = any(later - earlier < 2 for earlier, later in pairwise(starts))
        if len(starts) == 1 or has_adjacent_starts:
            return {"": rows}
        return {
            self._stacked_table_name(rows[start].row_index): rows[start:end]
            for start, end in pairwise([*starts, len(rows)])
        }

    def _stacked_table_name(self, first_index: int) -> str:
        """Name a table by any lone title in the two rows above its data, and by its first row."""
        titles = []
        for row in islice(self._table.sheet.rows(), max(0, first_index - 2), first_index):
            texts = [text for cell in row if (text := as_text(cell).strip())]
            if len(texts) == 1:
                titles.append(texts[0])
        return _join_words(*titles, f"(row {first_index + 1} on)")

    def _build_series(
        self, name: str, zone: timezone | None, rows: Sequence[_TemperatureRow]
    ) -> TemperatureSeries:
        """Return the rows as a series, with every scale that they state and any warnings."""
        readings, notes = self._last_reading_at_each_time(rows)
        if self._is_a_guess:
            notes.append(f"Column {self._heading} was taken for the temperature.")
        notes += [finding.message for finding in self._import_state.findings()]
        return TemperatureSeries(
            name,
            sheet=self._table.sheet.name,
            zone=zone,
            keeps_standard_time=self._is_noaa,
            readings=readings,
            scales=self._stated_scales(rows),
            notes=notes,
        )

    def _last_reading_at_each_time(
        self, rows: Sequence[_TemperatureRow]
    ) -> tuple[list[TemperatureReading], list[str]]:
        """Return the readings, and a note about the first one that a later row overruled.

        A time that autumn repeats may come twice. Bare values and NOAA's rows are all kept.
        """
        rows_by_time: dict[object, _TemperatureRow] = {}
        notes: list[str] = []
        for row in rows:
            key: object = row.row_index if self._has_only_values or self._is_noaa else row.time_key
            if key in rows_by_time and _may_come_twice(row.reading):
                key = (key, 2)
                if row.reading.hour_ending:
                    row = row._replace(reading=replace(row.reading, hour_ending=REPEATED_HE))
            earlier = rows_by_time.get(key)
            if earlier and earlier.reading != row.reading and not notes:
                first = self._table.describe_cell(earlier.row_index, DEGREES.code)
                second = self._table.describe_cell(row.row_index, DEGREES.code)
                notes.append(f"{first}, but {second}. Later rows were taken.")
            rows_by_time[key] = row
        return [row.reading for row in rows_by_time.values()], notes

    def _stated_scales(self, rows: Sequence[_TemperatureRow]) -> set[TemperatureScale | None]:
        """Return the scales in the heading and the rows, and that of a NOAA file's version."""
        scales = {parse_scale(self._heading)}
        for row in rows:
            scales.add(parse_scale(self._text(row.cells, DEGREES)))
            scales.add(parse_scale(self._text(row.cells, SCALE)))
        if self._is_noaa and (station := self._text(rows[0].cells, STATION)):
            # Version 1 numbers its stations, and is in °F. Version 2 is in °C.
            scales.add(
                TemperatureScale.CELSIUS if station[0].isalpha() else TemperatureScale.FAHRENHEIT
            )
        return scales

    def _zone_and_coordinates(self, site: str) -> tuple[timezone | None, str]:
        """Return a site's zone, and text such as " (34, -118)", if Open-Meteo gives them.

        It does so in a small table above the temperatures.
        """
        rows_above = islice(self._table.sheet.rows(), self._table.header.row)
        # Finding the headings leaves the iterator at the rows under them.
        headings = next((row for row in rows_above if "utc_offset_seconds" in row), ())
        for cells in takewhile(lambda row: not is_blank_row(row), rows_above):
            texts = [as_text(cell).strip() for cell in cells]
            metadata = dict(zip(headings, texts, strict=False))
            if metadata.get("location_id", site) == site:
                coordinates = f" ({metadata.get('latitude')}, {metadata.get('longitude')})"
                return parse_utc_offset(metadata.get("utc_offset_seconds")), coordinates
        return None, ""

    def _raw(self, cells: Sequence[Any], field: Field) -> Any:
        """Return a row's unparsed cell for a field, or "" if the table has no such column."""
        if field.code not in self._table.columns:
            return ""
        column, _ = self._table.columns[field.code]
        return cells[column]

    def _text(self, cells: Sequence[Any], field: Field) -> str:
        """Return a row's cell for a field as stripped text."""
        return as_text(self._raw(cells, field)).strip()


def _rows_with_repeated_times(rows: Sequence[_TemperatureRow]) -> list[_TemperatureRow]:
    """Return the rows whose time comes more often than the clocks can explain."""
    counts = Counter(row.time_key for row in rows)
    repeats = []
    for row in rows:
        most_expected = 2 if _may_come_twice(row.reading) else 1
        if counts[row.time_key] > most_expected:
            repeats.append(row)
    return repeats


def _column_tells_apart(rows: Sequence[_TemperatureRow], column: int) -> bool:
    """Return whether any rows with the same time differ in this column."""
    times = {row.time_key for row in rows}
    times_with_cells = {(row.time_key, row.cells[column]) for row in rows}
    return len(times_with_cells) > len(times)


def _group_by_column(
    rows: Sequence[_TemperatureRow], column: int
) -> dict[str, list[_TemperatureRow]]:
    """Return the rows by their text in one column."""
    groups: dict[str, list[_TemperatureRow]] = {}
    for row in rows:
        groups.setdefault(as_text(row.cells[column]).strip() or "blank", []).append(row)
    return groups


def _may_come_twice(reading: TemperatureReading) -> bool:
    """Return whether a reading is in the hour that autumn repeats, or is an HE2 with no date."""
    clock = reading.clock
    if reading.hour_ending:
        if reading.hour_ending != 2:
            return False
        return clock is None or hour_by_ending(clock.date(), REPEATED_HE) is not None
    return clock is not None and not clock.tzinfo and len(pacific_instants(clock)) > 1


def _join_words(*texts: str) -> str:
    """Join the texts that are not blank with spaces."""
    return " ".join(text for text in texts if text)
