"""This module adds the cost of a raised PMin to minimum load cost (Tariff 30.7.10.2)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from core.costs.amount import Amount, total
from core.costs.commitment import MinLoadCost
from core.costs.energy_bid import area_under_bid, default_energy_bid
from core.model.dated_bids import DatedCurve
from core.model.wording import mw_text
from core.outages.slices import HourLimits

RERATE_SOURCE = "Tariff 30.7.10.2"
# Each PMin of an hour is paired with the seconds for which the stage is available at it.
_SecondsAtPMin = tuple[tuple[Decimal, int], ...]


class HourCost(NamedTuple):
    """An hour's minimum load cost is the cost at registered PMin plus what a re-rate adds."""

    base: Amount
    rerate: Amount
    total: Amount


def build_hour_cost(base: Amount, added: Amount) -> HourCost:
    """Return a base cost, what a re-rate adds and their sum, labelled for explanation."""
    rerate = added.named("Re-rate part", "$/h", RERATE_SOURCE)
    return HourCost(base, rerate, (base + rerate).named("Minimum load cost", "$/h", RERATE_SOURCE))


def hourly_min_load_costs(
    base: MinLoadCost, hours: Iterable[HourLimits], dated_bids: Sequence[DatedCurve | None]
) -> tuple[HourCost | None, ...]:
    """Return a stage's minimum load cost in each hour, or None where it is never available.

    `dated_bids` has the curve that is entered for each hour, if any. An hour's cost is the mean
    over its available minutes. Hours that are alike share one result.
    """
    profiles = [_seconds_at_pmin(limits) for limits in hours]
    cases = list(zip(profiles, dated_bids, strict=True))
    costs = {
        (profile, curve): build_hour_cost(base.in_use, _mean_rerate_cost(base, profile, curve))
        for profile, curve in set(cases)
        if profile
    }
    return tuple(costs.get(case) for case in cases)


def _seconds_at_pmin(limits: HourLimits) -> _SecondsAtPMin:
    seconds: dict[Decimal, int] = {}
    for part in limits.slices:
        if part.available and part.pmin is not None:
            seconds[part.pmin] = seconds.get(part.pmin, 0) + part.seconds
    return tuple(seconds.items())


def _mean_rerate_cost(
    base: MinLoadCost, profile: _SecondsAtPMin, dated_bid: DatedCurve | None
) -> Amount:
    """Return the default energy bid's cost from registered PMin up to each PMin, time-averaged."""
    registered = base.inputs.stage.pmin
    assert registered is not None  # Otherwise no minute would be available.
    inputs = base.inputs
    bid = base.energy_bid
    if dated_bid:
        inputs = replace(inputs, dated_bid=dated_bid)
        bid = default_energy_bid(inputs)
    costs = [area_under_bid(inputs, bid, registered, pmin) for pmin, _ in profile]
    if len(profile) == 1:
        return costs[0]
    weighted = total(
        cost * _as_minutes(seconds, f"Time at {mw_text(pmin)}")
        for cost, (pmin, seconds) in zip(costs, profile, strict=True)
    )
    return weighted / _as_minutes(sum(seconds for _, seconds in profile), "Time available")


def _as_minutes(seconds: int, label: str) -> Amount:
    return Amount(Decimal(seconds) / 60, label, "min")
