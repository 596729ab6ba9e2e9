"""This module parses a cell as its qualifiers say, and tells the user what it did.

A plain qualifier is applied with a note, an ambiguous one is asked about, and any other is refused.
"""

import re
from dataclasses import replace
from datetime import UTC, date, datetime, time
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.headings import Edge, FileHeading
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import Quantity, RawSheet
from core.exchange.reading.units import PERCENT, can_convert, convert, is_same_size, parse_unit
from core.exchange.reading.values import parse_value
from core.exchange.reading.zones import Zone, parse_zone
from core.model.fields import Field, FieldKind
from core.model.trade_day import PACIFIC, REPEATED_HE, hour_at, trade_day_of

NUMERIC_KINDS = (FieldKind.NUMBER, FieldKind.INTEGER)
CLOCK_KINDS = (FieldKind.INSTANT, FieldKind.HOUR, FieldKind.DATE)
# A field that declares no unit, such as a bid or a use limit, is in one of these.
_USUAL_UNITS = ("MW", "MWh", "h", "$", "$/h", "$/MWh", "$/MMBtu", "$/t")
_NUMBER_AND_UNIT = re.compile(r"(.*[\d)])\s*([^\d\s.,)][^\d]*)")
_BY_THE_CLOCK = "clock"


def why_not_applicable(heading: FileHeading, field: Field) -> str | None:
    """Return why a column's qualifiers cannot be applied to a field, to follow the heading.

    The result is None if they can be. They change nothing in a column of text.
    """
    if field.kind not in (*NUMERIC_KINDS, *CLOCK_KINDS):
        return None
    expected = f"is in {field.unit}" if field.unit else "is not"
    if heading.is_percent and field.unit != PERCENT:
        return f"is a percentage (%), but {field.code} {expected}"
    if heading.unit and not _takes_unit(field, heading.unit):
        return f"is in {heading.unit}, but {field.code} {expected}"
    if heading.edge and field.kind is FieldKind.INSTANT:
        own_edge = Edge.ENDING if "END" in field.code else Edge.BEGINNING
        if heading.edge is not own_edge:
            return f"says '{heading.edge.value}', but {field.code} is the time itself"
    return None


def _takes_unit(field: Field, unit: str) -> bool:
    if field.kind in CLOCK_KINDS:
        return unit == ("d" if field.kind is FieldKind.DATE else "h")
    return can_convert(unit, field.unit) if field.unit else unit in _USUAL_UNITS


def concerns(said: FileHeading, field: Field) -> bool:
    """Return whether a unit or percentage that is given for many columns is about this field."""
    if field.kind not in NUMERIC_KINDS:
        return False
    if said.is_percent:
        return field.unit == "MW"
    return bool(said.unit) and can_convert(said.unit, field.unit)


def with_defaults(heading: FileHeading, said: FileHeading, field: Field) -> FileHeading:
    """Return a column's heading with what a title says, wherever the heading is silent."""
    if concerns(said, field) and not (heading.unit or heading.is_percent):
        heading = replace(heading, unit=said.unit, is_percent=said.is_percent)
    if field.kind in (FieldKind.INSTANT, FieldKind.HOUR):
        heading = replace(heading, zone=heading.zone or said.zone)
    if field.kind is FieldKind.HOUR:
        heading = replace(heading, edge=heading.edge or said.edge)
    return heading


def with_row(heading: FileHeading, said: FileHeading, field: Field) -> FileHeading:
    """Return a column's heading with what one row says, or raise ValueError if they disagree."""
    if concerns(said, field) and not said.is_percent and heading.unit not in ("", said.unit):
        raise ValueError(f"its row says {said.unit}, but its column says {heading.unit}")
    if concerns(said, field):
        return replace(heading, unit=said.unit, is_percent=said.is_percent or heading.is_percent)
    if said.zone and field.kind in (FieldKind.INSTANT, FieldKind.HOUR):
        # A row may say PDT under a heading that says Pacific time.
        if heading.zone and heading.zone.tz not in (said.zone.tz, said.zone.wall_clock):
            raise ValueError(
                f"its row says {said.zone.name}, but its column says {heading.zone.name}"
            )
        return replace(heading, zone=said.zone)
    return heading


class QualifiedParser:
    """A qualified parser reads one sheet's cells into Stagecard's own units and time zone."""

    def __init__(self, sheet: RawSheet, reading: ReadingState, conventions: Conventions) -> None:
        self._sheet = sheet
        self._reading = reading
        self._conventions = conventions
        self._note = reading.ledger_for(sheet).add_note

    def parse(self, field: Field, raw: Any, heading: FileHeading) -> Any:
        """Return a cell as a value of the field, or raise ValueError with the cause."""
        if field.kind in NUMERIC_KINDS:
            return self._parse_number(field, raw, heading)
        conventions = self._conventions
        if heading.day_first is not None:
            conventions = conventions.with_date_order(heading.day_first)
            self._note(f"{field.code} has the {'day' if heading.day_first else 'month'} first.")
        value = parse_value(field, raw, conventions)
        if field.kind is FieldKind.INSTANT and value and (heading.zone or value.tzinfo):
            return self._place(field, value, heading.zone)
        return value

    def _parse_number(self, field: Field, raw: Any, heading: FileHeading) -> Any:
        """Return a number in its field's unit. The cell may give a unit, as its heading may."""
        number, own_unit = split_unit(raw)
        if own_unit == PERCENT or (own_unit and not can_convert(own_unit, field.unit)):
            return parse_value(field, raw, self._conventions)  # This refuses it by name.
        if own_unit and heading.unit not in ("", "$", own_unit):
            raise ValueError(f"'{raw}' is in {own_unit}, but its column or row says {heading.unit}")
        value = parse_value(field, number, self._conventions)
        unit = own_unit or heading.unit
        if value is None or (unit in ("", field.unit) and not heading.is_percent):
            return value
        if cause := why_not_applicable(heading, field):
            raise ValueError(f"it {cause}")
        if not field.unit or is_same_size(unit, field.unit):
            return value
        self._note(f"{field.label} was converted from {unit} to {field.unit}.")
        return convert(value, unit, field.unit)

    def _place(self, field: Field, clock: datetime, zone: Zone | None) -> datetime:
        """Return a time in the zone that its cell gives, or else in the zone of its column."""
        if clock.tzinfo is None:
            assert zone is not None
            self._note(f"{field.code} was read as {zone.name}.")
            return self.as_meant(zone, clock).place(clock)
        if zone and not zone.is_pacific and clock.astimezone(zone.tz).hour != clock.hour:
            sentence = f"{field.code} is said to be {zone.name}, but a cell's own zone was taken."
            self._reading.warn_about_sheet(self._sheet, "file.assumed", sentence)
        name = clock.tzname()
        if name in ("PST", "PDT") and (own_zone := parse_zone(name)):
            bare_clock = clock.replace(tzinfo=None)
            return self.as_meant(own_zone, bare_clock).place(bare_clock)
        return clock

    def pacific_hour(self, day: date, ending: int, zone: Zone) -> tuple[date, int]:
        """Return the trade date and hour ending of an hour in a zone, or raise ValueError."""
        clock = datetime.combine(day, time(1 if ending == REPEATED_HE else ending - 1))
        zone = self.as_meant(zone, clock)
        self._note(f"The hours were read as {zone.name}.")
        if zone.is_pacific:
            return day, ending
        start = zone.place(clock).astimezone(UTC)
        if ending == REPEATED_HE or start.minute:
            raise ValueError(f"hour {ending} in {zone.name} is no hour of a Pacific day")
        return trade_day_of(start), hour_at(start).ending

    def as_meant(self, zone: Zone, clock: datetime) -> Zone:
        """Return the zone, or its region's clock if the user says that such as PST means that."""
        if not zone.is_out_of_season(clock):
            return zone
        is_daylight = re.search(r"(?i)daylight|^.dt", zone.name)
        season, other = ("daylight", "standard") if is_daylight else ("standard", "daylight")
        question = ImportQuestion(
            "zone",
            str(self._sheet),
            f'It says "{zone.name}" on a date when the clocks are on {other} time. Which is meant?',
            {season: f"{season} time all year, an hour off the clock", _BY_THE_CLOCK: "clock time"},
            default=season,
        )
        return zone.as_wall_clock() if self._reading.ask(question) == _BY_THE_CLOCK else zone


def is_pacific_region(zone: Zone) -> bool:
    """Return whether a zone is the Pacific clock, or its standard or daylight time."""
    return zone.is_pacific or str(zone.wall_clock) == str(PACIFIC)


def split_unit(raw: Any) -> tuple[Any, str]:
    """Return a cell's number and the unit that it shows, or else the cell and a blank."""
    if isinstance(raw, Quantity):
        return raw.value, raw.unit
    if (
        isinstance(raw, str)
        and len(raw) < 100
        and (match := _NUMBER_AND_UNIT.fullmatch(raw.strip()))
    ):
        unit = parse_unit(match[2])
        if unit and unit != "$":
            return match[1], unit
    return raw, ""
