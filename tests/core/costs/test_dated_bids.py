from datetime import date, timedelta

import pytest

from core.costs.explanation import explain
from core.costs.rerate import cost_at_pmin, rerate_cost_for_day, with_what_if_prices
from core.model.bids import CostKey, CostKind, DayBids
from core.model.dated_bids import DatedBidSegment
from core.model.plan import DAY_AHEAD, REAL_TIME
from core.rules.catalog import check_day
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    card,
    five_dollar_gas,
    hours,
    plain_unit,
    priced,
    rows,
    single,
    two_stage,
)

MIN_LOAD = CostKey(CostKind.MIN_LOAD)


def bids_of(*segments, day=DAY):
    return DayBids(resource_id="SOLO", day=day, energy_bids=rows(DatedBidSegment, *segments))


def flat(market, peak, price, config=None):
    return config, market, peak, 100, 300, price


def rerated(*segments, day=DAY, plant=None):
    """Return a day on which PMin is raised by 20 MW throughout. The undated bid is $50."""
    raised = card(hours(1, 24, day=day, pmin=120, reason=AMBIENT), resource_id="SOLO", day=day)
    return priced(plant or single(), raised, day=day, bids=bids_of(*segments, day=day))


def added(day, market=DAY_AHEAD):
    return [cost.rerate.value for cost in day.in_market(market).min_load_costs[None]]


def test_each_hour_and_market_takes_its_own_curve_or_else_the_undated_one():
    day = rerated(flat("DA", "ON", 70), flat("DA", "OFF", 30), flat("RT", "ON", 90))
    assert added(day) == [600] * 6 + [1400] * 16 + [600] * 2
    assert added(day, REAL_TIME) == [1000] * 6 + [1800] * 16 + [1000] * 2
    assert rerate_cost_for_day(day, None).value == 8 * 600 + 16 * 1400
    assert cost_at_pmin(day, None, 110, day.hours[0]).hourly.total.value == 7300
    assert day.in_market(REAL_TIME).energy_bid(day.resource, day.hours[6])[0].price.value == 90


@pytest.mark.parametrize("order", [1, -1])
def test_the_narrowest_curve_wins_in_any_order(order):
    day = rerated(*[flat("", "", 10), flat("", "ON", 20), flat("RT", "", 30)][::order])
    assert added(day)[5:7] == [200, 400]
    assert set(added(day, REAL_TIME)) == {600}


@pytest.mark.parametrize("day", [AUTUMN, date(2025, 9, 1)])
def test_a_sunday_or_a_holiday_is_off_peak_throughout(day):
    assert set(added(rerated(flat("", "ON", 70), flat("", "OFF", 30), day=day))) == {600}


def test_the_derivation_names_the_curve():
    cost = rerated(flat("DA", "ON", 70)).min_load_costs[None][6]
    notes = {step.label: step.note for step in explain(cost.total)}
    assert (
        notes["Default energy bid as entered (day-ahead, on-peak), 100 to 300 MW"]
        == f"entered for {DAY}"
    )


def test_a_dated_curve_that_stops_short_gives_a_missing_cost():
    assert added(rerated((None, "", "ON", 100, 110, 70)))[5:7] == [1000, None]


def faults(day):
    return [finding for finding in check_day(day) if finding.rule == "deb.dated"]


@pytest.mark.parametrize(
    ("segment", "column", "words"),
    [
        ((None, "DA", "ON", 210, 300, 60), "from_mw", "Start each segment where"),
        ((None, "DA", "ON", 200, 290, 60), "to_mw", "Extend it up to PMax"),
        ((None, "DA", "ON", 200, 300, 39), "price", "falls from $40.00 to $39.00"),
        ((None, "DA", "ON", 200, 300, None), "price", "Price is blank"),
    ],
)
def test_a_dated_curve_is_checked_as_an_undated_one_is(segment, column, words):
    (fault,) = faults(rerated((None, "DA", "ON", 100, 200, 40), flat("RT", "", 5), segment))
    assert (fault.place.row, fault.place.field.name, fault.place.day) == (2, column, DAY)
    assert fault.message.startswith("Day-ahead, on-peak: ")
    assert words in fault.message
    if fault.remedy:
        (change,) = fault.remedy.changes
        assert not faults(priced(single(), bids=change.after))


@pytest.mark.parametrize(
    ("plant", "segment", "words"),
    [
        (single(), flat("HASP", "", 5), "not on the list"),
        (single(), flat("", "", -5), "cannot be negative"),
        (single(), flat("", "", 5, "X"), "no configuration X"),
        (two_stage(), flat("", "", 5), "needs a configuration"),
    ],
)
def test_a_curve_that_cannot_be_used_is_an_error(plant, segment, words):
    (fault,) = faults(priced(plant, bids=bids_of(segment)))
    assert words in fault.message


def test_curves_follow_a_rename_and_go_with_a_deletion():
    bids = bids_of(flat("", "", 1, "A"), flat("", "", 2, "B"))
    renamed = bids.with_renamed_configurations({"A": "Z", "B": None})
    assert renamed == bids_of(flat("", "", 1, "Z"))


def test_a_new_curve_replaces_those_that_it_covers():
    stored = bids_of(flat("DA", "ON", 1), flat("RT", "ON", 2), flat("", "", 3))
    updated = stored.with_energy_curves(bids_of(flat("DA", "", 4)).energy_bids)
    assert [segment.price for segment in updated.energy_bids] == [2, 3, 4]


def obligated(*price_rows):
    """Return a day of a unit that burns 1,400 MMBtu/h at PMin, and so emits 70 t/h."""
    return priced(plain_unit(ghg_obligation=True, ghg_rate=0.05), price_rows=price_rows)


def test_day_ahead_takes_the_day_befores_allowance_price_and_real_time_the_days():
    day = obligated(*five_dollar_gas(DAY - timedelta(1), ghg=20), *five_dollar_gas(ghg=40))
    cost = day.commitment[MIN_LOAD].in_use
    assert cost.value == 7000 + 70 * 20
    assert any("day before's (unconfirmed)" in step.note for step in explain(cost))
    assert day.in_market(REAL_TIME).commitment[MIN_LOAD].in_use.value == 7000 + 70 * 40
    what_if = with_what_if_prices(day, ghg=10).in_market(REAL_TIME)
    assert what_if.commitment[MIN_LOAD].in_use.value == 7000 + 70 * 10


def test_the_days_own_allowance_price_stands_in_when_there_is_no_earlier_one():
    day = obligated(*five_dollar_gas(ghg=40))
    assert day.commitment[MIN_LOAD].in_use.value == 7000 + 70 * 40
