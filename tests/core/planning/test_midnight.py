"""These tests cover a day that begins from the stored plan of the day before."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from core.model.curves import StartSegment
from core.model.lmp import LmpDay
from core.model.plan import DayPlan, MidnightState
from core.model.progress import ignore_progress
from core.planning.earnings import estimate_earnings
from core.rules.catalog import check_schedule
from tests.plants import (
    AUTUMN,
    DAY,
    five_dollar_gas,
    plain_unit,
    planned,
    rows,
    store_all,
    two_stage,
    with_config,
)

A, B = ("A", 100), ("B", 300)


def before(plant, *steps, days=1, day=DAY, **options):
    return planned(plant, *steps, day=day - timedelta(days), **options).plan


def stored(workspace, plant, *plans, day=DAY):
    store_all(workspace, plant, *five_dollar_gas(day), *plans)
    return workspace.plans.schedule(plant, day)


def messages(schedule, rule):
    return " ".join(finding.message for finding in check_schedule(schedule) if finding.rule == rule)


@pytest.mark.parametrize(("hours_off", "cost"), [(0, 0), (3, 10_000), (4, 20_000)])
def test_the_first_start_is_priced_by_when_the_day_before_shut_down(workspace, hours_off, cost):
    plant = plain_unit(starts=rows(StartSegment, (0, 30, 2000), (180, 30, 4000)))
    yesterday = before(plant, *[100] * (24 - hours_off), None)
    schedule = stored(workspace, plant, yesterday, planned(plant, 100).plan)
    assert estimate_earnings(schedule).day_total("start_up").value == cost


def test_a_state_that_is_set_at_midnight_wins(workspace):
    plant = plain_unit()
    today = planned(plant, 100, midnight=(None, 120, 45)).plan
    schedule = stored(workspace, plant, before(plant, 100, None), today)
    assert schedule.initial_text == "on at 120 MW for 45 min"


def test_time_in_a_state_runs_back_through_days_and_counts_the_repeated_hour(workspace):
    plant = plain_unit()
    day = AUTUMN + timedelta(1)
    plans = (
        before(plant, None, lmps=[30], day=day),
        before(plant, *[100] * 22, None, days=2, day=day),
    )
    assert stored(workspace, plant, *plans, day=day).initial.minutes == (25 + 2) * 60


def test_real_time_takes_the_place_of_the_day_befores_schedule(workspace):
    plant = plain_unit()
    yesterday = before(plant, 100).with_hours({24: {"real_time_mw": Decimal(0)}})
    assert stored(workspace, plant, yesterday).initial_text == "off for 60 min"


def test_meter_readings_alone_or_an_older_plan_are_not_begun_from(workspace):
    plant = plain_unit()
    metered = DayPlan(resource_id=plant.id, day=DAY - timedelta(1))
    metered = metered.with_hours({24: {"metered": Decimal(100)}})
    schedule = stored(workspace, plant, metered, before(plant, 100, None, days=2))
    assert "The day before has no plan" in schedule.initial_explanation


def test_the_plant_and_each_configuration_carry_their_own_times(workspace):
    plant = with_config(two_stage(min_up=240), "B", min_down=180)
    yesterday = before(plant, *[None] * 21, A, B, A)
    schedule = stored(workspace, plant, yesterday, planned(plant, B, A, None).plan)
    assert "been down for 60 min" in messages(schedule, "plan.min-down")
    assert messages(schedule, "plan.min-up") == ""
    stopped = replace(schedule, plan=planned(plant, None, lmps=[30]).plan)
    assert "plant has been up for 180 min" in messages(stopped, "plan.min-up")


def test_a_day_before_that_ends_in_an_unknown_configuration_is_a_finding(workspace):
    plant = two_stage()
    schedule = stored(workspace, plant, before(plant, ("GONE", 100)))
    assert "ends in no configuration that is registered" in messages(schedule, "plan.config")


def test_the_best_plan_serves_the_minimum_run_and_goes_on_following_the_day_before(workspace):
    plant = plain_unit(min_up=240)
    stored(workspace, plant, before(plant, *[None] * 23, 100), planned(plant, lmps=[0]).plan)
    workspace.commit(workspace.plans.edit_to_use_best_plan(plant, DAY, ignore_progress))
    schedule = workspace.plans.schedule(plant, DAY)
    assert schedule.states[:4] == [0, 0, 0, None]
    assert schedule.plan.midnight is None


def test_a_transition_at_midnight_clashes_with_the_day_befores_services(workspace):
    plant = two_stage()
    yesterday = before(plant, A).with_hours({24: {"services": Decimal(10)}})
    schedule = stored(workspace, plant, yesterday, planned(plant, B).plan)
    assert "begins the day before" in messages(schedule, "plan.services-in-transition")
    entered = replace(schedule.plan, midnight=MidnightState("B", Decimal(300)))
    assert messages(replace(schedule, plan=entered), "plan.services-in-transition") == ""


def test_a_day_with_only_offers_is_not_taken_as_a_shut_down(workspace):
    plant = two_stage(min_up=600)
    today = planned(plant, offers=[("B", 300, 500, 40)]).plan
    schedule = stored(workspace, plant, before(plant, *[None] * 21, A, B), today)
    assert [
        finding for finding in check_schedule(schedule) if finding.rule.startswith("plan.")
    ] == []


def test_a_best_plan_that_stays_off_is_still_begun_from(workspace):
    plant = plain_unit()
    lmps = LmpDay(node="N1", day=DAY, prices=tuple((ending, Decimal(0)) for ending in range(1, 25)))
    stored(workspace, plant, before(plant, *[100] * 23, None), lmps)
    workspace.commit(workspace.plans.edit_to_use_best_plan(plant, DAY, ignore_progress))
    assert workspace.plans.schedule(plant, DAY + timedelta(1)).initial.minutes == 25 * 60
