import io
from datetime import date
from decimal import Decimal
from zipfile import ZipFile

from core.workspace.lookups import lmp_days, lmps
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
    assert [(r.day.day, r.region, r.gas, r.ghg) for r in workspace.prices.rows()] == [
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
    found = lmps(store_of(workspace), "N1 (15-minute)", AUTUMN, AUTUMN)
    assert {hour.ending: price for hour, price in found.items()} == {2: 10, 25: 15}


def test_daily_bids_come_from_a_file_too(workspace, write):
    store_all(workspace, msg())
    text = (
        f"RES_ID,CONFIG_ID,TRADE_DATE,BID_TYPE,TO_CONFIG,BID\nMESA,A,{DAY},Minimum "
        f"load,,1800\nMESA,A,{DAY},TRANSITION,B,400\n"
    )
    workspace.import_files([write("bids.csv", text)])
    assert [each.bid for each in workspace.costs("MESA", DAY)[:3]] == [1800, None, 400]


def test_real_downloads(workspace, shared):
    assert workspace.import_files(shared.glob("public/oasis-lmp-*")).findings == []
    autumn, spring = date(2019, 11, 3), date(2020, 3, 8)
    found = [lmps(store_of(workspace), "NP15SLAK_5_N001", day, day) for day in (autumn, spring)]
    assert [len(each) for each in found] == [25, 23]
    assert {hour.ending: price for hour, price in found[0].items()}[2] == Decimal("39.66263")
    assert "CATALYST_7_N002" in lmp_days(store_of(workspace))
