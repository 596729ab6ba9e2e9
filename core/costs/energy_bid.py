"""This module builds the default energy bid, and prices output with it (Tariff 39.7.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from core.costs.amount import Amount, Origin, greater, lesser, total
from core.costs.inputs import CostInputs, with_adders
from core.model.dated_bids import DatedCurve
from core.model.place import WindowTable
from core.model.wording import mw_text, number_text

SOURCE = "Draft tariff 39.7.1.1"


@dataclass(frozen=True, slots=True)
class BidStep:
    """A bid step is one price, in $/MWh, for the output from `low` to `high` MW."""

    low: Decimal
    high: Decimal
    price: Amount
    # Under the variable cost option, these are the average rates at `low` and at `high`, and then
    # the incremental rate: as computed, once capped, and once kept from falling.
    rates: tuple[Amount, ...] = ()


def default_energy_bid(inputs: CostInputs) -> Sequence[BidStep]:
    """Return the stage's dated bid, or else its undated one, or else the variable cost option."""
    if inputs.dated_bid:
        return _dated_bid(inputs, inputs.dated_bid)
    return _entered_bid(inputs) if inputs.stage.deb else _variable_cost_bid(inputs)


def repriced_step(inputs: CostInputs, step: BidStep) -> BidStep:
    """Return a step of the same stage's bid at other prices. An entered step does not change."""
    if not step.rates:
        return step
    price = _step_price(inputs, step.rates[-1], Amount(step.high - step.low))
    return BidStep(step.low, step.high, price, step.rates)


def bid_at_variable_cost(inputs: CostInputs, name: str) -> list[BidStep]:
    """Return a bid from the heat-rate curve with no markup, using `name` in its prices' labels."""
    steps = []
    for step in _variable_cost_bid(inputs.without_markup()):
        label = f"{name}, {mw_range_text(step.low, step.high)}"
        price = replace(step.price, label=label, source="Our reading")
        steps.append(replace(step, price=price))
    return steps


def area_under_bid(
    inputs: CostInputs, bid: Sequence[BidStep], low: Decimal, high: Decimal
) -> Amount:
    """Return the cost, in $/h, of the output from `low` to `high` MW at the default energy bid.

    If the bid does not cover that range, the amount is missing and points to the table to fill in.
    """
    if curve := inputs.dated_bid:
        origin = _dated_origin(curve, curve.rows[-1], "to_mw")
    elif inputs.stage.deb:
        origin = Origin("price", config=inputs.stage.config_id, table="deb")
    else:
        origin = Origin("mw", config=inputs.stage.config_id, table="heat")
    return area_under_steps(bid, low, high, Amount(None, "Default energy bid", origin=origin))


def area_under_steps(
    steps: Sequence[BidStep], low: Decimal, high: Decimal, if_gap: Amount
) -> Amount:
    """Return the cost, in $/h, of the output from `low` to `high` MW at these steps' prices.

    If the steps leave a gap, the missing amount `if_gap` stands for all the output above it.
    """
    costs = []
    reached = low
    for step in sorted(steps, key=lambda step: step.low):
        top = min(step.high, high)
        if step.low <= reached < top:
            width = Amount(top - reached, f"Output from {mw_range_text(reached, top)}", "MW")
            costs.append(width * step.price)
            reached = top
    if reached < high:
        costs.append(replace(if_gap, label=f"{if_gap.label} above {mw_text(reached)}"))
    return total(costs)


def mw_range_text(low: Decimal, high: Decimal) -> str:
    """Return text such as '100 to 300 MW'."""
    return f"{number_text(low)} to {mw_text(high)}"


def _dated_bid(inputs: CostInputs, curve: DatedCurve) -> list[BidStep]:
    """Return a step for each of a dated curve's segments that has a rising range of MW."""
    steps = []
    source = f"entered for {inputs.prices.day}"
    for row, segment in zip(curve.rows, curve.segments, strict=True):
        low = segment.from_mw
        high = segment.to_mw
        if low is not None and high is not None and low < high:
            label = (
                f"Default energy bid as entered ({curve.key.scope_text}), "
                f"{mw_range_text(low, high)}"
            )
            origin = _dated_origin(curve, row, "price")
            steps.append(BidStep(low, high, Amount(segment.price, label, "$/MWh", source, origin)))
    return steps


def _dated_origin(curve: DatedCurve, row: int, field: str) -> Origin:
    return Origin(field, config=curve.key.config, table=WindowTable.ENERGY_BIDS, row=row)


def _entered_bid(inputs: CostInputs) -> list[BidStep]:
    """Return a step for each undated segment that has a rising range of MW."""
    steps = []
    for row, segment in enumerate(inputs.stage.deb):
        low = segment.from_mw
        high = segment.to_mw
        if low is not None and high is not None and low < high:
            price = inputs.table_value(
                "deb", row, "price", f"Default energy bid as entered, {mw_range_text(low, high)}"
            )
            steps.append(BidStep(low, high, price))
    return steps


def _variable_cost_bid(inputs: CostInputs) -> list[BidStep]:
    """Return a step between each two points of the heat-rate curve.

    There are none unless the stage has a PMax, and every point has more MW than the one before.
    """
    outputs = [point.mw for point in inputs.stage.heat if point.mw is not None]
    pmax = inputs.stage.pmax
    if pmax is None or len(outputs) < len(inputs.stage.heat) or outputs != sorted(set(outputs)):
        return []
    capped_up_to = pmax * inputs.parameters.deb_cap_below_percent / 100

    steps = []
    previous_rate: Amount | None = None
    for row, (low, high) in enumerate(pairwise(outputs)):
        span = mw_range_text(low, high)
        width = Amount(high) - low
        at_low = inputs.heat_curve_value(row, mw_text(low))
        at_high = inputs.heat_curve_value(row + 1, mw_text(high))
        unit = at_low.unit
        incremental = (at_high * high - at_low * low) / width
        incremental = incremental.named(f"Incremental rate, {span}", unit)
        capped = incremental
        if high <= capped_up_to:
            capped = lesser(incremental, greater(at_low, at_high))
            capped = capped.named(f"Capped rate, {span}", unit)
        rate = capped
        if previous_rate is not None:
            rate = greater(capped, previous_rate).named(f"Non-falling rate, {span}", unit)
        previous_rate = rate
        price = _step_price(inputs, rate, width)
        price = price.named(f"Default energy bid, {span}", "$/MWh", SOURCE)
        steps.append(BidStep(low, high, price, (at_low, at_high, incremental, capped, rate)))
    return steps


def _step_price(inputs: CostInputs, rate: Amount, width: Amount) -> Amount:
    """Return the marked-up variable cost of a step that is `width` MW wide, plus the adders."""
    cost = inputs.fuel_cost(rate) + inputs.running_adders + inputs.price("segment_fee") / width
    return with_adders(
        inputs.percent_as_factor("deb_markup_percent") * cost,
        inputs.plant_value("bid_adder"),
        inputs.opportunity_cost("energy_opportunity_cost"),
    )
