"""These tests cover how starts are counted against a use limit, and which start applies."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core.model.curves import StartSegment
from core.model.start_counts import starts_used
from core.model.use_limits import UseLimit, UseLimits
from core.planning.best_plan import best_plan
from core.planning.earnings import estimate_earnings
from core.rules.catalog import check_schedule
from tests.plants import (
    five_dollar_gas,
    plain_unit,
    planned,
    rows,
    two_on_one,
    two_stage,
    with_config,
)

THREE_TURBINES = with_config(two_stage(), "B", unit_sets=(("GT1", "GT2", "GT3"),))
# A hot start is $10,000 and takes 30 minutes. After 3 hours off it is $20,000, and takes 4 hours.
COOLS = plain_unit(starts=rows(StartSegment, (0, 30, 2000), (180, 240, 4000)))


def limited(schedule, starts):
    limit = UseLimit("STARTS", Decimal(starts), "MONTH")
    return replace(schedule, use_limits=UseLimits(resource_id="MESA", limits=(limit,)))


def broken_rules(schedule):
    return {finding.rule for finding in check_schedule(schedule)}


@pytest.mark.parametrize(
    ("plant", "source", "target", "count"),
    [
        (plain_unit(), None, None, 1),
        (THREE_TURBINES, None, "A", 1),
        (THREE_TURBINES, "A", "B", 2),
        (THREE_TURBINES, "B", "A", 0),
        (with_config(THREE_TURBINES, "B", can_start=True), None, "B", 3),
        (with_config(THREE_TURBINES, "A", unit_sets=(("gt1",),)), "A", "B", 2),
        (with_config(THREE_TURBINES, "A", unit_sets=()), "A", "B", 0),
        (two_on_one(), None, "A", 1),
        (two_on_one(), "A", "B", 1),
        (with_config(two_on_one(), "B", can_start=True), None, "B", 2),
    ],
)
def test_a_move_uses_a_start_for_each_unit_that_it_adds(plant, source, target, count):
    assert starts_used(plant, source, target) == count


@pytest.mark.parametrize(("starts", "is_enough"), [(1, False), (2, True)])
def test_the_limit_and_the_solver_both_count_two_turbines_as_two_starts(starts, is_enough):
    typed = planned(THREE_TURBINES, ("A", 100), ("B", 300), lmps=[200], midnight=("A", 100))
    schedule = limited(typed, starts)
    assert ("plan.use-limit" not in broken_rules(schedule)) == is_enough
    assert any(hour.config == "B" for hour in best_plan(schedule).hours) == is_enough


@pytest.mark.parametrize(("minutes", "cost"), [(180, 10_000), (181, 20_000)])
def test_a_start_is_colder_only_after_longer_than_the_cooling_time(minutes, cost):
    schedule = planned(
        COOLS, 100, lmps=[30], midnight=(None, 0, minutes), price_rows=five_dollar_gas()
    )
    assert estimate_earnings(schedule).day_total("start_up").value == cost
    assert ("plan.time" in broken_rules(schedule)) == (minutes > 180)


def test_the_solver_restarts_hot_after_exactly_the_cooling_time():
    lmps = [500, -500, -500, -500, 500]
    schedule = planned(COOLS, 100, lmps=lmps, midnight=(None, 100), price_rows=five_dollar_gas())
    best = replace(schedule, plan=best_plan(schedule))
    assert best.states[:5] == [0, None, None, None, 0]
    assert estimate_earnings(best).day_total("start_up").value == 10_000
