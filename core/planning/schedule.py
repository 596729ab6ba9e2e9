"""This module combines a day's plan with that day's registration, cards and prices."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.costs.amount import Amount, total
from core.costs.commitment import CommitmentCost
from core.costs.energy_bid import (
    BidStep,
    area_under_steps,
    bid_at_variable_cost,
    mw_range_text,
)
from core.costs.priced_day import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.plan import DAY_AHEAD, DayPlan, PlanHour
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_of
from core.model.use_limits import UseLimits
from core.model.wording import mw_text, number_text
from core.outages.limits import lowest_stated_value
from core.outages.slices import HourLimits
from core.planning.midnight import InitialState, carried_state, entered_state
from core.planning.operation import LONG_AGO_MINUTES, MINUTES_PER_HOUR, Operation, State


class StateChange(NamedTuple):
    """A state change is a start, a shut-down or a transition at the beginning of an hour."""

    position: int  # This is the index of the first hour in the new state.
    source: State
    target: State
    minutes: Decimal  # The plant spent this long in the old state.


class SelfSchedule(NamedTuple):
    """A self-schedule runs a stage at some output, whatever the price."""

    state: int
    mw: Decimal


@dataclass(frozen=True)
class Schedule:
    """A schedule gives each hour's state, limits, offers, prices and costs under a day's plan.

    A `state` is an index into `operation.stages`, or None for off. A `position` is the index of an
    hour in the day.
    """

    day: PricedDay
    plan: DayPlan
    node: str = ""
    node_prices: Mapping[Hour, Decimal] = field(default_factory=dict)
    real_time_prices: Mapping[Hour, Decimal] = field(default_factory=dict)
    use_limits: UseLimits | None = None
    # These are the plans of the days that lead up to this one without a break, the latest first.
    earlier_plans: Sequence[DayPlan] = ()

    @cached_property
    def operation(self) -> Operation:
        """Return the operating rules of the registration in effect on the day."""
        return Operation(self.day.resource)

    @cached_property
    def hours(self) -> list[PlanHour]:
        """Return the plan for every hour of the day, in time order, including the blank ones."""
        return [self.plan.for_hour(hour) for hour in self.day.hours]

    @cached_property
    def states(self) -> list[State]:
        """Return each hour's day-ahead state."""
        return [self.operation.state_of(hour.config, hour.mw) for hour in self.hours]

    @property
    def plan_carried_from(self) -> DayPlan | None:
        """Return the plan of the day before, if this day begins from it."""
        return self.earlier_plans[0] if self.earlier_plans and not self.plan.midnight else None

    @cached_property
    def initial(self) -> InitialState:
        """Return the state at midnight: as entered, or else as the day before's plan ends.

        With neither, the plant has long been in its first state.
        """
        if self.plan.midnight:
            return entered_state(self.operation, self.plan.midnight)
        if self.earlier_plans:
            return carried_state(self.operation, self.earlier_plans)
        return InitialState(self.states[0])

    @property
    def initial_text(self) -> str:
        """Return the state at midnight as text, such as "2x1 at 300 MW for 90 min"."""
        initial = self.initial
        parts = [self.operation.state_name(initial.state)]
        if initial.mw:
            parts.append(f"at {mw_text(initial.mw)}")
        if initial.minutes < LONG_AGO_MINUTES:
            parts.append(f"for {number_text(initial.minutes)} min")
        return " ".join(parts)

    @property
    def initial_explanation(self) -> str:
        """Return a sentence that says how the day begins, and where that comes from."""
        if self.plan.midnight:
            return f"At midnight the plant is {self.initial_text}, as set in this day's plan."
        if earlier := self.plan_carried_from:
            return f"At midnight the plant is {self.initial_text}, from the plan of {earlier.day}."
        return (
            "The day before has no plan, so at midnight the plant is taken to have been in the "
            "first hour's state for a long time."
        )

    @cached_property
    def real_time_states(self) -> list[State]:
        """Return each hour's real-time state, which is the day-ahead one unless one was entered.

        The plant is off in an hour that it lost to an outage.
        """
        return [
            None if self.is_lost_to_outage(position) else self.operation.real_time_state_of(hour)
            for position, hour in enumerate(self.hours)
        ]

    def is_lost_to_outage(self, position: int) -> bool:
        """Return whether the scheduled stage is out all hour, and nothing shows the plant on."""
        state = self.states[position]
        if state is None or self.limits(state, position).available:
            return False
        hour = self.hours[position]
        if hour.real_time_mw != 0 and self.operation.real_time_state_of(hour) != state:
            return False
        output = hour.real_time_mw if hour.mean_metered is None else hour.mean_metered
        return not output or all(output < (stage.pmin or 0) for stage in self.operation.stages)

    def self_schedules(self, position: int, market: str = DAY_AHEAD) -> list[SelfSchedule]:
        """Return an hour's self-schedules, from the plan and the offers, with one for each stage.

        If both give one for a stage, they are the same self-schedule, and the offer's MW is used.
        """
        output_by_state = {}
        planned_state = self.states[position]
        is_self_scheduled = self.hours[position].self_scheduled
        if is_self_scheduled and market == DAY_AHEAD and planned_state is not None:
            output_by_state[planned_state] = self.planned_mw(position)
        for offer in self.plan.offers:
            if offer.self_scheduled and offer.applies_to(market, self.day.hours[position]):
                offered_state = self.operation.state_of(offer.config, offer.to_mw)
                if offered_state is not None:
                    output_by_state[offered_state] = offer.to_mw or Decimal(0)
        return [SelfSchedule(state, output) for state, output in output_by_state.items()]

    def self_schedule(self, position: int, market: str = DAY_AHEAD) -> SelfSchedule | None:
        """Return an hour's largest self-schedule, or None if it has none."""
        self_schedules = self.self_schedules(position, market)
        return max(self_schedules, key=lambda self_schedule: self_schedule.mw, default=None)

    def moves(self, states: Sequence[State] | None = None) -> Iterator[StateChange]:
        """Yield each change of state from midnight on, through `states` or else the plan's own."""
        current = self.initial.state
        minutes = self.initial.minutes
        for position, state in enumerate(states or self.states):
            if state != current:
                yield StateChange(position, current, state, minutes)
                current = state
                minutes = Decimal(0)
            minutes += MINUTES_PER_HOUR

    def services_during_transition(self, position: int, source: State, target: State) -> list[int]:
        """Return the hours with ancillary services that a transition into an hour takes place in.

        A negative position counts back into the plan that this day begins from.
        """
        earlier_hours = self._hours_carried_from
        first = position - self.operation.transition_hours(source, target)
        return [
            during
            for during in range(max(first, -len(earlier_hours)), position)
            if (earlier_hours if during < 0 else self.hours)[during].services
        ]

    @cached_property
    def _hours_carried_from(self) -> list[PlanHour]:
        earlier = self.plan_carried_from
        return [earlier.for_hour(hour) for hour in hours_of(earlier.day)] if earlier else []

    def planned_mw(self, position: int) -> Decimal:
        """Return an hour's planned output, which is 0 if the plant is off or it is blank."""
        if self.states[position] is None:
            return Decimal(0)
        return self.hours[position].mw or Decimal(0)

    def lmp(self, position: int) -> Amount:
        """Return an hour's day-ahead LMP: the one entered in the plan, or else the node's."""
        hour = self.day.hours[position]
        entered = self.hours[position].lmp
        if entered is None:
            return Amount(self.node_prices.get(hour), f"LMP in {hour}", "$/MWh", self.node)
        return Amount(entered, f"LMP in {hour}", "$/MWh", "entered")

    def real_time_lmp(self, position: int) -> Amount:
        """Return an hour's real-time LMP: the one entered in the plan, or else the node's."""
        hour = self.day.hours[position]
        entered = self.hours[position].real_time_lmp
        if entered is None:
            return Amount(self.real_time_prices.get(hour), f"Real-time LMP in {hour}", "$/MWh")
        return Amount(entered, f"Real-time LMP in {hour}", "$/MWh", "entered")

    def limits(self, state: int, position: int) -> HourLimits:
        """Return a stage's net PMin, PMax and availability in an hour, with the cards applied."""
        return self.day.limits[self.operation.stages[state].config_id][position]

    def ramp_derate(self, state: int, position: int) -> Decimal | None:
        """Return the lowest ramp rate that a card gives a stage in an hour, if any card does."""
        config = self.operation.stages[state].config_id
        return lowest_stated_value(self.day.outages, config, self.day.hours[position], "ramp_rate")

    def offer_steps(self, stage: Stage, hour: Hour, market: str = DAY_AHEAD) -> list[BidStep]:
        """Return the steps of a stage's energy offer for an hour, from the lowest MW up.

        Self-schedules, and rows that have no range of MW, are left out.
        """
        steps = []
        for offer in self.plan.offers:
            if offer.config != stage.config_id or offer.self_scheduled:
                continue
            low = offer.from_mw
            high = offer.to_mw
            if (
                offer.applies_to(market, hour)
                and low is not None
                and high is not None
                and low < high
            ):
                price = Amount(offer.price, f"Offer, {mw_range_text(low, high)}", "$/MWh")
                steps.append(BidStep(low, high, price))
        return sorted(steps, key=lambda step: step.low)

    def energy_bid(self, state: int, position: int, market: str = DAY_AHEAD) -> Sequence[BidStep]:
        """Return the market's offer, or else the day-ahead one, or else its default energy bid."""
        stage = self.operation.stages[state]
        hour = self.day.hours[position]
        offer = self.offer_steps(stage, hour, market) or self.offer_steps(stage, hour)
        return offer or self.day.in_market(market).energy_bid(stage, hour)

    def energy_prices(self, state: int, position: int) -> Sequence[BidStep]:
        """Return what energy costs the plant: its day-ahead offer, or else its variable cost."""
        offer = self.offer_steps(self.operation.stages[state], self.day.hours[position])
        if not offer:
            return self._variable_cost(state, position)
        if not self.self_schedules(position):
            return offer
        # An offer begins above a self-schedule, so the output under it is at variable cost.
        offer_start = offer[0].low
        under_offer = [
            replace(step, high=min(step.high, offer_start))
            for step in self._variable_cost(state, position)
            if step.low < offer_start
        ]
        return under_offer + offer

    def _variable_cost(self, state: int, position: int) -> Sequence[BidStep]:
        """Return a stage's entered default energy bid in an hour, or else its unmarked cost."""
        stage = self.operation.stages[state]
        hour = self.day.hours[position]
        if self.day.cost_inputs(stage, hour).has_entered_bid:
            return self.day.energy_bid(stage, hour)
        return self._costs_without_markup[state]

    @cached_property
    def _costs_without_markup(self) -> list[Sequence[BidStep]]:
        return [
            bid_at_variable_cost(self.day.cost_inputs(stage), "Variable cost")
            for stage in self.operation.stages
        ]

    def energy_cost(self, state: int, position: int, output: Decimal) -> Amount:
        """Return what it costs the plant to run from PMin up to this output for an hour."""
        prices = self.energy_prices(state, position)
        return self.cost_between(prices, state, position, Decimal(0), output)

    def cost_between(
        self,
        steps: Sequence[BidStep],
        state: int,
        position: int,
        low: Decimal,
        high: Decimal,
        slices: Sequence[int] | None = None,
    ) -> Amount:
        """Return an hour's cost, at these prices, of the output from `low` to `high`.

        Output under PMin is left out. If PMin changes within the hour, each value counts for its
        share of the time. The result is missing if the steps leave a gap. Given the indexes of
        some of the hour's `slices`, it is the cost per hour while those last.
        """
        seconds_by_floor = Counter[Decimal]()
        for index, part in enumerate(self.limits(state, position).slices):
            if slices is None or index in slices:
                seconds_by_floor[max(low, part.pmin or Decimal(0))] += part.seconds
        missing_bid = Amount(None, f"Energy bid of {self.operation.stages[state].label}")
        costs = []
        for floor, seconds in seconds_by_floor.items():
            cost = area_under_steps(steps, floor, high, missing_bid)
            share = Decimal(seconds) / seconds_by_floor.total()
            costs.append(cost if share == 1 else cost * share)
        return total(costs)

    def min_load_cost(self, state: int, position: int, market: str = DAY_AHEAD) -> Amount:
        """Return a stage's minimum load cost in an hour, which is missing if it is unavailable."""
        stage = self.operation.stages[state]
        cost = self.day.in_market(market).min_load_costs[stage.config_id][position]
        if cost is None:
            return Amount(None, f"Minimum load cost of {stage.label} while it is unavailable")
        return cost.total

    def move_cost_in_use(self, move: StateChange, target: int, market: str = DAY_AHEAD) -> Amount:
        """Return the cost in use for a move, if it went to `target`.

        The amount is missing for a transition that is not registered.
        """
        cost = self.move_cost(move.source, target, move.minutes, market)
        if cost is None:
            return Amount(None, f"A registered transition for {self.day.hours[move.position]}")
        return cost.in_use

    def move_cost(
        self, source: State, target: int, minutes_off: Decimal, market: str = DAY_AHEAD
    ) -> CommitmentCost | None:
        """Return the costs of a start or a transition, or None for an unregistered transition.

        `minutes_off` picks a start's segment, and does not matter to a transition.
        """
        stages = self.operation.stages
        costs = self.day.in_market(market).commitment
        if source is None:
            segment = self.operation.start_profile(target, minutes_off).segment
            key = CostKey(CostKind.START_UP, stages[target].config_id, segment=segment)
            return costs[key]
        key = CostKey(CostKind.TRANSITION, stages[source].id, stages[target].id)
        return costs.get(key)
