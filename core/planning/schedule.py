"""A day's plan laid over that day's registration, cards and prices."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from core.costs.amount import Amount, total
from core.costs.commitment import CommitmentCost
from core.costs.day_costs import PricedDay
from core.costs.energy_bid import BidStep, area_under, default_energy_bid, span_of
from core.model.bids import CostKey, CostKind
from core.model.plan import DAY_AHEAD, DayPlan, PlanHour
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.outages.limits import lowest_stated
from core.outages.slices import HourLimits
from core.planning.operation import HOUR_MINUTES, LONG_AGO, Operation, State


@dataclass(frozen=True, slots=True)
class Before:
    """Where the plant stands before the first hour."""

    state: State
    minutes: Decimal = LONG_AGO
    mw: Decimal | None = None

    def minutes_for(self, members: frozenset[int]) -> Decimal:
        """How long it has been in these stages, or out of them."""
        return self.minutes if self.state is None or self.state in members else LONG_AGO


@dataclass(frozen=True, slots=True)
class Move:
    position: int  # of the first hour in the new state
    source: State
    target: State
    minutes: Decimal  # spent in the old one


@dataclass(frozen=True)
class Schedule:
    day: PricedDay
    plan: DayPlan
    node: str = ""
    node_prices: Mapping[Hour, Decimal] = field(default_factory=dict)

    @cached_property
    def operation(self) -> Operation:
        return Operation(self.day.resource)

    @cached_property
    def hours(self) -> list[PlanHour]:
        return [self.plan.at(hour) for hour in self.day.hours]

    @cached_property
    def states(self) -> list[State]:
        return [self.operation.state_of(each.config, each.mw) for each in self.hours]

    @cached_property
    def before(self) -> Before:
        if (given := self.plan.midnight) is None:
            return Before(self.states[0])
        minutes = LONG_AGO if given.minutes is None else given.minutes
        return Before(self.operation.state_of(given.config, given.mw), minutes, given.mw)

    def moves(self) -> Iterator[Move]:
        state, minutes = self.before.state, self.before.minutes
        for position, following in enumerate(self.states):
            if following != state:
                yield Move(position, state, following, minutes)
                state, minutes = following, Decimal(0)
            minutes += HOUR_MINUTES

    def mw(self, position: int) -> Decimal:
        return (
            Decimal(0) if self.states[position] is None else self.hours[position].mw or Decimal(0)
        )

    def lmp(self, position: int) -> Amount:
        hour, typed = self.day.hours[position], self.hours[position].lmp
        if typed is None:
            return Amount(self.node_prices.get(hour), f"LMP in {hour}", "$/MWh", self.node)
        return Amount(typed, f"LMP in {hour}", "$/MWh", "entered")

    def limits(self, state: int, position: int) -> HourLimits:
        return self.day.limits[self.operation.stages[state].config_id][position]

    def derate(self, state: int, position: int) -> Decimal | None:
        config, hour = self.operation.stages[state].config_id, self.day.hours[position]
        return lowest_stated(self.day.cards, config, hour, "ramp_rate")

    def offered(self, stage: Stage, hour: Hour, market: str = DAY_AHEAD) -> list[BidStep]:
        steps = [
            BidStep(low, high, Amount(each.price, f"Offer, {span_of(low, high)}", "$/MWh"))
            for each in self.plan.offers
            if each.config == stage.config_id
            and each.applies(market, hour)
            and not each.self_scheduled
            if (low := each.from_mw) is not None and (high := each.to_mw) is not None and low < high
        ]
        return sorted(steps, key=lambda step: step.low)

    def energy_bid(self, state: int, position: int) -> Sequence[BidStep]:
        """The day-ahead offer or, with none, the default energy bid."""
        return (
            self.offered(self.operation.stages[state], self.day.hours[position])
            or self.default_bids[state]
        )

    @cached_property
    def default_bids(self) -> list[Sequence[BidStep]]:
        return [default_energy_bid(self.day.inputs(stage)) for stage in self.operation.stages]

    def energy_cost(self, state: int, position: int, mw: Decimal) -> Amount:
        """Of the output above PMin, for each PMin in the hour in its share."""
        bid, shares = self.energy_bid(state, position), Counter[Decimal]()
        for part in self.limits(state, position).slices:
            shares[part.pmin or Decimal(0)] += part.seconds
        gap = Amount(None, f"Energy bid of {self.operation.stages[state].label}")
        areas = (
            (area_under(bid, pmin, mw, gap), Decimal(s) / shares.total())
            for pmin, s in shares.items()
        )
        return total(area if share == 1 else area * share for area, share in areas)

    def min_load_cost(self, state: int, position: int) -> Amount:
        stage = self.operation.stages[state]
        cost = self.day.costs[stage.config_id][position]
        return (
            cost.total
            if cost
            else Amount(None, f"Minimum load cost of {stage.label} while it is unavailable")
        )

    def move_cost(self, source: State, target: int, minutes: Decimal) -> CommitmentCost | None:
        """None for a transition that is not registered."""
        stages = self.operation.stages
        if source is None:
            segment = self.operation.start(target, minutes).segment
            return self.day.commitment[
                CostKey(CostKind.START_UP, stages[target].config_id, segment=segment)
            ]
        return self.day.commitment.get(
            CostKey(CostKind.TRANSITION, stages[source].id, stages[target].id)
        )
