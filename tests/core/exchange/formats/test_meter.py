import pytest

from tests.plants import AUTUMN, DAY, plain_unit, store_all

FILES = {
    "numbered": "RES_ID,TRADE_DATE,HE,INTERVAL,METERED_MW\n"
    + "".join(f"SOLO,{DAY},9,{n},{mw}\n" for n, mw in enumerate([80, 120, 120, 160], start=1)),
    "by their starts": "RES_ID,Interval start,METERED_MW\n"
    + "".join(
        f"SOLO,{DAY} 08:{m},{mw}\n" for m, mw in (("00", 80), (15, 120), (30, 120), (45, 160))
    ),
    "energy, by their ends": "RES_ID,Interval end,METERED_MWH\n"
    + "".join(
        f"SOLO,{DAY} {t},{e}\n" for t, e in (("8:15", 20), ("8:30", 30), ("8:45", 30), ("9:00", 40))
    ),
}


def hours_of(workspace, day=DAY):
    return {h.ending: h for h in workspace.plans.schedule(workspace.draft("SOLO"), day).plan.hours}


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_meter_data_joins_the_plan_and_each_leaves_the_other_be(workspace, write, text):
    store_all(workspace, plain_unit())
    plan = write("plan.csv", f"RES_ID,TRADE_DATE,HE,MW\nSOLO,{DAY},9,120\n")
    for path in (plan, write("meter.csv", text), plan):
        workspace.import_files([path])
    assert (hours_of(workspace)[9].mw, hours_of(workspace)[9].intervals) == (
        120,
        (80, 120, 120, 160),
    )


def test_the_second_one_oclock_of_autumn_is_he25(workspace, write):
    store_all(workspace, plain_unit())
    text = f"RES_ID,Timestamp,METERED_MW\nSOLO,{AUTUMN} 01:00,101\nSOLO,{AUTUMN} 01:00,102\n"
    workspace.import_files([write("meter.csv", text)])
    assert {n: each.metered for n, each in hours_of(workspace, AUTUMN).items()} == {2: 101, 25: 102}
