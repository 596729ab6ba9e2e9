from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from core.costs.energy_bid import area_under_bid, default_energy_bid
from core.costs.rerate import cost_at_pmin, rerate_cost_for_day, with_what_if_prices
from core.model.curves import HeatPoint
from core.model.wording import cents_text
from tests.plants import AMBIENT, card, hours, priced, rows, single, span

levels = st.decimals(100, 300, places=2)


@st.composite
def days(draw):
    points = [100, *sorted(draw(st.sets(st.integers(101, 299), max_size=5))), 300]
    heat = rows(HeatPoint, *((mw, draw(st.integers(6000, 15000))) for mw in points))
    return priced(single(heat=heat, deb=(), min_load_basis=""))


def test_the_filings_table():
    before, after = (cost_at_pmin(priced(single()), None, Decimal(pmin)) for pmin in (100, 185))
    assert [
        cents_text(amount.value) for amount in (before.hourly.total, before.per_mwh, before.at_pmax)
    ] == ["7,000.00", "70.00", "17,000.00"]
    assert [
        cents_text(amount.value) for amount in (after.hourly.total, after.per_mwh, after.at_pmax)
    ] == [
        "11,250.00",
        "60.81",
        "17,000.00",
    ]


def test_a_days_added_cost_counts_only_the_minutes_available():
    outage = card(hours(5, 6, pmin=185, reason=AMBIENT), span("05:30", "06:00", pmax=0))
    assert rerate_cost_for_day(priced(single(), outage), None).value == 4250 * Decimal("1.5")


def test_a_what_if_price_leaves_the_day_alone():
    day = priced(single(min_load_basis=""))
    totals = [
        cost_at_pmin(priced_day, None, Decimal(100)).hourly.total.value
        for priced_day in (with_what_if_prices(day, gas=Decimal(5)), day)
    ]
    assert totals == [7550, 6050]


@given(days())
def test_no_rerate_adds_nothing(day):
    assert {
        (cost.rerate.value, cost.total.value - cost.base.value) for cost in day.min_load_costs[None]
    } == {(0, 0)}


@given(days(), st.lists(levels, min_size=3, max_size=3).map(sorted))
def test_the_adjustment_adds_up_over_adjoining_ranges(day, marks):
    inputs, (low, middle, high) = day.cost_inputs(day.resource), marks
    first, second, whole = (
        area_under_bid(inputs, default_energy_bid(inputs), *ends).value
        for ends in ((low, middle), (middle, high), (low, high))
    )
    assert abs(first + second - whole) < Decimal("1e-15")


@given(days(), levels)
def test_total_cost_at_pmax_is_the_same_with_and_without_a_rerate(day, pmin):
    without, with_it = (cost_at_pmin(day, None, mw).at_pmax.value for mw in (Decimal(100), pmin))
    assert abs(without - with_it) < Decimal("1e-15")
