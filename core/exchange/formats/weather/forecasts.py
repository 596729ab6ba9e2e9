"""Temperatures from a file or the clipboard: a series for each site, model or tag that it has."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from core.exchange.formats.clipboard import block_from_text
from core.exchange.formats.weather.columns import find_columns, with_a_header
from core.exchange.formats.weather.series import Series, forecasts_of
from core.exchange.formats.weather.services import is_json, series_in_json
from core.exchange.formats.weather.tables import series_in_table
from core.exchange.reading.delimited import read_delimited
from core.exchange.reading.files import File, read_bytes, read_sheets
from core.exchange.reading.sheet import Sheet
from core.model.errors import InputError
from core.model.forecast import Forecast
from core.model.wording import first_few

_PASTED, _SITES_NAMED = "The pasted text", 12


def forecasts_from_file(path: File) -> dict[str, Forecast]:
    if is_json(data := read_bytes(path)):
        return forecasts_of(path.name, series_in_json(path.name, data))
    return _from_sheets(path.name, [sheet for sheet in read_sheets(path) if sheet.row_count])


def forecasts_from_text(text: str) -> dict[str, Forecast]:
    if is_json(data := text.encode(errors="replace")):
        return forecasts_of(_PASTED, series_in_json(_PASTED, data))
    if "\t" not in text and re.search(r"[^\d\s],|,[^\d]|:\d\d,|;", text):
        return _from_sheets(_PASTED, [read_delimited(_PASTED, data)])
    block = block_from_text(text)
    return _from_sheets(_PASTED, [Sheet(_PASTED, "", partial(iter, block), len(block))])


def forecast_from_file(path: File, site: str = "") -> Forecast:
    return _chosen(path.name, forecasts_from_file(path), site)


def forecast_from_text(text: str, site: str = "") -> Forecast:
    return _chosen(_PASTED, forecasts_from_text(text), site)


def sites_named(names: Collection[str], site: str) -> list[str]:
    """By the whole name, or by as much of it as tells it apart."""
    wanted = site.casefold()
    word = re.compile(rf"(?<![a-z\d.-]){re.escape(wanted)}(?![a-z\d.])")
    same = [name for name in names if name.casefold() == wanted]
    return same or [name for name in names if not site or word.search(name.casefold())]


def _chosen(source: str, forecasts: Mapping[str, Forecast], site: str) -> Forecast:
    if len(found := sites_named(forecasts, site)) == 1:
        return forecasts[found[0]]
    if [*forecasts] == [""]:
        raise InputError(f"{source} has one series of temperatures, so leave out --site.")
    choices = first_few([f'"{name}"' for name in forecasts], _SITES_NAMED, "or")
    has = f"no one series named {site}" if site else f"{len(forecasts)} series of temperatures"
    raise InputError(f"{source} has {has}. Which is the plant's? Say with --site: {choices}.")


def _from_sheets(source: str, sheets: Sequence[Sheet]) -> dict[str, Forecast]:
    shown = [sheet for sheet in sheets if not sheet.is_hidden]
    if not shown:
        raise InputError(f"{source} holds no table.")
    tables = {sheet: found for sheet in shown if (found := find_columns(sheet))}
    tables = tables or {shown[0]: with_a_header(shown[0])}
    series: list[Series] = [each for table in tables.values() for each in series_in_table(table)]
    left = [
        f"{sheet} was not read: it {'is hidden' if sheet.is_hidden else 'has no temperatures'}."
        for sheet in sheets
        if sheet not in tables
    ]
    return forecasts_of(source, series, left)
