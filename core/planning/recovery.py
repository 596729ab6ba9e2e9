"""This module finds the costs and revenue that count in bid cost recovery (Tariff 11.8).

A `state` is the index of a stage, or None for off, and a `position` is the index of an hour in the
day.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.costs.amount import ZERO_AMOUNT, Amount, greater, lesser, total
from core.costs.holding import HOLD_SOURCE, lowest_output_counted
from core.costs.rerate import cost_at_pmin
from core.model.fields import code_list
from core.model.trade_day import HOUR
from core.model.wording import mw_text, number_text, rounded
from core.planning import metering
from core.planning.derates import (
    BuyBack,
    buy_back,
    hour_parts,
    lacks_real_time_config,
    stand_in_advice,
)
from core.planning.operation import MINUTES_PER_HOUR, State
from core.planning.periods import HourCommitment, hourly_commitments
from core.planning.recoverable_energy import recoverable_energy
from core.planning.schedule import Schedule, StateChange
from core.planning.time_out import min_load_lost_to_outage

# This gives the label of each of an hour's amounts, by its field name.
PART_LABELS = {
    "start_up": "Start-up cost",
    "transition": "Transition cost",
    "min_load": "Minimum load cost",
    "energy": "Energy cost",
    "revenue": "Revenue",
}
COST_PARTS = [name for name in PART_LABELS if name != "revenue"]
_CAVEAT = (
    "This is an estimate. It leaves out ancillary services, residual unit commitment, "
    "mitigation, and the performance and persistent-deviation metrics."
)


class HourRecovery(NamedTuple):
    """This holds one hour's costs and revenue, in dollars, that count in bid cost recovery."""

    commitment: HourCommitment
    start_up: Amount
    transition: Amount
    min_load: Amount
    energy: Amount
    revenue: Amount
    lost: Amount  # This minimum load cost was not earned, through an outage or a low meter.
    lost_to_meter: Amount  # This is the part of it for which the meter read too low.
    is_out: bool  # An outage kept the plant off all hour.
    buy_back: BuyBack  # This is what a derate took away, which is outside recovery.
    reasons: Sequence[str]  # These say why a cost does not count.

    @property
    def committed_by(self) -> str:
        """Return the market's name, and whether the plant or CAISO made the commitment."""
        if self.is_out:
            return "Out"
        party = "self" if self.commitment.is_self_committed else "CAISO"
        return f"{code_list('market')[self.commitment.market]}, {party}"


@dataclass(frozen=True)
class Recovery:
    """This is a day's estimated bid cost recovery, with what counts in each hour."""

    hours: Sequence[HourRecovery | None]  # An hour is None if the plant is off in both markets.

    def day_total(self, name: str) -> Amount:
        """Return the day's total of the hourly amount with this field name."""
        day_total = total(getattr(hour, name) for hour in self.hours if hour)
        label = (
            f"{PART_LABELS[name]} that counts"
            if name in PART_LABELS
            else "Minimum load cost not earned"
        )
        return day_total.named(label, "$")

    @cached_property
    def buy_back(self) -> BuyBack:
        """Return the day's derate energy, and what it costs the plant to buy it back."""
        hours = [hour.buy_back for hour in self.hours if hour]
        cost = total(hour.cost for hour in hours)
        loss = total(hour.loss for hour in hours)
        return BuyBack(
            sum((hour.mwh for hour in hours), Decimal(0)),
            cost.named("Real-time buy-back, not recovered", "$"),
            loss.named("Buy-back less its day-ahead revenue", "$"),
        )

    @cached_property
    def amount(self) -> Amount:
        """Return how far the day's costs that count exceed its revenue, or 0 if they do not."""
        costs = total(self.day_total(name) for name in COST_PARTS)
        shortfall = greater(0, costs - self.day_total("revenue"))
        amount = shortfall.named("Estimated bid cost recovery", "$", "Tariff 11.8")
        return amount.with_caveat(_CAVEAT)


def estimate_recovery(schedule: Schedule) -> Recovery:
    """Return the estimated bid cost recovery for a day's plan."""
    commitments = hourly_commitments(schedule)
    states = [_committed_state(commitment) for commitment in commitments]
    move_by_position = {move.position: move for move in schedule.moves(states)}
    hours: list[HourRecovery | None] = []
    for position, commitment in enumerate(commitments):
        if commitment is None:
            hours.append(None)
        else:
            calculator = _HourCalculator(schedule, commitments, position, commitment)
            hours.append(calculator.calculate(move_by_position.get(position)))
    return Recovery(hours)


def _committed_state(commitment: HourCommitment | None) -> State:
    return commitment.state if commitment else None


class _HourCalculator:
    """The calculator finds what counts in one hour, and collects the reasons for what does not."""

    def __init__(
        self,
        schedule: Schedule,
        day_commitments: Sequence[HourCommitment | None],
        position: int,
        commitment: HourCommitment,
    ) -> None:
        self._schedule = schedule
        self._day_commitments = day_commitments
        self._position = position
        self._commitment = commitment
        self._market = commitment.market
        self._hour = schedule.day.hours[position]
        self._parts = hour_parts(schedule, position)
        self._reasons: list[str] = []

    def calculate(self, move: StateChange | None) -> HourRecovery:
        """Return what counts in the hour. `move` is the change of state into it, if any."""
        parts = dict.fromkeys(PART_LABELS, ZERO_AMOUNT)
        lost_to_meter = ZERO_AMOUNT
        state = self._commitment.state
        is_out = self._schedule.is_lost_to_outage(self._position)
        if advice := stand_in_advice(self._schedule, self._position, self._parts):
            self._reasons.append(advice)
        if is_out:
            subject = "the scheduled configuration" if self._schedule.day.resource.msg else "it"
            self._reasons.append(
                f"No minimum load cost: {subject} is out all hour (11.8.2.1.2(e))."
            )
        elif state is None:
            self._reasons.append("It was shut down in real time (11.8.4.1.2).")
        else:
            if move:
                move_part = "start_up" if move.source is None else "transition"
                parts[move_part] = self._counted_move_cost(move, state)
            parts["min_load"], lost_to_meter = self._counted_and_lost_min_load(state)
        energy = recoverable_energy(self._schedule, self._position, self._commitment, self._parts)
        parts["energy"] = energy.cost
        parts["revenue"] = energy.revenue
        bought_back = buy_back(self._schedule, self._position, self._parts)
        if bought_back.mwh:
            self._reasons.append(
                f"A derate took {number_text(rounded(bought_back.mwh))} MWh of the schedule, which "
                "count neither as cost nor as revenue (11.8.4.1.5, 11.8.4.2.1)."
            )

        for name, amount in parts.items():
            if amount is not ZERO_AMOUNT:
                parts[name] = amount.named(f"{PART_LABELS[name]} counted in {self._hour}", "$")
        lost = total([self._lost_to_outage(), lost_to_meter])
        if lost is not ZERO_AMOUNT:
            lost = lost.named(f"Not earned in {self._hour}", "$")
        reasons = [*self._reasons, *energy.notes]
        return HourRecovery(
            self._commitment,
            **parts,
            lost=lost,
            lost_to_meter=lost_to_meter,
            is_out=is_out,
            buy_back=bought_back,
            reasons=reasons,
        )

    def _lost_to_outage(self) -> Amount:
        """Return the minimum load cost that the plant's own outage kept from counting."""
        schedule = self._schedule
        position = self._position
        lost = min_load_lost_to_outage(schedule, position, self._commitment)
        if lost is ZERO_AMOUNT:
            return lost
        if lacks_real_time_config(schedule, position, self._parts):
            return Amount(None, f"Real-time configuration in {self._hour}")
        state = schedule.real_time_states[position]
        if state is not None and not schedule.limits(state, position).available:
            self._reasons.append(
                "It has output, though the cards have it out all hour, so its minimum load cost "
                "is missing. Correct the card or the output."
            )
            return schedule.min_load_cost(state, position)
        if self._commitment.state not in (None, schedule.states[position]):
            name = schedule.operation.state_name(schedule.states[position])
            self._reasons.append(f"No minimum load cost of {name} while it is out (11.8.2.1.2(e)).")
        return lost.named(f"Lost to the outage in {self._hour}", "$", "Tariff 11.8.2.1.2(e)")

    def _counted_move_cost(self, move: StateChange, state: int) -> Amount:
        """Return how much counts of the cost of a start or a transition into this state."""
        if move.source is None:
            noun = "start-up"
            exclusion = self._why_start_is_excluded(state)
        else:
            noun = "transition"
            exclusion = self._why_transition_is_excluded(state)
        if not exclusion and self._is_return_from_outage(state):
            exclusion = (
                "it returns to its schedule after its own outage (our reading of 11.8.4.1.1(h))"
            )
        if exclusion:
            self._reasons.append(f"No {noun} cost: {exclusion}.")
            return ZERO_AMOUNT

        schedule = self._schedule
        cost = schedule.move_cost_in_use(move, state, self._market)
        self_commitment = self._commitment.self_commitment
        if self_commitment is None or self_commitment.state == move.source:
            return cost
        if schedule.move_cost(move.source, self_commitment.state, move.minutes) is None:
            return cost
        # Only the cost above that of moving to the self-committed stage counts (Tariff 31.3).
        return greater(
            0, cost - schedule.move_cost_in_use(move, self_commitment.state, self._market)
        )

    def _is_return_from_outage(self, state: int) -> bool:
        """Return whether a move into this state only makes good an outage within a scheduled run.

        The plant had reached its scheduled stage, and CAISO did not take it out of it.
        """
        schedule = self._schedule
        scheduled = schedule.states[self._position]
        stages = schedule.operation.stages
        if scheduled is None or (stages[state].pmax or 0) > (stages[scheduled].pmax or 0):
            return False
        was_out = False
        for position in reversed(range(self._position)):
            if schedule.states[position] != scheduled:
                return False
            slices = schedule.limits(scheduled, position).slices
            if _committed_state(self._day_commitments[position]) == scheduled:
                # An outage may begin late in the last hour that the plant ran as scheduled.
                is_last_hour = position == self._position - 1
                return was_out or not (is_last_hour or slices[-1].available)
            was_out = was_out or not all(limits.available for limits in slices)
        return was_out and schedule.initial.state == scheduled

    def _why_transition_is_excluded(self, state: int) -> str:
        """Return why a transition into this state earns no cost, or "" if it does earn it."""
        if self._commitment.is_self_committed:
            return "it moves into its own self-commitment (11.8.1)"
        positions = self._positions_while(lambda later_state: later_state == state)
        failure = metering.transition_failure(self._schedule, state, positions)
        return f"{failure} (11.8.2.1.7.1)" if failure else ""

    def _why_start_is_excluded(self, state: int) -> str:
        """Return why a start into this state earns no cost, or "" if it does earn it."""
        run = self._positions_while(lambda later_state: later_state is not None)
        is_above_self_commitment = (
            self._commitment.self_commitment is not None and not self._commitment.is_self_committed
        )
        run_has_self_commitment = any(
            commitment is not None and commitment.self_commitment is not None
            for commitment in self._day_commitments[run.start : run.stop]
        )
        if run_has_self_commitment and not is_above_self_commitment:
            return "the run includes a self-commitment (11.8.2.1.1(a))"
        failure = metering.start_failure(self._schedule, state, run)
        return f"{failure} (11.8.2.1.1(e))" if failure else ""

    def _positions_while(self, condition: Callable[[State], bool]) -> range:
        """Return the hours from this one on, for as long as their state meets the condition."""
        stop = self._position
        for commitment in self._day_commitments[self._position :]:
            if not condition(_committed_state(commitment)):
                break
            stop += 1
        return range(self._position, stop)

    def _counted_and_lost_min_load(self, state: int) -> tuple[Amount, Amount]:
        """Return the minimum load cost that counts, and the part lost to low meter readings."""
        schedule = self._schedule
        self_commitment = self._commitment.self_commitment
        if self_commitment and self._commitment.is_self_committed:
            self._reasons.append(f"No minimum load cost: {self_commitment.why} (11.8.1.1).")
            return ZERO_AMOUNT, ZERO_AMOUNT

        cost, running_share = self._min_load_cost_while_running(state)
        self_committed_cost = None
        if self_commitment:
            name = schedule.operation.state_name(self_commitment.state)
            self._reasons.append(
                f"Only the cost above {name} counts: that is {self_commitment.why} (31.3)."
            )
            label = f"Minimum load cost of {name} in {self._hour}"
            self_committed_cost = self._hourly_cost_even_if_out(self_commitment.state).named(
                label, "$"
            )
            base_cost = self_committed_cost
            if running_share != 1:
                base_cost *= Amount(running_share, f"Share of {self._hour} not out")
            cost = greater(0, cost - base_cost)

        low_shares = metering.shares_metered_too_low(schedule, state, self._position)
        if not low_shares:
            return cost, ZERO_AMOUNT
        unearned = self._cost_while_metered_low(state, low_shares, self_committed_cost)
        lost = lesser(cost, unearned).named(f"Metered too low in {self._hour}", "$", HOLD_SOURCE)
        required_mw = lowest_output_counted(schedule.day, max(low_shares)).value or 0
        minutes = rounded(sum(low_shares.values(), Decimal(0)) * MINUTES_PER_HOUR, 0)
        self._reasons.append(
            f"Minimum load cost lost for {minutes} min: metered under {mw_text(required_mw)} "
            "(11.8.2.1.2)."
        )
        return cost - lost, lost

    def _min_load_cost_while_running(self, state: int) -> tuple[Amount, Decimal]:
        """Return the minimum load cost of the time that no outage took, and that time's share."""
        schedule = self._schedule
        position = self._position
        scheduled = schedule.states[position]
        seconds_by_level = Counter[tuple[int, Decimal]]()
        for part in self._parts:
            running = scheduled if part.is_in_scheduled_stage and scheduled is not None else state
            for index in part.slices:
                limits = schedule.limits(running, position).slices[index]
                if limits.available:
                    seconds_by_level[running, limits.pmin or Decimal(0)] += limits.seconds

        share = Decimal(seconds_by_level.total()) / HOUR.seconds
        is_whole_hour = share == 1 and all(running == state for running, _ in seconds_by_level)
        # If it ran in a stage that the cards rule out, the cost is missing, and says so.
        ran_while_out = share == 0 and schedule.real_time_states[position] == state
        if is_whole_hour or ran_while_out:
            return schedule.min_load_cost(state, position, self._market), Decimal(1)
        if share < 1:
            minutes = rounded((1 - share) * MINUTES_PER_HOUR, 0)
            self._reasons.append(
                f"No minimum load cost for the {minutes} min that it is out (11.8.2.1.2(e))."
            )
        costs = []
        for (running, pmin), seconds in seconds_by_level.items():
            label = f"Share of {self._hour} running at a PMin of {mw_text(pmin)}"
            time_share = Amount(Decimal(seconds) / HOUR.seconds, label)
            costs.append(self._hourly_cost_at(running, pmin) * time_share)
        return total(costs), share

    def _hourly_cost_even_if_out(self, state: int) -> Amount:
        """Return a stage's minimum load cost, at its registered PMin if it is out all hour."""
        schedule = self._schedule
        if schedule.limits(state, self._position).available:
            return schedule.min_load_cost(state, self._position, self._market)
        return self._hourly_cost_at(state, schedule.operation.stages[state].pmin or Decimal(0))

    def _hourly_cost_at(self, state: int, pmin: Decimal) -> Amount:
        """Return a stage's minimum load cost for a whole hour at this PMin."""
        config = self._schedule.operation.stages[state].config_id
        day = self._schedule.day.in_market(self._market)
        return cost_at_pmin(day, config, pmin, self._hour).hourly.total

    def _cost_while_metered_low(
        self, state: int, low_shares: dict[Decimal, Decimal], self_committed_cost: Amount | None
    ) -> Amount:
        """Return the minimum load cost of the time that was metered too low.

        `low_shares` gives that time as a share of the hour, by the PMin then in force. Only the
        cost above `self_committed_cost` is included, if there is one.
        """
        costs = []
        for pmin, share in low_shares.items():
            hourly_cost = self._hourly_cost_at(state, pmin)
            if self_committed_cost is not None:
                hourly_cost = greater(0, hourly_cost - self_committed_cost)
            label = f"Share of {self._hour} metered too low at a PMin of {mw_text(pmin)}"
            costs.append(hourly_cost * Amount(share, label))
        return total(costs)
