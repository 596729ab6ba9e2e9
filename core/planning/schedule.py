"""A day's plan laid over that day's registration, cards and prices."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from core.costs.amount import Amount, total
from core.costs.commitment import CommitmentCost
from core.costs.day_costs import PricedDay
from core.costs.energy_bid import BidStep, area_under, at_cost, default_energy_bid, span_of
from core.model.bids import CostKey, CostKind
from core.model.plan import DAY_AHEAD, DayPlan, PlanHour
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.model.use_limits import UseLimits
from core.outages.limits import lowest_stated
from core.outages.slices import HourLimits
from core.planning.operation import HOUR_MINUTES, LONG_AGO, Operation, State


class Before(NamedTuple):
    """Where the plant stands before the first hour."""

    state: State
    minutes: Decimal = LONG_AGO
    mw: Decimal | None = None

    def minutes_for(self, members: frozenset[int]) -> Decimal:
        """How long it has been in these stages, or out of them."""
        return self.minutes if self.state is None or self.state in members else LONG_AGO


class Move(NamedTuple):
    position: int  # of the first hour in the new state
    source: State
    target: State
    minutes: Decimal  # spent in the old one


class SelfSchedule(NamedTuple):
    state: int
    mw: Decimal


@dataclass(frozen=True)
class Schedule:
    day: PricedDay
    plan: DayPlan
    node: str = ""
    node_prices: Mapping[Hour, Decimal] = field(default_factory=dict)
    real_time_prices: Mapping[Hour, Decimal] = field(default_factory=dict)
    use_limits: UseLimits | None = None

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

    @cached_property
    def real_time_states(self) -> list[State]:
        def state(hour: PlanHour, scheduled: State) -> State:
            if not hour.has_real_time:
                return scheduled
            config = hour.real_time_config or hour.config
            return None if hour.real_time_mw == 0 else self.operation.state_of(config, Decimal(1))

        return list(map(state, self.hours, self.states))

    def self_schedules(self, position: int, market: str = DAY_AHEAD) -> list[SelfSchedule]:
        """One fact, whether the plan or an offer gives it. An offer says just how many MW."""
        found = {}
        planned, state = self.hours[position], self.states[position]
        if planned.self_scheduled and market == DAY_AHEAD and state is not None:
            found[state] = self.mw(position)
        for each in self.plan.offers:
            if each.self_scheduled and each.applies(market, self.day.hours[position]):
                offered = self.operation.state_of(each.config, each.to_mw)
                found |= {} if offered is None else {offered: each.to_mw or Decimal(0)}
        return [SelfSchedule(*each) for each in found.items()]

    def self_schedule(self, position: int, market: str = DAY_AHEAD) -> SelfSchedule | None:
        return max(self.self_schedules(position, market), key=attrgetter("mw"), default=None)

    def moves(self, states: Sequence[State] | None = None) -> Iterator[Move]:
        """Through the plan's states, or through these."""
        state, minutes = self.before.state, self.before.minutes
        for position, following in enumerate(states or self.states):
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

    def real_time_lmp(self, position: int) -> Amount:
        hour, typed = self.day.hours[position], self.hours[position].real_time_lmp
        price = self.real_time_prices.get(hour) if typed is None else typed
        return Amount(price, f"Real-time LMP in {hour}", "$/MWh", "entered" * (typed is not None))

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

    def energy_bid(self, state: int, position: int, market: str = DAY_AHEAD) -> Sequence[BidStep]:
        """The market's offer or, with none, the day-ahead one, or else the default energy bid."""
        stage, hour = self.operation.stages[state], self.day.hours[position]
        offer = self.offered(stage, hour, market) or self.offered(stage, hour)
        return offer or self.default_bids[state]

    def energy_prices(self, state: int, position: int) -> Sequence[BidStep]:
        """What energy costs the plant: its offer, or else its variable cost."""
        offer = self.offered(self.operation.stages[state], self.day.hours[position])
        if offer and not self.self_schedules(position):
            return offer
        start = (
            offer[0].low if offer else Decimal("Infinity")
        )  # an offer begins above a self-schedule
        under = (step for step in self._variable_costs[state] if step.low < start)
        return [*(replace(step, high=min(step.high, start)) for step in under), *offer]

    @cached_property
    def default_bids(self) -> list[Sequence[BidStep]]:
        return [default_energy_bid(self.day.inputs(stage)) for stage in self.operation.stages]

    @cached_property
    def _variable_costs(self) -> list[Sequence[BidStep]]:
        inputs = (self.day.inputs(stage) for stage in self.operation.stages)
        return [
            default_energy_bid(e) if e.stage.deb else at_cost(e, "Variable cost") for e in inputs
        ]

    def energy_cost(self, state: int, position: int, mw: Decimal) -> Amount:
        return self.area(self.energy_prices(state, position), state, position, Decimal(0), mw)

    def area(
        self, steps: Sequence[BidStep], state: int, position: int, low: Decimal, high: Decimal
    ) -> Amount:
        """Of the output between two levels that is above PMin, each of the hour's in its share."""
        shares = Counter[Decimal]()
        for part in self.limits(state, position).slices:
            shares[max(low, part.pmin or Decimal(0))] += part.seconds
        gap = Amount(None, f"Energy bid of {self.operation.stages[state].label}")
        areas = (
            (area_under(steps, floor, high, gap), Decimal(seconds) / shares.total())
            for floor, seconds in shares.items()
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

    def move_amount(self, move: Move, target: int) -> Amount:
        cost = self.move_cost(move.source, target, move.minutes)
        hour = self.day.hours[move.position]
        return cost.in_use if cost else Amount(None, f"A registered transition for {hour}")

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
