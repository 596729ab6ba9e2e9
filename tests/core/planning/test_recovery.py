from datetime import date
from decimal import Decimal

import pytest

from core.costs.amount import Amount
from core.costs.energy_bid import BidStep
from core.model.business_days import BusinessCalendar
from core.model.curves import BidSegment, StartSegment
from core.model.errors import InputError
from core.model.parameters import shipped_parameters
from core.model.settings import Settings
from core.planning.adequacy import annual_plan_due, hourly_obligations, monthly_plan_due
from core.planning.earnings import estimate_earnings, without_rerates
from core.planning.offers import competitive_price, generated_bids, mitigate_offer
from tests.plants import AMBIENT, card, hours, msg, planned, rows, single, with_config

RESOURCE_A = single(deb=rows(BidSegment, (100, 300, 30)))


def totals(schedule):
    """Return the day's cost, revenue and bid cost recovery."""
    result = estimate_earnings(schedule)
    return (
        result.day_total("cost").value,
        result.day_total("revenue").value,
        result.recovery_amount.value,
    )


def steps(*ranges):
    return [
        BidStep(Decimal(low), Decimal(high), Amount(Decimal(price))) for low, high, price in ranges
    ]


def test_the_filings_resource_a_recovers_4000():
    schedule = planned(RESOURCE_A, 250, None, lmps=[30])
    assert totals(schedule) == (11500, 7500, 4000)
    assert estimate_earnings(schedule).hours[0].unrecovered_min_load.value == 4000


def test_the_filings_resource_b_recovers_2000_with_its_rerate_and_without():
    schedule = planned(
        single(), 250, None, lmps=[50], cards=[card(hours(1, pmin=185, reason=AMBIENT))]
    )
    assert totals(schedule) == totals(without_rerates(schedule)) == (14500, 12500, 2000)


def test_a_rerate_changes_the_recovery_where_the_offer_is_not_the_default_bid():
    schedule = planned(
        single(),
        250,
        None,
        lmps=[30],
        offers=[(None, 100, 300, 30)],
        cards=[card(hours(1, pmin=185, reason=AMBIENT))],
    )
    assert (totals(schedule)[2], totals(without_rerates(schedule))[2]) == (4000 + 85 * 20, 4000)


def test_the_day_is_netted_but_a_self_scheduled_hour_is_left_out():
    assert totals(planned(RESOURCE_A, 250, 250, None, lmps=[30, 50]))[2] == 3000
    assert totals(planned(RESOURCE_A, 250, (None, 250, True), None, lmps=[30, 50]))[2] == 4000
    assert totals(planned(RESOURCE_A, (None, 250, True), lmps=[0]))[2] == 0


def test_starts_are_priced_by_how_long_the_plant_has_cooled_and_transitions_too():
    plant = with_config(msg(), "A", starts=rows(StartSegment, (0, 60, 100), (119, 60, 150)))
    on = ("A", 50)
    result = estimate_earnings(planned(plant, on, None, on, None, None, on, ("B", 120), lmps=[0]))
    assert [hour.start_up.value for hour in (result.hours[2], result.hours[5])] == [412.5, 612.5]
    assert result.day_total("transition").value == 417.5


def test_a_missing_lmp_leaves_the_recovery_missing():
    assert totals(planned(RESOURCE_A, 250, None)) == (11500, None, None)


def test_the_first_mitigation_example_of_the_2010_filing():
    # The filing gives no default energy bid; any at or under $100 has this result.
    first = steps((20, 80, 50), (80, 200, 100))
    second = steps((20, 160, 50), (160, 400, 130))
    floor = competitive_price(first, Decimal(120))
    default = steps((20, 400, 60))
    assert [step.mitigated.value for step in mitigate_offer(first, default, floor)] == [50, 100]
    assert [step.mitigated.value for step in mitigate_offer(second, default, floor)] == [50, 100]


@pytest.mark.parametrize("output", [19, 201])
def test_a_competitive_run_outside_the_offer_is_refused(output):
    with pytest.raises(InputError, match=f"no offer at {output} MW"):
        competitive_price(steps((20, 80, 50), (80, 200, 100)), Decimal(output))


def test_the_second_mitigation_example_of_the_2010_filing():
    # Its default energy bid is only drawn; this one crosses both the floor and the offer.
    first = steps((150, 230, 50), (230, 280, 75))
    second = steps((350, 430, 75), (430, 520, 85))
    floor = competitive_price(first, Decimal(260))
    default = steps((150, 450, 60), (450, 490, 80), (490, 520, 95))
    assert [step.mitigated.value for step in mitigate_offer(first, default, floor)] == [50, 75]
    assert [step.mitigated.value for step in mitigate_offer(second, default, floor)] == [
        75,
        75,
        80,
        85,
    ]


@pytest.mark.parametrize(
    ("obligation", "step", "pmax", "must_offer"),
    [
        (250, None, 300, 250),
        (250, None, 200, 200),
        (250, (None, 120, True, None, 30), 300, 100),
        (40, None, 300, 100),
        (250, None, 0, 0),
    ],
)
def test_the_mw_that_must_be_offered(obligation, step, pmax, must_offer):
    schedule = planned(single(ra_obligation=obligation), step, cards=[card(hours(1, pmax=pmax))])
    assert hourly_obligations(schedule)[0].must_offer == must_offer


@pytest.mark.parametrize(
    ("offers", "expected"),
    [
        ([], [("A", 50, 100, 35), ("B", 120, 180, 35)]),
        ([("A", 50, 100, 20), ("B", 120, 150, 44)], [("B", 150, 180, 44)]),
        ([("B", 120, 180, 44)], []),
    ],
)
def test_the_bid_generated_for_an_unmet_obligation(offers, expected):
    plant = with_config(
        with_config(msg(ra_obligation=180), "A", ra_path_order=1),
        "B",
        ra_path_order=2,
        ra_default=True,
    )
    schedule = planned(plant, offers=offers)
    bids = generated_bids(schedule, 0, hourly_obligations(schedule)[0])
    assert [(stage.id, step.low, step.high, step.price.value) for stage, step in bids] == expected


def test_when_supply_plans_are_due():
    parameters = shipped_parameters()
    calendar = BusinessCalendar(Settings())
    # 31 May 2010 is Memorial Day, and a Monday.
    assert monthly_plan_due(date(2010, 7, 1), parameters, calendar) == date(2010, 5, 28)
    assert monthly_plan_due(date(2027, 7, 1), parameters, calendar) == date(2027, 5, 17)
    assert annual_plan_due(2010, parameters, calendar) == date(2009, 9, 30)
    assert annual_plan_due(2027, parameters, calendar) == date(
        2026, 10, 30
    )  # the 31st is a Saturday
