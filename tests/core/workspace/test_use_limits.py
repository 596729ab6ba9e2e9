"""These tests check what counts as used on a date, and what an estimate from that date reads."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from core.exchange.reading.values import parse_entry
from core.model.fields import fields_of
from core.model.lmp import LmpDay
from core.model.progress import ignore_progress
from core.model.trade_day import hours_of, month_start_after, today
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.rules.catalog import USE_LIMIT_RULES, run_rules
from tests.core.planning.test_best_plan import peaker
from tests.plants import prices, revise, rows, store_all

FIRST = date(2025, 6, 29)


def run_hours(most, hours_by_month):
    use = [(date(2025, month, 1), None, hours) for month, hours in hours_by_month.items()]
    limits = rows(UseLimit, ("RUN_HOURS", most, "YEAR"))
    return UseLimits(resource_id="SOLO", limits=limits, so_far=rows(MonthlyUse, *use))


@pytest.mark.parametrize(
    ("day", "used", "note"),
    [
        (date(2025, 3, 1), 200, "Mar 2025 and Jun 2025 is not counted"),
        (date(2025, 3, 2), 280, "all that of Mar 2025 is counted"),
        (date(2025, 6, 1), 280, "Jun 2025 is not counted"),
        (date(2025, 6, 2), 290, ""),
        (date(2026, 1, 1), 0, ""),
    ],
)
def test_only_the_months_that_began_before_a_date_are_used(day, used, note):
    limits = run_hours(500, {1: 100, 2: 100, 3: 80, 6: 10})
    assert limits.remaining(limits.limits[0], day) == 500 - used
    assert note in limits.later_use_note(day)
    assert bool(note) == bool(limits.later_use_note(day))


@pytest.mark.parametrize(("months_ahead", "rules"), [(0, []), (1, ["use.future-month"])])
def test_use_in_a_month_that_has_not_begun_is_queried(months_ahead, rules):
    use = rows(MonthlyUse, (month_start_after(today(), months_ahead), 3))
    findings = run_rules(USE_LIMIT_RULES, UseLimits(resource_id="SOLO", so_far=use), FIRST)
    assert [finding.rule for finding in findings] == rules


def test_a_reason_is_kept_as_it_was_typed_unless_it_is_on_the_list():
    field = fields_of(UseLimit)["reason"]
    assert parse_entry(field, "Air permit") == "Air permit"
    assert parse_entry(field, "environmental") == "ENVIRONMENTAL"


def estimate(workspace, use_limits, **from_july):
    """Estimate four days across June's end, which each have one good hour at 100 MW.

    Its LMPs are $53, $52, $51 and $50. Less $3,500 and a $425 start, the days earn $1,375, $1,275,
    $1,175 and $1,075.
    """
    days = [FIRST + timedelta(days=number) for number in range(4)]
    lmps = [
        LmpDay(
            node="HILL",
            day=day,
            prices=tuple(
                (hour.ending, Decimal(53 - number if hour.ending == 12 else -99))
                for hour in hours_of(day)
            ),
        )
        for number, day in enumerate(days)
    ]
    store_all(workspace, peaker(), use_limits, prices(FIRST), *lmps)
    workspace.accept("SOLO", FIRST, existing=True)
    if from_july:
        revise(workspace, "SOLO", **from_july)
        workspace.accept("SOLO", date(2025, 7, 1), existing=True)
    schedule = workspace.plans.schedule(workspace.draft("SOLO"), FIRST)
    limit = use_limits.limits[0]
    return workspace.plans.price_use_limit(schedule, limit, ignore_progress, days[-1]).estimate


def test_an_estimate_names_its_node_and_leaves_out_the_use_of_the_days_it_schedules(workspace):
    result = estimate(workspace, run_hours(14, {5: 10, 7: 2}))
    assert (result.allowed, result.cost.value) == (3, 1175)  # 4 remain, less the margin.
    assert "at the LMPs of HILL" in result.summary
    assert "Jul 2025 is not counted" in result.summary


def test_an_estimate_prices_each_day_under_its_own_registration(workspace):
    result = estimate(workspace, run_hours(4, {}), maintenance_adder=200)
    assert (result.cost.value, result.notes) == (1175 - 200, [])


def test_an_estimate_says_that_it_leaves_out_a_change_in_how_the_plant_runs(workspace):
    result = estimate(workspace, run_hours(4, {}), min_up=180)
    assert result.cost.value == 1175
    assert "leaves out the registration from 2025-07-01" in result.summary
