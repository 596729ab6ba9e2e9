"""This module reads a table of temperatures into a series for each column and each site."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import partial
from itertools import islice, pairwise, takewhile
from typing import Any, NamedTuple

from core.exchange.formats.cards.layout import HE
from core.exchange.formats.template.layout import RES_ID
from core.exchange.formats.weather.columns import (
    DATE,
    DEGREES,
    END,
    NOAA_HEADING,
    SCALE,
    SITE,
    STATION,
    TIME,
    TemperatureTable,
)
from core.exchange.formats.weather.series import (
    TemperatureSeries,
    believable_degrees,
    parse_scale,
    parse_utc_offset,
)
from core.exchange.reading.ambiguities import filled_down
from core.exchange.reading.headings import Edge, parse_heading
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.row_kinds import is_blank_row
from core.exchange.reading.table import Table
from core.exchange.reading.times import clock_hour
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.measurements import NoReadingError, NumberParser
from core.exchange.reading.timeseries.numbering import start_of_hour
from core.exchange.reading.timeseries.ordering import comes_twice
from core.exchange.reading.timeseries.stamps import StampParser
from core.exchange.reading.values import as_text, match_key
from core.model.fields import Field
from core.model.forecast import TemperatureReading, TemperatureScale
from core.model.trade_day import HOUR, PACIFIC, REPEATED_HE, hour_by_ending, today

# A number may be followed by a bare degree sign, or by NOAA's "s" for "suspect".
_NUMBER_SUFFIX = re.compile(r"(?<=\d)\s*[s°º]$", re.IGNORECASE)
_MOMENT = timedelta(seconds=1)
_TIMES = TimeColumns(date=DATE.code, hour=HE.code, zone=None)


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
        self._numbers = NumberParser(self._table, DEGREES.code)
        columns = self._table.columns
        time_code = END.code if END.code in columns and TIME.code not in columns else TIME.code
        self._times = StampParser(self._table, _TIMES, time_code)
        self._dates = StampParser(self._table, _TIMES, DATE.code)
        self._are_ends = time_code == END.code or any(
            self._table.qualifiers[code].edge is Edge.ENDING
            for code in (TIME.code, DATE.code)
            if code in columns
        )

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
        key_codes = {field.code for field in (DATE, TIME, END, HE, RES_ID)}
        key_columns = [
            column for code, (column, _) in self._table.columns.items() if code in key_codes
        ]
        key_columns += [
            column.position for column in self._table.qualifier_columns if column.is_zone
        ]
        for index, cells in rows:
            is_missing = not self._text(cells, DEGREES)
            if is_missing and not self._has_only_values:  # Among bare values a gap is an error.
                continue
            time_key = tuple(as_text(cells[column]).strip() for column in key_columns)
            try:
                reading = self._parse_reading(index, cells)
            except CellError as error:
                self._table.refuse_row(index, error)
            else:
                yield _TemperatureRow(index, cells, reading, time_key)

    def _parse_reading(self, index: int, cells: Sequence[Any]) -> TemperatureReading:
        """Return a row's reading.

        A bad temperature on a row that has a time matters only on its own day. There an error
        word is left out, and anything else is a fault. Any other bad cell raises CellError.
        """
        clock, ending = self._parse_clock_and_ending(cells)
        resource = self._text(cells, RES_ID)
        reading = partial(
            TemperatureReading,
            clock=clock,
            hour_ending=ending,
            resource=resource,
            is_end=self._are_ends,
        )
        try:
            return reading(self._parse_degrees(cells))
        except NoReadingError as error:
            if self._has_only_values:  # With no times, a gap would shift all that follows.
                raise CellError(DEGREES.code, str(error)) from error
            cause = f"{self._table.cell_name(index, DEGREES.code)}: {error}."
            return reading(Decimal(0), error=cause, is_left_out=True)
        except CellError as error:
            if clock is None:
                raise
            return reading(
                Decimal(0), error=f"{self._table.cell_name(index, error.code)}: {error}."
            )

    def _parse_degrees(self, cells: Sequence[Any]) -> Decimal:
        raw = self._raw(cells, DEGREES)
        if isinstance(raw, str):
            raw = _NUMBER_SUFFIX.sub("", raw.strip())
        degrees, unit = self._numbers.parse(raw)
        if degrees is None:
            raise CellError(DEGREES.code, "it is blank")
        if unit and not parse_scale(unit):
            raise CellError(DEGREES.code, f"'{raw}' is not a temperature")
        return believable_degrees(degrees)

    def _parse_clock_and_ending(self, cells: Sequence[Any]) -> tuple[datetime | None, int | None]:
        """Return a row's date and time, and its hour ending. Either or both may be None.

        With an hour ending, only the date counts. A time with no date becomes an hour ending.
        """
        raw_hour = self._raw(cells, HE)
        ending = None if raw_hour == "" else self._table.parse_cell(HE.code, HE, raw_hour)
        dated = self._dates.parse(cells)
        since_midnight = None if dated else self._times.time_of_day(cells)
        if since_midnight is not None:
            hour = (since_midnight - _MOMENT if self._are_ends else since_midnight) // HOUR
            return self._in_its_zone(cells, None, ending or hour % 24 + 1)
        clock = self._times.parse(cells)
        if ending:
            return self._in_its_zone(cells, dated or clock, ending)
        if not (clock or dated or self._has_only_values):
            codes = (TIME.code, END.code, DATE.code, HE.code, DEGREES.code)
            blank_code = next(code for code in codes if code in self._table.columns)
            raise CellError(blank_code, "it is blank, and so the reading has no time")
        return clock or dated, None

    def _in_its_zone(
        self, cells: Sequence[Any], dated: datetime | None, ending: int
    ) -> tuple[datetime | None, int | None]:
        """Return a Pacific date and hour ending as they are, and another zone's as an instant."""
        zone = self._times.midnight(cells, dated.date() if dated else today()).tzinfo
        if zone is None or zone is PACIFIC:
            return dated, ending
        start = start_of_hour(dated.date(), ending, zone) if dated else None
        if start is None:
            code = HE.code if HE.code in self._table.columns else TIME.code
            raise CellError(code, "an hour in another time zone needs a date that has that hour")
        return datetime.fromtimestamp(start, UTC) + (HOUR if self._are_ends else timedelta()), None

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
        self, name: str, zone: tzinfo | None, rows: Sequence[_TemperatureRow]
    ) -> TemperatureSeries:
        """Return the rows as a series, with every scale that they state and any warnings."""
        readings, notes = self._last_reading_at_each_time(rows)
        if self._is_a_guess:
            notes.append(f"Column {self._heading} was taken for the temperature.")
        # A forecast takes no answers, so the advice on how to give one is left off.
        notes += [
            finding.message.partition(" A command can say otherwise")[0]
            for finding in self._import_state.findings()
        ]
        # A heading's zone is kept apart from the times, so that the user can choose another.
        if heading_zone := self._times.heading_zone or self._dates.heading_zone:
            zone = heading_zone.tz
            readings = [_without_zone(reading, zone) for reading in readings]
        return TemperatureSeries(
            name,
            sheet=self._table.sheet.name,
            zone=zone,
            keeps_standard_time=self._is_noaa,
            readings=readings,
            scales=self._stated_scales(rows),
            notes=notes,
            is_zone_in_doubt=bool(heading_zone)
            and any(question.topic == "zone" for question in self._import_state.questions.values()),
        )

    def _last_reading_at_each_time(
        self, rows: Sequence[_TemperatureRow]
    ) -> tuple[list[TemperatureReading], list[str]]:
        """Return the readings, and a note about the first one that a later row overruled.

        A time that autumn repeats may come twice. Bare values and NOAA's rows are all kept.
        """
        rows_by_time: dict[object, _TemperatureRow] = {}
        notes: list[str] = []
        endings = [row.reading.hour_ending or 0 for row in rows]
        steps = [later - earlier for earlier, later in pairwise(endings)]
        runs_backwards = steps.count(-1) > steps.count(1)
        for row in rows:
            key: object = row.row_index if self._has_only_values or self._is_noaa else row.time_key
            if key in rows_by_time and _may_come_twice(row.reading):
                if row.reading.hour_ending and runs_backwards:
                    rows_by_time[key] = _as_repeated_hour(rows_by_time[key])
                elif row.reading.hour_ending:
                    row = _as_repeated_hour(row)
                key = (key, 2)
            earlier = rows_by_time.get(key)
            if earlier and earlier.reading != row.reading and not notes:
                first = self._table.describe_cell(earlier.row_index, DEGREES.code)
                second = self._table.describe_cell(row.row_index, DEGREES.code)
                notes.append(f"{first}, but {second}. Later rows were taken.")
            rows_by_time[key] = row
        return [row.reading for row in rows_by_time.values()], notes

    def _stated_scales(self, rows: Sequence[_TemperatureRow]) -> set[TemperatureScale | None]:
        """Return the scales in the heading and the rows, and that of a NOAA file's version."""
        scales = {
            parse_scale(self._heading),
            parse_scale(self._table.qualifiers[DEGREES.code].unit),
        }
        scales.add(parse_scale(parse_heading(self._heading).unit))
        texts = {self._text(row.cells, field) for row in rows for field in (DEGREES, SCALE)}
        scales |= {parse_scale(text) for text in texts}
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
        if field.code not in self._table.columns:
            return ""
        return as_text(self._raw(cells, field)).strip()


def _without_zone(reading: TemperatureReading, zone: tzinfo) -> TemperatureReading:
    """Return the reading with a bare clock time, if its time is in this zone."""
    if reading.clock is None or reading.clock.tzinfo is not zone:
        return reading
    return replace(reading, clock=reading.clock.replace(tzinfo=None))


def _as_repeated_hour(row: _TemperatureRow) -> _TemperatureRow:
    return row._replace(reading=replace(row.reading, hour_ending=REPEATED_HE))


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
    return clock is not None and comes_twice(clock)


def _join_words(*texts: str) -> str:
    """Join the texts that are not blank with spaces."""
    return " ".join(text for text in texts if text)
