"""This module computes proxy minimum load and start-up costs (Tariff 30.4.1.1).

Opportunity costs are not included.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from core.costs.amount import ZERO_AMOUNT, Amount, total
from core.costs.inputs import NON_GAS_SOURCE, CostInputs, allowances_left_out, zero_if_blank
from core.model.graph import next_lower_configuration
from core.model.resource import REGISTERED
from core.model.wording import uncapitalize

# This is the source of a cost taken from a lower configuration.
BORROWED_COST_SOURCE = "Tariff 30.4.1.1.3"


def min_load_cost(inputs: CostInputs) -> Amount:
    """Return the stage's proxy minimum load cost, in $/h."""
    fuel = _cost_or_next_lowest(inputs, _fuel_cost_at_pmin, "Fuel cost at PMin")
    return (
        fuel
        + inputs.stage_value("pmin") * inputs.running_adders
        + inputs.price("segment_fee")
        + zero_if_blank(inputs.stage_value("maintenance_adder"))
    )


def start_up_cost(inputs: CostInputs, segment: int) -> Amount:
    """Return the stage's proxy cost for one start-up segment. Segment 0 is the hot start."""
    if not inputs.stage.starts:
        whole_cost = partial(_nearest_start_up_cost, segment=segment)
        return _cost_or_next_lowest(inputs, whole_cost, "Start-up cost")

    fuel_cost = partial(_start_fuel_cost, segment=segment)
    cost = _cost_or_next_lowest(inputs, fuel_cost, "Start-up fuel cost")
    cost = total([cost, _non_gas_start_allowances(inputs, segment)])
    auxiliary = _start_value(inputs, segment, "auxiliary_energy", "Auxiliary energy")
    if auxiliary.value:
        cost += auxiliary * inputs.price("electricity")
    # The ramp to PMin is charged over the shortest start time, whichever start this is.
    cost += inputs.stage_value("pmin") * _shortest_start_time(inputs) / 60 * inputs.price("gmc") / 2
    maintenance = _start_value(inputs, segment, "maintenance_adder", "Start maintenance adder")
    return cost + zero_if_blank(maintenance)


def _cost_or_next_lowest(
    inputs: CostInputs, compute: Callable[[CostInputs], Amount], label: str
) -> Amount:
    """Compute a cost for this stage or, if it lacks the data, for the next lowest configuration.

    CAISO does the same (Tariff 30.4.1.1.3). A missing price is no reason to look lower.
    """
    cost = compute(inputs)
    unregistered = [
        amount for amount in cost.missing_inputs if amount.origin and not amount.origin.is_price
    ]
    if not unregistered:
        return cost
    lower = next_lower_configuration(inputs.resource, inputs.stage)
    if lower is None:
        return cost
    borrowed = _cost_or_next_lowest(replace(inputs, stage=lower), compute, label)
    if borrowed.value is None:
        return cost
    missing_name, _, _ = uncapitalize(unregistered[0].label).partition(" of ")
    caveat = (
        f"{inputs.stage.label} has no {missing_name}, so "
        f"this takes the {uncapitalize(label)} of {lower.label}, as CAISO would."
    )
    return Amount(
        borrowed.value,
        f"{label} of {lower.label}, in its place",
        "$",
        BORROWED_COST_SOURCE,
        unregistered[0].origin,
        caveats=(caveat, *borrowed.caveats),
    )


def _fuel_cost_at_pmin(inputs: CostInputs) -> Amount:
    stage = inputs.stage
    pmin_row = next((row for row, point in enumerate(stage.heat) if point.mw == stage.pmin), None)
    rate = inputs.heat_curve_value(pmin_row, "PMin")
    return inputs.stage_value("pmin") * inputs.fuel_cost(rate)


def _nearest_start_up_cost(inputs: CostInputs, segment: int) -> Amount:
    """Return the cost of this segment, or of the stage's last if it has fewer.

    The amount is missing if the stage has no start-up data.
    """
    if not inputs.stage.starts:
        return _start_value(inputs, None, "cooling_time", "Start-up data")
    return start_up_cost(inputs, min(segment, len(inputs.stage.starts) - 1))


def _start_fuel_cost(inputs: CostInputs, segment: int) -> Amount:
    """Return the fuel cost of this segment, or of the stage's last if it has fewer.

    A plant that burns no gas, and has no fuel cost entered, falls back on its start cost.
    """
    row = _nearest_start_row(inputs, segment)
    if inputs.resource.burns_gas:
        return _start_value(inputs, row, "fuel", "Start-up fuel") * inputs.fuel_price
    fuel_cost = _start_value(inputs, row, "fuel_cost", "Start-up fuel cost")
    # A registered start cost is no fallback, because it cannot be the input of its own cap.
    if fuel_cost.value is not None or inputs.resource.start_basis == REGISTERED:
        return fuel_cost
    start_cost = _start_value(inputs, row, "cost", "Start cost")
    return fuel_cost if start_cost.value is None else start_cost


def _non_gas_start_allowances(inputs: CostInputs, segment: int) -> Amount:
    """Return what a start's allowances cost a plant that burns no gas (Tariff 30.4.1.1.2(a)).

    The emission rate applies to the start's MMBtu as it does for gas (BPM Attachment G.2.2).
    """
    if not inputs.may_owe_non_gas_allowances:
        return ZERO_AMOUNT
    if inputs.resource.ghg_obligation is None:
        return inputs.blank_obligation("$")

    def fuel_of(stage_inputs: CostInputs) -> Amount:
        row = _nearest_start_row(stage_inputs, segment)
        return _start_value(stage_inputs, row, "fuel", "Start-up fuel")

    fuel = _cost_or_next_lowest(inputs, fuel_of, "Start-up fuel")
    if fuel.value is None:
        return allowances_left_out(fuel, "$")
    allowances = replace(fuel, unit="MMBtu") * inputs.allowances_per_mmbtu
    suffix = f" of {inputs.stage.label}" if inputs.stage.config_id else ""
    return allowances.named(f"Start-up GHG allowances{suffix}", "$", NON_GAS_SOURCE)


def _nearest_start_row(inputs: CostInputs, segment: int) -> int | None:
    """Return this segment's row, or the stage's last if it has fewer, or None if it has none."""
    starts = inputs.stage.starts
    return min(segment, len(starts) - 1) if starts else None


def _shortest_start_time(inputs: CostInputs) -> Amount:
    time_by_row = {
        row: start.start_time
        for row, start in enumerate(inputs.stage.starts)
        if start.start_time is not None
    }
    shortest_row = min(time_by_row, key=lambda row: time_by_row[row], default=0)
    return _start_value(inputs, shortest_row, "start_time", "Shortest start time")


def _start_value(inputs: CostInputs, row: int | None, name: str, label: str) -> Amount:
    """Return a cell of the start-up table, with any configuration's name added to its label."""
    suffix = f" of {inputs.stage.label}" if inputs.stage.config_id else ""
    return inputs.table_value("starts", row, name, label + suffix)
