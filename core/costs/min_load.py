"""Minimum load cost, and what a raised PMin adds to it (Tariff 30.4.1.1 and 30.7.10.2)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from core.costs.amount import Amount, total
from core.costs.energy_bid import area_under_bid, default_energy_bid
from core.costs.inputs import CostInputs, or_zero
from core.model.resource import REGISTERED
from core.model.wording import mw
from core.outages.limits import HourLimits

RERATE_SOURCE = "Tariff 30.7.10.2"
_Stays = tuple[tuple[Decimal, int], ...]  # each PMin of an hour, with the seconds available at it


@dataclass(frozen=True, slots=True)
class HourCost:
    base: Amount
    rerate: Amount
    total: Amount


def proxy_min_load(inputs: CostInputs) -> Amount:
    stage = inputs.stage
    row = next((n for n, point in enumerate(stage.heat) if point.mw == stage.pmin), None)
    pmin = inputs.of_stage("pmin")
    cost = (
        pmin * inputs.fuel_cost(inputs.heat_at(row, "PMin"))
        + pmin * inputs.running_adders
        + inputs.price("segment_fee")
        + or_zero(inputs.of_stage("maintenance_adder"))
    )
    return cost.named("Proxy minimum load cost", "$/h", "Tariff 30.4.1.1")


def base_min_load(inputs: CostInputs) -> Amount:
    """The cost at the registered PMin, under the resource's election."""
    if inputs.resource.min_load_basis == REGISTERED:
        return inputs.of_stage("min_load_cost")
    return proxy_min_load(inputs)


def hourly_costs(inputs: CostInputs, hours: Iterable[HourLimits]) -> list[HourCost | None]:
    """Each hour's cost, as a mean over its available minutes; None where it has none."""
    base, bid = base_min_load(inputs), default_energy_bid(inputs)
    registered = inputs.stage.pmin

    def added_at(pmin: Decimal) -> Amount:
        assert registered is not None  # or no minute would be available
        return area_under_bid(inputs, bid, registered, pmin)

    @cache
    def cost_of(stays: _Stays) -> HourCost | None:
        if not stays:
            return None
        if len(stays) == 1:
            added = added_at(stays[0][0])
        else:
            weighted = (added_at(pmin) * _minutes(s, f"Time at {mw(pmin)}") for pmin, s in stays)
            added = total(weighted) / _minutes(sum(s for _, s in stays), "Time available")
        rerate = added.named("Re-rate part", "$/h", RERATE_SOURCE)
        adjusted = (base + rerate).named("Minimum load cost", "$/h", RERATE_SOURCE)
        return HourCost(base, rerate, adjusted)

    return [cost_of(_stays(limits)) for limits in hours]


def _stays(limits: HourLimits) -> _Stays:
    seconds_at: Counter[Decimal] = Counter()
    for part in limits.slices:
        if part.available and part.pmin is not None:
            seconds_at[part.pmin] += part.seconds
    return tuple(seconds_at.items())


def _minutes(seconds: int, label: str) -> Amount:
    return Amount(Decimal(seconds) / 60, label, "min")
