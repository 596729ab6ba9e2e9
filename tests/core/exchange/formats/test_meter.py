"""These tests cover importing meter data into a day's plan."""

import pytest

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
