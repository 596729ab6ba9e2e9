"""This module reads a table of temperatures into a series for each column and each site."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from itertools import islice, takewhile
from typing import NamedTuple

from core.exchange.formats.cards.layout import HE
from core.exchange.formats.template.layout import RES_ID
from core.exchange.formats.weather.columns import (
    DEGREES,
    NOAA_HEADING,
    SCALE,
    SITE,
    STATION,
    TemperatureTable,
    time_columns,
    with_timestamps,
)
from core.exchange.formats.weather.degrees import DegreesParser
from core.exchange.formats.weather.series import TemperatureSeries, parse_scale, parse_utc_offset
from core.exchange.formats.weather.splitting import series_names_by_row
from core.exchange.reading.ambiguities import NumberedRow, filled_down
from core.exchange.reading.headings import Edge, parse_heading
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.qualifier_columns import find_qualifier_columns
from core.exchange.reading.row_kinds import is_blank_row
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.reading.times import clock_hour
from core.exchange.reading.timeseries.columns import UNDATED
from core.exchange.reading.timeseries.measurements import Measure
from core.exchange.reading.timeseries.parsed_rows import ParsedRows
from core.exchange.reading.timeseries.reader import SeriesFormat, read_series
from core.exchange.reading.timeseries.series import Series
from core.exchange.reading.timeseries.stamps import column_of, zone_in_headings
from core.exchange.reading.values import as_text, match_key
from core.model.forecast import TemperatureReading, TemperatureScale
from core.model.trade_day import PACIFIC, REPEATED_HE, hour_at

_KEY_CODES = (STATION.code, SITE.code, RES_ID.code, SCALE.code)
_SECOND = timedelta(seconds=1)


class _SeriesKey(NamedTuple):
    """A key says whose temperatures some rows are. A forecast may have several resources'."""

    station: str
    site: str
    resource: str
    group: str = ""  # the name of one of a site's several series


def series_in_table(table: TemperatureTable) -> Iterator[TemperatureSeries]:
    """Yield a series for each site in each of a table's columns of temperatures."""
    for column in table.headings_by_column:
        yield from _TemperatureColumnReader(table, column).read()


class _TemperatureColumnReader:
    """This reader hands one column of temperatures to the time-series reader."""

    def __init__(self, source: TemperatureTable, column: int) -> None:
        self._heading = source.headings_by_column[column]
        self._column_name = source.series_name(column)
        self._is_a_guess = source.is_a_guess
        self._is_noaa = match_key(self._heading) == match_key(NOAA_HEADING)
        self._state = ReadingState()  # It gathers this column's errors and warnings.
        header = with_timestamps(source.sheet, source.header.with_headings({column: DEGREES.code}))
        qualifiers = {column.position for column in find_qualifier_columns(source.sheet, header)}
        self._spare_columns = [
            column for column, _ in header.unrecognised_columns() if column not in qualifiers
        ]
        # The spare columns split the rows here, so the table must not ask about them.
        header = header.with_headings(dict.fromkeys(self._spare_columns, ""))
        self._table = Table(source.sheet, header, self._state, texts_are_numbers=True)
        self._degrees = DegreesParser(self._table)
        self._sites = IdIndex()
        self._scales_by_key: dict[_SeriesKey, set[TemperatureScale | None]] = {}

    def read(self) -> list[TemperatureSeries]:
        """Return the column's series, or raise InputError if any row cannot be read."""
        if len(self._table.columns) == 1:
            return [self._read_bare_values()]
        times = time_columns(self._table, are_exact=self._is_noaa)
        self._answer_whether_hours_begin()
        measure = Measure(DEGREES.code, "", parse=self._degrees.parse)
        form = SeriesFormat(times, [measure], _KEY_CODES, self._key_of, regroup=self._regroup)
        series_by_key = read_series(self._table, form, self._filled_rows())
        self._state.raise_if_problems()

        notes = self._notes()
        heading_zone = zone_in_headings(self._table, times.codes)
        heading_tz = heading_zone.tz if heading_zone else None
        has_several_sites = len({(key.station, key.site) for key in series_by_key}) > 1
        by_name: dict[str, TemperatureSeries] = {}
        for key, series in series_by_key.items():
            site = _join_words(key.station, key.site)
            zone, coordinates = self._zone_and_coordinates(site)
            site_name = f"{site}{coordinates}" if has_several_sites else ""
            name = _join_words(site_name, key.group, self._column_name)
            if name not in by_name:
                by_name[name] = TemperatureSeries(
                    name,
                    self._table.sheet.name,
                    zone=heading_tz or zone,
                    keeps_standard_time=self._is_noaa,
                    notes=notes,
                    is_zone_in_doubt=bool(heading_zone) and self._is_zone_asked_about(),
                )
            readings = self._readings(series, key.resource, heading_tz)
            by_name[name].readings.extend(readings)
            by_name[name].scales |= self._stated_scales(key, series.rows)
        return list(by_name.values())

    def _read_bare_values(self) -> TemperatureSeries:
        """Return temperatures that have no times. A gap is refused, as it would shift the rest."""
        degrees_by_row = {
            row: self._degrees.parse(row, cells) for row, cells in self._table.data_rows()
        }
        for bad_cell in self._degrees.bad_cells.values():
            self._state.add_problem(bad_cell.message)
        self._state.raise_if_problems()
        return TemperatureSeries(
            "",
            self._table.sheet.name,
            readings=[TemperatureReading(value or Decimal(0)) for value in degrees_by_row.values()],
            scales=self._stated_scales(_SeriesKey("", "", ""), degrees_by_row),
            notes=self._notes(),
        )

    def _answer_whether_hours_begin(self) -> None:
        """Take hours that are written as times from 00:00 as beginnings, since nobody is asked."""
        if (column := column_of(self._table, HE.code)) is not None:
            for _, cells in islice(self._table.data_rows(), 1):
                if clock_hour(cells[column]) == 0:
                    self._state.answers = {"times": "beginning"}

    def _filled_rows(self) -> Iterator[NumberedRow]:
        """Return the rows that have a temperature. A site may be named only on its first row."""
        rows: Iterable[NumberedRow] = self._table.chosen_rows()
        for field in (STATION, SITE):
            rows = filled_down(rows, column_of(self._table, field.code))
        return (row for row in rows if not self._degrees.is_blank(row[1]))

    def _key_of(self, row: Row) -> _SeriesKey:
        """Return a row's key, with its site as first spelled, and record any scale it gives."""
        codes = [code for code in _KEY_CODES if code in self._table.columns]
        cells = dict(zip(codes, row.cells, strict=True))
        station, site, resource, unit = (
            as_text(cells.get(code, "")).strip() for code in _KEY_CODES
        )
        site = self._sites.find(site) or site
        self._sites.add(site)
        key = _SeriesKey(station, site, resource)
        self._scales_by_key.setdefault(key, set()).add(parse_scale(unit))
        return key

    def _regroup(self, parsed_by_key: dict[_SeriesKey, ParsedRows]) -> dict[_SeriesKey, ParsedRows]:
        """Split each site's rows further, if repeated times show that it has several series."""
        if self._is_noaa:  # Its stations send several kinds of report at one time.
            return parsed_by_key
        by_site: dict[tuple[str, str], dict[str, ParsedRows]] = {}
        for key, parsed in parsed_by_key.items():
            by_site.setdefault((key.station, key.site), {})[key.resource] = parsed
        regrouped = {}
        for (station, site), by_resource in by_site.items():
            names = series_names_by_row(self._table.sheet, self._spare_columns, by_resource)
            for resource, parsed in by_resource.items():
                for name, group in (parsed.split(names) if names else {"": parsed}).items():
                    regrouped[_SeriesKey(station, site, resource, name)] = group
        return regrouped

    def _readings(
        self, series: Series, resource: str, heading_zone: tzinfo | None
    ) -> Iterator[TemperatureReading]:
        """Yield a series' readings, and one that has only an error for each bad cell.

        A heading's zone is kept apart from the times, so that the user can choose another.
        """
        bad_cells = self._degrees.bad_cells
        are_ends = series.edge is Edge.ENDING and bool(series.clocks)
        goes_back = any(clock.fold for clock in series.clocks)
        clocks = series.clocks or (
            datetime.fromtimestamp(start, heading_zone or PACIFIC) for start in series.starts
        )
        columns = series.rows, clocks, series.starts, series.ends, series.values[DEGREES.code]
        for row, clock, start, end, degrees in zip(*columns, strict=True):
            if heading_zone and clock.tzinfo is heading_zone:
                clock = clock.replace(tzinfo=None)
            reading = TemperatureReading(
                degrees or Decimal(0), clock, None, resource, is_end=are_ends, seconds=end - start
            )
            if clock.year == UNDATED.year:
                reading = _for_any_day(reading, clock, goes_back)
            if row in bad_cells:
                message, is_left_out = bad_cells[row]
                yield reading._replace(error=message, is_left_out=is_left_out)
            if degrees is not None:
                yield reading

    def _notes(self) -> list[str]:
        """Return what was guessed or left out in reading the column."""
        notes = (
            [f"Column {self._heading} was taken for the temperature."] if self._is_a_guess else []
        )
        # A forecast takes no answers, so the advice on how to give one is left off.
        return notes + [
            finding.message.partition(" A command can say otherwise")[0]
            for finding in self._state.findings()
        ]

    def _is_zone_asked_about(self) -> bool:
        return any(question.topic == "zone" for question in self._state.questions.values())

    def _stated_scales(self, key: _SeriesKey, rows: Iterable[int]) -> set[TemperatureScale | None]:
        """Return the scales in the heading and in these rows, and that of a NOAA file's version."""
        units = self._table.qualifiers[DEGREES.code].unit, parse_heading(self._heading).unit
        scales = {parse_scale(text) for text in (self._heading, *units)}
        scales |= self._scales_by_key.get(key._replace(group=""), set())
        for scale, rows_in_scale in self._degrees.rows_by_scale.items():
            if not rows_in_scale.isdisjoint(rows):
                scales.add(scale)
        if self._is_noaa and key.station:
            # Version 1 numbers its stations, and is in °F. Version 2 is in °C.
            is_version_2 = key.station[0].isalpha()
            scales.add(TemperatureScale.CELSIUS if is_version_2 else TemperatureScale.FAHRENHEIT)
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


def _for_any_day(
    reading: TemperatureReading, clock: datetime, goes_back: bool
) -> TemperatureReading:
    """Return a reading that was written with no date, with an hour ending in place of its time."""
    instant = clock.replace(tzinfo=PACIFIC).astimezone(UTC)
    ending = hour_at(instant - _SECOND if reading.is_end else instant).ending
    if ending == REPEATED_HE and reading.is_end and not goes_back:  # 02:00 then ends HE2.
        ending = 2
    return reading._replace(clock=None, hour_ending=ending, is_end=False)


def _join_words(*texts: str) -> str:
    """Join the texts that are not blank with spaces."""
    return " ".join(text for text in texts if text)
