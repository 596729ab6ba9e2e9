"""These tests check preparing a day: its prices, ambient cards and recurring cards."""

from dataclasses import replace
from datetime import timedelta

import pytest

from core.model.progress import ignore_progress
from core.model.trade_day import PACIFIC
from core.workspace.preparing import PreparationInputs
from tests.plants import AUTUMN, DAY, card, hours, out, single, sited, store_all, two_on_one


def prepare_day(workspace, inputs, day=DAY):
    """Commit the default steps. Return each step's text by subject, and the number of changes."""
    steps = workspace.preparing.plan_steps(inputs, (), day, ignore_progress)
    edit = workspace.preparing.edit_to_apply(
        [step for step in steps if step.is_selected_by_default], day
    )
    workspace.commit(edit)
    return {step.subject: step.text for step in steps}, len(edit.changes)


def pmax(workspace, resource_id, day=DAY):
    return {hour.pmax for hour in workspace.preview(resource_id, day) if hour.config is None}


def on_earlier_days(days_ago, day=DAY, **values):
    """Return a card for each earlier day, with a PMax of 200 plus its day of the month."""
    days = [day - timedelta(days=ago) for ago in days_ago]
    values = {"resource_id": "SOLO", "nature": "ENVIRONMENTAL_RESTRICTIONS"} | values
    return [
        card(hours(3, day=earlier, pmax=200 + earlier.day), day=earlier, **values)
        for earlier in days
    ]


@pytest.mark.parametrize("day", [DAY, AUTUMN])
def test_what_fails_is_named_the_rest_is_done_and_again_changes_nothing(workspace, services, day):
    store_all(workspace, *sited("ONE"), *sited("TWO", 36), single(), *on_earlier_days([1, 2], day))
    services.day, services.faults["points/36"] = day, [404] * 2
    for expected in (7, 0):  # three rows of prices, two nodes' LMPs, and two cards
        inputs = workspace.preparing.download_inputs(PreparationInputs(), (), day, ignore_progress)
        steps, count = prepare_day(workspace, inputs, day)
        assert count == expected
        assert "HTTP 404" in steps["TWO, ambient card"]
    assert (pmax(workspace, "ONE", day), pmax(workspace, "TWO", day)) == ({265}, {300})  # 95 °F
    assert pmax(workspace, "SOLO", day) == {300, 200 + (day - timedelta(days=1)).day}


@pytest.mark.parametrize(
    ("cards", "carried"),
    [
        (on_earlier_days([1]), False),
        (on_earlier_days([3, 4, 5, 6]), True),
        (on_earlier_days([1, 2], nature="AMBIENT_DUE_TO_TEMP"), False),
        (on_earlier_days([2, 3, 4, 5]) + on_earlier_days([1], state="CANCELLED"), False),
        ([out("GT2", "06:00", "09:00", DAY - timedelta(days=ago)) for ago in (1, 2)], False),
    ],
    ids=["once", "on weekdays", "another day's weather", "cancelled", "trips"],
)
def test_only_what_recurs_is_carried_over(workspace, cards, carried):
    store_all(workspace, single(), two_on_one(), *cards)
    assert prepare_day(workspace, PreparationInputs())[1] == carried


def forecast(*sites):
    """Return a CSV forecast with one temperature all day for each (name, degrees) pair."""
    rows = (
        f"{DAY} {hour:02}:00,{name},{degrees}\n" for name, degrees in sites for hour in range(24)
    )
    return "Time,Site,Temp F\n" + "".join(rows)


def test_from_files_each_plant_takes_its_own_site_and_a_bad_file_stops_nothing(workspace, write):
    store_all(workspace, *sited("ONE", name="Hill"), *sited("TWO"), *sited("THREE"))
    paths = [
        write("weather.csv", forecast(("Hill", 70), ("two", 80))),
        write("gas.csv", f"DATE,GAS\n{DAY},4\n"),
        write("bad.csv", f"DATE,GAS\n{DAY},four\n"),
    ]
    inputs = workspace.preparing.read_input_files(PreparationInputs(), (), paths)
    assert inputs.lacks_zone
    steps, _ = prepare_day(workspace, replace(inputs, zone=PACIFIC))
    assert [pmax(workspace, plant_id) for plant_id in ("ONE", "TWO", "THREE")] == [
        {290},
        {280},
        {300},
    ]
    assert "forecast site" in steps["THREE, ambient card"]
    assert "bad.csv, cell B2" in steps[""]
    assert workspace.prices.rows()[0].gas == 4


def test_a_file_that_is_named_for_a_plant_is_used_for_no_other(workspace, write):
    store_all(workspace, *sited("ONE"), *sited("TWO"))
    inputs = workspace.preparing.read_input_files(
        PreparationInputs(), (), [write("two.csv", forecast(("x", 80)))]
    )
    prepare_day(workspace, replace(inputs, zone=PACIFIC))
    assert [pmax(workspace, plant_id) for plant_id in ("ONE", "TWO")] == [{300}, {280}]
