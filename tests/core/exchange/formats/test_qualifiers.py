"""No qualifier of an imported table is discarded: it is applied, asked about or refused."""

from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest

from core import StagecardError
from core.model.trade_day import hour_at, trade_day_of
from tests.plants import msg, store_all
from tests.workbooks import workbook

ON_THE_DAY = "Resource: MESA\nDate: 2025-07-15\n"
SUMMER = date(2025, 7, 15)


@pytest.fixture(autouse=True)
def registered(workspace):
    store_all(workspace, msg())


@pytest.fixture
def read(workspace, write):
    return lambda text, **answers: workspace.imports.plan([write("a.csv", text)], answers=answers)


def pmax_by_hour(report, config=None):
    """Return the PMax of each segment, by the hour ending in which it starts."""
    segments = [segment for card in report.cards for segment in card.segments]
    return {hour_at(row.start).ending: row.pmax for row in segments if row.config == config}


def notes(report):
    return " ".join(note for sheet in report.sheets for note in sheet.notes)


def across(corner, hours, label="PMax", value=300):
    """Return a sheet with hours across, and with a value only under its fourth hour."""
    values = [value if position == 3 else "" for position in range(len(hours))]
    rows = [[corner, *hours], [label, *values]]
    return ON_THE_DAY + "\n".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("RES_ID,Start (GMT),End (GMT),PMAX\nMESA,7/15/25 16:00,7/15/25 17:00,300", "GMT"),
        ("RES_ID,START_UTC,END_UTC,PMAX\nMESA,7/15/25 16:00,7/15/25 17:00,300", "UTC"),
        ("RES_ID,Start EDT,End EDT,PMAX\nMESA,7/15/25 12:00,7/15/25 13:00,300", "EDT"),
        ("RES_ID,START,END,PMAX,TZ\nMESA,7/15/25 11:00,7/15/25 12:00,300,Central", "Central"),
        ("RES_ID,START,END,PMAX\n,UTC,UTC,MW\nMESA,7/15/25 16:00,7/15/25 17:00,300", "UTC"),
        ("All times UTC\nRES_ID,START,END,PMAX\nMESA,7/15/25 16:00,7/15/25 17:00,300", "UTC"),
        ("RES_ID,UTC Start,UTC End,PMAX\nMESA,7/15/25 16:00,7/15/25 17:00,300", "UTC"),
        ("RES_ID,GMT_START,GMT_END,PMAX\nMESA,7/15/25 16:00,7/15/25 17:00,300", "GMT"),
        ("RES_ID,Start Time (UTC),End Time,PMAX\nMESA,7/15/25 16:00,7/15/25 17:00,300", "UTC"),
        ("RES_ID,Hour ending,PMAX\nMESA,7/15/25 10:00,300", "at most an hour"),
        ("RES_ID,UTC hour beginning,PMAX\nMESA,7/15/25 16:00,300", "UTC"),
        (ON_THE_DAY + "UTC HE,PMax\n17,300", "UTC"),
        (ON_THE_DAY + "HE,kW PMax\n10,300000", "from kW"),
        (ON_THE_DAY + "HE,PMax (%),PMax (kW)\n10,60,300000", "PMax (%) is a percentage"),
        (ON_THE_DAY + "HE (UTC),PMax\n17,300", "UTC"),
        (ON_THE_DAY + "Hours in UTC\nHE,PMax\n17,300", "UTC"),
        (ON_THE_DAY + "HE,PMax,Zone\n17,300,UTC", "UTC"),
        (ON_THE_DAY + "Hour Beginning,PMax\n9,300", "beginning"),
        (ON_THE_DAY + "Hour beginning\nHour,PMax\n9,300", "beginning"),
        (ON_THE_DAY + "HB,PMax\nHB09,300", "beginning"),
        (ON_THE_DAY + "Time (starting),PMax\n9:00,300", "beginning"),
        (ON_THE_DAY + "Hour,PMax\n0,\n9,300", "beginning"),
        (ON_THE_DAY + "HE,PMax (kW)\n10,300000", "from kW"),
        (ON_THE_DAY + "HE,PMax\n,kW\n10,300000", "from kW"),
        (ON_THE_DAY + "Unit: kW\nHE,PMax\n10,300000", "from kW"),
        (ON_THE_DAY + "HE,PMax,Unit\n10,300000,kW", "from kW"),
        (ON_THE_DAY + "HE,PMax\n10,0.3 GW", "from GW"),
        (ON_THE_DAY + "HE,PMax (%),PMax\n10,60,300", "PMax (%)"),
        (ON_THE_DAY + "HE,PMax\n9,\nShift change at noon\n10,300", "row 5: a note"),
        ("RES_ID,Date,HE,PMAX\nMESA,7/15/25,10,300\nSum,,10,300", "row 3: a total"),
        (across("Hour beginning", range(6, 20)), "beginning"),
        (across("Hour (beginning)", range(6, 20)), "beginning"),
        (
            "RES_ID,Start (GMT),End,PMAX\nMESA,7/15/25 16:00,7/15/25 17:00,300",
            "END was read as GMT",
        ),
        (across("Limit", [f"HB{hour}" for hour in range(6, 20)]), "beginning"),
        (
            across("HE (UTC)", [*range(14, 25), 13]),
            "UTC",
        ),
        (across("", range(7, 20), "PMax (kW)", 300_000), "from kW"),
        (across("kW", range(7, 20), "PMax", 300_000), "from kW"),
    ],
)
def test_a_plain_qualifier_is_applied_with_a_note(read, text, note):
    report = read(text)
    assert pmax_by_hour(report) == {10: 300}
    assert note in notes(report)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("heading", "clocks"),
    [
        ("Start (UTC)", ["16:00", "17:00", "18:00"]),
        ("UTC Start Time", ["15:59:59", "17:00", "18:01"]),
        ("Hour ending", ["10:00", "11:00", "12:00"]),
        ("Date ending", ["10:00", "11:00", "12:00"]),
        ("Interval ending (EDT)", ["13:00", "14:00", "15:00"]),
    ],
)
def test_a_cards_rows_with_one_timestamp_last_an_hour_each(read, heading, clocks, direction):
    rows = [f"MESA,7/15/25 {clock},{300 + number}" for number, clock in enumerate(clocks)]
    report = read("\n".join([f"RES_ID,{heading},PMAX", *rows[::direction]]))
    spans = {(row.start.time(), row.end.time()) for row in report.cards[0].segments}
    assert spans == {(time(hour), time(hour + 1)) for hour in (16, 17, 18)}  # in UTC
    assert pmax_by_hour(report) == {10: 300, 11: 301, 12: 302}
    assert not report.findings


def test_a_gap_between_a_cards_starts_is_not_filled_and_gets_a_warning(read):
    rows = "".join(f"MESA,7/15/25 {hour}:00,{300 + hour}\n" for hour in (9, 10, 15))
    report = read(f"RES_ID,START,PMAX\n{rows}")
    assert [row.end.hour - row.start.hour for row in report.cards[0].segments] == [1, 1, 1]
    assert "give both START and END" in report.findings[0].message


def test_hours_across_from_0_begin(read):
    report = read(across("", range(24)))
    assert pmax_by_hour(report) == {4: 300}
    assert "count from 0" in report.findings[0].message


def test_times_of_day_across_are_read(workspace, tmp_path):
    rows = [["Resource: MESA"], ["Date: 2025-07-15"], ["Hour beginning", *map(time, range(24))]]
    path = workbook(tmp_path / "a.xlsx", Day=[*rows, ["PMax", None, 300]])
    assert pmax_by_hour(workspace.import_files([path])) == {2: 300}


def test_an_hour_in_another_zone_may_be_on_another_trade_date(read):
    (card,) = read("RES_ID,Date,HE (UTC),PMAX\nMESA,2025-07-16,3,300").cards
    assert card.first_day == trade_day_of(card.segments[0].start) == SUMMER
    assert card.segments[0].start == datetime(2025, 7, 16, 2, tzinfo=UTC)


@pytest.mark.parametrize(
    "heading", ["{} PMax (kW)", "PMax ({}) [kW]", "{} PMax in kW", "kW {} PMax"]
)
def test_a_level_keeps_its_unit(read, heading):
    config = msg().configurations[0].id
    report = read(f"{ON_THE_DAY}HE,{heading.format(config)},PMax\n10,200000,300")
    assert (pmax_by_hour(report, config), pmax_by_hour(report)) == ({10: 200}, {10: 300})


@pytest.mark.parametrize(
    "text",
    [
        "RES_ID,Start (PST),End (PST),PMAX\nMESA,7/15/25 8:00,7/15/25 9:00,300",
        "RES_ID,START,END,PMAX\nMESA,7/15/25 8:00 PST,7/15/25 9:00 PST,300",
        ON_THE_DAY + "HE (PST),PMax\n9,300",
    ],
)
def test_pst_in_summer_is_standard_time_unless_the_user_says_otherwise(read, text):
    report = read(text)
    assert pmax_by_hour(report) == {10: 300}
    assert "Read as: standard time" in report.findings[0].message
    assert pmax_by_hour(read(text, zone="clock")) == {9: 300}
    assert not read(text.replace("7/15", "1/15").replace("07-15", "01-15")).questions


def test_words_that_are_not_understood_are_asked_about(read):
    text = ON_THE_DAY + "HE,PMin,PMax (gross)\n10,200,300"
    with pytest.raises(StagecardError, match="says 'gross'"):
        read(text)
    assert pmax_by_hour(read(text, **{"PMax (gross)": "read"})) == {10: 300}
    assert pmax_by_hour(read(text, **{"PMax (gross)": "skip"})) == {10: None}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (ON_THE_DAY + "HE,PMax %\n10,60", "percentage"),
        (ON_THE_DAY + "HE,PMax\n10,60%", "percentage"),
        (ON_THE_DAY + "HE,PMax,UOM\n10,60,%", "percentage"),
        (ON_THE_DAY + "Values are in % of rating\nHE,PMax\n10,60", "percentage"),
        (across("", range(1, 25), "PMax (%)"), "percentage"),
        (ON_THE_DAY + "HE,PMax (MVA)\n10,60", "is in MVA"),
        (ON_THE_DAY + "HE,PMax,UOM\n10,60,hp", "'hp'"),
        (ON_THE_DAY + "HE,PMax,UOM\n10,60,MWh", "is in MWh"),
        (ON_THE_DAY + "HE,PMax (MW),UOM\n10,60,kW", "row says kW"),
        (ON_THE_DAY + "HE,PMax,Time zone\n10,60,Mars", "'Mars'"),
        (ON_THE_DAY + "HE,PMax,UOM\n10,60,kW\n11,60,", "B5 .*UOM is blank"),
        (ON_THE_DAY + "HB,PMax\n24,60", "not an hour beginning"),
        (ON_THE_DAY + "HE,PMax\n10,60\nNote: all times are UTC", "row 5 says 'UTC'"),
        (ON_THE_DAY + "HE,PMax\n1,6\n2,6\n3,6\nHE,PMax (kW)\n4,6", r"row 7 says 'PMax \(kW"),
        (across("HE (UTC)", range(1, 25)), "on trade date 2025-07-14"),
        ("RES_ID,START,PMAX\nMESA,7/15/25 6:00,60\nMESA,7/15/25 14:00,90", "needs an END"),
        ("RES_ID,END,PMAX\nMESA,7/15/25 6:00,60", "needs a START"),
        ("Date,Gas,GHG,UOM\n2025-07-15,4,30,$/Mcf", r"is in \$/Mcf"),
        ("Date (UTC),Gas\n2025-07-15,4", "is in UTC"),
    ],
)
def test_a_qualifier_that_cannot_be_applied_is_refused_by_name(read, text, named):
    with pytest.raises(StagecardError, match=named):
        read(text)


def test_prices_take_units_date_orders_and_gaps(read):
    report = read(
        "Date (dd/mm/yyyy),Gas ($/therm),Electricity\n01/07/2025,0.42,$(8.25)\nClosed,,\n"
        "02/07/2025,n/a,7.5-"
    )
    assert [(str(row.day), row.gas, row.electricity) for row in report.prices] == [
        ("2025-07-01", Decimal("4.2"), Decimal("-8.25")),
        ("2025-07-02", None, Decimal("-7.5")),
    ]
    assert "GAS, in row 4: 'n/a' is not a number" in notes(report)
    assert "row 3: a note" in notes(report)


def test_a_unit_column_gives_the_temperature_scale(read):
    (tables,) = read("RES_ID,TEMP_F,PMAX,Unit\nMESA,10,300,deg C").documents
    assert tables.points[0].fahrenheit == 50


def test_a_workbook_in_other_units_is_not_filled(workspace, tmp_path):
    rows = [["RES_ID", "MIN_GEN", "MAX_GEN (kW)"], ["MESA", 1, 2000]]
    template = workbook(tmp_path / "mine.xlsx", RESOURCE=rows)
    with pytest.raises(StagecardError, match="is in kW, but Stagecard writes MAX_GEN in MW"):
        workspace.export_rdt(tmp_path / "copy.xlsx", (), True, template)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Date,HE", ["D,1", "D,2", "D,2", "D,3"]),
        ("Date,HB", ["D,0", "D,1", "D,1", "D,2"]),
        ("START", ["D 0:00", "D 1:00", "D 1:00", "D 2:00"]),
        ("Hour ending", ["D 1:00", "D 1:00", "D 2:00", "D 3:00"]),
        ("START,END", ["D 0:00,D 1:00", "D 1:00,D 1:00", "D 1:00,D 2:00", "D 2:00,D 3:00"]),
        ("START,END", ["D 0:00,D 1:00", "D 1:00,D 2:00", "D 1:00,D 2:00", "D 2:00,D 3:00"]),
    ],
)
def test_rows_cross_the_autumn_change_in_either_order(read, heading, times, direction):
    rows = [f"MESA,{when.replace('D', '2025-11-02')},{301 + n}" for n, when in enumerate(times)]
    report = read("\n".join([f"RES_ID,{heading},PMAX", *rows[::direction]]))
    spans = [(row.start.hour, row.end.hour, row.pmax) for row in report.cards[0].segments]
    assert spans == [(7, 8, 301), (8, 9, 302), (9, 10, 303), (10, 11, 304)]  # in UTC
    assert not report.findings
