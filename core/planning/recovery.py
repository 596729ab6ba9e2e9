"""This module finds the costs and revenue that count in bid cost recovery (Tariff 11.8).

A `state` is the index of a stage, or None for off, and a `position` is the index of an hour in the
day.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.costs.amount import ZERO_AMOUNT, Amount, greater, lesser, total
from core.costs.holding import HOLD_SOURCE, output_to_hold
from core.costs.rerate import cost_at_pmin
from core.model.fields import code_list
from core.model.wording import mw_text, rounded
from core.planning import metering
from core.planning.operation import MINUTES_PER_HOUR, State
from core.planning.periods import HourCommitment, hourly_commitments
from core.planning.recoverable_energy import recoverable_energy
from core.planning.schedule import Schedule, StateChange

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
    "An estimate. It leaves out ancillary services, residual unit commitment, mitigation, and the "
    "performance and persistent-deviation metrics."
)


class HourRecovery(NamedTuple):
    """This holds one hour's costs and revenue, in dollars, that count in bid cost recovery."""

    commitment: HourCommitment
    start_up: Amount
    transition: Amount
    min_load: Amount
    energy: Amount
    revenue: Amount
    lost: Amount  # This minimum load cost was not earned, because the meter read too low.
    reasons: Sequence[str]  # These say why a cost does not count.

    @property
    def committed_by(self) -> str:
        """Return the market's name, and whether the plant or CAISO made the commitment."""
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
        self._hour = schedule.day.hours[position]
        self._reasons: list[str] = []

    def calculate(self, move: StateChange | None) -> HourRecovery:
        """Return what counts in the hour. `move` is the change of state into it, if any."""
        parts = dict.fromkeys(PART_LABELS, ZERO_AMOUNT)
        lost = ZERO_AMOUNT
        state = self._commitment.state
        if state is None:
            self._reasons.append("It was shut down in real time (11.8.4.1.2).")
        else:
            if move:
                move_part = "start_up" if move.source is None else "transition"
                parts[move_part] = self._counted_move_cost(move, state)
            parts["min_load"], lost = self._counted_and_lost_min_load(state)
        energy = recoverable_energy(self._schedule, self._position, self._commitment)
        parts["energy"] = energy.cost
        parts["revenue"] = energy.revenue

        for name, amount in parts.items():
            if amount is not ZERO_AMOUNT:
                parts[name] = amount.named(f"{PART_LABELS[name]} counted in {self._hour}", "$")
        return HourRecovery(
            self._commitment, **parts, lost=lost, reasons=[*self._reasons, *energy.notes]
        )

    def _counted_move_cost(self, move: StateChange, state: int) -> Amount:
        """Return how much counts of the cost of a start or a transition into this state."""
        if move.source is None:
            noun = "start-up"
            exclusion = self._why_start_is_excluded(state)
        else:
            noun = "transition"
            exclusion = self._why_transition_is_excluded(state)
        if exclusion:
            self._reasons.append(f"No {noun} cost: {exclusion}.")
            return ZERO_AMOUNT

        schedule = self._schedule
        cost = schedule.move_cost_in_use(move, state)
        self_commitment = self._commitment.self_commitment
        if self_commitment is None or self_commitment.state == move.source:
            return cost
        if schedule.move_cost(move.source, self_commitment.state, move.minutes) is None:
            return cost
        # Only the cost above that of moving to the self-committed stage counts (Tariff 31.3).
        return greater(0, cost - schedule.move_cost_in_use(move, self_commitment.state))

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

        cost = schedule.min_load_cost(state, self._position)
        self_committed_cost = None
        if self_commitment:
            name = schedule.operation.state_name(self_commitment.state)
            self._reasons.append(
                f"Only the cost above {name} counts: that is {self_commitment.why} (31.3)."
            )
            label = f"Minimum load cost of {name} in {self._hour}"
            base_cost = schedule.min_load_cost(self_commitment.state, self._position)
            self_committed_cost = base_cost.named(label, "$")
            cost = greater(0, cost - self_committed_cost)

        low_shares = metering.shares_metered_too_low(schedule, state, self._position)
        if not low_shares:
            return cost, ZERO_AMOUNT
        unearned = self._cost_while_metered_low(state, low_shares, self_committed_cost)
        lost = lesser(cost, unearned).named(f"Not earned in {self._hour}", "$", HOLD_SOURCE)
        required_mw = output_to_hold(schedule.day, max(low_shares)).value or 0
        minutes = rounded(sum(low_shares.values(), Decimal(0)) * MINUTES_PER_HOUR, 0)
        self._reasons.append(
            f"Minimum load cost lost for {minutes} min: metered under {mw_text(required_mw)} "
            "(11.8.2.1.2)."
        )
        return cost - lost, lost

    def _cost_while_metered_low(
        self, state: int, low_shares: dict[Decimal, Decimal], self_committed_cost: Amount | None
    ) -> Amount:
        """Return the minimum load cost of the time that was metered too low.

        `low_shares` gives that time as a share of the hour, by the PMin then in force. Only the
        cost above `self_committed_cost` is included, if there is one.
        """
        config = self._schedule.operation.stages[state].config_id
        costs = []
        for pmin, share in low_shares.items():
            hourly_cost = cost_at_pmin(self._schedule.day, config, pmin).hourly.total
            if self_committed_cost is not None:
                hourly_cost = greater(0, hourly_cost - self_committed_cost)
            label = f"Share of {self._hour} metered too low at a PMin of {mw_text(pmin)}"
            costs.append(hourly_cost * Amount(share, label))
        return total(costs)
