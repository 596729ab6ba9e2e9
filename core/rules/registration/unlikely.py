"""This module finds cost inputs so far from the usual that a unit or a point is probably wrong."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from core.model.fields import fields_of
from core.model.parameters import Parameters
from core.model.place import Place, place_in_table, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import mw_text, number_text, quantity_text
from core.rules.finding import remedy_edit
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule

# A small plant's costs do not shrink with its size, so it is allowed those of a plant this large.
_SMALLEST_SIZE_MW = Decimal(10)
_PER_TONNE = {"kg/MMBtu": Decimal(1000), "lb/MMBtu": Decimal("2204.62")}


class _Ceiling(NamedTuple):
    """A ceiling names a field, and the parameter that holds its highest likely value."""

    table: str | None  # None is a field of the plant or the configuration itself.
    field: str
    name: str
    parameter: str
    is_per_mw: bool = False  # The parameter is for each MW of PMax.


# Registered minimum load, start-up and transition costs are not here, since they have caps.
_CEILINGS = (
    _Ceiling(None, "om_cost", "An O&M adder", "highest_om_adder"),
    _Ceiling(None, "bid_adder", "A bid adder", "highest_bid_adder"),
    _Ceiling(None, "energy_opportunity_cost", "An opportunity cost", "highest_energy_cost"),
    _Ceiling(None, "maintenance_adder", "A maintenance adder", "highest_run_maintenance", True),
    _Ceiling(None, "run_opportunity_cost", "An opportunity cost", "highest_energy_cost", True),
    _Ceiling(None, "start_opportunity_cost", "An opportunity cost", "highest_start_cost", True),
    _Ceiling("heat", "average_cost", "An average cost", "highest_energy_cost"),
    _Ceiling("deb", "price", "A default energy bid", "highest_energy_cost"),
    _Ceiling("starts", "start_time", "A start time", "highest_start_time"),
    _Ceiling("starts", "fuel", "Start-up fuel", "highest_start_fuel", True),
    _Ceiling("starts", "auxiliary_energy", "Auxiliary energy", "highest_start_energy", True),
    _Ceiling("starts", "maintenance_adder", "A maintenance adder", "highest_start_cost", True),
    _Ceiling("starts", "fuel_cost", "A fuel cost", "highest_start_cost", True),
    _Ceiling("starts", "cost", "A start cost", "highest_start_cost", True),
)


@rule(
    "cost.unlikely-value",
    WARNING,
    OUR_READING,
    "The GHG emission rate, the adders, average costs, an entered default energy bid and each "
    "start's time, fuel, energy and costs are within the likely limits in Settings. For a limit "
    "on each MW, PMax is taken as 10 MW or more.",
)
def unlikely_value(resource: Resource, parameters: Parameters) -> Breaches:
    yield from _check_emission_rate(resource, parameters)
    for stage in resource.levels:
        for ceiling in _CEILINGS:
            yield from _check_ceiling(resource, stage, ceiling, parameters)


def _check_emission_rate(resource: Resource, parameters: Parameters) -> Breaches:
    """Yield a breach for an unlikely rate, with a remedy if it is likely in another unit."""
    rate = resource.ghg_rate
    low, high = parameters.lowest_ghg_rate, parameters.highest_ghg_rate
    if rate is None or rate < 0 or low <= rate <= high:
        return
    if not rate and not (resource.burns_gas and resource.ghg_obligation):
        return
    place = place_of_field(resource, resource, "ghg_rate")
    problem = f"A GHG emission rate of {number_text(rate)} t/MMBtu is unlikely."
    gas_rate = Decimal("0.053")
    # 117 is gas in pounds but coal in kilograms, so only a rate near that of gas is converted.
    for unit, factor in _PER_TONNE.items():
        converted = round(rate / factor, 6).normalize()
        if resource.burns_gas and abs(converted - gas_rate) <= gas_rate / 10:
            fixed = replace(resource, ghg_rate=converted)
            remedy = remedy_edit(f"Convert to {number_text(converted)} t/MMBtu", resource, fixed)
            yield Breach(place, f"{problem} It is probably {unit}.", remedy)
            return
    yield Breach(
        place,
        f"{problem} Most are between {number_text(low)} and {number_text(high)}, and that of gas "
        f"is about {gas_rate}, so check the number and its unit.",
    )


def _check_ceiling(
    resource: Resource, stage: Stage, ceiling: _Ceiling, parameters: Parameters
) -> Breaches:
    most = getattr(parameters, ceiling.parameter)
    size = ""
    if ceiling.is_per_mw:
        if stage.pmax is None:
            return
        most *= max(stage.pmax, _SMALLEST_SIZE_MW)
        size = f" for a PMax of {mw_text(stage.pmax)}"
    for place, value, unit in _values_above(resource, stage, ceiling, most):
        yield Breach(
            place,
            f"{ceiling.name} of {quantity_text(value, unit)} is unlikely{size}. Few plants exceed "
            f"{quantity_text(most, unit)}, so check the number and its unit.",
        )


def _values_above(
    resource: Resource, stage: Stage, ceiling: _Ceiling, most: Decimal
) -> Iterator[tuple[Place, Decimal, str]]:
    """Yield the place, value and unit of each of a stage's values that is above its ceiling."""
    records = getattr(stage, ceiling.table) if ceiling.table else [stage]
    for row, record in enumerate(records):
        value = getattr(record, ceiling.field, None)
        if value is not None and value > most:
            if ceiling.table:
                place = place_in_table(resource, stage, ceiling.table, row, ceiling.field)
            else:
                place = place_of_field(resource, stage, ceiling.field)
            yield place, value, fields_of(type(record))[ceiling.field].unit
