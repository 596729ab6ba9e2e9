"""This module finds the columns that give each row's unit or time zone, and reads them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from core.exchange.reading.headings import UNQUALIFIED, FileHeading
from core.exchange.reading.layout import Header
from core.exchange.reading.qualifying import is_pacific_region
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.units import PERCENT, parse_unit, usual_unit
from core.exchange.reading.values import as_text, match_key
from core.exchange.reading.zones import parse_zone

# Each may follow the name of the one column that it is about, as in "PMax unit".
_CERTAIN_UNIT = re.compile(r"(.*?)(UOM|UNITS?OFMEASURE(MENT)?|ENG(INEERING)?UNITS?)")
_POSSIBLE_UNIT = re.compile(r"(.*?)UNITS?")  # It may hold generating units.
_CERTAIN_ZONE = re.compile(r"(.*?)(TIMEZONE|TZ|UTCOFFSET|GMTOFFSET)")
_POSSIBLE_ZONE = re.compile(r"(.*?)(ZONE|OFFSET|BASIS|REFERENCE|CLOCK)")  # It may hold load zones.
_HOURS_FROM_UTC = re.compile(r"[-+]\d\d?(:\d\d)?|0")
_ROWS_SAMPLED = 500


class QualifierColumn(NamedTuple):
    """A qualifier column gives each row's unit, or else each row's time zone."""

    position: int  # in the sheet, from 0
    heading: str
    is_zone: bool
    code: str | None  # of the one column that it is about, or None if it is about all
    is_required: bool  # Some rows need converting, so a blank cell could mean either.


def find_qualifier_columns(sheet: RawSheet, header: Header) -> list[QualifierColumn]:
    """Return the unit and time zone columns, except those that the layout reads for itself.

    A heading such as Unit or Zone counts only if a unit of measure or a time zone is under it.
    """
    found = []
    for index, heading, field in header.columns():
        if field and field.code != "UNIT":  # A card's UNIT is a generating unit, or should be.
            continue
        key = match_key(heading)
        for is_zone, certain, possible in (
            (False, _CERTAIN_UNIT, _POSSIBLE_UNIT),
            (True, _CERTAIN_ZONE, _POSSIBLE_ZONE),
        ):
            match = certain.fullmatch(key) or possible.fullmatch(key)
            if match is None:
                continue
            subject = header.field_for(match[1]) if match[1] else None
            is_certain = match.re is certain and (subject or not match[1])
            texts = _sample(sheet, header, index)
            if is_certain or _has_qualifiers(texts, is_zone, header):
                code = subject.code if subject else None
                is_required = any(_needs_converting(text, is_zone) for text in texts)
                found.append(QualifierColumn(index, heading, is_zone, code, is_required))
    return found


def _sample(sheet: RawSheet, header: Header, column: int) -> set[str]:
    rows = islice(sheet.rows(), header.row + 1, header.row + _ROWS_SAMPLED)
    return {as_text(cells[column]).strip() for cells in rows if column < len(cells)}


def _has_qualifiers(texts: Iterable[str], is_zone: bool, header: Header) -> bool:
    """Return whether any text is a zone or a unit, and not such as C or CT, which name turbines."""
    if is_zone:
        return any(parse_zone(text) for text in texts)
    has_degrees = any(field.unit.startswith("°") for field in header.layout.fields)
    symbols = (PERCENT, "C", "F") if has_degrees else (PERCENT,)
    return any(parse_unit(text) for text in texts if len(text) > 1 or text.upper() in symbols)


def _needs_converting(text: str, is_zone: bool) -> bool:
    if is_zone:
        zone = parse_zone(text)
        return zone is not None and not is_pacific_region(zone)
    unit = parse_unit(text)
    return unit is not None and unit != usual_unit(unit)


def row_qualifiers(
    columns: Sequence[QualifierColumn], cells: Sequence[Any], code: str | None = None
) -> FileHeading:
    """Return what a row's unit and zone cells say of the column `code`, or raise ValueError."""
    texts = {
        column.is_zone: as_text(cells[column.position]).strip()
        for column in sorted(columns, key=lambda column: column.code is not None)
        if column.code in (None, code)
    }
    return _parse_cells(texts.get(False, ""), texts.get(True, ""))


@lru_cache(maxsize=256)
def _parse_cells(unit_text: str, zone_text: str) -> FileHeading:
    heading = replace(UNQUALIFIED, text=f"{unit_text} {zone_text}".strip())
    if unit_text:
        unit = parse_unit(unit_text.strip("()[]"))
        if unit is None:
            raise ValueError(f"its unit '{unit_text}' is not one that Stagecard knows")
        heading = (
            replace(heading, is_percent=True) if unit == PERCENT else replace(heading, unit=unit)
        )
    if zone_text:
        is_offset = _HOURS_FROM_UTC.fullmatch(zone_text)
        zone = parse_zone(f"UTC{zone_text}".replace("UTC0", "UTC") if is_offset else zone_text)
        if zone is None:
            raise ValueError(f"its time zone '{zone_text}' is not one that Stagecard knows")
        heading = replace(heading, zone=zone)
    return heading
