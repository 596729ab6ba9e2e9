"""Proxy minimum load and start-up costs, before opportunity costs (Tariff 30.4.1.1)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from core.costs.amount import Amount
from core.costs.inputs import CostInputs, or_zero, remembered
from core.model.graph import next_lowest
from core.model.resource import REGISTERED
from core.model.wording import mid_sentence

BORROWED = "Tariff 30.4.1.1.3"


def min_load(inputs: CostInputs) -> Amount:
    if (own := _own_min_load(inputs)).value is not None:
        return own
    return _min_load(inputs, _or_next_lowest(inputs, _fuel_at_pmin, "Fuel cost at PMin"))


def start_up(inputs: CostInputs, segment: int) -> Amount:
    if not inputs.stage.starts:
        return _or_next_lowest(inputs, partial(_whole_start, segment), "Start-up cost")
    if (own := _own_start_up(inputs, segment)).value is not None:
        return own
    fuel = _or_next_lowest(inputs, partial(_start_fuel, segment), "Start-up fuel cost")
    return _start_up(inputs, segment, fuel)


def _or_next_lowest(inputs: CostInputs, part: Callable[[CostInputs], Amount], label: str) -> Amount:
    """What CAISO uses where a higher configuration lacks the data (Tariff 30.4.1.1.3)."""
    own, lower = part(inputs), next_lowest(inputs.resource, inputs.stage)
    lacking = [each for each in own.missing if each.origin and not each.origin.is_price]
    if not lacking or lower is None:
        return own
    if (theirs := _or_next_lowest(replace(inputs, stage=lower), part, label)).value is None:
        return own
    caveat = (
        f"{inputs.stage.label} has no {mid_sentence(lacking[0].label).partition(' of ')[0]}, so "
        f"this takes the {mid_sentence(label)} of {lower.label}, as CAISO would."
    )
    return Amount(
        theirs.value,
        f"{label} of {lower.label}, in its place",
        "$",
        BORROWED,
        lacking[0].origin,
        caveats=(caveat, *theirs.caveats),
    )


@remembered
def _own_min_load(inputs: CostInputs) -> Amount:
    return _min_load(inputs, _fuel_at_pmin(inputs))


def _fuel_at_pmin(inputs: CostInputs) -> Amount:
    stage = inputs.stage
    row = next((n for n, point in enumerate(stage.heat) if point.mw == stage.pmin), None)
    return inputs.of_stage("pmin") * inputs.fuel_cost(inputs.heat_at(row, "PMin"))


def _min_load(inputs: CostInputs, fuel: Amount) -> Amount:
    return (
        fuel
        + inputs.of_stage("pmin") * inputs.running_adders
        + inputs.price("segment_fee")
        + or_zero(inputs.of_stage("maintenance_adder"))
    )


@remembered
def _own_start_up(inputs: CostInputs, segment: int) -> Amount:
    return _start_up(inputs, segment, _start_fuel(segment, inputs))


def _whole_start(segment: int, inputs: CostInputs) -> Amount:
    if not inputs.stage.starts:
        return _cell(inputs, None, "cooling_time", "Start-up data")
    return start_up(inputs, min(segment, len(inputs.stage.starts) - 1))


def _start_fuel(segment: int, inputs: CostInputs) -> Amount:
    starts = inputs.stage.starts
    row = min(segment, len(starts) - 1) if starts else None
    if inputs.resource.burns_gas:
        return _cell(inputs, row, "fuel", "Start-up fuel") * inputs.fuel_price
    own = _cell(inputs, row, "fuel_cost", "Start-up fuel cost")
    # A registered cost cannot be the input of its own cap.
    is_apart = own.value is not None or inputs.resource.start_basis == REGISTERED
    start_cost = _cell(inputs, row, "cost", "Start cost")
    return own if is_apart or start_cost.value is None else start_cost


def _start_up(inputs: CostInputs, segment: int, fuel: Amount) -> Amount:
    cost = fuel
    if (auxiliary := _cell(inputs, segment, "auxiliary_energy", "Auxiliary energy")).value:
        cost += auxiliary * inputs.price("electricity")
    # The ramp to PMin is charged over the shortest start time, whichever start this is.
    starts = enumerate(inputs.stage.starts)
    timed = [(each.start_time, n) for n, each in starts if each.start_time is not None]
    shortest = _cell(inputs, min(timed)[1] if timed else 0, "start_time", "Shortest start time")
    cost += inputs.of_stage("pmin") * shortest / 60 * inputs.price("gmc") / 2
    return cost + or_zero(_cell(inputs, segment, "maintenance_adder", "Start maintenance adder"))


def _cell(inputs: CostInputs, row: int | None, name: str, label: str) -> Amount:
    of = f" of {inputs.stage.label}" if inputs.stage.config_id else ""
    return inputs.of_row("starts", row, name, label + of)
