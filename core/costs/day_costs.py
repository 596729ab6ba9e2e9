"""One resource's limits and minimum load costs through one trade day."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from core.costs.inputs import CostInputs
from core.costs.min_load import HourCost, hourly_costs
from core.model.card import Card
from core.model.parameters import Parameters
from core.model.prices import DayPrices
from core.model.resource import Resource
from core.model.trade_day import Hour, hours_of
from core.outages.limits import DayLimits, day_limits


@dataclass(frozen=True, slots=True)
class PricedDay:
    resource: Resource
    cards: tuple[Card, ...]
    prices: DayPrices
    parameters: Parameters
    limits: DayLimits
    # By configuration, an entry an hour. The plant level of an MSG has no cost.
    costs: Mapping[str | None, Sequence[HourCost | None]]

    @property
    def day(self) -> date:
        return self.prices.day

    @property
    def hours(self) -> tuple[Hour, ...]:
        return hours_of(self.day)


def price_day(
    resource: Resource, cards: Iterable[Card], prices: DayPrices, parameters: Parameters
) -> PricedDay:
    cards = tuple(cards)
    limits = day_limits(resource, cards, prices.day)
    costs: dict[str | None, Sequence[HourCost | None]] = {}
    for stage in () if resource.limits_only else resource.stages:
        inputs = CostInputs(resource, stage, prices, parameters)
        costs.setdefault(stage.config_id, hourly_costs(inputs, limits[stage.config_id]))
    return PricedDay(resource, cards, prices, parameters, limits, costs)
