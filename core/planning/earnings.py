"""What a day-ahead plan costs the plant, and earns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from core.costs.amount import NOTHING, Amount, greater, total
from core.planning.recovery import COSTS, PARTS, Recovery, recovery
from core.planning.schedule import Move, Schedule

_LABELS = PARTS | {"cost": "Cost", "unrecovered_min_load": "Unrecovered minimum load cost"}


class HourResult(NamedTuple):
    start_up: Amount
    transition: Amount
    min_load: Amount
    energy: Amount
    revenue: Amount
    cost: Amount
    unrecovered_min_load: Amount


@dataclass(frozen=True)
class Estimate:
    schedule: Schedule
    hours: Sequence[HourResult | None]  # None where the plant is off

    def summed(self, name: str) -> Amount:
        parts = total(getattr(each, name) for each in self.hours if each)
        return parts.named(f"{_LABELS[name]} of the day", "$")

    @cached_property
    def profit(self) -> Amount:
        return (self.summed("revenue") - self.summed("cost")).named("Revenue less cost", "$")

    @cached_property
    def claims(self) -> Recovery:
        return recovery(self.schedule)

    @property
    def recovery(self) -> Amount:
        return self.claims.amount


def estimate(schedule: Schedule) -> Estimate:
    moves = {move.position: move for move in schedule.moves()}
    hours = [_hour(schedule, n, moves.get(n)) for n in range(len(schedule.hours))]
    return Estimate(schedule, hours)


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
    lmp = schedule.lmp(position)
    given = {
        "min_load": schedule.min_load_cost(state, position),
        "energy": schedule.energy_cost(state, position, schedule.mw(position)),
        "revenue": Amount(schedule.hours[position].mw, f"Output in {hour}", "MW") * lmp,
    }
    if move:
        given["start_up" if move.source is None else "transition"] = schedule.move_amount(
            move, state
        )
    parts = dict.fromkeys(PARTS, NOTHING)
    parts |= {name: each.named(f"{PARTS[name]} in {hour}", "$") for name, each in given.items()}
    pmin = Amount(schedule.limits(state, position).mean_pmin, f"PMin in {hour}", "MW")
    unrecovered = greater(0, parts["min_load"] - pmin * lmp)
    return HourResult(
        **parts,
        cost=total(parts[name] for name in COSTS).named(f"Cost in {hour}", "$"),
        unrecovered_min_load=unrecovered.named(
            f"Unrecovered minimum load cost in {hour}", "$", "Our reading"
        ),
    )
