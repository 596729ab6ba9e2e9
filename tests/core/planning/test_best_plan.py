from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import StagecardError
from core.model.configuration import Transition
from core.model.curves import BidSegment, ForbiddenRegion, HeatPoint, RampPoint, StartSegment
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.planning.best_plan import best_plan
from core.planning.earnings import estimate_earnings
from core.planning.opportunity import opportunity_cost
from core.rules.catalog import PLAN_RULES, run_rules
from core.workspace import schedules
from core.workspace.plans import PricedLimit
from tests.plants import (
    DAY,
    card,
    configuration,
    hours,
    msg,
    out,
    planned,
    prices,
    rows,
    single,
    store_all,
    store_of,
    two_on_one,
    with_config,
)

HOURS = 4
LEVELS = [(None, None), ("A", 60), ("A", 120), ("A", 180), ("B", 240)]
minutes = st.sampled_from([None, None, 90, 120, 180])
counts = st.sampled_from([None, None, 1])


@st.composite
def small_cases(draw):
    """Draw a schedule of a few hours that is small enough to search exhaustively.

    Ramps move 60 MW or more an hour, so that some best plan keeps to LEVELS.
    """

    def stage(name, pmin, pmax):
        rate = draw(st.sampled_from([1, 1, 9]))
        fuels = st.integers(0, 900)
        return configuration(
            name,
            pmin,
            pmax,
            can_start=name == "A" or draw(st.booleans()),
            can_stop=name == "A" or draw(st.booleans()),
            min_up=draw(minutes),
            min_down=draw(minutes),
            ramp=rows(RampPoint, (pmin, rate, rate), (pmax,)),
            starts=rows(
                StartSegment,
                (0, draw(st.sampled_from([30, 70])), draw(fuels)),
                (120, draw(st.sampled_from([90, 150])), draw(fuels)),
            ),
            deb=rows(
                BidSegment,
                (pmin, pmin + 60, draw(st.integers(20, 50))),
                (pmin + 60, 999, draw(st.integers(20, 50))),
            ),
        )

    moves = rows(
        Transition,
        *((*ends, draw(minutes) or 10, None, None, draw(counts)) for ends in ("AB", "BA")),
    )
    plant = msg(
        configurations=(stage("A", 60, 180), stage("B", 240, 240)),
        transitions=moves,
        min_up=draw(minutes),
        min_down=draw(minutes),
        max_starts=draw(counts),
    )
    derate = hours(draw(st.integers(1, HOURS)), pmax=draw(st.sampled_from([300, 300, 120, 0])))
    return planned(
        plant,
        lmps=draw(st.lists(st.integers(-60, 140), min_size=HOURS, max_size=HOURS)),
        cards=[card(derate, hours(HOURS + 1, 24, pmax=0))],
        midnight=(*draw(st.sampled_from(LEVELS)), draw(st.sampled_from([None, 30, 100]))),
    )


def profit_of(schedule, plan):
    """Return the profit of following a plan, or None if the plan breaks a rule."""
    changed_schedule = replace(schedule, plan=plan)
    is_feasible = not any(finding.is_error for finding in run_rules(PLAN_RULES, changed_schedule))
    return estimate_earnings(changed_schedule).profit.value if is_feasible else None


def best_profit_by_exhaustive_search(schedule):
    """Return the greatest profit of any plan that keeps to LEVELS, or None if none is feasible."""
    profits = []
    for levels in product(LEVELS, repeat=HOURS):
        values = {
            ending: {"config": config, "mw": None if output is None else Decimal(output)}
            for ending, (config, output) in enumerate(levels, start=1)
        }
        profit = profit_of(schedule, schedule.plan.with_hours(values))
        if profit is not None:
            profits.append(profit)
    return max(profits, default=None)


@settings(max_examples=40)
@given(small_cases())
def test_the_optimum_equals_exhaustive_search(schedule):
    best = best_profit_by_exhaustive_search(schedule)
    if best is None:
        with pytest.raises(StagecardError, match="No feasible plan exists"):
            best_plan(schedule)
    else:
        assert profit_of(schedule, best_plan(schedule)) == pytest.approx(best, abs=Decimal("0.01"))


def test_it_keeps_out_of_forbidden_regions_follows_ramp_segments_and_keeps_self_schedules():
    plant = single(
        ramp=rows(RampPoint, (100, 1, 1), (130, 2, 2), (300,)),
        forbidden=rows(ForbiddenRegion, (180, 200)),
        starts=rows(StartSegment, (0, 10, 1)),
    )
    schedule = planned(plant, (None, 100, True), 100, lmps=[200])
    # An hour's ramp from 100 MW reaches 190, which is forbidden.
    assert [hour.mw for hour in best_plan(schedule).hours[:4]] == [100, 180, 300, 300]


def test_a_missing_cost_is_named_and_never_taken_as_nothing():
    with pytest.raises(StagecardError, match="start-up data of A"):
        best_plan(planned(with_config(msg(), "A", starts=()), lmps=[50]))


def peaker(**values):
    """Return a plant that runs only at 100 MW, for $3,500/h and $425 a start."""
    heat = rows(HeatPoint, (100, 8000))
    return single(
        pmax=100,
        om_cost=2.5,
        min_load_basis="",
        heat=heat,
        deb=(),
        starts=rows(StartSegment, (0, 60, 100)),
        **values,
    )


@pytest.mark.parametrize(
    ("limit", "used", "cost"),
    [
        (("STARTS", 4), 1, 2075),  # 3 remain, less the margin 2: the $60 hour, less its start
        (("STARTS", 30), 0, 0),
        (("RUN_HOURS", 4), 0, 1075),  # 3 after the margin: the $50 hour
        (("MWH", 334), 0, 1075),  # 300 after the margin, and 299 is a whole hour fewer
    ],
)
def test_an_opportunity_cost_is_the_profit_of_the_last_unit(limit, used, cost):
    schedule = planned(peaker(), lmps=[0, 90, -99, -99, 60, -99, -99, 50, 0])
    so_far = rows(MonthlyUse, (DAY.replace(day=1), used), (date(2025, 6, 1), 99, 99, 99))
    limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, (*limit, "MONTH")), so_far=so_far)
    result = opportunity_cost([schedule], limits, limits.limits[0], lambda _: None)
    assert (result.cost.value, result.gap) == (cost, 0)


def test_an_estimate_that_stops_short_cannot_replace_a_higher_adder(workspace):
    schedule = planned(peaker(), lmps=[0, 90, -99, -99, 60, -99, -99, 50, 0])
    limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, ("RUN_HOURS", 4, "MONTH")))
    result = opportunity_cost([schedule], limits, limits.limits[0], lambda _: None)
    (change,) = workspace.plans.edit_to_adopt_adders(peaker(), PricedLimit(result)).changes
    assert change.after.run_opportunity_cost == 1075
    with pytest.raises(StagecardError, match="stops short"):  # one day of the month
        workspace.plans.edit_to_adopt_adders(peaker(run_opportunity_cost=2000), PricedLimit(result))


@pytest.mark.parametrize(("period", "remaining"), [("MONTH", 99), ("YEAR", 89), ("ROLLING_12", 69)])
def test_what_remains_of_a_limit(period, remaining):
    so_far = rows(
        MonthlyUse,
        (date(2025, 7, 1), 1),
        (date(2025, 1, 1), 10),
        (date(2024, 8, 1), 20),
        (date(2024, 7, 1), 40),
    )
    limits = UseLimits(
        resource_id="SOLO", limits=rows(UseLimit, ("STARTS", 100, period)), so_far=so_far
    )
    assert limits.remaining(limits.limits[0], DAY) == remaining


@pytest.mark.parametrize(("day", "length"), [(date(2019, 11, 3), 25), (date(2020, 3, 8), 23)])
def test_a_plan_on_the_real_clock_change_days(workspace, shared, day, length):
    store_all(workspace, msg(), prices(day, gas=2.5))
    workspace.import_files([shared / f"public/oasis-lmp-{day}.csv"])
    schedule = workspace.plans.schedule(msg(), day, "NP15SLAK_5_N001")
    plan = best_plan(schedule)
    assert len(replace(schedule, plan=plan).hours) == length
    assert profit_of(schedule, plan) > 0


def test_a_start_limit_on_a_real_month_agrees_with_dynamic_programming(workspace, shared):
    first = date(2020, 3, 1)
    limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, ("STARTS", 10, "MONTH")))
    store_all(workspace, peaker(), prices(first), limits)
    workspace.import_files([shared / "public/oasis-lmp-2020-03-sp26.csv"])
    result = workspace.plans.price_use_limit(
        workspace.plans.schedule(peaker(), first),
        limits.limits[0],
        lambda *_: None,
    )

    # These hold the best profit so far that ends on, or off, by the number of starts allowed.
    on = [Decimal("-Infinity")] * 10
    off = [Decimal(0)] * 10
    lmps = schedules.lmps(store_of(workspace), "SP26SLAK_5_N001", first, date(2020, 3, 31))
    for hour in sorted(lmps, key=lambda hour: hour.start):
        margin = 100 * lmps[hour] - 3500
        next_on = [max(on[starts], off[starts - 1] - 425) + margin for starts in range(1, 10)]
        off = [max(profits) for profits in zip(on, off, strict=True)]
        on = [on[0], *next_on]
    best = [max(profits) for profits in zip(on, off, strict=True)]
    assert result.estimate.cost.value == pytest.approx(best[9] - best[8], abs=Decimal("0.02"))
    assert result.estimate.cost.value > 0


def test_a_first_hour_that_the_cards_rule_out_is_not_taken_as_the_state_at_midnight():
    def midnight(*cards):
        return best_plan(planned(two_on_one(), ("B", 150), cards=cards, lmps=[30] * 24)).midnight

    assert midnight().config == "B"
    assert midnight(out("GT2", "00:00", "06:00")).config is None
