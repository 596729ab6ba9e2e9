"""These tests take physical units out and bring them back."""

from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import StagecardError, Workspace
from tests.plants import AUTUMN, DAY, at, card, heat, hours, out, store_all, two_on_one
from tests.strategies import UNITS, spans_on, typed_cards_on


def later(days):
    return DAY + timedelta(days=days)


def plant_pmax(workspace, day=DAY):
    return [hour.pmax for hour in workspace.preview("MESA", day) if hour.config is None]


def statuses(workspace, day=DAY):
    card_statuses = workspace.priced_day(two_on_one(), day).card_statuses.values()
    return {card_status.card.name: card_status.status for card_status in card_statuses}


@pytest.fixture
def workspace(workspace):
    store_all(workspace, two_on_one())
    return workspace


def test_a_trip_and_an_early_return_leave_a_submitted_card_as_it_was(workspace):
    ambient_card = heat(state="SUBMITTED")
    store_all(workspace, ambient_card)
    workspace.unit_out("mesa", "gt2", at("00:00"))
    workspace.submit(DAY)
    assert plant_pmax(workspace)[15] == 95
    workspace.unit_back("MESA", "GT2", at("10:15"))
    assert plant_pmax(workspace)[15] == 285
    assert ambient_card in workspace.cards.for_resource("MESA")
    assert statuses(workspace) == {"": "Submitted", "GT2 out": "Needs an update"}


def test_another_days_card_outdates_a_long_outage_until_that_is_submitted_again(workspace):
    workspace.unit_out("MESA", "GT2", at("06:00"))
    workspace.submit(DAY)
    rows = (hours(13, None, config, later(2), pmax=mw) for config, mw in ((None, 285), ("A", 95)))
    store_all(workspace, card(*rows, day=later(2)))
    assert [statuses(workspace, later(days))["GT2 out"] for days in (0, 2, 3)] == [
        "Submitted",
        "Needs an update",
        "Submitted",
    ]
    workspace.submit(later(2))
    assert {statuses(workspace, later(days))["GT2 out"] for days in range(4)} == {"Submitted"}


def test_a_day_that_an_outage_has_left_shows_it_until_caiso_is_told(workspace):
    workspace.unit_out("MESA", "GT2", at("06:00"), at("06:00", later(5)))
    workspace.submit(DAY)
    workspace.unit_back("MESA", "GT2", at("22:00", later(1)))
    (item,) = (item for item in workspace.due(later(3)) if item.kind == "update")
    assert "GT2 back from 2025-07-16 22:00 (was out)" in item.message
    workspace.submit(later(3))
    assert (statuses(workspace, later(3)), statuses(workspace)) == ({}, {"GT2 out": "Submitted"})


def test_a_unit_comes_back_later_than_planned(workspace):
    workspace.unit_out("MESA", "GT2", at("06:00"), at("08:00"))
    workspace.unit_back("MESA", "GT2", at("10:00"))
    assert plant_pmax(workspace)[5:11] == [300, 100, 100, 100, 100, 300]


def test_a_trip_with_no_end_runs_into_planned_work_and_its_return_leaves_that_alone(
    workspace, set_clock
):
    set_clock(at("06:00"))
    workspace.unit_out("MESA", "GT1", at("00:00", later(19)), at("00:00", later(21)))
    (planned,) = workspace.cards.for_resource("MESA")
    assert (planned.outage_type, planned.nature) == ("PLANNED", "PLANT_MAINTENANCE")
    workspace.unit_out("MESA", "GT1", at("06:00"))
    assert set(plant_pmax(workspace, later(20))) == {100}
    workspace.unit_back("MESA", "GT1", at("09:00"))
    assert planned in workspace.cards.for_resource("MESA")
    assert plant_pmax(workspace)[9] == 300


def test_the_same_command_twice_is_one_outage_and_a_return_within_the_minute_is_taken(workspace):
    for _ in range(2):
        workspace.unit_out("MESA", "GT2", datetime.fromisoformat(f"{DAY} 06:00"))
    workspace.unit_back("MESA", "GT2", at("06:00"))
    (outage_card,) = workspace.cards.for_resource("MESA")
    assert outage_card.segments == out("GT2", "06:00", "06:01").segments


@pytest.mark.parametrize(
    ("task", "cause"),
    [
        (
            lambda workspace: workspace.unit_out("MESA", "GT9", at("06:00")),
            "no unit GT9. It has DB, GT1",
        ),
        (
            lambda workspace: workspace.unit_out("MESA", "GT1", at("06:00"), at("05:00")),
            "cannot be back",
        ),
        (lambda workspace: workspace.unit_back("MESA", "GT1", at("06:00")), "GT1 has no outage"),
    ],
)
def test_what_cannot_be_so_is_refused_with_its_cause(workspace, task, cause):
    with pytest.raises(StagecardError, match=cause):
        task(workspace)


@settings(max_examples=20)
@given(
    cards=st.tuples(typed_cards_on(AUTUMN, "a"), typed_cards_on(AUTUMN, "b")),
    trips=st.dictionaries(UNITS, spans_on(AUTUMN), min_size=1, max_size=3),
    data=st.data(),
)
def test_trips_and_returns_in_any_order_leave_every_other_card_as_typed(cards, trips, data):
    noon = at("12:00", AUTUMN)
    with TemporaryDirectory() as folder, Workspace(Path(folder, "own.stagecard")) as workspace:
        store_all(workspace, two_on_one(), *cards)
        workspace.submit(AUTUMN)
        typed = set(workspace.cards.for_resource("MESA"))
        afternoon = workspace.preview("MESA", AUTUMN)[-44:]
        units_out = set()
        for unit in data.draw(st.permutations([*trips, *trips])):
            if unit in units_out:
                workspace.unit_back("MESA", unit, noon)
            else:
                workspace.unit_out("MESA", unit, *trips[unit])
            units_out.add(unit)
            assert typed < set(workspace.cards.for_resource("MESA"))
        assert workspace.preview("MESA", AUTUMN)[-44:] == afternoon
        assert [statuses(workspace, AUTUMN)[name] for name in "ab"] == ["Submitted"] * 2


def test_a_trip_leaves_nothing_to_a_card_of_tomorrow_that_caiso_does_not_have(workspace):
    def stated_curtailments(day):
        card_statuses = workspace.priced_day(two_on_one(), day).card_statuses.values()
        (trip,) = (status for status in card_statuses if status.card.unit_outages)
        return {row.curtailment for row in trip.statement.segments if row.curtailment}

    store_all(workspace, heat(day=later(1)))
    workspace.unit_out("MESA", "GT2", at("06:00"))
    assert stated_curtailments(DAY) == {200}  # 300 registered, less the 100 of the 1x1
    workspace.submit(DAY)
    assert statuses(workspace)["GT2 out"] == "Submitted"
    assert statuses(workspace, later(1))["GT2 out"] == "Needs an update"
    workspace.submit(later(1))
    assert (stated_curtailments(DAY), statuses(workspace)["GT2 out"]) == (
        {200, 190},
        "Submitted",
    )  # 285 - 95
