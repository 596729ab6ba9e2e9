"""An estimate of a plan's costs, revenue and bid cost recovery (Tariff 11.8)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from core.costs.amount import Amount, greater, total
from core.planning.schedule import Move, Schedule

_NOTHING = Amount(Decimal(0))
PARTS = {
    "start_up": "Start-up cost",
    "transition": "Transition cost",
    "min_load": "Minimum load cost",
    "energy": "Energy bid cost",
    "revenue": "Revenue",
}


@dataclass(frozen=True, slots=True)
class HourResult:
    start_up: Amount
    transition: Amount
    min_load: Amount
    energy: Amount
    revenue: Amount
    cost: Amount
    unrecovered_min_load: Amount
    is_committed: bool  # by CAISO; a self-scheduled hour is neither a cost nor an offset


@dataclass(frozen=True)
class Estimate:
    hours: Sequence[HourResult | None]  # None where the plant is off

    def summed(self, name: str, *, committed_only: bool = False) -> Amount:
        counted = (h for h in self.hours if h and (h.is_committed or not committed_only))
        parts = total(part for each in counted if (part := getattr(each, name)).label)
        label = PARTS.get(name, "Cost" if name == "cost" else "Unrecovered minimum load cost")
        return parts.named(
            f"{label} {'of committed hours' if committed_only else 'of the day'}", "$"
        )

    @cached_property
    def profit(self) -> Amount:
        return (self.summed("revenue") - self.summed("cost")).named("Revenue less cost", "$")

    @cached_property
    def committed_profit(self) -> Amount:
        cost, revenue = (self.summed(each, committed_only=True) for each in ("cost", "revenue"))
        return (revenue - cost).named("Revenue less cost of committed hours", "$")

    @cached_property
    def recovery(self) -> Amount:
        cost, revenue = (self.summed(each, committed_only=True) for each in ("cost", "revenue"))
        return greater(0, cost - revenue).named("Estimated bid cost recovery", "$", "Tariff 11.8")


def estimate(schedule: Schedule) -> Estimate:
    moves = {move.position: move for move in schedule.moves()}
    return Estimate([_hour(schedule, n, moves.get(n)) for n in range(len(schedule.hours))])


def without_rerates(schedule: Schedule) -> Schedule:
    cards = tuple(
        replace(card, segments=tuple(replace(each, pmin=None) for each in card.segments))
        for card in schedule.day.cards
    )
    return replace(schedule, day=replace(schedule.day, cards=cards))


def _hour(schedule: Schedule, position: int, move: Move | None) -> HourResult | None:
    state, hour = schedule.states[position], schedule.day.hours[position]
    if state is None:
        return None
    parts = dict.fromkeys(PARTS, _NOTHING)
    if move:
        cost = schedule.move_cost(move.source, state, move.minutes)
        unregistered = Amount(None, f"A registered transition for {hour}")
        parts["start_up" if move.source is None else "transition"] = (
            cost.in_use if cost else unregistered
        )
    output = Amount(schedule.hours[position].mw, f"Output in {hour}", "MW")
    lmp = schedule.lmp(position)
    parts["min_load"] = schedule.min_load_cost(state, position)
    parts["energy"] = schedule.energy_cost(state, position, schedule.mw(position))
    parts["revenue"] = output * lmp
    parts = {
        name: each if each is _NOTHING else each.named(f"{PARTS[name]} in {hour}", "$")
        for name, each in parts.items()
    }
    costs = total(
        each for name, each in parts.items() if name != "revenue" and each is not _NOTHING
    )
    pmin = Amount(schedule.limits(state, position).mean_pmin, f"PMin in {hour}", "MW")
    unrecovered = greater(0, parts["min_load"] - pmin * lmp)
    return HourResult(
        **parts,
        cost=costs.named(f"Cost in {hour}", "$"),
        unrecovered_min_load=unrecovered.named(
            f"Unrecovered minimum load cost in {hour}", "$", "Tariff 40.6B.4"
        ),
        is_committed=not schedule.hours[position].self_scheduled,
    )
