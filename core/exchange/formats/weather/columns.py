"""Finds the temperatures on a sheet, whatever they are headed, and the columns that say when."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from core.exchange.formats.cards.layout import HE
from core.exchange.formats.template.layout import RES_ID
from core.exchange.formats.weather.series import scale_in
from core.exchange.reading.layout import ROWS_SEARCHED, Header, Layout
from core.exchange.reading.margins import is_blank
from core.exchange.reading.sheet import Sheet, column_letters
from core.exchange.reading.units import without_unit
from core.exchange.reading.values import as_text, match_key
from core.model.errors import InputError
from core.model.fields import Field, Kind

NOAA = "HourlyDryBulbTemperature"
_NAMES = ("Temp", "TEMP_F", "TEMP_C", "temperature_2m", "Temperature F", "Temperature C", NOAA)
_TIMES = ("Date time", "Timestamp", "Start time", "Valid time", "Interval start", "Local time")
_SITES = ("Site", "Location", "location_id", "City", "Model", "Area", "Tag", "Tag name")


def _column(code: str, kind: Kind, *aliases: str) -> Field:
    return Field(code, code, aliases=aliases, name=code.lower(), kind=kind)


DEGREES = _column("TEMPERATURE", Kind.TEXT, *_NAMES)
DATE, TIME = _column("DATE", Kind.INSTANT, "Trade date"), _column("TIME", Kind.INSTANT, *_TIMES)
SCALE = _column("TEMPERATURE_UNIT", Kind.CODE, "Unit", "Units", "UOM")
STATION, SITE = _column("STATION", Kind.CODE), _column("SITE", Kind.CODE, *_SITES)
FORECAST_LAYOUT = Layout(
    "FORECAST",
    "a table of temperatures",
    [DEGREES, DATE, TIME, HE, SCALE, RES_ID, STATION, SITE],
    needs=[[DEGREES.code]],
    telltales=[],
    has_extras=True,
)
_WHEN = {DATE.code, TIME.code, HE.code}
_MODEL = re.compile(r"temperature_2m_(.+)")
_TEMPERATURE = re.compile(r"temp|(?<![a-z])amb|dry.?bulb|°", re.IGNORECASE)
_ANOTHER_KIND = re.compile(
    r"dew|wet|apparent|feels|chill|soil|surface|trend|press|humid|_\d{2,3}(m|hpa)"
    r"|(?<![a-z])(max|min|mean|high|low|daily|monthly|rh)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Columns:
    sheet: Sheet
    header: Header  # in which no column is the temperature
    temperatures: dict[int, str]  # each column's heading
    is_a_guess: bool = False

    def name_of(self, column: int) -> str:
        if [*self.temperatures.values()].count(self.temperatures[column]) > 1:
            above = [*islice(self.sheet.rows(), self.header.row)][-1:]
            over = "".join(as_text(cell) for row in above for cell in row[column : column + 1])
            return f"{over} (column {column_letters(column)})".strip()
        heading = without_unit(self.temperatures[column]).strip()
        is_unique = [without_unit(h).strip() for h in self.temperatures.values()].count(heading) < 2
        name = _MODEL.sub(r"\1", heading) if is_unique else self.temperatures[column]
        return name if len(self.temperatures) > 1 else ""


def find_columns(sheet: Sheet) -> Columns | None:
    """Of several tables under one another, such as Open-Meteo's sections, the longest."""
    found = [(end - start, _columns_in(sheet, start, end)) for start, end in _sections(sheet)]
    usable = [(not each.is_a_guess, length, each) for length, each in found if each]
    return max(usable, key=lambda each: each[:2])[2] if usable else None


def _sections(sheet: Sheet) -> Iterator[tuple[int, int]]:
    start, follows_blank = 0, False
    for index, cells in enumerate(sheet.rows()):
        if follows_blank and "time" in cells[:2]:
            yield start, index
            start = index
        follows_blank = not cells or (cells[0] == "" and is_blank(cells))
    yield start, sheet.row_count


def _columns_in(sheet: Sheet, start: int, end: int) -> Columns | None:
    section = replace(sheet, rows=lambda: islice(sheet.rows(), end))
    for index, cells in islice(enumerate(section.rows()), start, start + ROWS_SEARCHED):
        header = _one_of_each(Header(FORECAST_LAYOUT, index, sheet.as_written(index, cells)))
        if _WHEN.isdisjoint(header.codes):
            continue
        others = dict(header.unrecognised())
        named = {n: text for n, text, field in header.columns() if field is DEGREES}
        named |= {n: t for n, t in others.items() if _MODEL.match(t) and _is_temperature(t)}
        named = named or {n: text for n, text in others.items() if _is_temperature(text)}
        likely = {n: text for n, text in others.items() if match_key(text) == "VALUE"}
        if len(others) == 1:
            likely = {n: text for n, text in others.items() if _may_be_a_tag(text)}
        if columns := named or likely:
            return Columns(section, header.renamed(dict.fromkeys(columns, "")), columns, not named)
    return None


def _is_temperature(heading: str) -> bool:
    return bool(_TEMPERATURE.search(heading) and not _ANOTHER_KIND.search(heading))


def _may_be_a_tag(heading: str) -> bool:
    return bool(re.search("[A-Za-z]", heading) and not _ANOTHER_KIND.search(heading))


def _one_of_each(header: Header) -> Header:
    """A second column of times or of sites is left to tell rows apart, if it does."""
    seen, later = set(), {}
    for column, text, field in header.columns():
        if field in (TIME, SITE, SCALE) and field in seen:
            later[column] = f"{text} ({column + 1}) column"
        seen.add(field)
    return header.renamed(later)


def with_a_header(sheet: Sheet) -> Columns:
    """For values alone, down or across, perhaps with their hours or times beside them."""
    rows: list[Sequence[Any]] = [
        texts
        for row in islice(sheet.rows(), 10_000)
        if any(texts := [as_text(cell).strip() for cell in row])
    ]
    if 0 < len(rows) <= 2 < len(rows[0]):
        rows = list(zip(*rows, strict=False))
    width = len(rows[0]) if rows else 0
    title = rows.pop(0)[-1] if rows and re.search("[A-Za-z]{3}|^\\D*$", rows[0][-1]) else ""
    if width not in (1, 2) or _ANOTHER_KIND.search(title):
        raise InputError(
            f"{sheet} is not a column of temperatures, nor a table with hourly ones beside their "
            "times. Daily highs and lows are not enough."
        )
    by_hour = all(re.fullmatch(r"(?i)(he)?\s*\d{1,2}", row[0]) for row in rows)
    cells = [HE.code if by_hour else TIME.code] * (width - 1) + [""]
    headed = replace(sheet, rows=partial(iter, [cells, *rows]), row_count=len(rows) + 1)
    heading = f"Temp {scale_in(title) or ''}"
    return Columns(headed, Header(FORECAST_LAYOUT, 0, cells), {width - 1: heading})
