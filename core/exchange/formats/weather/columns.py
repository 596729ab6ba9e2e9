"""This module finds a sheet's temperatures, whatever their heading, and the times beside them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import time
from functools import partial
from itertools import islice

from core.exchange.formats.cards.layout import HE
from core.exchange.formats.template.layout import RES_ID
from core.exchange.formats.weather.series import parse_scale
from core.exchange.reading.headings import Edge, parse_heading
from core.exchange.reading.layout import ROWS_SEARCHED, Header, Layout
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.row_kinds import is_blank_row
from core.exchange.reading.sheet import RawSheet, column_letters
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.sampling import (
    has_dates_with_times,
    headed_as_timestamps,
    sampled_stamps,
)
from core.exchange.reading.values import as_text, match_key
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from core.model.trade_day import PACIFIC

NOAA_HEADING = "HourlyDryBulbTemperature"
_TEMPERATURE_HEADINGS = (
    "Temp",
    "TEMP_F",
    "TEMP_C",
    "temperature_2m",
    "Temperature F",
    "Temperature C",
    NOAA_HEADING,
)
_TIME_HEADINGS = (
    "Date time",
    "Timestamp",
    "Start time",
    "Valid time",
    "Interval start",
    "Local time",
)
_SITE_HEADINGS = ("Site", "Location", "location_id", "City", "Model", "Area", "Tag", "Tag name")


def _column(code: str, kind: FieldKind, *aliases: str) -> Field:
    return Field(code, code, aliases=aliases, name=code.lower(), kind=kind)


# text, as a unit may follow
DEGREES = _column("TEMPERATURE", FieldKind.TEXT, *_TEMPERATURE_HEADINGS)
DATE = _column("DATE", FieldKind.INSTANT, "Trade date")
TIME = _column("TIME", FieldKind.INSTANT, *_TIME_HEADINGS)
END = _column("END", FieldKind.INSTANT, "End time", "Interval end", "Interval end time")
SCALE = _column("TEMPERATURE_UNIT", FieldKind.CODE, "Unit", "Units", "UOM")
STATION = _column("STATION", FieldKind.CODE)
SITE = _column("SITE", FieldKind.CODE, *_SITE_HEADINGS)
FORECAST_LAYOUT = Layout(
    "FORECAST",
    "a table of temperatures",
    [DEGREES, DATE, TIME, END, HE, SCALE, RES_ID, STATION, SITE],
    required_groups=[[DEGREES.code]],
    identifying_headings=[],
    allows_extra_columns=True,
    series_codes=[DEGREES.code, DATE.code, TIME.code, END.code],
)
_TIME_CODES = {DATE.code, TIME.code, END.code, HE.code}
_OPEN_METEO_MODEL = re.compile(r"temperature_2m_(.+)")
_TEMPERATURE_WORD = re.compile(r"temp|(?<![a-z])amb|dry.?bulb|°", re.IGNORECASE)
# A heading with one of these words is something other than the hourly air temperature.
_OTHER_MEASURE_WORD = re.compile(
    r"dew|wet|apparent|feels|chill|soil|surface|trend|press|humid|_\d{2,3}(m|hpa)"
    r"|(?<![a-z])(max|min|mean|high|low|daily|monthly|rh)",
    re.IGNORECASE,
)
_MOST_BARE_ROWS = 10_000


@dataclass(frozen=True)
class TemperatureTable:
    """A temperature table is the part of a sheet that has one or more columns of temperatures."""

    sheet: RawSheet
    header: Header  # The temperatures' headings are blanked in it, so each can be read in turn.
    headings_by_column: dict[int, str]  # of the temperatures, as the sheet has them
    is_a_guess: bool = False  # whether no heading says that it is a temperature

    def series_name(self, column: int) -> str:
        """Return a name that tells a column of temperatures from the others, or "" if it is alone.

        Columns with the same heading are named by the cell above it, and by their letter.
        """
        headings = list(self.headings_by_column.values())
        heading = self.headings_by_column[column]
        if len(headings) == 1:
            return ""
        if headings.count(heading) > 1:
            return f"{self._text_above_heading(column)} (column {column_letters(column)})".strip()
        bare_heading = _without_brackets(heading)
        bare_headings = [_without_brackets(other) for other in headings]
        if bare_headings.count(bare_heading) > 1:  # Only their units differ.
            return heading
        return _OPEN_METEO_MODEL.sub(r"\1", bare_heading)

    def _text_above_heading(self, column: int) -> str:
        rows_above = list(islice(self.sheet.rows(), self.header.row))
        if rows_above and column < len(rows_above[-1]):
            return as_text(rows_above[-1][column])
        return ""


def find_temperature_table(sheet: RawSheet) -> TemperatureTable | None:
    """Return a sheet's table of temperatures and times, or None if it has no such header.

    Of several under one another, such as Open-Meteo's sections, this is the longest. One whose
    heading says that it is a temperature comes before any guess.
    """
    best_table = None
    best_rank = (False, 0)
    for start, end in _sections(sheet):
        if table := _find_table_in_section(sheet, start, end):
            rank = (not table.is_a_guess, end - start)
            if best_table is None or rank > best_rank:
                best_table = table
                best_rank = rank
    return best_table


def with_timestamps(sheet: RawSheet, header: Header) -> Header:
    """Return the header with its times under the codes for what they hold.

    Whole timestamps may be headed as hours, and the dates beside hours may be headed as times.
    """
    columns = header.column_by_code
    if HE.code not in columns:
        return header
    if TIME.code not in columns and END.code not in columns:
        if has_dates_with_times(sheet, header, columns[HE.code]):
            return headed_as_timestamps(header, columns[HE.code], TIME.code, END.code)
    elif TIME.code in columns and DATE.code not in columns:
        column = columns[TIME.code]
        stamps = sampled_stamps(sheet, header, column)
        if stamps and all(stamp.time() == time() for stamp in stamps):
            return header.with_headings({column: DATE.code}, {column: header.heading_at(column)})
    return header


def time_columns(table: RawTable, are_exact: bool) -> TimeColumns:
    """Return where a table has its times. Hours are Pacific, but a stamp's zone is left open."""
    has_hours = HE.code in table.columns
    date_heading = table.qualifiers.get(DATE.code)
    times = TimeColumns(
        date=DATE.code,
        hour=HE.code,
        zone=PACIFIC if has_hours else None,
        usual_edge=(date_heading and date_heading.edge) or Edge.BEGINNING,
        may_lack_date=True,
        skips_missing_times=True,
        are_exact=are_exact and not has_hours,
    )
    if TIME.code in table.columns:
        return replace(times, stamp=TIME.code)
    if END.code in table.columns:
        return replace(times, end=END.code)
    return times if has_hours else replace(times, stamp=DATE.code)


def _sections(sheet: RawSheet) -> Iterator[tuple[int, int]]:
    """Yield each section's start and end rows. A "time" heading after a blank row starts one."""
    start = 0
    follows_blank_row = False
    for index, cells in enumerate(sheet.rows()):
        if follows_blank_row and "time" in cells[:2]:
            yield start, index
            start = index
        follows_blank_row = not cells or (cells[0] == "" and is_blank_row(cells))
    yield start, sheet.row_count


def _find_table_in_section(sheet: RawSheet, start: int, end: int) -> TemperatureTable | None:
    """Return the table under a section's first row that heads both a time and a temperature."""
    section = replace(sheet, rows=lambda: islice(sheet.rows(), end))
    for index, cells in islice(enumerate(section.rows()), start, start + ROWS_SEARCHED):
        header = Header(FORECAST_LAYOUT, index, sheet.without_merged_copies(index, cells))
        header = _without_repeated_fields(header)
        if _TIME_CODES.isdisjoint(header.column_by_code):
            continue
        named = _named_temperature_columns(header)
        if headings := named or _guessed_temperature_columns(header):
            blanked_header = header.with_headings(dict.fromkeys(headings, ""))
            return TemperatureTable(section, blanked_header, headings, is_a_guess=not named)
    return None


def _named_temperature_columns(header: Header) -> dict[int, str]:
    """Return the headings that name an air temperature, by column.

    Known headings and Open-Meteo's models come first. Failing those, any with a likely word counts.
    """
    known = {column: text for column, text, field in header.columns() if field is DEGREES}
    likely = {
        column: text for column, text in header.unrecognised_columns() if _is_air_temperature(text)
    }
    models = {column: text for column, text in likely.items() if _OPEN_METEO_MODEL.match(text)}
    return (known | models) or likely


def _guessed_temperature_columns(header: Header) -> dict[int, str]:
    """Return the only unknown heading, if it may be a historian's tag, or else any headed Value."""
    unknown = header.unrecognised_columns()
    if len(unknown) == 1:
        return {column: text for column, text in unknown if _may_be_a_tag(text)}
    return {column: text for column, text in unknown if match_key(text) == "VALUE"}


def _is_air_temperature(heading: str) -> bool:
    return bool(_TEMPERATURE_WORD.search(heading) and not _OTHER_MEASURE_WORD.search(heading))


def _may_be_a_tag(heading: str) -> bool:
    """Return whether a heading has a letter, and no word that rules out an air temperature."""
    return bool(re.search("[A-Za-z]", heading) and not _OTHER_MEASURE_WORD.search(heading))


def _without_repeated_fields(header: Header) -> Header:
    """Return the header with any second column of times, sites or units made unrecognised.

    Such a column may then still serve to tell rows apart.
    """
    seen = set()
    new_headings = {}
    for column, text, field in header.columns():
        if field in (TIME, END, SITE, SCALE) and field in seen:
            new_headings[column] = f"{text} ({column + 1}) column"
        seen.add(field)
    return header.with_headings(new_headings)


def table_from_bare_values(sheet: RawSheet) -> TemperatureTable:
    """Return a table, with a header made up for it, for a sheet that has little but the values.

    They may run down or across, with a title, and with their hours or times beside them. Raise
    InputError for anything else.
    """
    rows = _nonblank_rows_running_down(sheet)
    width = len(rows[0]) if rows else 0
    title = ""
    if rows and re.search("[A-Za-z]{3}|^\\D*$", rows[0][-1]):  # It has a word, or has no digit.
        title = rows.pop(0)[-1]
    if width not in (1, 2) or _OTHER_MEASURE_WORD.search(title):
        raise InputError(
            f"{sheet} is not a column of temperatures, nor a table with hourly ones beside their "
            "times. Daily highs and lows are not enough."
        )
    if width == 1:
        headings = [""]
    elif all(re.fullmatch(r"(?i)(he)?\s*\d{1,2}", row[0]) for row in rows):
        headings = [HE.code, ""]
    else:
        headings = [TIME.code, ""]
    headed_sheet = replace(sheet, rows=partial(iter, [headings, *rows]), row_count=len(rows) + 1)
    temperature_heading = f"Temp {parse_scale(title) or ''}"
    header = Header(FORECAST_LAYOUT, 0, headings)
    return TemperatureTable(headed_sheet, header, {width - 1: temperature_heading})


def _nonblank_rows_running_down(sheet: RawSheet) -> list[Sequence[str]]:
    """Return a sheet's filled rows as text. One or two long rows are turned into columns."""
    rows: list[Sequence[str]] = []
    for cells in islice(sheet.rows(), _MOST_BARE_ROWS):
        texts = [as_text(cell).strip() for cell in cells]
        if any(texts):
            rows.append(texts)
    if len(rows) in (1, 2) and len(rows[0]) > 2:
        return list(zip(*rows, strict=False))
    return rows


def _without_brackets(heading: str) -> str:
    return parse_heading(heading, is_name=lambda name: True).name
