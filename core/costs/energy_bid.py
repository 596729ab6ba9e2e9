"""The default energy bid: as entered, or by the variable cost option (Tariff 39.7.1.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from core.costs.amount import Amount, Origin, greater, lesser, total
from core.costs.inputs import CostInputs, remembered, with_adders
from core.model.wording import mw, plain

SOURCE = "Tariff 39.7.1.1"


@dataclass(frozen=True, slots=True)
class BidStep:
    low: Decimal
    high: Decimal
    price: Amount
    # Of the variable cost option: the two averages, then the incremental rate at each stage.
    rates: tuple[Amount, ...] = ()


@remembered
def default_energy_bid(inputs: CostInputs) -> Sequence[BidStep]:
    return _entered(inputs) if inputs.stage.deb else _from_variable_cost(inputs)


def at_cost(inputs: CostInputs, name: str) -> list[BidStep]:
    """From the heat-rate curve, with no markup."""
    bare = replace(inputs.at_variable_cost(), stage=replace(inputs.stage, deb=()))

    def renamed(step: BidStep) -> Amount:
        label = f"{name}, {span_of(step.low, step.high)}"
        return replace(step.price, label=label, source="Our reading")

    return [replace(step, price=renamed(step)) for step in default_energy_bid(bare)]


def area_under_bid(
    inputs: CostInputs, bid: Sequence[BidStep], low: Decimal, high: Decimal
) -> Amount:
    table, field = ("deb", "price") if inputs.stage.deb else ("heat", "mw")
    origin = Origin(field, config=inputs.stage.config_id, table=table)
    return area_under(bid, low, high, Amount(None, "Default energy bid", origin=origin))


def area_under(steps: Sequence[BidStep], low: Decimal, high: Decimal, if_gap: Amount) -> Amount:
    """The cost, in $/h, of the output between two levels; missing if the steps leave a gap."""
    parts, reached = [], low
    for step in sorted(steps, key=lambda step: step.low):
        top = min(step.high, high)
        if step.low <= reached < top:
            width = Amount(top - reached, f"Output from {span_of(reached, top)}", "MW")
            parts.append(width * step.price)
            reached = top
    if reached < high:
        parts.append(replace(if_gap, label=f"{if_gap.label} above {mw(reached)}"))
    return total(parts)


def span_of(low: Decimal, high: Decimal) -> str:
    return f"{plain(low)} to {mw(high)}"


def _entered(inputs: CostInputs) -> list[BidStep]:
    return [
        BidStep(low, high, inputs.of_row("deb", row, "price", f"Entered bid, {span_of(low, high)}"))
        for row, segment in enumerate(inputs.stage.deb)
        if (low := segment.from_mw) is not None and (high := segment.to_mw) is not None
        if low < high
    ]


def _from_variable_cost(inputs: CostInputs) -> list[BidStep]:
    levels = [point.mw for point in inputs.stage.heat if point.mw is not None]
    pmax = inputs.stage.pmax
    if pmax is None or len(levels) < len(inputs.stage.heat) or levels != sorted(set(levels)):
        return []
    capped_up_to = pmax * inputs.parameters.deb_cap_below_percent / 100

    steps = []
    previous: Amount | None = None
    for row, (low, high) in enumerate(pairwise(levels)):
        span, width = span_of(low, high), Amount(high) - low
        at_low = inputs.heat_at(row, mw(low))
        at_high = inputs.heat_at(row + 1, mw(high))
        unit = at_low.unit
        raw = ((at_high * high - at_low * low) / width).named(f"Incremental rate, {span}", unit)
        capped = rate = raw
        if high <= capped_up_to:
            capped = rate = lesser(raw, greater(at_low, at_high)).named(
                f"Capped rate, {span}", unit
            )
        if previous is not None:
            rate = greater(capped, previous).named(f"Non-falling rate, {span}", unit)
        previous = rate
        cost = inputs.fuel_cost(rate) + inputs.running_adders + inputs.price("segment_fee") / width
        adders = inputs.of_plant("bid_adder"), inputs.opportunity_cost("energy_opportunity_cost")
        price = with_adders(inputs.percent("deb_markup_percent") * cost, *adders)
        price = price.named(f"Default energy bid, {span}", "$/MWh", SOURCE)
        steps.append(BidStep(low, high, price, (at_low, at_high, raw, capped, rate)))
    return steps
