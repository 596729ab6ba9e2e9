"""These tests cover what is shown, and asked for, when a scheduled plant is out.

An hour at PMin costs the single unit $7,000. It costs the MSG $4,000 in A, and $11,250 in B.
"""

import pytest

from core.planning.earnings import estimate_earnings
from core.planning.recovery import estimate_recovery
from core.rules.catalog import check_schedule
from tests.core.planning.test_commitment_periods import SELF, plan, self_schedule
from tests.core.planning.test_derates import A, B, messages, ran
from tests.plants import AMBIENT, card, hours, out, plain_unit, span, two_stage

TRIP = card(span("02:30", "06:00", pmax=0))
GT2_OUT = out("GT2", "02:30", "04:00")
IN_A = {3: ran(325, real_time_config="A"), 4: ran(250, real_time_config="A")}


def lost_by_hour(schedule):
    return [hour.lost.value for hour in estimate_recovery(schedule).hours if hour]


def findings(schedule, rule):
    return [finding for finding in check_schedule(schedule) if finding.rule == rule]


def test_minimum_load_cost_lost_to_a_trip_is_not_earned():
    schedule = plan(plain_unit(), 250, 250, 250, cards=[TRIP])
    assert lost_by_hour(schedule) == [0, 3500, 7000]


def test_a_trip_loses_the_rerated_cost():
    cards = [TRIP, card(hours(2, 4, pmin=150, reason=AMBIENT))]
    assert lost_by_hour(plan(plain_unit(), 250, 250, 250, cards=cards)) == [0, 4750, 9500]


def test_a_self_committed_hour_has_nothing_to_lose():
    assert lost_by_hour(plan(plain_unit(), SELF, SELF, SELF, cards=[TRIP])) == [0, 0, 0]


def test_the_meter_is_blamed_only_for_its_own_part():
    schedule = plan(plain_unit(), 250, 250, 250, cards=[TRIP], after={3: {"metered": 10}})
    assert lost_by_hour(schedule) == [0, 7000, 7000]
    [finding] = findings(schedule, "plan.metered")
    assert "HE3: the metered output is too far under PMin, which loses $3,500.00" in finding.message


def test_only_the_cost_above_a_self_scheduled_configuration_is_lost():
    offers = [self_schedule(100, 2, 4, "A")]
    schedule = plan(two_stage(), A, B, B, cards=[TRIP], offers=offers)
    assert lost_by_hour(schedule) == [0, 7250 / 2, 7250]


@pytest.mark.parametrize(
    ("mw", "column"), [(376, "metered"), (-76, "metered"), (900, "real_time_mw")]
)
def test_an_output_that_the_plant_cannot_give_is_marked_at_its_cell(mw, column):
    schedule = plan(plain_unit(), 250, 250, after={2: {"metered": 375}, 3: {column: mw}})
    [finding] = findings(schedule, "plan.unlikely-output")
    assert (finding.place.field.name, finding.place.hours[0].ending) == (column, 3)
    assert f"{mw} MW is too" in finding.message


def test_a_trip_alone_names_the_price_that_the_buy_back_needs():
    schedule = plan(plain_unit(), 250, 250, 250, cards=[TRIP])
    assert "HE3-4: there is no real-time LMP, so the buy-back cannot be priced" in messages(
        schedule
    )


def test_the_plan_is_costed_as_scheduled_through_a_trip():
    result = estimate_earnings(plan(plain_unit(), 250, 250, 250, cards=[TRIP]))
    assert result.day_total("min_load").value == 3 * 7000
    assert result.profit.value == 3 * (7500 - 7000 - 150 * 50) - 10_000
    assert "costed as scheduled" in " ".join(result.profit.caveats)


def test_output_in_an_hour_that_is_out_says_why_the_cost_is_missing():
    hour = estimate_recovery(
        plan(plain_unit(), 250, 250, 250, cards=[TRIP], after={4: ran(250)})
    ).hours[3]
    assert (hour.min_load.value, hour.lost.value) == (None, None)
    assert "Correct the card or the output" in " ".join(hour.reasons)


def test_a_configuration_that_could_still_run_is_offered():
    schedule = plan(two_stage(), A, B, B, cards=[GT2_OUT])
    reasons = estimate_recovery(schedule).hours[3].reasons
    assert "B is out, but A could still give 250 MW" in reasons[0]
    assert "the scheduled configuration is out all hour" in reasons[1]
    assert "HE3: the scheduled B is out for part of the hour" in messages(schedule)
    assert "could still give" not in messages(plan(two_stage(), A, B, B, cards=[TRIP]))


def test_the_configuration_that_ran_instead_earns_its_own_cost():
    schedule = plan(two_stage(), A, B, B, cards=[GT2_OUT], after=IN_A)
    recovery = estimate_recovery(schedule)
    assert [hour.min_load.value for hour in recovery.hours[2:4]] == [(11_250 + 4000) / 2, 4000]
    assert lost_by_hour(schedule) == [0, 7250 / 2, 7250]
    assert recovery.buy_back.mwh == 75 + 150
    assert not findings(schedule, "plan.missing-input")


def test_a_real_time_configuration_with_no_output_asks_for_it():
    schedule = plan(two_stage(), A, B, B, cards=[GT2_OUT], after={4: {"real_time_config": "A"}})
    assert "HE4: the real-time configuration has no real-time output" in messages(schedule)
