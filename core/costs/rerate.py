"""This module computes what a raised PMin does to a stage's costs, at any MW and over a day."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from core.costs.amount import Amount, total
from core.costs.energy_bid import BidStep, area_under_bid, default_energy_bid, repriced_step
from core.costs.inputs import CostInputs
from core.costs.min_load import RERATE_SOURCE, HourCost, build_hour_cost
from core.costs.priced_day import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.prices import DayPrices, Quote
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour, hour_at, hours_text

_SECONDS_PER_HOUR = 3600


class CostAtPMin(NamedTuple):
    """These are a stage's hourly costs if its PMin were at a given MW."""

    pmin: Decimal
    hourly: HourCost
    per_mwh: Amount | None  # This is None at 0 MW.
    at_pmax: Amount  # The energy above this PMin is priced at the default energy bid.


class RerateRun(NamedTuple):
    """A run is a series of consecutive hours that have the same re-rated cost."""

    hours: tuple[Hour, ...]
    cost: HourCost
    hours_available: Decimal


class RerateRates:
    """This gives what a raised PMin adds to one plant's hourly costs, over many days.

    From one day to the next only the prices change, so a bid's heat rates are worked out once.
    Days with the same prices share a result, so its prices' dates may be another day's.
    """

    def __init__(self) -> None:
        self._resource: Resource | None = None
        self._bids: dict[str | None, Sequence[BidStep]] = {}
        self._rates: dict[Hashable, Amount] = {}  # The key is a stage, a PMin and the prices.

    def boundaries(self, day: PricedDay, start: datetime, end: datetime) -> list[datetime]:
        """Return a span's ends, and between them each instant at which a bid may change."""
        hours = day.hours if day.bids else ()
        return [start, *(hour.start for hour in hours if start < hour.start < end), end]

    def added_per_hour(self, day: PricedDay, stage: Stage, pmin: Decimal, at: datetime) -> Amount:
        """Return the $/h that this PMin adds to a stage's minimum load cost at an instant."""
        registered = stage.pmin or Decimal(0)
        if day.bids:
            hour = hour_at(at)
            bid = day.energy_bid(stage, hour)
            return area_under_bid(day.cost_inputs(stage, hour), bid, registered, pmin)
        if day.resource is not self._resource:
            self._resource = day.resource
            self._bids = {}
            self._rates = {}
        quotes = tuple((name, quote.value) for name, quote in day.prices.quotes.items())
        key = stage.config_id, pmin, quotes
        if key not in self._rates:
            inputs = CostInputs(day.resource, stage, day.prices, day.parameters)
            if stage.config_id not in self._bids:
                self._bids[stage.config_id] = default_energy_bid(inputs)
            steps = [step for step in self._bids[stage.config_id] if step.low < pmin]
            bid = [repriced_step(inputs, step) for step in steps]
            self._rates[key] = area_under_bid(inputs, bid, registered, pmin)
        return self._rates[key]


def cost_at_pmin(
    day: PricedDay, config: str | None, pmin: Decimal, hour: Hour | None = None
) -> CostAtPMin:
    """Return what a stage would cost with its PMin at this MW, whatever the cards say.

    `hour` picks the default energy bid, as it does for `PricedDay.cost_inputs`.
    """
    base = day.commitment[CostKey(CostKind.MIN_LOAD, config)]
    inputs = day.cost_inputs(base.inputs.stage, hour)
    bid = default_energy_bid(inputs)
    registered_pmin = inputs.stage.pmin or Decimal(0)
    registered_pmax = inputs.stage.pmax or Decimal(0)
    hourly = build_hour_cost(base.in_use, area_under_bid(inputs, bid, registered_pmin, pmin))
    per_mwh = (hourly.total / pmin).named("Minimum load cost per MWh", "$/MWh") if pmin else None
    energy = area_under_bid(inputs, bid, pmin, registered_pmax).named("Energy above PMin", "$/h")
    return CostAtPMin(pmin, hourly, per_mwh, (hourly.total + energy).named("Cost at PMax", "$/h"))


def rerate_runs(day: PricedDay, config: str | None) -> list[RerateRun]:
    """Return the runs of hours in which a re-rate adds to a stage's minimum load cost."""
    runs = []
    costs_and_limits = zip(day.min_load_costs[config], day.limits[config], strict=True)
    for cost, group in groupby(costs_and_limits, key=lambda cost_and_limits: cost_and_limits[0]):
        # With no re-rate, the added part is a bare zero that has no operands.
        if cost is None or not cost.rerate.operands:
            continue
        run = [limits for _, limits in group]
        hours = tuple(limits.hour for limits in run)
        seconds = sum(part.seconds for limits in run for part in limits.slices if part.available)
        runs.append(RerateRun(hours, cost, Decimal(seconds) / _SECONDS_PER_HOUR))
    return runs


def rerate_cost_for_day(day: PricedDay, config: str | None) -> Amount:
    """Return what the day's re-rates add to a stage's cost, if it runs whenever it is re-rated.

    Configurations are alternatives, so their results must not be added together.
    """
    costs = []
    for run in rerate_runs(day, config):
        hours = hours_text(run.hours)
        rate = replace(run.cost.rerate, label=f"Re-rate part, {hours}")
        costs.append(rate * Amount(run.hours_available, f"Time available, {hours}", "h"))
    return total(costs).named("Added over the day", "$", RERATE_SOURCE)


def with_what_if_prices(day: PricedDay, **prices: Decimal | None) -> PricedDay:
    """Return the day at what-if prices. A price that is given as None stays as it is."""
    quotes = dict(day.prices.quotes)
    for name, value in prices.items():
        if value is not None:
            quotes[name] = Quote(value, day.day, is_hypothetical=True)
    real_time_ghg = day.prices.real_time_ghg if prices.get("ghg") is None else None
    return replace(day, prices=DayPrices(day.day, quotes, real_time_ghg))
