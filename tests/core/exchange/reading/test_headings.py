"""A heading is split into a name and qualifiers, and units and zones are recognised."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest

from core.exchange.reading.headings import Edge, parse_heading
from core.exchange.reading.units import convert, parse_unit
from core.exchange.reading.zones import parse_zone


@pytest.mark.parametrize(
    ("text", "name", "qualifiers"),
    [
        ("PMax", "PMax", {}),
        ("PMax (net, kW)", "PMax", {"unit": "kW"}),
        ("PMax in kilowatts", "PMax", {"unit": "kW"}),
        ("PMAX_KW", "PMAX", {"unit": "kW"}),
        ("Ramp [MW per hr]", "Ramp", {"unit": "MW/h"}),
        ("PMax %", "PMax", {"is_percent": True}),
        ("PMax (% of rating)", "PMax", {"is_percent": True}),
        ("Hour Beginning", "Hour", {"edge": Edge.BEGINNING}),
        ("HB", "Hour", {"edge": Edge.BEGINNING}),
        ("Time (interval ending GMT)", "Time", {"edge": Edge.ENDING, "zone": "GMT"}),
        ("Start Pacific Standard Time", "Start", {"zone": "Pacific Standard Time"}),
        ("End (UTC-8)", "End", {"zone": "UTC-8"}),
        ("Date (dd/mm/yyyy)", "Date", {"day_first": True}),
        ("PMax (gross) (MW)", "PMax", {"unit": "MW", "leftovers": ("gross",)}),
        ("PMax (MW) (kW)", "PMax", {"unit": "MW", "leftovers": ("kW",)}),
    ],
)
def test_a_heading_is_a_name_and_qualifiers(text, name, qualifiers):
    heading = parse_heading(text)
    said = {key: value for key, value in vars(heading).items() if value}
    if heading.zone:
        said["zone"] = heading.zone.name
    assert said == {"text": text, "name": name, **qualifiers}


def test_a_known_name_stays_whole():
    heading = parse_heading("METERED_MW_UTC", lambda name: name == "METERED_MW")
    assert (heading.name, heading.unit, heading.zone.name) == ("METERED_MW", "", "UTC")


@pytest.mark.parametrize(
    ("value", "unit", "target", "expected"),
    [
        ("61500", "KW", "MW", "61.5"),
        ("1.5", "hours", "min", "90"),
        ("7.2", "mmbtu/mwh", "Btu/kWh", "7200"),
        ("0.41", "$ per therm", "$/MMBtu", "4.1"),
        ("3.5", "c/kWh", "$/MWh", "35"),
        ("35", "deg C", "°F", "95"),
        ("0", "kW", "MW", "0"),
    ],
)
def test_units_are_converted(value, unit, target, expected):
    assert str(convert(Decimal(value), parse_unit(unit), target)) == expected


@pytest.mark.parametrize(
    ("name", "utc_hour", "is_out_of_season"),
    [("Zulu", 9, False), ("PST", 17, True), ("PDT", 16, False), ("Eastern", 13, False)],
)
def test_a_summer_morning_is_placed_in_its_zone(name, utc_hour, is_out_of_season):
    zone = parse_zone(name)
    clock = datetime.fromisoformat("2025-08-05 09:00")
    assert zone.place(clock) == datetime(2025, 8, 5, utc_hour, tzinfo=UTC)
    assert zone.is_out_of_season(clock) == is_out_of_season
