"""These tests check what CAISO's filings ask of registrations, plans and offers."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core.model.bids import CostKey, CostKind, DayBids
from core.model.curves import Certification, HeatPoint, StartSegment
from core.model.parameters import DatedSetting, shipped_parameters
from core.model.settings import Settings
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.planning.adequacy import hourly_obligations
from core.planning.best_plan import best_plan
from core.planning.earnings import estimate_earnings
from core.planning.offers import generated_bids
from core.rules.catalog import check_day, check_registration, check_schedule
from tests.plants import (
    AMBIENT,
    DAY,
    card,
    five_dollar_gas,
    hours,
    plain_unit,
    planned,
    priced,
    rows,
    two_stage,
    with_config,
    with_transition,
)

A, B = ("A", 100), ("B", 300)


def schedule_for(plant, *steps, **overrides):
    """Return a schedule with $5 gas and $30 LMPs, unless the overrides say otherwise."""
    options = {"price_rows": five_dollar_gas(), "lmps": [30]} | overrides
    return planned(plant, *steps, **options)


def messages(schedule, rule):
    return " ".join(finding.message for finding in check_schedule(schedule) if finding.rule == rule)


def broken_rules(plant):
    return [finding.rule for finding in check_registration(plant, shipped_parameters())]


@pytest.mark.parametrize(("default", "rules"), [("A", []), ("B", ["msg.ra-path"])])
def test_a_default_that_can_start_needs_no_path(default, rules):
    assert (
        broken_rules(with_config(two_stage(ra_obligation=200), default, ra_default=True)) == rules
    )


def test_notification_time_is_the_whole_transition():
    plant = with_transition(two_stage(), "A", "B", notification=180)
    assert "takes 180 min" in messages(schedule_for(plant, None, A, B), "plan.time")
    best = best_plan(schedule_for(plant, lmps=[200], midnight=(None, None, None)))
    assert [hour.config for hour in best.hours[:4]] == ["A", "A", "A", "B"]
    assert broken_rules(with_transition(plant, "B", "A", notification=19)) == [
        "transition.notification"
    ]


@pytest.mark.parametrize("table", ["heat", "starts", "ramp"])
def test_a_configuration_with_no_data_is_a_finding_on_the_draft(table):
    assert broken_rules(with_config(two_stage(), "B", **{table: ()})) == ["msg.config-data"]


@pytest.mark.parametrize(
    ("offer", "problem"),
    [
        (("A", None, 200, None, 1, 1, "RT", True), "A is self-scheduled, but B is scheduled"),
        (("A", 100, 250, 40, 1, 1, "RT"), "B is scheduled day-ahead, and has no offer"),
        (("B", None, 300, None, 1, 1, "RT", True), ""),
    ],
)
def test_real_time_offers_follow_the_day_ahead_schedule(offer, problem):
    message = messages(schedule_for(two_stage(), B, offers=[offer]), "offer.real-time")
    assert problem in message
    assert bool(message) == bool(problem)


def test_coverage_runs_from_the_registered_pmin():
    cards = [card(hours(1, 24, "A", pmin=185, reason=AMBIENT))]
    schedule = schedule_for(two_stage(), offers=[("A", 185, 250, 40)], cards=cards)
    assert "nothing is offered from 100 to 185 MW" in messages(schedule, "offer.coverage")


@pytest.mark.parametrize(("cold", "rules"), [(9000, ["cost.bids-rise"]), (12_001, [])])
def test_start_bids_rise_with_down_time(cold, rules):
    plant = plain_unit(starts=rows(StartSegment, (0, 30, 2000), (240, 60, 2200)))
    bids = tuple(
        (CostKey(CostKind.START_UP, segment=segment), Decimal(bid))
        for segment, bid in enumerate([12_000, cold])
    )
    day = priced(
        plant, price_rows=five_dollar_gas(), bids=DayBids(resource_id="SOLO", day=DAY, bids=bids)
    )
    assert [finding.rule for finding in check_day(day)] == rules


@pytest.mark.parametrize(
    ("services", "output", "problem"),
    [
        ((), 200, "no ancillary service"),
        ([("SPIN", 80)], 270, "room for 30 MW"),
        ([("SPIN", 80)], 250, ""),
    ],
)
def test_services_need_certification_and_room(services, output, problem):
    plant = plain_unit(services=rows(Certification, *services))
    message = messages(schedule_for(plant, (None, output, None, None, 50)), "plan.services")
    assert problem in message
    assert bool(message) == bool(problem)


def generated(plant, **overrides):
    """Return the bids that CAISO would generate in the first hour."""
    schedule = schedule_for(plant, **overrides)
    bids = generated_bids(schedule, 0, hourly_obligations(schedule)[0])
    return [(stage.id, step.low, step.high, step.price.value) for stage, step in bids]


def test_no_bid_is_generated_for_what_is_out_or_for_hydro():
    plant = with_config(two_stage(ra_obligation=400), "A", ra_path_order=1)
    plant = with_config(plant, "B", ra_path_order=2, ra_default=True)
    assert generated(plant, cards=[card(hours(1, 1, "B", pmax=0))]) == [("A", 100, 250, 40)]
    water = rows(HeatPoint, (100, None, 5), (300, None, 5))
    assert generated(plain_unit(ra_obligation=300, fuel="WATR", heat=water)) == []


def test_a_single_stages_partial_offer_gets_a_bid_at_cost_for_the_remainder():
    plant = plain_unit(ra_obligation=300)  # (3,300 - 1,400) MMBtu / 200 MW, at $5
    assert generated(plant, offers=[(None, 100, 150, 500)]) == [("SOLO", 150, 300, 47.5)]


@pytest.mark.parametrize(
    ("price", "limit"), [(-151, "floor"), (1001, "soft"), (2001, "hard"), (1000, "")]
)
def test_offers_are_held_to_the_days_floor_and_caps(price, limit):
    message = messages(
        schedule_for(plain_unit(), offers=[(None, 100, 300, price)]), "offer.price-limit"
    )
    assert limit in message
    assert bool(message) == bool(limit)


def test_a_dated_value_that_the_user_adds_holds_from_its_date():
    settings = Settings().with_dated_settings(
        [*shipped_parameters().dated, DatedSetting("OFFER_FLOOR", DAY, Decimal(-9))]
    )
    assert [
        settings.parameters.dated_value(day, "OFFER_FLOOR") for day in (DAY.replace(day=1), DAY)
    ] == [
        -150,
        -9,
    ]


def with_starts_left(schedule, left):
    limit = UseLimit("STARTS", Decimal(10), "MONTH")
    used = MonthlyUse(DAY.replace(day=1), Decimal(10 - left))
    return replace(
        schedule, use_limits=UseLimits(resource_id="MESA", limits=(limit,), so_far=(used,))
    )


@pytest.mark.parametrize(("left", "reached"), [(0, set()), (1, {"A"}), (2, {"A", "B"})])
def test_the_best_plan_keeps_to_the_starts_that_remain(left, reached):
    schedule = with_starts_left(
        schedule_for(two_stage(), lmps=[200], midnight=(None, None, None)), left
    )
    assert {hour.config for hour in best_plan(schedule).hours} - {None} == reached
    typed = with_starts_left(schedule_for(two_stage(), None, A, B), left)
    assert bool(messages(typed, "plan.use-limit")) == (left < 2)


def test_the_best_plan_costs_energy_without_the_default_bids_markup():
    plant = plain_unit(deb=(), heat=rows(HeatPoint, (100, 10_000), (300, 10_000)))
    schedule = schedule_for(plant, 100, lmps=[54])
    profit = estimate_earnings(replace(schedule, plan=best_plan(schedule))).profit
    assert profit.value == 24 * 300 * (54 - 50)


@pytest.mark.parametrize(
    ("notification", "ending", "is_refused"),
    [(None, 3, False), (None, 4, True), (None, 5, False), (120, 2, False), (121, 2, True)],
)
def test_an_hour_of_transition_has_no_ancillary_services(notification, ending, is_refused):
    plant = with_transition(two_stage(), "A", "B", notification=notification)
    schedule = planned(plant, A, A, A, A, B)
    schedule = replace(schedule, plan=schedule.plan.with_hours({ending: {"services": Decimal(5)}}))
    found = [
        (finding.is_error, finding.source, [hour.ending for hour in finding.place.hours])
        for finding in check_schedule(schedule)
        if finding.rule == "plan.services-in-transition"
    ]
    assert found == ([(True, "Tariff 31.3.1.2", [ending])] if is_refused else [])


def test_the_best_plan_makes_no_transition_through_ancillary_services():
    schedule = schedule_for(two_stage(), A, lmps=[20, 200], midnight=A)
    assert [hour.config for hour in best_plan(schedule).hours[:2]] == ["A", "B"]
    schedule = replace(schedule, plan=schedule.plan.with_hours({1: {"services": Decimal(5)}}))
    # Moving before midnight loses less than missing the high price of HE2.
    assert [hour.config for hour in best_plan(schedule).hours[:2]] == ["B", "B"]


@pytest.mark.parametrize(
    ("kind", "must_offer"),
    [
        ({"fuel": "WATR"}, 0),
        ({"technology": "HYDR"}, 0),
        ({"category": "PUMPED_STORAGE"}, 0),
        ({"category": "PUMPING_LOAD"}, 0),
        ({"category": "SYSTEM_RESOURCE"}, 180),
    ],
)
def test_hydro_need_not_offer_but_can_fall_short(kind, must_offer):
    plant = plain_unit(ra_obligation=200, **kind)
    schedule = planned(plant, offers=[(None, 100, 110, 30)], cards=[card(hours(1, pmax=180))])
    obligation = hourly_obligations(schedule)[0]
    assert (obligation.must_offer, obligation.short) == (must_offer, 20)
    assert bool(messages(schedule, "offer.adequacy")) == bool(must_offer)


@pytest.mark.parametrize(
    ("rule", "schedule", "source"),
    [
        ("plan.limits", planned(plain_unit(), 50), "Draft tariff 34.17.1(a), (b)"),
        ("offer.shape", planned(plain_unit(), offers=[(None, 100, 900, 30)]), "Our reading"),
        ("offer.coverage", planned(plain_unit(), offers=[(None, 150, 200, 30)]), "Our reading"),
        ("offer.coverage", planned(two_stage(), offers=[("A", 150, 200, 30)]), "Tariff 30.5.1(p)"),
    ],
)
def test_a_finding_cites_only_text_that_covers_it(rule, schedule, source):
    sources = [finding.source for finding in check_schedule(schedule) if finding.rule == rule]
    assert sources[0].startswith(source)
