from dataclasses import replace
from datetime import timedelta

import pytest

from core.model.progress import unwatched
from core.model.trade_day import PACIFIC
from core.workspace.preparing import Supplies
from tests.plants import AUTUMN, DAY, card, hours, out, single, sited, store_all, two_on_one


def prepared(workspace, supplies, day=DAY):
    steps = workspace.preparing.steps(supplies, (), day, unwatched)
    workspace.commit(edit := workspace.preparing.edit([s for s in steps if s.is_usual], day))
    return {each.subject: each.text for each in steps}, len(edit.changes)


def pmax(workspace, resource_id, day=DAY):
    return {each.pmax for each in workspace.preview(resource_id, day) if each.config is None}


def on_earlier_days(ago, day=DAY, **values):
    days = (day - timedelta(days=n) for n in ago)
    values = {"resource_id": "SOLO", "nature": "ENVIRONMENTAL_RESTRICTIONS"} | values
    return [card(hours(3, day=each, pmax=200 + each.day), day=each, **values) for each in days]


@pytest.mark.parametrize("day", [DAY, AUTUMN])
def test_what_fails_is_named_the_rest_is_done_and_again_changes_nothing(workspace, services, day):
    store_all(workspace, *sited("ONE"), *sited("TWO", 36), single(), *on_earlier_days([1, 2], day))
    services.day, services.faults["points/36"] = day, [404] * 2
    for expected in (6, 0):  # two rows of prices, two nodes' LMPs, and two cards
        supplies = workspace.preparing.downloaded(Supplies(), (), day, unwatched)
        steps, count = prepared(workspace, supplies, day)
        assert (count, "HTTP 404" in steps["TWO, ambient card"]) == (expected, True)
    assert (pmax(workspace, "ONE", day), pmax(workspace, "TWO", day)) == ({265}, {300})  # 95 °F
    assert pmax(workspace, "SOLO", day) == {300, 200 + (day - timedelta(days=1)).day}


@pytest.mark.parametrize(
    ("cards", "carried"),
    [
        (on_earlier_days([1]), False),
        (on_earlier_days([3, 4, 5, 6]), True),
        (on_earlier_days([1, 2], nature="AMBIENT_DUE_TO_TEMP"), False),
        (on_earlier_days([2, 3, 4, 5]) + on_earlier_days([1], state="CANCELLED"), False),
        ([out("GT2", "06:00", "09:00", DAY - timedelta(days=n)) for n in (1, 2)], False),
    ],
    ids=["once", "on weekdays", "another day's weather", "cancelled", "trips"],
)
def test_only_what_recurs_is_carried_over(workspace, cards, carried):
    store_all(workspace, single(), two_on_one(), *cards)
    assert prepared(workspace, Supplies())[1] == carried


def forecast(*sites):
    rows = (f"{DAY} {n:02}:00,{name},{degrees}\n" for name, degrees in sites for n in range(24))
    return "Time,Site,Temp F\n" + "".join(rows)


def test_from_files_each_plant_takes_its_own_site_and_a_bad_file_stops_nothing(workspace, write):
    store_all(workspace, *sited("ONE", name="Hill"), *sited("TWO"), *sited("THREE"))
    paths = [
        write("weather.csv", forecast(("Hill", 70), ("two", 80))),
        write("gas.csv", f"DATE,GAS\n{DAY},4\n"),
        write("bad.csv", f"DATE,GAS\n{DAY},four\n"),
    ]
    supplies = workspace.preparing.opened(Supplies(), (), paths)
    assert supplies.lacks_zone
    steps, _ = prepared(workspace, replace(supplies, zone=PACIFIC))
    assert [pmax(workspace, each) for each in ("ONE", "TWO", "THREE")] == [{290}, {280}, {300}]
    assert "forecast site" in steps["THREE, ambient card"]
    assert ("bad.csv, cell B2" in steps[""], workspace.prices.rows()[0].gas) == (True, 4)


def test_a_file_that_is_named_for_a_plant_is_used_for_no_other(workspace, write):
    store_all(workspace, *sited("ONE"), *sited("TWO"))
    supplies = workspace.preparing.opened(Supplies(), (), [write("two.csv", forecast(("x", 80)))])
    prepared(workspace, replace(supplies, zone=PACIFIC))
    assert [pmax(workspace, each) for each in ("ONE", "TWO")] == [{300}, {280}]
