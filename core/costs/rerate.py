"""What a raised PMin does to a stage's costs: at any level, and over a day."""

from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from core.costs.amount import Amount, total
from core.costs.day_costs import PricedDay
from core.costs.energy_bid import area_under_bid, default_energy_bid
from core.costs.min_load import RERATE_SOURCE, HourCost, adjusted
from core.model.bids import CostKey, CostKind
from core.model.prices import Quote
from core.model.trade_day import Hour, hours_text

_SECONDS_AN_HOUR = 3600


class CostAtLevel(NamedTuple):
    pmin: Decimal
    hourly: HourCost
    per_mwh: Amount | None  # none at 0 MW
    at_pmax: Amount  # with the energy above this PMin priced at the default energy bid


class RerateRun(NamedTuple):
    """Hours in a row with the same re-rated cost."""

    hours: tuple[Hour, ...]
    cost: HourCost
    hours_available: Decimal


def cost_at(day: PricedDay, config: str | None, pmin: Decimal) -> CostAtLevel:
    base = day.commitment[CostKey(CostKind.MIN_LOAD, config)]
    inputs, bid = base.inputs, default_energy_bid(base.inputs)
    low, high = inputs.stage.pmin or Decimal(0), inputs.stage.pmax or Decimal(0)
    hourly = adjusted(base.in_use, area_under_bid(inputs, bid, low, pmin))
    per_mwh = (hourly.total / pmin).named("Minimum load cost per MWh", "$/MWh") if pmin else None
    above = area_under_bid(inputs, bid, pmin, high).named("Energy above PMin", "$/h")
    return CostAtLevel(pmin, hourly, per_mwh, (hourly.total + above).named("Cost at PMax", "$/h"))


def rerate_runs(day: PricedDay, config: str | None) -> list[RerateRun]:
    runs = []
    for cost, same in groupby(
        zip(day.costs[config], day.limits[config], strict=True), lambda each: each[0]
    ):
        hours = [limits for _, limits in same]
        if cost and cost.rerate.operands:
            seconds = sum(part.seconds for each in hours for part in each.slices if part.available)
            runs.append(
                RerateRun(tuple(h.hour for h in hours), cost, Decimal(seconds) / _SECONDS_AN_HOUR)
            )
    return runs


def added_over_day(day: PricedDay, config: str | None) -> Amount:
    """If it ran whenever it is re-rated. Configurations are alternatives, so these do not add."""
    parts = (
        replace(run.cost.rerate, label=f"Re-rate part, {hours_text(run.hours)}")
        * Amount(run.hours_available, f"Time available, {hours_text(run.hours)}", "h")
        for run in rerate_runs(day, config)
    )
    return total(parts).named("Added over the day", "$", RERATE_SOURCE)


def supposing(day: PricedDay, **prices: Decimal | None) -> PricedDay:
    """The day at other prices. A price given as None stays as it is."""
    supposed = {
        name: Quote(value, day.day, True) for name, value in prices.items() if value is not None
    }
    return replace(day, prices=replace(day.prices, quotes={**day.prices.quotes, **supposed}))
