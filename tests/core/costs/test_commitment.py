"""These tests use the BPM's figures (Attachment G), with the shortest start time throughout."""

from datetime import timedelta
from decimal import Decimal

import pytest

from core.costs.explanation import explain, missing_text
from core.costs.figures import cost_figures
from core.costs.projection import projected_gas
from core.model.bids import CostKey, CostKind, DayBids
from core.model.curves import HeatPoint, StartSegment
from core.model.wording import cents_text
from core.rules.catalog import COST_RULES, run_rules
from tests.plants import (
    AMBIENT,
    DAY,
    card,
    hours,
    msg,
    priced,
    prices,
    rows,
    single,
    with_config,
    with_transition,
)

MIN_LOAD = CostKey(CostKind.MIN_LOAD, "A")
BPM_PRICES = [prices(gas=8.5, electricity=80, ghg=15.34)]


def bpm_unit(with_adders):
    adder = 800.98 if with_adders else None
    starts = [(0, 600, 1083, 20), (240, 1390, 1633, 40), (480, 1400, 2000, 60)]
    return single(
        pmin=20,
        min_load_basis="",
        om_cost=4,
        heat=rows(HeatPoint, (20, 14000), (300, 11000)),
        starts=rows(StartSegment, *((*start, None, adder) for start in starts)),
        ghg_obligation=with_adders,
        ghg_rate=0.053165,
        maintenance_adder=105.19 if with_adders else None,
    )


def bid(value, plant=None):
    return priced(
        plant or msg(),
        bids=DayBids(resource_id="MESA", day=DAY, bids=((MIN_LOAD, Decimal(value)),)),
    )


def severities(day, rule):
    return [finding.severity for finding in run_rules(COST_RULES, day) if finding.rule == rule]


@pytest.mark.parametrize(
    ("with_adders", "name", "expected"),
    [
        (False, "proxy", ["2,470.00", "10,855.50", "17,130.50", "21,850.00"]),
        (True, "proxy", ["2,803.54", "12,539.72", "19,263.27", "24,282.08"]),
        (True, "bid_cap", ["3,504.43", "15,674.65", "24,079.09", "30,352.60"]),
        (True, "registered_cap", ["4,205.32", "18,959.58", "29,194.91", "36,873.12"]),
    ],
)
def test_minimum_load_and_the_three_starts(with_adders, name, expected):
    figures = cost_figures(priced(bpm_unit(with_adders), price_rows=BPM_PRICES))
    assert [cents_text(getattr(cost, name)) for cost in figures] == expected


def test_a_unit_that_burns_no_gas_uses_its_own_costs_and_needs_no_gas_price():
    plant = single(
        fuel="OIL",
        min_load_basis="",
        heat=rows(HeatPoint, (100, None, 90), (300, None, 80)),
        starts=rows(StartSegment, (0, 60, None, 2, 900)),
    )
    figures = cost_figures(priced(plant, price_rows=[prices(gas=None)]))
    assert [cost.proxy for cost in figures] == [9050, 1025]  # 900 + 2 x 50 + 100 x 1 h x 0.25


def test_a_transition_costs_the_difference_of_the_starts_and_nothing_downward():
    day = priced(with_config(msg(), "C", starts=rows(StartSegment, (0, 60, 10))))
    costs = [day.move_cost(move).proxy.value for move in (("A", "B"), ("B", "A"), ("B", "C"))]
    assert costs == [Decimal("417.5"), 0, 0]  # (800 + 30) - (400 + 12.50); C's start is the cheaper


def test_a_transition_priced_on_borrowed_start_data_says_so():
    day = priced(with_config(msg(), "B", starts=()))
    assert "of A" in day.move_cost(("A", "B")).proxy.caveats[0]
    assert severities(day, "cost.missing-input") == ["warning"]


def test_the_lowest_configuration_with_no_start_data_is_never_priced_at_zero():
    day = priced(with_config(msg(), "A", starts=()))
    assert missing_text(day.move_cost(("A", "B")).proxy) == "Missing: start-up data of A"


def test_opportunity_cost_is_added_once_and_outside_the_125_percent():
    cost = priced(msg(use_limited=True, run_opportunity_cost=100)).commitment[MIN_LOAD]
    assert (cost.proxy.value, cost.bid_cap.value) == (1850, Decimal("2287.5"))


@pytest.mark.parametrize(
    ("value", "in_use", "expected"),
    [
        ("2187.50", "2187.50", []),
        ("2187.51", "1750", ["error"]),
        ("0", "0", []),
        ("-1", "1750", ["error"]),
    ],
)
def test_a_bid_counts_only_within_its_cap(value, in_use, expected):
    day = bid(value)
    assert (day.min_load_costs["A"][0].total.value, severities(day, "cost.bid-cap")) == (
        Decimal(in_use),
        expected,
    )


def test_the_headroom_does_not_apply_to_what_a_rerate_adds():
    day = priced(
        msg(), card(hours(1, None, "A", pmin=70, reason=AMBIENT)), bids=bid("2187.50").bids
    )
    assert day.min_load_costs["A"][0].total.value == Decimal("2187.50") + 770


@pytest.mark.parametrize(
    ("registered", "projected_gas", "expected"),
    [(9075, None, []), (9075.01, None, ["warning"]), (6825, 3, []), (6825.01, 3, ["error"])],
)
def test_a_registered_cost_is_capped_at_150_percent(registered, projected_gas, expected):
    # Proxy cost is 1,500 MMBtu x gas + $50. The projected price was posted long before.
    posted = prices(DAY - timedelta(days=20), projected_gas=projected_gas)
    day = priced(single(min_load_cost=registered), price_rows=[posted, prices()])
    assert severities(day, "cost.registered-cap") == expected


def test_a_registered_transition_cost_is_capped_too():
    plant = with_transition(msg(start_basis="REGC"), "A", "B", cost=626.26)  # 1.5 x 417.50
    assert severities(priced(plant), "cost.registered-cap") == ["warning"]


@pytest.mark.parametrize(("registered", "expected"), [(6050, []), (6049.99, ["warning"])])
def test_a_notice_when_proxy_cost_has_passed_the_registered_one(registered, expected):
    assert severities(priced(single(min_load_cost=registered)), "cost.proxy-passed") == expected


def test_an_explanation_gives_values_units_price_dates_and_the_section():
    steps = {step.label: step for step in explain(priced(msg()).commitment[MIN_LOAD].proxy)}
    first = steps["Proxy minimum load cost"]
    assert (first.numbers, first.note) == (
        "50 × 8000 / 1000 × 4 + 50 × (2.5 + 0.5) + 0 + 0",
        "Tariff 30.4.1.1",
    )
    assert (steps["Gas price"].result, steps["Gas price"].note) == (
        "$4/MMBtu",
        "price of 2025-07-15",
    )


def test_projected_gas_averages_the_first_21_days():
    futures = [
        (DAY.replace(day=number), Decimal(price)) for number, price in ((1, 3), (21, 4), (22, 99))
    ]
    assert projected_gas(futures, [(None, Decimal("-0.25"))], Decimal("0.4")).value == Decimal(
        "3.65"
    )
