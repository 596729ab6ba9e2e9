"""What a raised PMin adds to minimum load cost (Tariff 30.7.10.2)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from core.costs.amount import Amount, total
from core.costs.energy_bid import area_under_bid, default_energy_bid
from core.costs.inputs import CostInputs
from core.model.wording import mw
from core.outages.limits import HourLimits

RERATE_SOURCE = "Tariff 30.7.10.2"
_Stays = tuple[tuple[Decimal, int], ...]  # each PMin of an hour, with the seconds available at it


@dataclass(frozen=True, slots=True)
class HourCost:
    base: Amount
    rerate: Amount
    total: Amount


def adjusted(base: Amount, added: Amount) -> HourCost:
    rerate = added.named("Re-rate part", "$/h", RERATE_SOURCE)
    return HourCost(base, rerate, (base + rerate).named("Minimum load cost", "$/h", RERATE_SOURCE))


def hourly_costs(
    inputs: CostInputs, base: Amount, hours: Iterable[HourLimits]
) -> list[HourCost | None]:
    """Each hour's cost, as a mean over its available minutes; None where it has none."""
    bid, registered = default_energy_bid(inputs), inputs.stage.pmin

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
        return adjusted(base, added)

    return [cost_of(_stays(limits)) for limits in hours]


def _stays(limits: HourLimits) -> _Stays:
    seconds_at: Counter[Decimal] = Counter()
    for part in limits.slices:
        if part.available and part.pmin is not None:
            seconds_at[part.pmin] += part.seconds
    return tuple(seconds_at.items())


def _minutes(seconds: int, label: str) -> Amount:
    return Amount(Decimal(seconds) / 60, label, "min")
