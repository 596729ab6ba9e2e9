"""The costs and revenue that count in bid cost recovery, hour by hour (Tariff 11.8)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from core.costs.amount import NOTHING, Amount, greater, lesser, total
from core.costs.holding import SOURCE, output_to_hold
from core.costs.rerate import cost_at
from core.model.fields import code_list
from core.model.wording import mw, rounded
from core.planning import metering
from core.planning.operation import HOUR_MINUTES, State
from core.planning.periods import Committed, commitments
from core.planning.recoverable_energy import recoverable_energy
from core.planning.schedule import Move, Schedule

PARTS = {
    "start_up": "Start-up cost",
    "transition": "Transition cost",
    "min_load": "Minimum load cost",
    "energy": "Energy cost",
    "revenue": "Revenue",
}
COSTS = [name for name in PARTS if name != "revenue"]
_LEFT_OUT = (
    "An estimate. It leaves out ancillary services, residual unit commitment, mitigation, and the "
    "performance and persistent-deviation metrics."
)


class Claim(NamedTuple):
    committed: Committed
    start_up: Amount
    transition: Amount
    min_load: Amount
    energy: Amount
    revenue: Amount
    lost: Amount  # the minimum load cost that the meter did not earn
    reasons: Sequence[str]  # why a cost does not count

    @property
    def by_whom(self) -> str:
        who = "self" if self.committed.is_self_committed else "CAISO"
        return f"{code_list('market')[self.committed.market]}, {who}"


@dataclass(frozen=True)
class Recovery:
    hours: Sequence[Claim | None]

    def summed(self, name: str) -> Amount:
        parts = total(getattr(each, name) for each in self.hours if each)
        label = f"{PARTS[name]} that counts" if name in PARTS else "Minimum load cost not earned"
        return parts.named(label, "$")

    @cached_property
    def amount(self) -> Amount:
        shortfall = greater(0, total(map(self.summed, COSTS)) - self.summed("revenue"))
        return shortfall.named("Estimated bid cost recovery", "$", "Tariff 11.8").with_caveat(
            _LEFT_OUT
        )


def recovery(schedule: Schedule) -> Recovery:
    hours = commitments(schedule)
    moves = {m.position: m for m in schedule.moves(_states(hours))}
    return Recovery(
        [
            _Claiming(schedule, hours, n, each).claim(moves.get(n)) if each else None
            for n, each in enumerate(hours)
        ]
    )


def _states(hours: Sequence[Committed | None]) -> list[State]:
    return [each.state if each else None for each in hours]


class _Claiming:
    def __init__(
        self, schedule: Schedule, hours: Sequence[Committed | None], position: int, own: Committed
    ) -> None:
        self._schedule, self._hours, self._position, self._committed = (
            schedule,
            hours,
            position,
            own,
        )
        self._hour, self._reasons = schedule.day.hours[position], list[str]()

    def claim(self, move: Move | None) -> Claim:
        parts, lost = dict.fromkeys(PARTS, NOTHING), NOTHING
        if (state := self._committed.state) is None:
            self._reasons.append("It was shut down in real time (11.8.4.1.2).")
        else:
            if move:
                parts["start_up" if move.source is None else "transition"] = self._move(move, state)
            parts["min_load"], lost = self._min_load(state)
        energy = recoverable_energy(self._schedule, self._position, self._committed)
        parts |= {"energy": energy.cost, "revenue": energy.revenue}
        named = {
            name: each
            if each is NOTHING
            else each.named(f"{PARTS[name]} counted in {self._hour}", "$")
            for name, each in parts.items()
        }
        return Claim(self._committed, **named, lost=lost, reasons=[*self._reasons, *energy.notes])

    def _move(self, move: Move, state: int) -> Amount:
        schedule, own = self._schedule, self._committed.own
        noun = "start-up" if move.source is None else "transition"
        if why := self._why_not(move, state):
            self._reasons.append(f"No {noun} cost: {why}.")
            return NOTHING
        cost = schedule.move_amount(move, state)
        if (
            own
            and own.state != move.source
            and schedule.move_cost(move.source, own.state, move.minutes)
        ):
            return greater(0, cost - schedule.move_amount(move, own.state))  # Tariff 31.3
        return cost

    def _why_not(self, move: Move, state: int) -> str:
        if move.source is not None:
            if self._committed.is_self_committed:
                return "it moves into its own self-commitment (11.8.1)"
            failure = metering.transition_failure(
                self._schedule, state, self._while(lambda each: each == state)
            )
            return failure and f"{failure} (11.8.2.1.7.1)"
        run = self._while(lambda each: each is not None)
        is_above_own = self._committed.own is not None and not self._committed.is_self_committed
        if not is_above_own and any((each := self._hours[n]) and each.own for n in run):
            return "the run includes a self-commitment (11.8.2.1.1(a))"
        failure = metering.start_failure(self._schedule, state, run)
        return failure and f"{failure} (11.8.2.1.1(e))"

    def _while(self, holds: Callable[[State], bool]) -> range:
        states = _states(self._hours[self._position :])
        length = len(list(takewhile(holds, states)))
        return range(self._position, self._position + length)

    def _min_load(self, state: int) -> tuple[Amount, Amount]:
        """What counts, and what the meter lost."""
        schedule, own = self._schedule, self._committed.own
        if own and self._committed.is_self_committed:
            self._reasons.append(f"No minimum load cost: {own.why} (11.8.1.1).")
            return NOTHING, NOTHING
        cost, base = schedule.min_load_cost(state, self._position), NOTHING
        if own:
            name = schedule.operation.name(own.state)
            self._reasons.append(f"Only the cost above {name} counts: that is {own.why} (31.3).")
            base = schedule.min_load_cost(own.state, self._position)
            base = base.named(f"Minimum load cost of {name} in {self._hour}", "$")
            cost = greater(0, cost - base)
        if not (under := metering.time_under(schedule, state, self._position)):
            return cost, NOTHING
        config, parts = schedule.operation.stages[state].config_id, []
        for pmin, share in under.items():
            rate = cost_at(schedule.day, config, pmin).hourly.total
            time = Amount(share, f"Share of {self._hour} metered too low at a PMin of {mw(pmin)}")
            parts.append((greater(0, rate - base) if own else rate) * time)
        lost = lesser(cost, total(parts)).named(f"Not earned in {self._hour}", "$", SOURCE)
        least = output_to_hold(schedule.day, max(under)).value or 0
        minutes = rounded(sum(under.values(), Decimal(0)) * HOUR_MINUTES, 0)
        self._reasons.append(
            f"Minimum load cost lost for {minutes} min: metered under {mw(least)} (11.8.2.1.2)."
        )
        return cost - lost, lost
