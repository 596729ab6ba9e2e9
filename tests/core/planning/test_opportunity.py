"""These tests check the approximate opportunity costs against arithmetic and exact schedules."""

import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from core import StagecardError
from core.model.use_limits import UseLimit, UseLimits
from core.planning import opportunity
from core.planning.opportunity import EstimateMethod, opportunity_cost
from tests.benchmarks import inputs
from tests.core.planning.test_best_plan import peaker
from tests.plants import card, hours, planned, prices, rows, store_all

FIRST = date(2025, 10, 26)  # The days from here take in a month's end and a 25-hour day.
DATES = [FIRST + timedelta(days=number) for number in range(12)]


@pytest.fixture(autouse=True)
def search_a_short_period(monkeypatch):
    """Have these few days searched as a longer period is, which keeps the tests quick."""
    monkeypatch.setattr(opportunity, "_MAX_DAYS_AT_ONCE", 7)


def estimate(days, *limits, on_progress=lambda _: None):
    """Return the opportunity cost of the first of these limits."""
    use_limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, *limits))
    return opportunity_cost(days, use_limits, use_limits.limits[0], on_progress)


def day_of(plant, day, lmps, **more):
    return planned(plant, lmps=lmps, day=day, **more)


@pytest.fixture(scope="module")
def rising_days():
    """Return days that each have one good hour, at $50 on the first and $1 more each day.

    So day n, from 0, earns 100 MW x $(50 + n), less $3,500 and a $425 start: $1,075 + $100 n.
    """
    return [day_of(peaker(), day, [-99, 50 + n, -99]) for n, day in enumerate(DATES)]


@pytest.mark.parametrize(
    ("limits", "cost", "used"),
    [
        # 9 are left after the margin. The ninth best day is day 3.
        ([("RUN_HOURS", 10, "YEAR")], "1375", 9),
        ([("STARTS", 10, "YEAR")], "1375", 9),
        ([("MWH", 1000, "YEAR")], "13.75", 900),
        ([("RUN_HOURS", 100, "YEAR")], "0", 12),
        # 5 starts a month take November's days 7 to 11, and then October's 2 to 5.
        ([("RUN_HOURS", 10, "YEAR"), ("STARTS", 6, "MONTH")], "1275", 9),
        # 4 starts in all leave run-hours to spare.
        ([("RUN_HOURS", 10, "YEAR"), ("STARTS", 5, "YEAR")], "0", 4),
        ([("RUN_HOURS", 10, "YEAR"), ("STARTS", 5, "ROLLING_12")], "0", 4),
    ],
)
def test_the_search_finds_what_the_last_unit_earns(rising_days, limits, cost, used):
    result = estimate(rising_days, *limits)
    assert (result.cost.value, result.used) == (Decimal(cost), used)
    assert (result.method, result.gap) == (EstimateMethod.SEARCH, None)
    assert "approximation" in result.summary
    error = {"RUN_HOURS": "1% to 17% too high", "MWH": "14% to 25% too low", "STARTS": "within 2%"}
    assert error[result.limit.use] in result.summary


@pytest.mark.parametrize("limit", [("RUN_HOURS", 40), ("STARTS", 6), ("MWH", 4000)])
def test_the_search_is_within_5_percent_of_the_exact_schedules(monkeypatch, limit):
    chance = random.Random(1)
    shape = [20] * 6 + [40, 45, 30] + [5] * 7 + [40, 60, 70, 60, 45, 35, 25, 20]
    plant = peaker(min_up=120, min_down=120)
    days = [
        day_of(plant, day, [price + chance.randint(-10, 10) for price in shape]) for day in DATES
    ]
    found = estimate(days, (*limit, "YEAR"))
    monkeypatch.setattr(opportunity, "_MAX_DAYS_AT_ONCE", len(days))
    monkeypatch.setattr(opportunity, "_PROOF_SECONDS", 600)
    # This plant runs only at 100 MW, so a MWh is worth a hundredth of a run-hour.
    exact_limit, units = (("RUN_HOURS", 40), 100) if limit[0] == "MWH" else (limit, 1)
    exact = estimate(days, (*exact_limit, "YEAR"))
    assert exact.gap <= Decimal("0.01")
    assert exact.cost.value > 0
    assert found.cost.value * units == pytest.approx(exact.cost.value, rel=Decimal("0.05"))


def test_a_month_that_ends_running_into_an_outage_still_has_a_next_month():
    november = date(2025, 11, 1)
    outage = card(hours(1, 24, day=november, pmax=0), resource_id="SOLO", day=november)
    days = [day_of(peaker(), day, [50], cards=[outage] if day == november else []) for day in DATES]
    # Every hour earns $1,500, and a start's $425 is spread over at least 120 of them.
    result = estimate(days, ("RUN_HOURS", 200, "YEAR"))
    assert result.cost.value == pytest.approx(1500, abs=4)


def test_a_limit_that_the_minimum_run_time_must_break_is_refused():
    plant = peaker(min_up=600)
    days = [day_of(plant, day, [50], midnight=(None, 100, 60)) for day in DATES]
    for some_days in (days, days[:1]):
        with pytest.raises(StagecardError, match="No feasible schedule"):
            estimate(some_days, ("RUN_HOURS", 5, "YEAR"))


def test_progress_only_rises_and_can_cancel(rising_days):
    shares = []
    estimate(rising_days, ("STARTS", 10, "YEAR"), on_progress=shares.append)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1

    def cancel(share):
        if share > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        estimate(rising_days, ("STARTS", 10, "YEAR"), on_progress=cancel)


def test_without_time_for_a_proof_no_gap_is_claimed(monkeypatch):
    days = [day_of(peaker(min_up=120), FIRST, [-99, 90, 90, -99, -99, 60, 60, -99])]
    limit = ("RUN_HOURS", 5, "MONTH")  # 4 are left after the margin.
    # With 3 hours, the second run is lost whole: 2 x $2,500, less its $425 start.
    exact = estimate(days, limit)
    assert (exact.cost.value, exact.gap, exact.method) == (4575, 0, EstimateMethod.SCHEDULES)

    monkeypatch.setattr(opportunity, "_PROOF_SECONDS", 1e-9)
    approximate = estimate(days, limit)
    assert approximate.cost.value == Decimal(4575) / 2
    assert (approximate.gap, approximate.method) == (None, EstimateMethod.RELAXATION)
    assert "the error is not known" in approximate.summary


@pytest.mark.parametrize("limit", [("RUN_HOURS", 10), ("STARTS", 3), ("MWH", 2500)])
def test_on_a_real_week_the_relaxation_is_within_a_quarter(workspace, shared, monkeypatch, limit):
    plant, first = inputs.plant(2, 0), date(2020, 3, 2)
    limits = UseLimits(resource_id=plant.id, limits=rows(UseLimit, (*limit, "YEAR")))
    store_all(workspace, plant, prices(first, gas=2, ghg=17), limits)
    workspace.import_files([shared / "public/oasis-lmp-2020-03-sp26.csv"])
    schedule = workspace.plans.schedule(plant, first)

    def estimate_within(seconds):
        monkeypatch.setattr(opportunity, "_PROOF_SECONDS", seconds)
        return workspace.plans.price_use_limit(
            schedule, limits.limits[0], lambda *_: None, date(2020, 3, 8)
        ).estimate

    exact, approximate = estimate_within(600), estimate_within(1e-9)
    assert (exact.gap, approximate.gap) == (0, None)
    assert approximate.cost.value == pytest.approx(exact.cost.value, rel=Decimal("0.25"))
