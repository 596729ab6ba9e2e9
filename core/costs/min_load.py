"""What a raised PMin adds to minimum load cost (Tariff 30.7.10.2)."""

from collections.abc import Iterable
from decimal import Decimal
from operator import mul
from typing import NamedTuple

from core.costs.amount import Amount, total
from core.costs.energy_bid import area_under_bid, default_energy_bid
from core.costs.inputs import CostInputs, remembered
from core.model.memory import Memory
from core.model.wording import mw
from core.outages.slices import Slice

RERATE_SOURCE = "Tariff 30.7.10.2"
_Stays = tuple[tuple[Decimal, int], ...]  # each PMin of an hour, with the seconds available at it


class HourCost(NamedTuple):
    base: Amount
    rerate: Amount
    total: Amount


_COSTS = Memory[HourCost](500)


def adjusted(base: Amount, added: Amount) -> HourCost:
    rerate = added.named("Re-rate part", "$/h", RERATE_SOURCE)
    return HourCost(base, rerate, (base + rerate).named("Minimum load cost", "$/h", RERATE_SOURCE))


def hour_cost(inputs: CostInputs, base: Amount, slices: Iterable[Slice]) -> HourCost | None:
    """A mean over the hour's available minutes; None where it has none."""
    if not (stays := _stays(slices)):
        return None
    key, kept = (id(inputs), id(base), stays), (inputs, base)
    return _COSTS.recall(key, lambda: adjusted(base, _added(inputs, stays)), keeping=kept)


@remembered
def _added(inputs: CostInputs, stays: _Stays) -> Amount:
    bid, registered = default_energy_bid(inputs), inputs.stage.pmin
    assert registered is not None  # or no minute would be available
    areas = [area_under_bid(inputs, bid, registered, pmin) for pmin, _ in stays]
    if len(stays) == 1:
        return areas[0]
    times = (_minutes(seconds, f"Time at {mw(pmin)}") for pmin, seconds in stays)
    return total(map(mul, areas, times)) / _minutes(sum(s for _, s in stays), "Time available")


def _stays(slices: Iterable[Slice]) -> _Stays:
    seconds_at: dict[Decimal, int] = {}
    for part in slices:
        if part.available and part.pmin is not None:
            seconds_at[part.pmin] = seconds_at.get(part.pmin, 0) + part.seconds
    return tuple(seconds_at.items())


def _minutes(seconds: int, label: str) -> Amount:
    return Amount(Decimal(seconds) / 60, label, "min")
