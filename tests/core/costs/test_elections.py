"""These tests cover adders, what stands in for missing data, and a registered cost's calendar."""

from datetime import date
from decimal import Decimal

import pytest

from core.costs.figures import cost_figures
from core.model.bids import CostKey, CostKind, DayBids
from core.model.curves import StartSegment
from core.rules.catalog import check_day, check_registration
from tests.plants import (
    DAY,
    five_dollar_gas,
    plain_unit,
    priced,
    revise,
    rows,
    store_all,
    two_stage,
    with_config,
    with_transition,
)

REGISTERED = {"use_limited": True, "min_load_basis": "REGC"}
JANUARY_20 = date(2027, 1, 20)


def figures(plant, **prices):
    day = priced(plant, price_rows=five_dollar_gas(**prices))
    findings = check_registration(plant, day.parameters) + check_day(day)
    costs = {(cost.config, cost.label): cost for cost in cost_figures(day)}
    return costs, {finding.rule: finding for finding in findings}


@pytest.mark.parametrize(("is_limited", "proxy", "cap"), [(None, 7000, 8750), (True, 9000, 10_750)])
def test_an_adder_needs_use_limited_status(is_limited, proxy, cap):
    costs, findings = figures(plain_unit(use_limited=is_limited, run_opportunity_cost=2000))
    assert (costs[None, "Minimum load"].proxy, costs[None, "Minimum load"].bid_cap) == (proxy, cap)
    assert ("cost.adder-unused" in findings) == (not is_limited)


def test_a_registered_costs_cap_leaves_the_adder_out():
    costs, _ = figures(plain_unit(**REGISTERED, min_load_cost=9000, run_opportunity_cost=2000))
    assert costs[None, "Minimum load"].registered_cap == 10_500


@pytest.mark.parametrize(
    ("units", "cost"),
    [(("GT1", "GT2", "GT3"), 20_000), (("GT1", "GT2"), 15_000), (("GT1",), 10_000)],
)
def test_a_transition_bears_the_start_adder_of_each_unit_that_it_starts(units, cost):
    plant = two_stage(use_limited=True, start_opportunity_cost=5000)
    costs, _ = figures(with_config(plant, "B", unit_sets=(units,)))
    assert costs["A", "Transition to B"].proxy == cost


def test_a_start_bears_the_plants_adder_for_each_unit_unless_it_has_its_own():
    plant = two_stage(use_limited=True, start_opportunity_cost=5000)
    assert figures(plant)[0]["B", "Start-up"].proxy == 20_000 + 2 * 5000
    costs, _ = figures(with_config(plant, "B", start_opportunity_cost=8000))
    assert (costs["B", "Start-up"].proxy, costs["A", "Transition to B"].proxy) == (28_000, 13_000)


@pytest.mark.parametrize(
    ("kind", "adder", "source"),
    [
        (CostKind.MIN_LOAD, None, "Tariff 30.7.10.1"),
        (CostKind.MIN_LOAD, 100, "Draft tariff 30.7.10.1"),
        (CostKind.START_UP, None, "Draft tariff 30.7.9(c)"),
    ],
)
def test_a_bid_over_its_cap_cites_the_draft_where_only_that_has_the_cap(kind, adder, source):
    bids = DayBids(resource_id="SOLO", day=DAY).with_bids({CostKey(kind): Decimal(99_000)})
    day = priced(plain_unit(use_limited=True, run_opportunity_cost=adder), bids=bids)
    (finding,) = (finding for finding in check_day(day) if finding.rule == "cost.bid-cap")
    assert finding.source == day.commitment[CostKey(kind)].bid_cap.source == source


def test_a_higher_configuration_with_no_data_takes_the_next_lowest_ones_marked():
    costs, findings = figures(with_config(two_stage(), "B", heat=(), starts=()))
    assert [costs["B", label].in_use for label in ("Minimum load", "Start-up")] == [4000, 10_000]
    assert "takes the fuel cost at PMin of A" in costs["B", "Minimum load"].caveats[0]
    assert {"cost.missing-input", "msg.config-data"} <= findings.keys()
    assert figures(with_config(two_stage(), "A", heat=()))[0]["A", "Minimum load"].in_use is None


def test_a_small_charge_with_no_price_is_named_and_holds_nothing_back():
    costs, findings = figures(plain_unit(om_cost=0, ghg_obligation=False), gmc=None)
    assert costs[None, "Minimum load"].in_use == 7000
    assert costs[None, "Minimum load"].caveats == ("Leaves out the GMC, which has no price.",)
    assert "no GMC" in findings["cost.missing-input"].message


def oil(fuel_cost, election):
    starts = rows(StartSegment, (0, 30, None, None, 9000, None, fuel_cost))
    return plain_unit(fuel="OIL", heat=(), use_limited=True, start_basis=election, starts=starts)


def test_a_non_gas_units_registered_start_is_capped_by_its_own_fuel_cost():
    costs, findings = figures(oil(4000, "REGC"))
    assert costs[None, "Start-up"].registered_cap == 6000
    assert findings["cost.registered-cap"].is_error
    assert "no proxy cost" in figures(oil(None, "REGC"))[1]["cost.registered-eligible"].message
    assert figures(oil(None, ""))[0][None, "Start-up"].proxy == 9000


def test_a_registered_cost_needs_the_data_for_a_proxy_cost():
    _, findings = figures(plain_unit(**REGISTERED, min_load_cost=9000, heat=()))
    assert "Heat rate at PMin is missing" in findings["cost.registered-eligible"].message


def test_the_minimum_load_cap_holds_only_from_its_date():
    plant = plain_unit(maintenance_adder=193_001)
    for day, is_capped in ((date(2021, 3, 19), False), (date(2021, 3, 20), True)):
        findings = check_day(priced(plant, day=day, price_rows=five_dollar_gas(day)))
        assert ("cost.min-load-cap" in {finding.rule for finding in findings}) == is_capped


@pytest.fixture
def registered(workspace):
    """Register $10,000 from 20 January, under a cap of $10,500 that falls to $8,400 in February."""
    gas = (
        (date(2027, 1, 1), 5),
        (date(2027, 2, 1), 4),
        (date(2027, 6, 1), 3),
        (date(2027, 8, 1), 9),
    )
    store_all(
        workspace,
        plain_unit(**REGISTERED, min_load_cost=10_000),
        *(
            row
            for day, price in gas
            for row in five_dollar_gas(day, gas=price, projected_gas=price)
        ),
    )
    workspace.accept("SOLO", JANUARY_20)
    return workspace


@pytest.mark.parametrize(
    ("day", "in_use", "is_error"),
    [
        (date(2027, 2, 18), 10_000, False),
        (date(2027, 3, 18), 10_000, True),
        (date(2027, 3, 19), 8400, False),  # the 15th business day
        (date(2027, 6, 21), 8400, True),
        (date(2027, 6, 22), 6300, False),  # the 18th is a holiday
        (date(2027, 9, 30), 6300, False),
    ],
)
def test_a_registered_cost_falls_to_its_cap_after_the_monthly_review(
    registered, day, in_use, is_error
):
    assert registered.costs("SOLO", day)[0].in_use == in_use
    assert registered.preview("SOLO", day)[0].min_load_cost == in_use
    assert any(finding.is_error for finding in registered.check(["SOLO"], day)) == is_error


def test_the_revisions_deadline_is_named_and_a_revision_in_time_stops_the_fall(registered):
    assert "by 2027-03-10" in registered.check(["SOLO"], date(2027, 3, 1))[0].message
    revise(registered, "SOLO", min_load_cost=8000)
    registered.accept("SOLO", date(2027, 3, 15))
    assert not any(finding.is_error for finding in registered.check(["SOLO"], date(2027, 3, 1)))
    assert registered.costs("SOLO", date(2027, 3, 25))[0].in_use == 8000


@pytest.mark.parametrize(
    ("change", "is_error"), [({"min_up": 90}, False), ({"min_load_cost": 9999}, True)]
)
def test_within_its_30_days_other_changes_can_be_submitted(registered, change, is_error):
    revise(registered, "SOLO", **change)
    findings = registered.revisions.submission_findings(
        registered.changes("SOLO", date(2027, 2, 5))
    )
    assert any(finding.is_error for finding in findings) == is_error


def test_a_transitions_proxy_cost_allows_no_early_switch(workspace):
    plant = with_transition(two_stage(use_limited=True, start_basis="REGC"), "A", "B", cost=8000)
    for name, fuel in (("A", 2000), ("B", 4000)):
        plant = with_config(plant, name, starts=rows(StartSegment, (0, 30, fuel, None, fuel * 6)))
    store_all(workspace, plant, *five_dollar_gas(JANUARY_20))
    workspace.accept("MESA", JANUARY_20)
    revise(workspace, "MESA", start_basis="PRXC")
    assert workspace.changes("MESA", JANUARY_20).earliest == date(2027, 2, 19)


def test_one_that_switched_early_stays_on_proxy_until_its_30_days_end(registered):
    revise(registered, "SOLO", min_load_basis="PRXC")
    registered.accept("SOLO", date(2027, 1, 28))
    revise(registered, "SOLO", min_load_basis="REGC", min_load_cost=8000)
    assert registered.changes("SOLO", date(2027, 2, 1)).earliest == date(2027, 2, 19)
