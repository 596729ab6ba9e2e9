"""Proxy minimum load and start-up costs, before opportunity costs (Tariff 30.4.1.1)."""

from core.costs.amount import Amount
from core.costs.inputs import CostInputs, or_zero, remembered


@remembered
def min_load(inputs: CostInputs) -> Amount:
    stage = inputs.stage
    row = next((n for n, point in enumerate(stage.heat) if point.mw == stage.pmin), None)
    pmin = inputs.of_stage("pmin")
    return (
        pmin * inputs.fuel_cost(inputs.heat_at(row, "PMin"))
        + pmin * inputs.running_adders
        + inputs.price("segment_fee")
        + or_zero(inputs.of_stage("maintenance_adder"))
    )


@remembered
def start_up(inputs: CostInputs, segment: int) -> Amount:
    stage = inputs.stage
    of = f" of {stage.label}" if stage.config_id else ""

    def cell(name: str, label: str, row: int | None = segment) -> Amount:
        return inputs.of_row("starts", row, name, label + of)

    if not stage.starts:
        return cell("cooling_time", "Start-up data", None)
    if inputs.resource.burns_gas:
        cost = cell("fuel", "Start-up fuel") * inputs.fuel_price
    else:
        cost = cell("cost", "Start cost")
    if (auxiliary := cell("auxiliary_energy", "Auxiliary energy")).value:
        cost += auxiliary * inputs.price("electricity")
    # The ramp to PMin is charged over the shortest start time, whichever start this is.
    timed = [(s.start_time, n) for n, s in enumerate(stage.starts) if s.start_time is not None]
    shortest = cell("start_time", "Shortest start time", min(timed)[1] if timed else 0)
    cost += inputs.of_stage("pmin") * shortest / 60 * inputs.price("gmc") / 2
    return cost + or_zero(cell("maintenance_adder", "Start maintenance adder"))
