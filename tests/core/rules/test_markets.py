"""What the filings ask of registrations, plans and offers, beyond their shape."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core.model.bids import CostKey, CostKind, DayBids
from core.model.curves import Certification, HeatPoint, StartSegment
from core.model.parameters import Dated, shipped_parameters
from core.model.settings import Settings
from core.model.use_limits import Use, UseLimit, UseLimits
from core.planning.adequacy import obliged_hours
from core.planning.best_plan import best_plan
from core.planning.earnings import estimate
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


def day_of(plant, *steps, **more):
    return planned(plant, *steps, **{"price_rows": five_dollar_gas(), "lmps": [30]} | more)


def said(schedule, rule):
    return " ".join(each.message for each in check_schedule(schedule) if each.rule == rule)


def rules_of(plant):
    return [each.rule for each in check_registration(plant, shipped_parameters())]


@pytest.mark.parametrize(("default", "rules"), [("A", []), ("B", ["msg.ra-path"])])
def test_a_default_that_can_start_needs_no_path(default, rules):
    assert rules_of(with_config(two_stage(ra_obligation=200), default, ra_default=True)) == rules


def test_notification_time_is_the_whole_transition():
    plant = with_transition(two_stage(), "A", "B", notification=180)
    assert "takes 180 min" in said(day_of(plant, None, A, B), "plan.time")
    best = best_plan(day_of(plant, lmps=[200], midnight=(None, None, None)))
    assert [each.config for each in best.hours[:4]] == ["A", "A", "A", "B"]
    assert rules_of(with_transition(plant, "B", "A", notification=19)) == [
        "transition.notification"
    ]


@pytest.mark.parametrize("table", ["heat", "starts", "ramp"])
def test_a_configuration_with_no_data_is_a_finding_on_the_draft(table):
    assert rules_of(with_config(two_stage(), "B", **{table: ()})) == ["msg.config-data"]


@pytest.mark.parametrize(
    ("offer", "problem"),
    [
        (("A", None, 200, None, 1, 1, "RT", True), "A is self-scheduled, but B is scheduled"),
        (("A", 100, 250, 40, 1, 1, "RT"), "B is scheduled day-ahead, and has no offer"),
        (("B", None, 300, None, 1, 1, "RT", True), ""),
    ],
)
def test_real_time_offers_follow_the_day_ahead_schedule(offer, problem):
    found = said(day_of(two_stage(), B, offers=[offer]), "offer.real-time")
    assert (problem in found, bool(found)) == (True, bool(problem))


def test_coverage_runs_from_the_registered_pmin():
    cards = [card(hours(1, 24, "A", pmin=185, reason=AMBIENT))]
    schedule = day_of(two_stage(), offers=[("A", 185, 250, 40)], cards=cards)
    assert "nothing is offered from 100 to 185 MW" in said(schedule, "offer.coverage")


@pytest.mark.parametrize(("cold", "rules"), [(9000, ["cost.bids-rise"]), (12_001, [])])
def test_start_bids_rise_with_down_time(cold, rules):
    plant = plain_unit(starts=rows(StartSegment, (0, 30, 2000), (240, 60, 2200)))
    bids = tuple(
        (CostKey(CostKind.START_UP, segment=n), Decimal(b)) for n, b in enumerate([12_000, cold])
    )
    day = priced(
        plant, price_rows=five_dollar_gas(), bids=DayBids(resource_id="SOLO", day=DAY, bids=bids)
    )
    assert [each.rule for each in check_day(day)] == rules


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
    found = said(day_of(plant, (None, output, None, None, 50)), "plan.services")
    assert (problem in found, bool(found)) == (True, bool(problem))


def generated(plant, **more):
    schedule = day_of(plant, **more)
    bids = generated_bids(schedule, 0, obliged_hours(schedule)[0])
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
    found = said(day_of(plain_unit(), offers=[(None, 100, 300, price)]), "offer.price-limit")
    assert (limit in found, bool(found)) == (True, bool(limit))


def test_a_dated_value_that_the_user_adds_holds_from_its_date():
    settings = Settings().with_dated(
        [*shipped_parameters().dated, Dated("OFFER_FLOOR", DAY, Decimal(-9))]
    )
    assert [settings.parameters.on(day, "OFFER_FLOOR") for day in (DAY.replace(day=1), DAY)] == [
        -150,
        -9,
    ]


def with_starts_left(schedule, left):
    limit, used = (
        UseLimit("STARTS", Decimal(10), "MONTH"),
        Use(DAY.replace(day=1), Decimal(10 - left)),
    )
    return replace(
        schedule, use_limits=UseLimits(resource_id="MESA", limits=(limit,), so_far=(used,))
    )


@pytest.mark.parametrize(("left", "reached"), [(0, set()), (1, {"A"}), (2, {"A", "B"})])
def test_the_best_plan_keeps_to_the_starts_that_remain(left, reached):
    schedule = with_starts_left(day_of(two_stage(), lmps=[200], midnight=(None, None, None)), left)
    assert {each.config for each in best_plan(schedule).hours} - {None} == reached
    typed = with_starts_left(day_of(two_stage(), None, A, B), left)
    assert bool(said(typed, "plan.use-limit")) == (left < 2)


def test_the_best_plan_costs_energy_without_the_default_bids_markup():
    plant = plain_unit(deb=(), heat=rows(HeatPoint, (100, 10_000), (300, 10_000)))
    schedule = day_of(plant, 100, lmps=[54])
    assert estimate(replace(schedule, plan=best_plan(schedule))).profit.value == 24 * 300 * (
        54 - 50
    )
