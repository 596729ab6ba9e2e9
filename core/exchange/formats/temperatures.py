"""Forecasts and observations: a pasted column, a table, Open-Meteo, or NOAA's LCD."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta, timezone
from decimal import Decimal
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

from core.exchange.formats.cards.layout import HE
from core.exchange.formats.clipboard import block_from_text
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.delimited import read_delimited
from core.exchange.reading.files import read_sheets
from core.exchange.reading.layout import Header, Layout, find_header
from core.exchange.reading.problems import Reading
from core.exchange.reading.sheet import Sheet
from core.exchange.reading.table import Row, Table
from core.exchange.reading.values import as_text, match_key
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.forecast import HOTTEST_CELSIUS, Forecast, Scale, Temperature

_NOAA = "HourlyDryBulbTemperature"
_NAMES = ("Temp", "TEMP_F", "TEMP_C", "temperature_2m", "Temperature F", "Temperature C", _NOAA)
_DEGREES = Field(
    "TEMPERATURE", "Temperature", aliases=_NAMES, name="degrees", kind=Kind.TEXT, blank=""
)
_NUMBER = replace(_DEGREES, kind=Kind.NUMBER, blank=None)
_TIME = Field(
    "TIME",
    "Time",
    aliases=("Date", "Trade date", "Date time", "Timestamp"),
    name="clock",
    kind=Kind.INSTANT,
)
_STATION = replace(RES_ID, code="STATION", label="Station", aliases=())
FORECAST_LAYOUT = Layout(
    "FORECAST",
    "a table of temperatures",
    [_DEGREES, _TIME, HE, RES_ID, _STATION],
    needs=[[_DEGREES.code]],
    telltales=[_DEGREES.code, *_NAMES],
)
_SCALE = re.compile(r"(?:^|[^a-z])(?:deg\s*)?(f|c)(?:ahrenheit|elsius)?[)\]]?$")
_SUFFIX = re.compile(r"(?<=\d)\s*(s|[°º]?\s*[fc]?)$", re.IGNORECASE)  # NOAA's s is for 'suspect'
_MISSING = ("", "M", "*", "NaN")
_PASTED = "The pasted text"


def forecast_from_file(path: Path) -> Forecast:
    sheets = [sheet for sheet in read_sheets(path) if sheet.row_count] or read_sheets(path)
    if not sheets:
        raise InputError(f"{path.name} holds no table.")
    return _read(next((s for s in sheets if find_header(s, [FORECAST_LAYOUT])), sheets[0]))


def forecast_from_text(text: str) -> Forecast:
    is_csv = "\t" not in text and re.search(r"[^\d\s],|,[^\d]|:\d\d,|;", text)
    if is_csv:
        return _read(read_delimited(_PASTED, text.encode(errors="replace")))
    block = block_from_text(text)
    return _read(Sheet(_PASTED, "", partial(iter, block), len(block)))


def _read(sheet: Sheet) -> Forecast:
    header = find_header(sheet, [FORECAST_LAYOUT])
    sheet, header = (sheet, header) if header else _with_a_header(sheet)
    table = Table(sheet, header, reading := Reading(lambda *_: None), texts_are_numbers=True)
    heading = as_text(header.cells[table.columns[_DEGREES.code][0]])
    is_noaa = match_key(heading) == match_key(_NOAA)
    is_bare = len(table.columns) == 1
    readings, scales = [], {_scale_in(heading)}

    def add(row: Row) -> None:
        written = row[_DEGREES.code]
        if written in _MISSING and not is_bare:
            return
        degrees: Decimal = table.parse(_DEGREES.code, _NUMBER, _SUFFIX.sub("", written))
        if row[HE.code] is None and not is_bare:
            row.needed(_TIME.code if _TIME.code in row else HE.code)
        readings.append(Temperature(degrees, row[_TIME.code], row[HE.code], row[RES_ID.code]))
        scales.add(_scale_in(written))
        if is_noaa and row[_STATION.code]:  # version 1 numbers its stations, and is in °F
            scales.add(Scale.CELSIUS if row[_STATION.code][0].isalpha() else Scale.FAHRENHEIT)

    table.for_each_row(add)
    reading.stop_if_refused()
    if not readings:
        raise InputError(f"{sheet} holds no temperatures.")
    stated = {each for each in scales if each}
    if len(stated) > 1:
        raise InputError(f"{sheet} has both °F and °C. Give it in one.")
    is_too_hot = max(each.degrees for each in readings) > HOTTEST_CELSIUS
    scale = stated.pop() if stated else Scale.FAHRENHEIT if is_too_hot else None
    return Forecast(readings, scale, _stated_offset(sheet, header), is_noaa)


def _with_a_header(sheet: Sheet) -> tuple[Sheet, Header]:
    """For values alone, down or across, perhaps with their hours or times beside them."""
    rows = [[as_text(cell).strip() for cell in row] for row in islice(sheet.rows(), 10_000)]
    rows = [row for row in rows if any(row)]
    if 0 < len(rows) <= 2 < len(rows[0]):
        rows = [list(each) for each in zip(*rows, strict=False)]
    width = len(rows[0]) if rows else 0
    if width not in (1, 2):
        raise InputError(
            f"{sheet} is not a column of temperatures, nor a table with a column Temperature."
        )
    title = rows.pop(0)[-1] if not re.search(r"\d", rows[0][-1]) else ""
    scale = _scale_in(title)
    by_hour = all(re.fullmatch(r"(?i)(he)?\s*\d{1,2}", row[0]) for row in rows)
    rows.insert(
        0, [HE.code if by_hour else _TIME.code] * (width - 1) + [f"Temp {scale or ''}".strip()]
    )
    return replace(sheet, rows=partial(iter, rows)), Header(FORECAST_LAYOUT, 0, rows[0])


def _scale_in(text: str) -> Scale | None:
    found = _SCALE.search(text.strip().lower())
    return Scale(found[1].upper()) if found else None


def _stated_offset(sheet: Sheet, header: Header) -> timezone | None:
    """Open-Meteo's metadata gives one offset for the whole file."""
    above: list[Sequence[Any]] = list(islice(sheet.rows(), header.row))
    for names, values in pairwise(above):
        for name, value in zip(names, values, strict=False):
            seconds = as_text(value).strip()
            if name == "utc_offset_seconds" and re.fullmatch(r"-?[0-5]?\d{1,4}", seconds):
                return timezone(timedelta(seconds=int(seconds)))
    return None
