"""These tests check the warnings on cost inputs that are unlikely, or that no cost reads."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from core.model.bids import DayBids
from core.model.curves import BidSegment, HeatPoint, StartSegment
from core.model.dated_bids import DatedBidSegment
from core.model.parameters import shipped_parameters
from core.rules.catalog import check_day, check_registration, check_schedule
from tests.plants import (
    DAY,
    battery,
    exact,
    msg,
    plain_unit,
    planned,
    priced,
    prices,
    revise,
    rows,
    store_all,
    with_config,
    with_transition,
)


def found(plant, rule, **limits):
    findings = check_registration(plant, replace(shipped_parameters(), **limits))
    return [finding for finding in findings if finding.rule == rule]


def with_start(plant=plain_unit, fuel_type="GAS", **values):
    start = exact(StartSegment(**{"cooling_time": 0, "start_time": 30} | values))
    return plant(starts=(start,), fuel=fuel_type)


def on_every_configuration(plant, **values):
    for config in plant.configurations:
        plant = with_config(plant, config.id, **values)
    return plant


def oil(*points):
    return plain_unit(fuel="OIL", heat=rows(HeatPoint, *points))


def test_a_plants_adder_is_queried_when_every_configuration_has_its_own():
    plant = on_every_configuration(msg(maintenance_adder=400), maintenance_adder=310)
    (finding,) = found(plant, "msg.plant-adder")
    assert "$400.00/h is not counted in any cost" in finding.message
    fixed = finding.remedy.changes[0].after
    assert (fixed.maintenance_adder, fixed.configurations) == (None, plant.configurations)


@pytest.mark.parametrize(
    ("plant", "field"),
    [
        (battery(maintenance_adder=400), "maintenance_adder"),
        (battery(om_cost=3), "om_cost"),
        (with_start(battery, "LESR"), "cooling_time"),
        (msg(min_load_cost=900), "min_load_cost"),
        (msg(heat=rows(HeatPoint, (50, 8000), (300, 8000))), "mw"),
        (msg(deb=rows(BidSegment, (50, 300, 40))), "from_mw"),
        (with_start(msg), "cooling_time"),
        (
            on_every_configuration(
                msg(use_limited=True, run_opportunity_cost=90), run_opportunity_cost=0
            ),
            "run_opportunity_cost",
        ),
        (plain_unit(min_load_cost=900), "min_load_cost"),
        (with_start(cost=900), "cost"),
        (replace(with_start(fuel_type="OIL", cost=900, fuel_cost=800), heat=()), "cost"),
        (with_transition(msg(), "A", "B", cost=900), "cost"),
        (with_start(fuel_cost=900), "fuel_cost"),
        (plain_unit(heat=rows(HeatPoint, (100, 9000, 40), (300, 9000, 40))), "average_cost"),
        (oil((100, 9000, 40), (300, 9000, 40)), "heat_rate"),
        (plain_unit(ghg_obligation=None, ghg_rate=0.053), "ghg_rate"),
        (plain_unit(bid_adder=24), "bid_adder"),
    ],
)
def test_a_value_that_no_cost_reads_is_queried_once(plant, field):
    (finding,) = found(plant, "cost.value-unused")
    assert finding.place.field.name == field


@pytest.mark.parametrize(
    "plant",
    [
        battery(maintenance_adder=0),
        with_config(msg(use_limited=True, run_opportunity_cost=90), "A", run_opportunity_cost=0),
        plain_unit(min_load_basis="REGC", min_load_cost=900),
        plain_unit(ghg_obligation=False, ghg_rate=0.053),
        plain_unit(bid_adder=24, deb=()),
        replace(oil(), starts=with_start(cost=900).starts),
    ],
)
def test_a_value_that_is_read_or_is_zero_is_not_queried(plant):
    assert found(plant, "cost.value-unused") == []


@pytest.mark.parametrize(
    ("build", "field", "limit", "beyond"),
    [
        (plain_unit, "ghg_rate", 0.15, 0.53165),
        (plain_unit, "ghg_rate", 0.01, 0.0053165),
        (plain_unit, "om_cost", 25, 31),
        (plain_unit, "bid_adder", 100, 240),
        (plain_unit, "energy_opportunity_cost", 1000, 1001),
        # The rest grow with the PMax of 300 MW, but for the time.
        (plain_unit, "maintenance_adder", 9000, 9001),
        (plain_unit, "run_opportunity_cost", 300_000, 300_001),
        (plain_unit, "start_opportunity_cost", 300_000, 300_001),
        (with_start, "fuel", 30_000, 30_001),
        (with_start, "auxiliary_energy", 600, 601),
        (with_start, "maintenance_adder", 300_000, 300_001),
        (with_start, "fuel_cost", 300_000, 300_001),
        (with_start, "start_time", 10_080, 10_081),
        (lambda average_cost: oil((100, None, average_cost)), "average_cost", 1000, 1001),
        (lambda price: plain_unit(deb=rows(BidSegment, (100, 300, price))), "price", 1000, 1001),
    ],
)
def test_a_value_is_unlikely_only_beyond_its_limit(build, field, limit, beyond):
    assert found(build(**{field: limit}), "cost.unlikely-value") == []
    (finding,) = found(build(**{field: beyond}), "cost.unlikely-value")
    assert (finding.place.field.name, finding.source) == (field, "Our reading")
    assert f"{beyond:,}" in finding.message
    assert not finding.is_error


@pytest.mark.parametrize(
    ("rate", "unit", "converted"), [(53.165, "kg", "0.053165"), (117, "lb", "0.05307")]
)
def test_an_emission_rate_in_another_unit_is_converted(rate, unit, converted):
    (finding,) = found(plain_unit(ghg_rate=rate), "cost.unlikely-value")
    assert f"probably {unit}/MMBtu" in finding.message
    assert finding.remedy.changes[0].after.ghg_rate == Decimal(converted)


def test_the_limits_are_settings():
    assert not found(plain_unit(om_cost=31), "cost.unlikely-value", highest_om_adder=Decimal(40))


def unusual_prices(plant, *price_rows, **more):
    findings = check_day(priced(plant, price_rows=price_rows, **more))
    return [finding for finding in findings if finding.rule == "cost.unusual-price"]


@pytest.mark.parametrize(
    ("name", "limit", "beyond"),
    [
        ("gas", 0.5, 0.4),
        ("projected_gas", 100, 400),
        ("electricity", 1, 0.05),
        ("electricity", 1000, 5000),
        ("ghg", 150, 300),
        ("projected_ghg", 5, 3),
        ("gmc", 2, 4),
        ("segment_fee", 0.04, 0.05),
    ],
)
def test_a_price_is_unlikely_only_beyond_its_limit(name, limit, beyond):
    plant = replace(with_start(auxiliary_energy=2), ghg_obligation=True)
    assert unusual_prices(plant, prices(**{name: limit})) == []
    (finding,) = unusual_prices(plant, prices(**{name: beyond}))
    assert finding.place.field.name == name
    assert unusual_prices(battery(), prices(**{name: beyond})) == []


def test_the_days_own_allowance_price_is_checked_though_the_day_before_is_used():
    plant = plain_unit(ghg_obligation=True)
    (finding,) = unusual_prices(plant, prices(DAY - timedelta(days=1)), prices(ghg=3000))
    assert f"of {DAY} is $3,000/t" in finding.message


def test_a_bid_for_the_day_and_a_typed_lmp_may_be_unlikely():
    segment = exact(DatedBidSegment(from_mw=100, to_mw=300, price=4970))
    bids = DayBids(resource_id="SOLO", day=DAY, energy_bids=(segment,))
    (finding,) = unusual_prices(plain_unit(), prices(), bids=bids)
    assert "$4,970/MWh" in finding.message
    findings = check_schedule(planned(plain_unit(), 100, lmps=[2500, 4970, -500, 50]))
    (finding,) = [finding for finding in findings if finding.rule == "plan.unlikely-price"]
    assert finding.message.startswith("HE2: an LMP of $4,970/MWh")


def test_a_request_is_held_to_the_cap_on_minimum_load_cost(workspace):
    store_all(workspace, plain_unit(ghg_obligation=True, ghg_rate=0.053165), prices())
    workspace.accept("SOLO", DAY, existing=True)
    revise(workspace, "SOLO", ghg_rate=53.165)
    findings = workspace.revisions.submission_findings(workspace.changes("SOLO", DAY))
    assert {"cost.min-load-cap", "cost.unlikely-value"} <= {finding.rule for finding in findings}
