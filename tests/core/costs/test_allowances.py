"""These tests cover the allowances of a plant that burns no gas, and the choice of fuel region."""

from dataclasses import replace

import pytest

from core.costs.energy_bid import default_energy_bid
from core.model.bids import CostKey, CostKind
from core.model.curves import HeatPoint, StartSegment
from core.model.parameters import FuelRegionPair
from core.model.settings import Settings
from core.rules.catalog import check_day
from tests.plants import changed, five_dollar_gas, plain_unit, priced, rows, two_stage, with_config

START = CostKey(CostKind.START_UP)
MIN_LOAD = CostKey(CostKind.MIN_LOAD)


def start(mmbtu, fuel_cost=2500):
    return (changed(StartSegment(0, 30), fuel=mmbtu, fuel_cost=fuel_cost),)


def oil_unit(**values):
    """Return a unit whose allowances cost $2.22 an MMBtu, at $30 a tonne."""
    usual = {
        "fuel": "OIL",
        "om_cost": 0,
        "ghg_obligation": True,
        "ghg_rate": 0.074,
        "heat": rows(HeatPoint, (100, 10_000, 150), (300, 10_000, 150)),
        "starts": start(300),
        "deb": (),
    }
    return plain_unit(**usual | values)


def day_of(plant, **prices):
    return priced(plant, price_rows=five_dollar_gas(**prices))


def messages(day, rule):
    return [finding.message for finding in check_day(day) if finding.rule == rule]


@pytest.mark.parametrize("fuel", ["OIL", "COAL", "BIOM", "OTHR"])
def test_a_start_gets_allowances_and_an_average_cost_already_has_them(fuel):
    day = day_of(oil_unit(fuel=fuel))
    cost = day.commitment[START]
    assert (cost.in_use.value, cost.in_use.caveats) == (2500 + 666, ())
    assert (cost.bid_cap.value, cost.registered_cap.value) == (3957.5, 4749)
    assert day.commitment[MIN_LOAD].in_use.value == 15_000
    (step,) = default_energy_bid(day.cost_inputs(day.resource))
    assert float(step.price.value) == pytest.approx(1.1 * 150)


def test_allowances_with_no_fuel_quantity_are_marked_as_left_out():
    day = day_of(oil_unit(starts=start(None)))
    amount = day.commitment[START].in_use
    assert amount.value == 2500
    assert "Leaves out greenhouse gas allowances" in amount.caveats[0]
    assert len(messages(day, "cost.missing-input")) == 1


def test_a_missing_allowance_price_or_rate_is_named():
    for day, name in [
        (day_of(oil_unit(), ghg=None), "GHG allowance price"),
        (day_of(oil_unit(ghg_rate=None)), "GHG emission rate"),
    ]:
        assert [part.label for part in day.commitment[START].in_use.missing_inputs] == [name]


@pytest.mark.parametrize(
    ("fuel", "obligation", "is_marked"),
    [("OIL", False, False), ("OIL", None, True), ("WATR", None, False)],
)
def test_a_plant_with_no_obligation_pays_for_none(fuel, obligation, is_marked):
    day = day_of(oil_unit(fuel=fuel, ghg_obligation=obligation))
    costs = [day.commitment[key].in_use for key in (START, MIN_LOAD)]
    assert [cost.value for cost in costs] == [2500, 15_000]
    assert [bool(cost.caveats) for cost in costs] == [is_marked, False]


@pytest.mark.parametrize(("mmbtu", "cost"), [(500, 1500 + 444), (None, 1500)])
def test_a_transition_has_the_rise_in_allowances(mmbtu, cost):
    plant = two_stage(fuel="OIL", ghg_obligation=True, ghg_rate=0.074)
    plant = with_config(with_config(plant, "A", starts=start(300)), "B", starts=start(mmbtu, 4000))
    assert day_of(plant).move_cost(("A", "B")).in_use.value == cost


@pytest.mark.parametrize(
    ("region", "obligation", "advised"),
    [
        ("FRPGE2", True, "FRPGE2GHG."),
        ("FRPGE2GHG", True, None),
        ("FRPGE2", False, None),
        ("FRPGE2GHG", False, "FRPGE2."),
        ("FRZ9GHG", None, "FRZ9."),
        ("FRZ9", True, None),
    ],
)
def test_a_plant_that_buys_its_allowances_belongs_in_the_credited_region(
    region, obligation, advised
):
    day = day_of(plain_unit(fuel_region=region, ghg_obligation=obligation, ghg_rate=0.05))
    last_words = [message.split()[-1] for message in messages(day, "cost.ghg-twice")]
    assert last_words == ([advised] if advised else [])


def test_the_pairs_of_regions_are_a_setting():
    parameters = Settings(fuel_region_pairs=(FuelRegionPair("frz9", "FRZ9GHG"),)).parameters
    day = day_of(plain_unit(fuel_region="FRZ9", ghg_obligation=True, ghg_rate=0.05))
    assert messages(replace(day, parameters=parameters), "cost.ghg-twice")
