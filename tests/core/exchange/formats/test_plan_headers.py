"""These tests cover meter data whose headings do not name its timestamps or its readings."""

from datetime import datetime, time

import openpyxl
import pytest

from core import StagecardError
from tests.plants import AUTUMN, DAY, plain_unit, store_all


@pytest.fixture
def read(workspace, write):
    """Return a function that imports lines for SOLO, and gives each hour's MW and the warnings."""
    store_all(workspace, plain_unit())

    def import_lines(*lines, **answers):
        path = write("m.csv", "\n".join(lines))
        report = workspace.imports.plan([path], answers={"resource": "SOLO", **answers})
        (plan,) = report.documents
        means = {hour.ending: hour.mean_metered for hour in plan.hours if hour.mean_metered}
        return means, " ".join(finding.message for finding in report.findings)

    return import_lines


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Hour ending", f"{DAY} 09:00", f"{DAY} 10:00"),
        ("HE", "7/15/2025 9:00 AM", "7/15/2025 10:00 AM"),
        ("Hour beginning", f"{DAY} 08:00", f"{DAY} 09:00"),
        ("HB", f"{DAY} 08:00", f"{DAY} 09:00"),
        ("Hour ending (UTC)", f"{DAY} 16:00", f"{DAY} 17:00"),
        ("Hour Beginning UTC", f"{DAY} 15:00", f"{DAY} 16:00"),
        ("Date (hour ending)", f"{DAY} 09:00", f"{DAY} 10:00"),
        ("Period ending", f"{DAY} 09:00", f"{DAY} 10:00"),
        ("Date,Hour ending", f"{DAY},{DAY} 09:00", f"{DAY},{DAY} 10:00"),
        ("Date,Hour ending", f"{DAY} 09:00,{DAY} 09:00", f"{DAY} 10:00,{DAY} 10:00"),
        ("Times are hour ending\nDate", f"{DAY} 09:00", f"{DAY} 10:00"),
        ("Date,HE", f"{DAY} 09:00,9", f"{DAY} 10:00,10"),
        ("Date,HE", f"{DAY} 07:00Z,9", f"{DAY} 07:00Z,10"),
        ("Hour beginning,Hour ending", f"{DAY} 08:00,{DAY} 09:00", f"{DAY} 09:00,{DAY} 10:00"),
    ],
)
def test_whole_timestamps_are_read_as_their_heading_says(read, heading, first, second):
    assert read(f"{heading},METERED_MWH", f"{first},110", f"{second},130") == (
        {9: 110, 10: 130},
        "",
    )


@pytest.mark.parametrize(("heading", "hour"), [("Date", "08"), ("Hour", "08"), ("Date (UTC)", 15)])
def test_a_heading_that_names_no_edge_is_asked_about(read, heading, hour):
    lines = f"{heading},METERED_MWH", f"{DAY} {hour}:00,55", f"{DAY} {hour}:30,65"
    means, warnings = read(*lines)
    assert means == {9: 120}
    assert f"column {heading} begin their intervals, or end them" in warnings
    assert read(*lines, stamps="ending")[0] == {8: 110, 9: 130}


def test_the_midnight_that_ends_he24_is_not_the_next_trade_date(read):
    lines = "Date,HE,METERED_MW", f"{DAY} 23:00,23,110", "2025-07-16 00:00,24,130"
    assert read(*lines) == ({23: 110, 24: 130}, "")


def test_hours_ending_run_through_autumns_repeat(read):
    rows = [f"{AUTUMN} 0{hour}:00,{101 + number}" for number, hour in enumerate([1, 2, 2, 3])]
    assert read("Hour ending,METERED_MW", *rows) == ({1: 101, 2: 102, 25: 103, 3: 104}, "")


def test_an_hours_timestamp_does_not_pass_for_that_of_its_intervals(read):
    rows = [f"{DAY} 09:00,{number},30" for number in range(1, 5)]
    with pytest.raises(StagecardError, match="A1: several intervals share each timestamp"):
        read("Hour ending,INTERVAL,METERED_MWH", *rows)


def test_a_date_alone_is_not_an_hour_ending(read):
    with pytest.raises(StagecardError, match="is not an hour ending"):
        read("Date,Hour ending,METERED_MWH", f"{DAY},{DAY},120")


def test_daily_totals_are_not_taken_for_hours(read):
    with pytest.raises(StagecardError, match="has no column HE"):
        read("Date,METERED_MWH", f"{DAY} 07:00Z,110", "2025-07-16 07:00Z,130")


@pytest.mark.parametrize(
    ("heading", "value"),
    [("MWh", 60), ("kWh", 60000), ("KWH", 60000), ("kW", 120000), ("Energy (kWh)", 60000)],
)
def test_a_column_headed_by_its_unit_is_meter_data(read, heading, value):
    means, warnings = read(
        f"Interval end,{heading}", f"{DAY} 08:30,{value}", f"{DAY} 09:00,{value}"
    )
    assert means == {9: 120}
    assert f"Column {heading} was taken as meter data" in warnings


def test_a_unit_heads_meter_data_beside_hours_too(read):
    assert read("RES_ID,Meter ID,Date,HE,kWh", f"SOLO,4711,{DAY},9,120000")[0] == {9: 120}


def test_energy_is_taken_before_demand(read):
    means, warnings = read("Hour ending,kW,kWh", f"{DAY} 09:00,150000,120000")
    assert means == {9: 120}
    assert "not read: column kW." in warnings


def test_energy_beside_a_schedule_is_not_meter_data(read):
    means, warnings = read("Date,HE,MW,MWh", f"{DAY},9,120,120")
    assert means == {}
    assert "not read: column MWh." in warnings


def test_a_workbook_of_dates_and_kilowatt_hours(workspace, tmp_path):
    store_all(workspace, plain_unit())
    book = openpyxl.Workbook()
    book.active.append(["RES_ID", "Date", "kWh"])
    for minute, kwh in ((0, 55000), (30, 65000)):
        book.active.append(["SOLO", datetime.combine(DAY, time(0, minute)), kwh])
    book.save(tmp_path / "meter.xlsx")
    (plan,) = workspace.imports.plan([tmp_path / "meter.xlsx"]).documents
    assert [(hour.ending, hour.intervals) for hour in plan.hours] == [(1, (110, 130))]
