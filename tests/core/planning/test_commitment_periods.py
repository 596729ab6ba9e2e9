"""These tests cover bid cost recovery by Tariff 11.8.

An hour at PMin is $7,000 of cost and, at $30, $3,000 of revenue.
"""

from dataclasses import replace
from decimal import Decimal

import pytest

from core.model.curves import RampPoint
from core.planning.recovery import estimate_recovery
from core.rules.catalog import check_schedule
from tests.plants import (
    AMBIENT,
    AUTUMN,
    card,
    five_dollar_gas,
    hours,
    plain_unit,
    planned,
    rows,
    span,
    two_stage,
    with_config,
)

# These are an hour's plan: committed by CAISO at PMin, self-scheduled at PMin, and off.
ON = 100
SELF = (None, 100, True)
OFF = None


def plan(plant, *steps, after=None, **options):
    """Return a schedule that follows the steps from HE2, and is off before and afterwards.

    `after` holds the values that are entered after the day, by hour ending.
    """
    options = {"price_rows": five_dollar_gas(), "lmps": [30]} | options
    schedule = planned(plant, OFF, *steps, OFF, **options)
    decimal_values = {
        ending: {
            name: Decimal(value) if isinstance(value, int) else value
            for name, value in values.items()
        }
        for ending, values in (after or {}).items()
    }
    return replace(schedule, plan=schedule.plan.with_hours(decimal_values))


def self_schedule(mw, first, last, config=None, market="DA"):
    return config, None, mw, None, first, last, market, True


@pytest.mark.parametrize(
    ("plant", "steps", "expected"),
    [
        ({}, [ON, ON], 10_000 + 2 * 4000),
        ({}, [ON, SELF], 4000),
        ({}, [SELF, OFF, ON], 10_000 + 4000),
        ({"min_up": 240}, [SELF, ON, ON, ON], 0),
        ({"min_up": 130}, [SELF, ON, ON, ON], 4000),
        ({"min_down": 360}, [SELF, ON, ON, ON, SELF], 0),
        ({"min_down": 180}, [SELF, ON, ON, ON, SELF], 3 * 4000),
        ({"max_starts": 2}, [SELF, ON, ON, SELF, ON, SELF], 2 * 4000),
    ],
)
def test_self_commitment_is_extended_and_joined(plant, steps, expected):
    assert estimate_recovery(plan(plain_unit(**plant), *steps)).amount.value == expected


def test_a_self_schedule_among_the_offers_is_the_same_fact():
    schedule = plan(plain_unit(), ON, ON, offers=[self_schedule(100, 2, 3)])
    assert estimate_recovery(schedule).amount.value == 0
    assert "self-scheduled" in estimate_recovery(schedule).hours[1].reasons[1]


def test_energy_above_a_self_schedule_counts_as_cost_and_as_revenue():
    offers = [self_schedule(100, 2, 2), (None, 100, 300, 50)]
    assert estimate_recovery(plan(plain_unit(), 250, offers=offers)).amount.value == 150 * (50 - 30)


def test_above_a_self_scheduled_configuration_only_the_added_cost_counts():
    schedule = planned(
        two_stage(),
        ("B", 300),
        lmps=[30],
        offers=[self_schedule(100, 1, 24, "A")],
        price_rows=five_dollar_gas(),
    )
    assert (
        estimate_recovery(schedule).day_total("min_load").value == 24 * (11_250 - 4000) == 174_000
    )
    assert estimate_recovery(schedule).amount.value == 174_000 - 24 * 200 * 30


def test_a_configurations_own_minimum_run_time_extends_it():
    plant = with_config(two_stage(), "A", min_up=120)
    assert (
        estimate_recovery(plan(plant, ("A", 100, True), ("A", 100), ("A", 100))).amount.value
        == 1000
    )


def test_the_repeated_hour_is_one_of_the_minimum_run_time():
    schedule = plan(
        plain_unit(min_up=120), SELF, ON, ON, day=AUTUMN, price_rows=five_dollar_gas(AUTUMN)
    )
    assert [hour.min_load.value for hour in estimate_recovery(schedule).hours[1:4]] == [0, 0, 7000]


def test_real_time_costs_apply_only_where_caiso_changes_the_configuration():
    def real_time(config, mw):
        return {"real_time_config": config, "real_time_mw": mw, "real_time_lmp": 20}

    after = {2: real_time("A", 130), 3: real_time("B", 300), 4: real_time("A", 100)}
    steps = ("A", 100), ("A", 100), ("B", 300), ("A", 100)
    offers = [self_schedule(100, 4, 4, "A", "RT")]
    claims = estimate_recovery(plan(two_stage(), *steps, after=after, offers=offers)).hours[1:5]
    assert [hour.commitment.market for hour in claims] == ["DA", "RT", "DA", "DA"]
    assert [hour.min_load.value for hour in claims] == [4000, 11_250, 11_250, 4000]
    assert [hour.transition.value for hour in claims] == [0, 10_000, 0, 0]
    assert [hour.revenue.value for hour in claims] == [3000 + 600, 3000 + 4000, 9000, 3000]
    assert claims[0].energy.value == 30 * 44


def test_an_hour_shut_down_in_real_time_is_bought_back():
    schedule = plan(plain_unit(), ON, ON, after={3: {"real_time_mw": 0, "real_time_lmp": 10}})
    assert estimate_recovery(schedule).amount.value == 10_000 + 4000 - (3000 - 1000)


RERATED = [card(hours(2, 3, pmin=185, reason=AMBIENT))]  # $11,250/h; the band is 9 MW


@pytest.mark.parametrize(
    ("meter", "lost"),
    [
        ({"metered": 176}, 0),
        ({"metered": 175}, 11_250),
        ({"intervals": (Decimal(170), Decimal(185), Decimal(185), None)}, Decimal("2812.5")),
    ],
)
def test_minimum_load_cost_is_lost_under_the_rerated_pmin_less_the_band(meter, lost):
    schedule = plan(plain_unit(), 185, 185, after={3: meter}, cards=RERATED)
    claims = estimate_recovery(schedule)
    assert (claims.day_total("lost").value, claims.day_total("min_load").value) == (
        lost,
        22_500 - lost,
    )
    assert ("plan.metered" in {finding.rule for finding in check_schedule(schedule)}) == bool(lost)


def test_each_interval_is_judged_and_priced_at_its_own_pmin():
    cards = [card(span("01:30", "02:00", pmin=185, reason=AMBIENT))]
    schedule = plan(plain_unit(), 185, after={2: {"intervals": (Decimal(120),) * 4}}, cards=cards)
    assert estimate_recovery(schedule).day_total("min_load").value == 7000 / 2


@pytest.mark.parametrize(("metered", "start"), [(100, 10_000), (99, 0)])
def test_a_start_is_tested_against_the_registered_pmin(metered, start):
    schedule = plan(plain_unit(), 185, after={2: {"metered": metered}}, cards=RERATED)
    assert estimate_recovery(schedule).day_total("start_up").value == start


@pytest.mark.parametrize(("metered", "cost"), [(285, 10_000), (284, 0)])
def test_a_transition_is_tested_against_the_registered_pmin_less_the_band(metered, cost):
    cards = [card(hours(3, 3, "B", pmin=350, reason=AMBIENT))]
    steps = ("A", 100), ("B", 350), ("A", 100)
    schedule = plan(two_stage(), *steps, after={3: {"metered": metered}}, cards=cards)
    assert estimate_recovery(schedule).day_total("transition").value == cost


def test_the_ramp_to_a_rerated_pmin_is_outside_recovery():
    plant = plain_unit(ramp=rows(RampPoint, (100, 2, 2), (300, 2, 2)))
    cards = [card(hours(3, pmin=160, reason=AMBIENT))]  # 30 minutes of ramp: 15 MWh
    after = {2: {"real_time_mw": 120, "real_time_lmp": 30}}
    claim = estimate_recovery(plan(plant, ON, 160, after=after, cards=cards)).hours[1]
    assert (claim.energy.value, claim.revenue.value) == (5 * 50, 3000 + 5 * 30)
