"""This module reads temperatures from a file or the clipboard.

A source gives a forecast for each site, weather model or historian tag that it has.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from core.exchange.formats.clipboard import block_from_text, without_code_fence
from core.exchange.formats.weather.columns import find_temperature_table, table_from_bare_values
from core.exchange.formats.weather.series import build_forecasts
from core.exchange.formats.weather.services import is_json, series_in_json
from core.exchange.formats.weather.tables import series_in_table
from core.exchange.reading.delimited import read_delimited
from core.exchange.reading.files import InputFile, read_bytes, read_sheets
from core.exchange.reading.sheet import RawSheet
from core.model.errors import InputError
from core.model.forecast import Forecast
from core.model.wording import first_few

_PASTED = "The pasted text"
_MOST_SITES_NAMED = 12
# This finds a semicolon, or a comma that cannot be a decimal comma as in "21,5".
_CSV_DELIMITER = re.compile(r"[^\d\s],|,[^\d]|:\d\d,|;")


def forecasts_from_file(path: InputFile) -> dict[str, Forecast]:
    """Return every forecast in a JSON, text or spreadsheet file, by the name of its series."""
    data = read_bytes(path)
    if is_json(data):
        return build_forecasts(path.name, series_in_json(path.name, data))
    sheets = [sheet for sheet in read_sheets(path) if sheet.row_count]
    return _forecasts_from_sheets(path.name, sheets)


def forecasts_from_text(text: str) -> dict[str, Forecast]:
    """Return every forecast in pasted JSON, CSV or cells, by the name of its series."""
    text = without_code_fence(text)
    data = text.encode(errors="replace")
    if is_json(data):
        return build_forecasts(_PASTED, series_in_json(_PASTED, data))
    if "\t" not in text and _CSV_DELIMITER.search(text):
        sheet = read_delimited(_PASTED, data)
    else:
        block = block_from_text(text)
        sheet = RawSheet(_PASTED, "", partial(iter, block), len(block))
    return _forecasts_from_sheets(_PASTED, [sheet])


def forecast_from_file(path: InputFile, site: str = "") -> Forecast:
    """Return a file's only forecast, or the one that `site` names."""
    return _choose_forecast(path.name, forecasts_from_file(path), site)


def matching_site_names(names: Collection[str], site: str) -> list[str]:
    """Return the names that equal `site`, or else those that have it as whole words, in any case.

    A blank `site` matches a blank name, or else every name.
    """
    wanted = site.casefold()
    if exact := [name for name in names if name.casefold() == wanted]:
        return exact
    if not site:
        return list(names)
    whole_words = re.compile(rf"(?<![a-z\d.-]){re.escape(wanted)}(?![a-z\d.])")
    return [name for name in names if whole_words.search(name.casefold())]


def _choose_forecast(source: str, forecasts: Mapping[str, Forecast], site: str) -> Forecast:
    """Return the one forecast that `site` matches, or raise InputError with the choices."""
    matches = matching_site_names(forecasts, site)
    if len(matches) == 1:
        return forecasts[matches[0]]
    if list(forecasts) == [""]:
        raise InputError(f"{source} has one series of temperatures, so leave out --site.")
    choices = first_few([f'"{name}"' for name in forecasts], _MOST_SITES_NAMED, "or")
    content = f"no one series named {site}" if site else f"{len(forecasts)} series of temperatures"
    raise InputError(f"{source} has {content}. Which is the plant's? Say with --site: {choices}.")


def _forecasts_from_sheets(source: str, sheets: Sequence[RawSheet]) -> dict[str, Forecast]:
    """Return the forecasts on the visible sheets, each with a note of every sheet not read.

    If no sheet has a header for temperatures, the first is read as bare values.
    """
    visible = [sheet for sheet in sheets if not sheet.is_hidden]
    if not visible:
        raise InputError(f"{source} holds no table.")
    tables = {sheet: table for sheet in visible if (table := find_temperature_table(sheet))}
    if not tables:
        tables = {visible[0]: table_from_bare_values(visible[0])}
    all_series = [series for table in tables.values() for series in series_in_table(table)]
    notes = []
    for sheet in sheets:
        if sheet not in tables:
            reason = "is hidden" if sheet.is_hidden else "has no temperatures"
            notes.append(f"{sheet} was not read: it {reason}.")
    return build_forecasts(source, all_series, notes)
