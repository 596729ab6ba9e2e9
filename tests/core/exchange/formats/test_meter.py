"""These tests cover importing meter data into a day's plan."""

import random
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pytest

from core import StagecardError
from core.model.trade_day import PACIFIC, hours_of
from core.workspace.import_changes import import_change_lines
from tests.plants import AUTUMN, DAY, plain_unit, store_all

FILES = {
    "numbered": "RES_ID,TRADE_DATE,HE,INTERVAL,METERED_MW\n"
    + "".join(
        f"SOLO,{DAY},9,{interval},{mw}\n"
        for interval, mw in enumerate([80, 120, 120, 160], start=1)
    ),
    "by their starts": "RES_ID,Interval start,METERED_MW\n"
    + "".join(
        f"SOLO,{DAY} 08:{minute},{mw}\n"
        for minute, mw in (("00", 80), (15, 120), (30, 120), (45, 160))
    ),
    "energy, by their ends": "RES_ID,Interval end,METERED_MWH\n"
    + "".join(
        f"SOLO,{DAY} {end},{mwh}\n"
        for end, mwh in (("8:15", 20), ("8:30", 30), ("8:45", 30), ("9:00", 40))
    ),
}


def plan_hours(workspace, day=DAY):
    plan = workspace.plans.schedule(workspace.draft("SOLO"), day).plan
    return {hour.ending: hour for hour in plan.hours}


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_meter_data_joins_the_plan_and_each_leaves_the_other_be(workspace, write, text):
    store_all(workspace, plain_unit())
    plan = write("plan.csv", f"RES_ID,TRADE_DATE,HE,MW\nSOLO,{DAY},9,120\n")
    for path in (plan, write("meter.csv", text), plan):
        workspace.import_files([path])
    assert (plan_hours(workspace)[9].mw, plan_hours(workspace)[9].intervals) == (
        120,
        (80, 120, 120, 160),
    )


def test_the_second_one_oclock_of_autumn_is_he25(workspace, write):
    store_all(workspace, plain_unit())
    text = f"RES_ID,Timestamp,METERED_MW\nSOLO,{AUTUMN} 01:00,101\nSOLO,{AUTUMN} 01:00,102\n"
    workspace.import_files([write("meter.csv", text)])
    hours = plan_hours(workspace, AUTUMN)
    assert {ending: hour.metered for ending, hour in hours.items()} == {2: 101, 25: 102}


SPRING = date(2025, 3, 9)


@pytest.fixture
def read(workspace, write):
    """Return a function that imports rows for SOLO, and gives each hour's MW and the warnings."""
    store_all(workspace, plain_unit())

    def import_rows(headings, rows, day=DAY, answers=None):
        text = "\n".join([f"RES_ID,{headings}", *(f"SOLO,{row}" for row in rows)])
        report = workspace.imports.plan([write("m.csv", text)], answers=answers)
        (plan,) = (plan for plan in report.documents if plan.day == day)
        means = {hour.ending: hour.mean_metered for hour in plan.hours if hour.mean_metered}
        return means, " ".join(finding.message for finding in report.findings)

    return import_rows


def every(minutes, first, count, value, day=DAY):
    """Return rows with a timestamp and a value, so many minutes apart on the clock."""
    start = datetime.combine(day, time.fromisoformat(first))
    return [f"{start + timedelta(minutes=minutes * step)},{value}" for step in range(count)]


def numbered(ending, numbers, value):
    return [f"{DAY},{ending},{number},{value}" for number in numbers]


BY_NUMBER = "TRADE_DATE,HE,INTERVAL,METERED_MWH"
# Each is 120 MW from 08:00 to 10:00.
PLAIN = {
    "an end with no date": (
        "START,END,METERED_MWH",
        [f"{DAY} 08:00,9:00,120", f"{DAY} 09:00,10:00,120"],
    ),
    "a second short": ("END,METERED_MWH", [f"{DAY} 08:59:59,120", f"{DAY} 10:00,120"]),
    "each a minute short": ("END,METERED_MWH", every(15, "08:14", 8, 30)),
    "each a minute late": ("START,METERED_MWH", every(5, "08:01", 24, 10)),
    "a minute, a second short": ("END,METERED_MWH", every(1, "08:00:59", 120, 2)),
    "six minutes": ("START,METERED_MWH", every(6, "08:00", 20, 12)),
    "newest first": ("END,METERED_MWH", every(15, "08:15", 8, 30)[::-1]),
    "every row twice": ("END,METERED_MWH", every(15, "08:15", 8, 30) * 2),
    "ten seconds": ("START,METERED_MW", every(1 / 6, "08:00", 720, 120)),
    "both ends": (
        "START,END,METERED_MWH",
        [f"{DAY} 08:00,{DAY} 08:14,30", f"{DAY} 08:15,{DAY} 10:00,210"],
    ),
    "a length": (
        "END,Interval length,METERED_MWH",
        [f"{DAY} 08:15,15,30", f"{DAY} 09:00,45,90", f"{DAY} 10:00,60,120"],
    ),
    "date and time": (
        "Date,Interval End Time,METERED_MWH",
        ["7/15/2025,9:00 AM,120", "7/15/2025,1000,120"],
    ),
    "a unit column": ("END,METERED_MWH,UOM", [f"{DAY} 09:00,120000,kWh", f"{DAY} 10:00,120,MW"]),
    "only a prefix": ("END,METERED_MWH,UOM", [f"{DAY} 09:00,120000,k", f"{DAY} 10:00,120,M"]),
    "energy by its unit column": ("END,Metered,Units", every(30, "08:30", 4, "60,MWh")),
    "a unit in the heading": ("END,Meter (kWh)", every(30, "08:30", 4, 60000)),
    "a unit in the cell": ("END,Metered", every(30, "08:30", 4, "60 MWh")),
    "UTC": ("Interval end (UTC),METERED_MW", every(60, "16:00", 2, 120)),
    "a zone column": ("END,METERED_MW,Time zone", [f"{DAY} 12:00,120,EDT", f"{DAY} 17:00,120,GMT"]),
    "hours in UTC": ("TRADE_DATE,HE (UTC),METERED_MW", [f"{DAY},16,120", f"{DAY},17,120"]),
    "ending, in the heading": (
        "Timestamp (interval ending),METERED_MWH",
        every(30, "08:30", 4, 60),
    ),
    "Unix times": ("START,METERED_MW", ["1752591600,120", "1752595200,120"]),
    "quarters of the day": (
        BY_NUMBER,
        numbered(9, range(33, 37), 30) + numbered(10, range(37, 41), 30),
    ),
    "twelfths of the day": (
        BY_NUMBER,
        numbered(9, range(97, 109), 10) + numbered(10, range(109, 121), 10),
    ),
    "numbered from 0": (BY_NUMBER, numbered(9, range(4), 30) + numbered(10, range(4), 30)),
    "minutes of the hour": (
        BY_NUMBER,
        numbered(9, range(1, 61), 2) + numbered(10, range(1, 61), 2),
    ),
    "0 for a whole hour": (BY_NUMBER, numbered(9, [0], 120) + numbered(10, range(1, 5), 30)),
}


@pytest.mark.parametrize(("headings", "rows"), PLAIN.values(), ids=PLAIN)
def test_each_row_has_its_own_interval_unit_and_zone(read, headings, rows):
    assert read(headings, rows) == ({9: 120, 10: 120}, "")


DOUBTFUL = {
    "bad quality": (
        "END,METERED_MW,Quality",
        every(30, "08:30", 3, "120,Good") + every(30, "10:00", 1, "0,Bad"),
        "row 5: its quality is 'Bad'",
    ),
    "a long first row": (
        "END,METERED_MWH",
        every(60, "09:00", 1, 120) + every(15, "09:15", 4, 30),
        "row 2 in doubt. It was taken to last 60 min",
    ),
    "two long last rows": (
        "START,METERED_MWH",
        every(5, "08:00", 12, 10) + every(30, "09:00", 2, 60),
        "rows 14-15 in doubt",
    ),
    "a missing row": (
        "END,METERED_MWH",
        every(5, "08:05", 5, 10) + every(5, "08:35", 18, 10),
        "only part of HE9 of 2025-07-15",
    ),
    "one long row": (
        "END,METERED_MWH",
        every(5, "08:05", 12, 10) + every(60, "10:00", 1, 120),
        "row 14 in doubt. It was taken to last 60 min",
    ),
    "one row after a gap": (
        "END,METERED_MWH",
        every(5, "08:05", 12, 10) + every(60, "10:00", 1, 10),
        "only part of HE10",
    ),
    "12 numbers, then 4": (
        BY_NUMBER,
        numbered(9, range(1, 13), 10) + numbered(10, range(1, 5), 30),
        "taken to last 15 min",
    ),
    "12 numbers, cut short": (
        BY_NUMBER,
        numbered(9, range(1, 13), 10) + numbered(10, range(1, 5), 10),
        "only part of HE10",
    ),
    "a plain timestamp": (
        "Timestamp,METERED_MW",
        every(60, "08:00", 2, 120),
        "begin their intervals, or end them",
    ),
    "PST in summer": ("START (PST),METERED_MW", every(60, "07:00", 2, 120), "standard time"),
}


@pytest.mark.parametrize(("headings", "rows", "warning"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_gap_or_a_guess_is_named(read, headings, rows, warning):
    means, warnings = read(headings, rows)
    assert means == {9: 120, 10: 120}
    assert warning in warnings


@pytest.mark.parametrize(
    ("heading", "rows", "row", "minutes"),
    [
        ("END", every(15, "08:15", 4, 30) + every(5, "09:05", 12, 10), 2, 15),
        ("START", every(5, "08:00", 12, 10) + every(15, "09:00", 4, 30), 17, 15),
        ("END", every(1, "08:01", 15, 2) + every(15, "08:30", 7, 30), 2, 1),
    ],
)
def test_where_lengths_vary_only_the_open_ended_row_is_in_doubt(read, heading, rows, row, minutes):
    assert read(f"{heading},METERED_MWH", rows) == (
        {9: 120, 10: 120},
        f"m.csv: The spacing leaves the interval of row {row} in doubt. It was taken to last "
        f"{minutes} min.",
    )


def test_the_last_rows_length_is_named_beside_other_guesses_and_when_too_high(read):
    rows = every(60, "08:00", 1, 120) + every(15, "09:00", 4, 30) + every(30, "10:00", 2, 60)
    _, warnings = read("START,METERED_MWH", [*rows, f"{DAY} 11:00,900"])
    assert "row 2 in doubt. It was taken to last 60 min" in warnings
    assert "row 9 in doubt. It was taken to last 30 min" in warnings
    assert "1,800 MW, with its interval taken as 30 min, is too high" in warnings


def test_the_user_can_answer_what_a_file_leaves_open(read):
    rows = every(60, "09:00", 2, 120)
    assert read("Timestamp,METERED_MW", rows, answers={"stamps": "ending"}) == (
        {9: 120, 10: 120},
        "",
    )
    rows = [f"{DAY},{number},30" for number in range(33, 37)]
    assert "How long is each?" in read("TRADE_DATE,INTERVAL,METERED_MWH", rows)[1]
    assert read("TRADE_DATE,INTERVAL,METERED_MWH", rows, answers={"minutes": "15"}) == (
        {9: 120},
        "",
    )


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("I/O Timeout", "'I/O Timeout' is not a number"),
        ("[-11059] No Good Data For Calculation", "No Good Data"),
        ("#N/A", "'#N/A' is not a number"),
        ("-999", "-999 stands for no reading"),
        ("3.4E+38", "stands for no reading"),
        ("120000", "120,000 MW is too high for SOLO, whose PMax is"),
        ("-150", "-150 MW is too low for SOLO"),
    ],
)
def test_what_is_no_reading_is_left_out_and_named(read, cell, cause):
    rows = every(30, "08:00", 3, 120) + every(30, "09:30", 1, cell)
    means, warnings = read("START,METERED_MW", rows)
    assert means == {9: 120, 10: 120}
    assert "Left out 1 reading of METERED_MW, in row 5" in warnings
    assert cause in warnings


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("midnight", ["24:00", "00:00"])
def test_a_days_last_interval_may_end_at_either_midnight(read, midnight, step):
    rows = [f"{DAY},{end},30" for end in ("23:15", "23:30", "23:45", midnight)]
    assert read("Date,End time,METERED_MWH", rows[::step]) == ({24: 120}, "")


def test_a_lone_early_hour_numbered_through_the_day_is_a_named_guess(read):
    means, warnings = read(BY_NUMBER, numbered(2, range(5, 9), 30))
    assert means == {2: 120}
    assert "taken to last 15 min" in warnings


def test_two_rows_that_are_off_their_own_spacing_have_a_gap_between_them(read):
    means, warnings = read("END,METERED_MWH", every(15, "08:05", 2, 10))
    assert means == {9: 120}
    assert "taken to last 5 min" in warnings


def test_station_load_is_a_reading_and_a_skipped_hour_is_named(read):
    means, warnings = read("TRADE_DATE,HE,METERED_MW", [f"{DAY},9,-2.5", f"{DAY},12,120"])
    assert means == {9: Decimal("-2.5"), 12: 120}
    assert warnings == "The meter data has no rows for HE10-11 of 2025-07-15."


def test_samples_at_uneven_times_count_by_how_long_they_held(read):
    rows = [f"{DAY} 08:00:00,100", f"{DAY} 08:47:13,200", f"{DAY} 09:00:00,200"]
    assert round(read("START,METERED_MW", rows)[0][9], 2) == Decimal("121.31")  # 767 s at 200


@pytest.mark.parametrize(
    ("headings", "rows", "cause"),
    [
        (BY_NUMBER, numbered(9, [77], 30), r"cell D2 .*77 is not one of this hour's"),
        (BY_NUMBER, numbered(9, [-1], 30), r"cell D2"),
        ("TRADE_DATE,HE,MW,METERED_MW", [f"{DAY},25,120,120"], "has no HE25"),
        ("TRADE_DATE,HE,MW", [f"{DAY},25,120"], "has no HE25"),
        ("START,METERED_MW", [f"{SPRING} 02:30,120"], "skip 2025-03-09 02:30"),
        ("START,METERED_MW", [f"{DAY} 08:00,12O.5"], "'12O.5' is not a number"),
        ("START,METERED_MW", [f"{DAY} 08:00,120", f"{DAY} 08:00,130"], "gives another"),
        ("START,METERED_MW", ["08:00,120"], "has no date"),
        ("START,HE,METERED_MW", [f"{DAY} 15:00,9,120"], "the row's time is in HE16"),
        ("START,Metered (%)", [f"{DAY} 08:00,60"], "it is in %"),
        ("START,METERED_MW,UOM", [f"{DAY} 08:00,60,MVAr"], "it is in MVAr"),
        ("START,Metered (kW),UOM", [f"{DAY} 08:00,60,MW"], "both MW and kW"),
        (
            "START,END,METERED_MW",
            [f"{DAY} 08:00,{DAY} 09:00,60", f"{DAY} 08:30,{DAY} 09:00,70"],
            "overlap",
        ),
    ],
)
def test_a_row_that_cannot_be_placed_or_read_is_refused_with_its_cell(read, headings, rows, cause):
    with pytest.raises(StagecardError, match=cause):
        read(headings, rows)


def test_a_plan_and_its_meter_share_a_table_and_an_error_word_costs_only_its_cell(workspace, write):
    store_all(workspace, plain_unit())
    text = f"RES_ID,START,MW,METERED_MW\nSOLO,{DAY} 08:00,120,Bad\nSOLO,{DAY} 09:00,130,128\n"
    workspace.import_files([write("both.csv", text)])
    hours = plan_hours(workspace)
    assert [(hours[ending].mw, hours[ending].metered) for ending in (9, 10)] == [
        (120, None),
        (130, 128),
    ]


def test_a_workbook_with_dates_and_times_of_day(workspace, tmp_path):
    store_all(workspace, plain_unit())
    book = openpyxl.Workbook()
    book.active.append(["RES_ID", "Date", "End time", "METERED_MWH"])
    for clock, mwh in ((time(8, 30), 60), (time(9), 70), (time(9, 30), "#N/A"), (time(10), 60)):
        book.active.append(["SOLO", DAY, clock, mwh])
    book.save(tmp_path / "meter.xlsx")
    workspace.import_files([tmp_path / "meter.xlsx"])
    hours = plan_hours(workspace)
    assert (hours[9].intervals, hours[10].intervals) == ((120, 140), (None, 120))


@pytest.mark.parametrize("hours", [("00", "01", "01", "02"), ("01", "02", "02", "03")])
def test_autumns_hours_may_end_at_a_second_two_oclock(read, hours):
    heading = "START" if hours[0] == "00" else "END"
    rows = [f"{AUTUMN} {hour}:00,{101 + number}" for number, hour in enumerate(hours)]
    assert read(f"{heading},METERED_MW", rows, AUTUMN) == ({1: 101, 2: 102, 25: 103, 3: 104}, "")


@pytest.mark.parametrize("seed", [*range(12), 137, 155, 173, 298])
def test_any_day_comes_back_whatever_its_intervals_order_and_slips(read, seed):
    chance = random.Random(seed)
    day = chance.choice([DAY, AUTUMN, AUTUMN, SPRING])
    heading = chance.choice(["START", "END"])
    expected, rows = {}, []
    for number, hour in enumerate(hours_of(day)):
        if number % 6 == 0 and number < 24:
            minutes = chance.choice([5, 10, 15, 30, 60])
        mw = expected[hour.ending] = 12 * chance.randint(9, 16)
        for part in range(60 // minutes):
            instant = hour.start + timedelta(minutes=minutes * (part + (heading == "END")))
            instant += timedelta(seconds=chance.choice([0] * 9 + [-60, -1, 1]))
            rows.append(f"{instant.astimezone(PACIFIC):%m/%d/%Y %H:%M:%S},{mw * minutes // 60}")
    rows = rows[:: chance.choice([1, -1])]
    means, warnings = read(f"{heading},METERED_MWH", rows, day)
    assert means == expected
    open_row = rf"m.csv: The spacing leaves the interval of row (2|{len(rows) + 1}) in doubt"
    assert re.fullmatch(rf"({open_row}\. It was taken to last \d+ min\.)?", warnings)


def test_the_preview_shows_the_mw_that_change(workspace, write):
    store_all(workspace, plain_unit())
    headings = "RES_ID,TRADE_DATE,HE,METERED_MW\n"
    workspace.import_files([write("old.csv", f"{headings}SOLO,{DAY},9,90\nSOLO,{DAY},10,90\n")])
    report = workspace.imports.plan([write("new.csv", FILES["energy, by their ends"])])
    assert list(import_change_lines(report.edit, workspace.parameters())) == [
        ("SOLO", f"{DAY} metered (MW)", "90 in HE9-10", "a mean of 120 in HE9")
    ]


def test_a_stamp_seen_before_still_takes_its_own_rows_zone(read):
    rows = [f"{DAY} 16:00,PDT,101", f"{DAY} 16:00,UTC,102"]
    means, _ = read("Interval start,Time zone,METERED_MW", rows)
    assert means == {17: 101, 10: 102}  # 16:00 UTC is 09:00 PDT.


def test_a_zone_in_one_stamp_is_not_carried_to_the_next_of_its_date(read):
    rows = [f"{DAY - timedelta(days=1)} 16:00,100", f"{DAY} 16:00 UTC,102", f"{DAY} 16:00,101"]
    means, _ = read("Interval start,METERED_MW", rows)
    assert means == {17: 101, 10: 102}
