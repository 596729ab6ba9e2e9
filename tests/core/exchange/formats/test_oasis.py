"""These tests cover importing prices from CAISO's OASIS site, and daily bids."""

import io
from datetime import date
from decimal import Decimal
from zipfile import ZipFile

import pytest

from core import StagecardError
from core.workspace.schedules import lmp_days, lmps
from tests.plants import AUTUMN, DAY, msg, store_all, store_of


def zipped(text):
    with ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("download.csv", text)
    return data.getvalue()


def test_gas_and_allowance_prices_zipped_or_not(workspace, write):
    gas = "INTERVALSTARTTIME_GMT,OPR_DT,OPR_HR,FUEL_REGION_ID,PRC,GROUP\n" + "".join(
        f"2025-07-{clock}:00:00-00:00,,1,FRSCE1,{price},1\n"
        for clock, price in (("16T06", 3.5), ("16T07", 3.75), ("15T07", 3.5))
    )
    ghg = "INTERVALSTARTTIME_GMT,GHG_PRC_IDX\n2025-07-15T07:00:00-00:00,28.5\n"
    report = workspace.import_files([write("gas.zip", zipped(gas)), write("ghg.csv", ghg)])
    assert report.findings == []
    assert [(row.day.day, row.region, row.gas, row.ghg) for row in workspace.prices.rows()] == [
        (15, "", None, 28.5),
        (15, "FRSCE1", 3.5, None),
        (16, "FRSCE1", 3.75, None),
    ]


def test_an_hour_of_intervals_is_their_mean_and_components_are_left_out(workspace, write):
    rows = [
        ("08:00", "LMP", 10),
        ("09:15", "LMP", 40),
        ("09:00", "MCE", 999),
        ("09:00", "LMP", -10),
    ]
    text = "".join(
        f"2025-11-02T{clock}:00-00:00,N1,{kind},{price}\n" for clock, kind, price in rows
    )
    path = write("lmp.csv", "INTERVALSTARTTIME_GMT,NODE,LMP_TYPE,PRC\n" + text)
    assert "for N1 (15-minute), 2025-11-02." in workspace.import_files([path]).summary
    prices = lmps(store_of(workspace), "N1 (15-minute)", AUTUMN, AUTUMN)
    assert {hour.ending: price for hour, price in prices.items()} == {2: 10, 25: 15}


def test_daily_bids_come_from_a_file_too(workspace, write):
    store_all(workspace, msg())
    text = (
        f"RES_ID,CONFIG_ID,TRADE_DATE,BID_TYPE,TO_CONFIG,BID\nMESA,A,{DAY},Minimum "
        f"load,,1800\nMESA,A,{DAY},TRANSITION,B,400\n"
    )
    workspace.import_files([write("bids.csv", text)])
    assert [cost.bid for cost in workspace.costs("MESA", DAY)[:3]] == [1800, None, 400]


def test_real_downloads(workspace, shared):
    assert workspace.import_files(shared.glob("public/oasis-lmp-*")).findings == []
    autumn = date(2019, 11, 3)
    spring = date(2020, 3, 8)
    days = [lmps(store_of(workspace), "NP15SLAK_5_N001", day, day) for day in (autumn, spring)]
    assert [len(prices) for prices in days] == [25, 23]
    assert {hour.ending: price for hour, price in days[0].items()}[2] == Decimal("39.66263")
    assert "CATALYST_7_N002" in lmp_days(store_of(workspace))


def lmp_file(market, *prices, start=0):
    rows = (
        f"2025-07-15T20:{start + 5 * index:02}:00-00:00,N1,{market},LMP,{price}\n"
        for index, price in enumerate(prices)
    )
    return "INTERVALSTARTTIME_GMT,NODE,MARKET_RUN_ID,LMP_TYPE,MW\n" + "".join(rows)


def by_node(workspace):
    store = store_of(workspace)
    return {node: list(lmps(store, node, DAY, DAY).values()) for node in lmp_days(store)}


def test_each_market_keeps_its_own_prices(workspace, write):
    for market, price in (("DAM", 30), ("HASP", 700)):
        workspace.import_files([write("p.csv", lmp_file(market, price))])
    assert by_node(workspace) == {"N1": [30], "N1 (hour-ahead)": [700]}


@pytest.mark.parametrize("together", [True, False])
def test_an_hours_intervals_may_come_in_two_files(workspace, write, together):
    paths = [
        write("a.csv", lmp_file("RTM", *[10] * 9)),
        write("b.csv", lmp_file("RTM", *[50] * 3, start=45)),
    ]
    batches = [paths] if together else [paths[1:], paths[:1]]
    for batch in batches:
        workspace.import_files(batch)
    assert by_node(workspace) == {"N1 (5-minute)": [20]}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<m:ERR_CODE>1000</m:ERR_CODE><m:ERR_DESC>No data</m:ERR_DESC>", "error: 1000, No data"),
        ("<m:REPORT_DATA/>", "download it as CSV"),
    ],
)
def test_xml_from_oasis_gets_its_true_cause(workspace, write, body, cause):
    with ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("reply.xml", f'<?xml version="1.0"?><m:OASISReport>{body}</m:OASISReport>')
    with pytest.raises(StagecardError, match=cause):
        workspace.import_files([write("reply.zip", data.getvalue())])


def test_files_saved_from_gridstatus(workspace, write):
    times = "2025-07-15 13:00:00-07:00,2025-07-15 13:00:00-07:00,2025-07-15 14:00:00-07:00"
    head = "Time,Interval Start,Interval End"
    files = {
        "lmp": f"{head},Market,Location,LMP,Energy\n{times},DAY_AHEAD_HOURLY,N1,41.5,39",
        "gas": f"{head},Fuel Region Id,Price\n{times},FRPGE2,3.25",
        "ghg": f"{head},GHG Allowance Price\n{times},29",
    }
    workspace.import_files([write(f"{name}.csv", text) for name, text in files.items()])
    assert by_node(workspace) == {"N1": [41.5]}
    assert [(row.gas, row.ghg) for row in workspace.prices.rows()] == [(None, 29), (3.25, None)]


def test_intervals_of_mixed_lengths_count_by_their_time(workspace, write):
    # Half an hour at $10 in five-minute rows, and half an hour at $40 in two quarters.
    rows = [(minute, minute + 4, 10) for minute in range(0, 30, 5)] + [(30, 44, 40), (45, 59, 40)]
    text = "Interval Start,Interval End,Location,LMP\n" + "".join(
        f"{DAY} 13:{start:02},{DAY} 13:{end:02}:59,N1,{price}\n" for start, end, price in rows
    )
    assert workspace.import_files([write("lmp.csv", text)]).findings == []
    assert by_node(workspace) == {"N1 (5-minute)": [25]}


def test_a_price_that_is_missing_is_named_and_not_averaged(workspace, write):
    text = lmp_file("RTM", *[30] * 9, -9999, "N/A", "")
    findings = workspace.import_files([write("lmp.csv", text)]).findings
    assert [finding.rule for finding in findings] == ["file.no-reading"] * 3 + ["file.part-hour"]
    assert by_node(workspace) == {"N1 (5-minute)": [30]}


def test_local_prices_newest_first_across_autumn_and_in_cents(workspace, write):
    rows = [("02:00", 4), ("01:00", 3), ("01:00", 2), ("00:00:01", 1)]
    text = "Interval Start,Location,LMP (cents/kWh)\n" + "".join(
        f"{AUTUMN} {clock},N1,{price}\n" for clock, price in rows
    )
    assert workspace.import_files([write("lmp.csv", text)]).findings == []
    prices = lmps(store_of(workspace), "N1", AUTUMN, AUTUMN)
    assert {hour.ending: price for hour, price in prices.items()} == {1: 10, 2: 20, 25: 30, 3: 40}


def test_two_files_that_disagree_are_refused(workspace, write):
    paths = [write("a.csv", lmp_file("RTM", 10, 11)), write("b.csv", lmp_file("RTM", 12, start=5))]
    with pytest.raises(StagecardError, match=r"a.csv, cell E3 .* 11, but b.csv, cell E2 .* 12"):
        workspace.import_files(paths)


def test_a_row_of_an_unknown_type_is_named(workspace, write):
    text = lmp_file("DAM", 30) + "2025-07-15T21:00:00-00:00,N1,DAM,LPM,31\n"
    (finding,) = workspace.import_files([write("lmp.csv", text)]).findings
    assert "Skipped row 3: its LMP_TYPE" in finding.message
