"""This module estimates what a day-ahead plan costs the plant, and what it earns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from core.costs.amount import ZERO_AMOUNT, Amount, greater, total
from core.planning.recovery import COST_PARTS, PART_LABELS, Recovery, estimate_recovery
from core.planning.schedule import Schedule, StateChange
from core.planning.time_out import min_load_cost_as_scheduled

_LABELS = PART_LABELS | {"cost": "Cost", "unrecovered_min_load": "Unrecovered minimum load cost"}


class HourEarnings(NamedTuple):
    """This holds the costs and the revenue, in dollars, of one hour in which the plant runs."""

    start_up: Amount
    transition: Amount
    min_load: Amount
    energy: Amount
    revenue: Amount
    cost: Amount  # This is the sum of the four costs.
    unrecovered_min_load: Amount  # This much minimum load cost is not paid by PMin at the LMP.


@dataclass(frozen=True)
class EarningsEstimate:
    """An estimate gives a plan's hourly costs and revenue, its profit and its bid cost recovery."""

    schedule: Schedule
    hours: Sequence[HourEarnings | None]  # An hour is None if the plant is off.

    def day_total(self, name: str) -> Amount:
        """Return the day's total of the hourly amount with this field name."""
        day_total = total(getattr(hour, name) for hour in self.hours if hour)
        return day_total.named(f"{_LABELS[name]} of the day", "$")

    @cached_property
    def profit(self) -> Amount:
        """Return the day's revenue less its cost, before any bid cost recovery."""
        return (self.day_total("revenue") - self.day_total("cost")).named("Revenue less cost", "$")

    @cached_property
    def recovery_details(self) -> Recovery:
        """Return the costs and revenue that count in bid cost recovery, hour by hour."""
        return estimate_recovery(self.schedule)

    @property
    def recovery_amount(self) -> Amount:
        """Return the day's estimated bid cost recovery, in dollars."""
        return self.recovery_details.amount


def estimate_earnings(schedule: Schedule) -> EarningsEstimate:
    """Return the costs and revenue of running as the plan says."""
    move_by_position = {move.position: move for move in schedule.moves()}
    hours = [
        _estimate_hour(schedule, position, move_by_position.get(position))
        for position in range(len(schedule.hours))
    ]
    return EarningsEstimate(schedule, hours)


def without_rerates(schedule: Schedule) -> Schedule:
    """Return the same schedule with every PMin re-rate taken off its cards, for comparison."""
    cards = []
    for card in schedule.day.cards:
        days_segments = card.segments_on(schedule.day.day)
        segments = tuple(replace(segment, pmin=None) for segment in days_segments)
        cards.append(replace(card, segments=segments))
    return replace(schedule, day=replace(schedule.day, cards=tuple(cards)))


def _estimate_hour(
    schedule: Schedule, position: int, move: StateChange | None
) -> HourEarnings | None:
    """Return the costs and revenue of the hour at this index, or None if the plant is off.

    `move` is the start or transition that leads into the hour, if there is one.
    """
    state = schedule.states[position]
    if state is None:
        return None
    hour = schedule.day.hours[position]
    lmp = schedule.lmp(position)
    amounts = {
        "min_load": min_load_cost_as_scheduled(schedule, state, position),
        "energy": schedule.energy_cost(state, position, schedule.planned_mw(position)),
        "revenue": Amount(schedule.hours[position].mw, f"Output in {hour}", "MW") * lmp,
    }
    if move:
        move_part = "start_up" if move.source is None else "transition"
        amounts[move_part] = schedule.move_cost_in_use(move, state)
    parts = dict.fromkeys(PART_LABELS, ZERO_AMOUNT)
    for name, amount in amounts.items():
        parts[name] = amount.named(f"{PART_LABELS[name]} in {hour}", "$")

    cost = total(parts[name] for name in COST_PARTS)
    pmin = Amount(schedule.limits(state, position).mean_pmin, f"PMin in {hour}", "MW")
    unrecovered = greater(0, parts["min_load"] - pmin * lmp)
    return HourEarnings(
        **parts,
        cost=cost.named(f"Cost in {hour}", "$"),
        unrecovered_min_load=unrecovered.named(
            f"Unrecovered minimum load cost in {hour}", "$", "Our reading"
        ),
    )
