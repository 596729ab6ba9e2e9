"""These tests cover the energy that a derate takes from a schedule, and its buy-back.

The single unit is scheduled at 250 MW in HE2-3, at $30. Its start is $10,000, and a whole hour
costs 7,000 + 150 x 50 and earns 7,500, which leaves $7,000 to recover.
"""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from core.model.bids import DayBids
from core.model.dated_bids import DatedBidSegment
from core.planning.offers import offers_at_default_bid
from core.planning.recovery import estimate_recovery
from core.rules.catalog import check_schedule
from tests.core.planning.test_commitment_periods import plan, self_schedule
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    card,
    five_dollar_gas,
    hours,
    out,
    plain_unit,
    rows,
    span,
    two_stage,
)

FIRST_HOUR = 10_000 + 7000
A, B = ("A", 100), ("B", 400)


def ran(mw, price=400, **more):
    return {"real_time_mw": mw, "real_time_lmp": price, **more}


def third_hour_after(cards, values, **options):
    return estimate_recovery(
        plan(plain_unit(), 250, 250, cards=cards, after={3: values}, **options)
    )


def messages(schedule):
    return " ".join(finding.message for finding in check_schedule(schedule))


@pytest.mark.parametrize("entered", ["dispatch", "meter", "both", "neither"])
@pytest.mark.parametrize(
    ("cards", "output", "shortfall"),
    [
        ([card(hours(3, pmax=0))], 0, 0),
        ([card(hours(3, pmax=60))], 0, 0),
        ([card(hours(3, pmax=160))], 160, 7000 + 60 * 50 - 160 * 30),
        ([card(hours(3, pmax=220)), card(hours(3, pmax=240))], 160, 5200),
        ([card(span("02:30", "03:00", pmax=0))], 125, 7000 / 2),
        ([card(span("02:15", "03:00", pmax=0))], Decimal("62.5"), 7000 / 4),
        ([card(span("02:30", "03:00", pmax=160))], 205, (7000 + 5200) / 2),
    ],
)
def test_what_a_derate_took_is_bought_back_and_not_recovered(cards, output, shortfall, entered):
    values = {"real_time_lmp": 400}
    if entered in ("dispatch", "both"):
        values["real_time_mw"] = output
    if entered in ("meter", "both"):
        values["metered"] = output
    recovery = third_hour_after(cards, values)
    assert recovery.amount.value == FIRST_HOUR + shortfall
    assert recovery.day_total("lost").value == 2 * 7000 - recovery.day_total("min_load").value
    taken = 250 - output
    assert recovery.buy_back.mwh == taken
    assert (recovery.buy_back.cost.value, recovery.buy_back.loss.value) == (
        taken * 400,
        taken * 370,
    )


def test_a_dispatch_under_the_derated_pmax_still_counts():
    recovery = third_hour_after([card(hours(3, pmax=160))], ran(130, 40))
    assert recovery.amount.value == FIRST_HOUR + 5200 - 30 * (50 - 40)
    assert recovery.buy_back.mwh == 90


def test_energy_given_above_the_derated_pmax_was_not_taken_away():
    recovery = third_hour_after([card(hours(3, pmax=160))], ran(200))
    assert recovery.amount.value == FIRST_HOUR + 7000 + 100 * 50 - 200 * 30
    assert recovery.buy_back.mwh == 50


def test_a_derate_that_leaves_the_schedule_whole_takes_nothing():
    recovery = third_hour_after([card(hours(3, pmax=250))], ran(250))
    assert (recovery.amount.value, recovery.buy_back.mwh) == (FIRST_HOUR + 7000, 0)


def test_a_real_time_self_schedule_does_not_keep_a_tripped_plant_on():
    offers = [self_schedule(250, 3, 3, market="RT")]
    recovery = third_hour_after([card(hours(3, pmax=0))], ran(0), offers=offers)
    assert recovery.amount.value == FIRST_HOUR


def test_with_no_real_time_price_only_the_buy_back_is_missing():
    schedule = plan(plain_unit(), 250, 250, cards=[card(hours(3, pmax=0))], after={3: ran(0, None)})
    recovery = estimate_recovery(schedule)
    assert recovery.amount.value == FIRST_HOUR
    assert [gap.label for gap in recovery.buy_back.cost.missing_inputs] == ["Real-time LMP in HE3"]
    assert "so the buy-back cannot be priced" in messages(schedule)


def test_the_repeated_hour_is_bought_back_by_itself():
    cards = [card(hours(25, day=AUTUMN, pmax=0), day=AUTUMN)]
    options = {"day": AUTUMN, "price_rows": five_dollar_gas(AUTUMN)}
    recovery = estimate_recovery(
        plan(plain_unit(), 250, 250, cards=cards, after={25: ran(0)}, **options)
    )
    assert (recovery.amount.value, recovery.buy_back.cost.value) == (FIRST_HOUR, 100_000)


@pytest.mark.parametrize(
    ("cards", "after", "starts"),
    [
        ([card(hours(3, pmax=0))], {3: ran(0)}, 1),
        ([card(hours(3, pmax=0))], {3: ran(0), 4: ran(0)}, 1),
        ([card(span("02:30", "03:00", pmax=0))], {3: ran(125), 4: ran(0)}, 1),
        ([card(hours(2, pmax=0))], {2: ran(0)}, 1),
        ([card(hours(2, 5, pmax=0))], {}, 0),
        ([], {3: ran(0)}, 2),
    ],
)
def test_a_restart_after_the_plants_own_outage_is_not_recovered(cards, after, starts):
    schedule = plan(plain_unit(), 250, 250, 250, 250, cards=cards, after=after)
    assert estimate_recovery(schedule).day_total("start_up").value == starts * 10_000


# B's default bid is $41.25 and A's $44, so an hour of B at 400 MW costs 11,250 + 4,125.
@pytest.mark.parametrize(
    ("cards", "values", "cost", "output"),
    [
        ([card(hours(4, config="B", pmax=340))], ran(340), 11_250 + 40 * 41.25, 340),
        ([card(hours(4, pmax=340))], ran(340), 11_250 + 40 * 41.25, 340),
        ([card(hours(4, pmax=0))], ran(0), 0, 0),
        ([card(hours(4, pmax=200))], ran(200, real_time_config="A"), 4000 + 100 * 44, 200),
        ([out("GT2", "03:00", "04:00")], ran(250, real_time_config="A"), 4000 + 150 * 44, 250),
        (
            [out("GT2", "03:30", "04:00")],
            ran(325, real_time_config="A"),
            (15_375 + 10_600) / 2,
            325,
        ),
    ],
)
def test_an_msg_counts_only_what_its_derate_left(cards, values, cost, output):
    recovery = estimate_recovery(plan(two_stage(), A, B, B, B, cards=cards, after={4: values}))
    hour = recovery.hours[3]
    assert (hour.min_load + hour.energy).value == cost
    assert (hour.revenue.value, hour.buy_back.cost.value) == (output * 30, (400 - output) * 400)
    assert recovery.day_total("transition").value == 10_000
    assert recovery.day_total("start_up").value == 10_000


def test_a_self_scheduled_configuration_that_is_out_recovers_nothing_in_a_lower_one():
    after = {3: ran(250, real_time_config="A")}
    cards = [out("GT2", "02:00", "03:00")]
    hour = estimate_recovery(plan(two_stage(), A, (*B, True), cards=cards, after=after)).hours[2]
    assert [part.value for part in (hour.min_load, hour.energy, hour.revenue)] == [0, 0, 0]


def test_output_from_a_configuration_that_is_out_asks_which_one_ran():
    schedule = plan(two_stage(), A, B, cards=[out("GT2", "02:00", "03:00")], after={3: ran(250)})
    missing = [gap.label for gap in estimate_recovery(schedule).amount.missing_inputs]
    assert "Real-time configuration in HE3" in missing
    assert "Enter the real-time configuration" in messages(schedule)


@pytest.mark.parametrize("seed", range(40))
def test_recovery_does_not_depend_on_the_price_of_what_a_derate_took(seed):
    chance = random.Random(seed)
    is_msg = seed % 2 == 1
    plant = two_stage() if is_msg else plain_unit()
    pmin, pmax = (300, 500) if is_msg else (100, 300)
    scheduled = chance.randint(pmin + 1, pmax)
    derates = []
    for _ in range(chance.randint(1, 3)):
        first, last = sorted(chance.sample(range(8, 21), 2))  # These count quarter hours.
        derates.append((first, last, chance.choice([pmax, chance.randint(1, 120)])))
    cards = [
        card(span(*(f"{at // 4:02}:{at % 4 * 15:02}" for at in (first, last)), pmax=pmax - mw))
        for first, last, mw in derates
    ]

    def output_in(quarter):
        left = pmax - sum(mw for first, last, mw in derates if first <= quarter < last)
        return min(scheduled, left) if left >= pmin else 0

    outputs = {
        ending: Decimal(sum(map(output_in, range(4 * ending - 4, 4 * ending)))) / 4
        for ending in (3, 4, 5)
    }
    is_metered = chance.random() < 0.5
    step = ("B", scheduled) if is_msg else scheduled

    def recovery_at(price):
        after = {
            ending: ran(mw, price, metered=mw if is_metered else None)
            for ending, mw in outputs.items()
        }
        steps = A if is_msg else step, step, step, step
        return estimate_recovery(plan(plant, *steps, cards=cards, after=after, lmps=[5]))

    cheap, dear = recovery_at(-100), recovery_at(900)
    assert cheap.amount.value == dear.amount.value > 0
    assert dear.buy_back.cost.value == 900 * sum(scheduled - mw for mw in outputs.values())


def with_dated_bids(schedule, *segments):
    bids = DayBids(resource_id="SOLO", day=DAY, energy_bids=rows(DatedBidSegment, *segments))
    return replace(schedule, day=replace(schedule.day, bids=bids))


def test_a_rerate_is_recovered_at_the_default_bid_of_the_market_that_committed_it():
    cards = [card(hours(2, 5, pmin=150, reason=AMBIENT))]
    schedule = plan(plain_unit(), 150, cards=cards, after={5: ran(170)})
    schedule = with_dated_bids(
        schedule, (None, "DA", "", 100, 300, 60), (None, "RT", "", 100, 300, 80)
    )
    recovered = estimate_recovery(schedule).hours
    assert recovered[1].min_load.value == 7000 + 50 * 60
    assert (recovered[4].min_load.value, recovered[4].energy.value) == (7000 + 50 * 80, 20 * 80)


def test_the_plan_and_the_default_offers_follow_the_peak_hours():
    schedule = with_dated_bids(plan(plain_unit(), 250), (None, "", "ON", 100, 300, 70))
    costs = [schedule.energy_cost(0, position, Decimal(200)).value for position in (5, 6)]
    assert costs == [100 * 50, 100 * 70]
    offers = offers_at_default_bid(schedule)
    assert [(offer.first_hour, offer.last_hour, offer.price) for offer in offers] == [
        (1, 6, 50),
        (7, 22, 70),
        (23, 24, 50),
    ]
