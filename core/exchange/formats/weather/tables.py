"""The readings in a table of temperatures, each in the series of its site."""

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
    NOAA,
    SCALE,
    SITE,
    STATION,
    TIME,
    Columns,
)
from core.exchange.formats.weather.series import Series, scale_in, unix_time, utc_offset
from core.exchange.reading.margins import is_blank
from core.exchange.reading.problems import CellError, Reading
from core.exchange.reading.table import Table
from core.exchange.reading.times import clock_hour
from core.exchange.reading.unsaid import filled_down
from core.exchange.reading.values import as_text, match_key
from core.model.fields import Field, Kind
from core.model.forecast import Scale, Temperature
from core.model.trade_day import REPEATED_HE, hour_named, instants_at

_NUMBER = replace(DEGREES, kind=Kind.NUMBER)
_SUFFIX = re.compile(r"(?<=\d)\s*(s|[°º]?\s*[fc]?)$", re.IGNORECASE)  # NOAA's s is for 'suspect'
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?\s*([ap]m)?", re.IGNORECASE)
_MISSING = ("", "m", "*", "nan")
_ANY_DAY = "2001-01-01"


class _Row(NamedTuple):
    number: int
    cells: Sequence[Any]
    reading: Temperature
    when: object  # as written


def series_in_table(found: Columns) -> Iterator[Series]:
    for column in found.temperatures:
        yield from _Column(found, column).series()


class _Column:
    def __init__(self, found: Columns, column: int) -> None:
        self._found, self._heading = found, found.temperatures[column]
        self._name, self._reading = found.name_of(column), Reading()
        header = found.header.renamed({column: DEGREES.code})
        self._table = Table(found.sheet, header, self._reading, texts_are_numbers=True)
        self._is_noaa = match_key(self._heading) == match_key(NOAA)
        self._is_bare = len(self._table.columns) == 1

    def series(self) -> Iterator[Series]:
        sites: dict[str, list[_Row]] = {}
        for row in self._rows():
            site = " ".join(filter(None, (self._text(row.cells, f) for f in (STATION, SITE))))
            sites.setdefault(site, []).append(row)
        self._reading.stop_if_refused()
        for site, rows in sites.items():
            zone, place = self._metadata(site)
            for other, own in self._told_apart(rows).items():
                names = (f"{site}{place}" * (len(sites) > 1), other, self._name)
                name = " ".join(filter(None, names))
                yield self._filled(Series(name, self._table.sheet.name, zone, self._is_noaa), own)

    def _rows(self) -> Iterator[_Row]:
        rows = list(self._table.data_rows())
        for code in (each.code for each in (STATION, SITE) if each.code in self._table.columns):
            rows = list(filled_down(rows, self._table.columns[code][0]))
        if rows and clock_hour(self._raw(rows[0][1], HE)) == 0:
            self._reading.answers = {"times": "beginning"}
        for index, cells in rows:
            if self._text(cells, DEGREES).lower() in _MISSING and not self._is_bare:
                continue
            try:
                when = [self._text(cells, each) for each in (DATE, TIME, HE, RES_ID)]
                yield _Row(index, cells, self._temperature(index, cells), tuple(when))
            except CellError as error:
                self._table.refuse(index, error)

    def _temperature(self, index: int, cells: Sequence[Any]) -> Temperature:
        reading = Temperature(Decimal(0), *self._when(cells), self._text(cells, RES_ID))
        raw = self._raw(cells, DEGREES)
        try:
            number = _SUFFIX.sub("", raw.strip()) if isinstance(raw, str) else raw
            if (degrees := self._table.parse(DEGREES.code, _NUMBER, number)) is None:
                raise CellError(DEGREES.code, "it is blank")
        except CellError as error:
            if reading.clock is None:
                raise
            return replace(reading, fault=f"{self._table.where(index, error.code)}: {error}.")
        return replace(reading, degrees=degrees)

    def _when(self, cells: Sequence[Any]) -> tuple[datetime | None, int | None]:
        ending = self._table.parse(HE.code, HE, self._raw(cells, HE))
        day, written = self._clock(cells, DATE), self._text(cells, TIME)
        if isinstance(raw := self._raw(cells, TIME), time) or clock_hour(raw) is not None:
            written = f"{raw:%H:%M}" if isinstance(raw, time) else f"{clock_hour(raw)}:00"
        if _TIME_OF_DAY.fullmatch(written):
            clock = self._table.parse(
                TIME.code, TIME, f"{day.date() if day else _ANY_DAY} {written}"
            )
            if ending:
                return day, ending
            return (clock, None) if day else (None, clock.hour + 1)
        if not (ending or written or day or self._is_bare):
            blank = next(f for f in (TIME, DATE, HE, DEGREES) if f.code in self._table.columns)
            raise CellError(blank.code, "it is blank, and so the reading has no time")
        clock = self._clock(cells, TIME)
        return (day or clock, ending) if ending else (clock or day, None)

    def _clock(self, cells: Sequence[Any], field: Field) -> datetime | None:
        raw = self._raw(cells, field)
        return unix_time(as_text(raw).strip()) or self._table.parse(field.code, field, raw)

    def _told_apart(self, rows: Sequence[_Row]) -> dict[str, list[_Row]]:
        """Where times repeat, by the column with the fewest values that tells the rows apart."""
        counts = Counter(row.when for row in rows)
        repeats = [row for row in rows if counts[row.when] > 1 + _may_come_twice(row.reading)]
        splits = []
        for column, _ in self._table.header.unrecognised() if repeats else ():
            groups: dict[str, list[_Row]] = {}
            for row in rows:
                groups.setdefault(as_text(row.cells[column]).strip() or "blank", []).append(row)
            if len({(r.when, r.cells[column]) for r in repeats}) > len({r.when for r in repeats}):
                splits.append(groups)
        if self._is_noaa or self._is_bare or not (splits or len(repeats) > len(rows) / 2 > 2):
            return {"": [*rows]}
        return min(splits, key=len) if splits else self._stacked(rows)

    def _stacked(self, rows: Sequence[_Row]) -> dict[str, list[_Row]]:
        """Tables under one another, each from where the first time comes again."""
        starts = [n for n, row in enumerate(rows) if row.when == rows[0].when]
        if any(after - before < 2 for before, after in pairwise(starts)):
            return {"": [*rows]}
        blocks = [[*rows[start:end]] for start, end in pairwise([*starts, len(rows)])]
        return {self._title_over(each[0].number) * (len(blocks) > 1): each for each in blocks}

    def _title_over(self, first: int) -> str:
        above = islice(self._table.sheet.rows(), max(0, first - 2), first)
        texts = ([text for cell in row if (text := as_text(cell).strip())] for row in above)
        return "".join(f"{each[0]} " for each in texts if len(each) == 1) + f"(row {first + 1} on)"

    def _filled(self, series: Series, rows: Sequence[_Row]) -> Series:
        taken: dict[object, _Row] = {}
        for row in rows:
            key: object = row.number if self._is_bare or self._is_noaa else row.when
            if key in taken and _may_come_twice(row.reading):
                ending = row.reading.ending and REPEATED_HE
                key, row = (key, 2), row._replace(reading=replace(row.reading, ending=ending))
            if (earlier := taken.get(key)) and earlier.reading != row.reading and not series.notes:
                first, second = (self._table.quoted(r.number, DEGREES.code) for r in (earlier, row))
                series.notes.append(f"{first}, but {second}. Later rows were taken.")
            taken[key] = row
            series.scales |= {scale_in(self._text(row.cells, each)) for each in (DEGREES, SCALE)}
        series.readings = [row.reading for row in taken.values()]
        series.scales.add(scale_in(self._heading))
        if self._is_noaa and (station := self._text(rows[0].cells, STATION)):
            # Version 1 numbers its stations, and is in °F.
            series.scales.add(Scale.CELSIUS if station[0].isalpha() else Scale.FAHRENHEIT)
        if self._found.is_a_guess:
            series.notes.append(f"Column {self._heading} was taken for the temperature.")
        series.notes += (each.message for each in self._reading.findings())
        return series

    def _metadata(self, site: str) -> tuple[timezone | None, str]:
        """Open-Meteo gives each site's offset from UTC, and where it is, above the table."""
        above = islice(self._table.sheet.rows(), self._table.header.row)
        names = next((row for row in above if "utc_offset_seconds" in row), ())
        for values in takewhile(lambda row: not is_blank(row), above):
            said = {
                name: as_text(value).strip() for name, value in zip(names, values, strict=False)
            }
            if said.get("location_id", site) == site:
                place = f" ({said.get('latitude')}, {said.get('longitude')})"
                return utc_offset(said.get("utc_offset_seconds")), place
        return None, ""

    def _raw(self, cells: Sequence[Any], field: Field) -> Any:
        columns = self._table.columns
        return cells[columns[field.code][0]] if field.code in columns else ""

    def _text(self, cells: Sequence[Any], field: Field) -> str:
        return as_text(self._raw(cells, field)).strip()


def _may_come_twice(reading: Temperature) -> bool:
    clock = reading.clock
    if reading.ending:
        return reading.ending == 2 and bool(not clock or hour_named(clock.date(), REPEATED_HE))
    return bool(clock and not clock.tzinfo and instants_at(clock)[1:])
