"""This module plans a run of days one at a time, each from where the day before ended.

No day can be infeasible because of the one before, so long as the days share a registration and
have no cards or self-schedules: the plant can always stay as it was at midnight.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.model.errors import InputError
from core.model.trade_day import DAY, Hour, date_range, hours_of
from core.model.wording import rounded
from core.planning.bands import required_value
from core.planning.commitment import CommitmentModel
from core.planning.midnight import InitialState
from core.planning.operation import MINUTES_PER_HOUR, State
from core.planning.schedule import Schedule

_SECONDS_PER_DAY = 60


@dataclass(frozen=True, slots=True)
class PlanTotals:
    """These are the totals of some days' plans. They can be added and subtracted."""

    revenue: Decimal = Decimal(0)
    cost: Decimal = Decimal(0)
    starts: int = 0  # These are starts from off.
    transitions: int = 0
    run_hours: int = 0
    mwh: Decimal = Decimal(0)

    @property
    def profit(self) -> Decimal:
        return self.revenue - self.cost

    def __add__(self, other: "PlanTotals") -> "PlanTotals":
        names = (field.name for field in fields(self))
        return PlanTotals(*(getattr(self, name) + getattr(other, name) for name in names))

    def __sub__(self, other: "PlanTotals") -> "PlanTotals":
        names = (field.name for field in fields(self))
        return PlanTotals(*(getattr(self, name) - getattr(other, name) for name in names))


class PlannedHour(NamedTuple):
    """This says how the plant runs in one hour, and what that brings in and costs."""

    hour: Hour
    lmp: Decimal
    state: State
    state_name: str  # This is "off", "on" or a configuration's label.
    mw: Decimal
    cost: Decimal  # It includes any start or transition that leads into the hour.

    @property
    def revenue(self) -> Decimal:
        return self.lmp * self.mw


@dataclass(frozen=True)
class PlannedDay:
    """This is one day's best plan, with the states in which it begins and ends."""

    day: date
    initial: InitialState
    hours: Sequence[PlannedHour]
    final: InitialState
    gap: Decimal  # No plan for the day is better by more than this many dollars.

    @cached_property
    def totals(self) -> PlanTotals:
        """Return the day's totals. Money is rounded to the cent here, so longer periods add up."""
        states = [hour.state for hour in self.hours]
        sources = [
            source
            for source, target in zip([self.initial.state, *states], states, strict=False)
            if target is not None and source != target
        ]
        return PlanTotals(
            revenue=rounded(sum((hour.revenue for hour in self.hours), Decimal(0))),
            cost=rounded(sum((hour.cost for hour in self.hours), Decimal(0))),
            starts=sources.count(None),
            transitions=len(sources) - sources.count(None),
            run_hours=len(states) - states.count(None),
            mwh=sum((hour.mw for hour in self.hours), Decimal(0)),
        )


def plan_days(
    schedules: Iterable[Schedule], check_cancelled: Callable[[], None]
) -> Iterator[PlannedDay]:
    """Yield the best plan of each day, with no use limits. The days must be in date order.

    The plant begins off and cold, and is off through any day that is left out between two others.
    `check_cancelled` is called during a long solve, and may raise.
    """
    initial = InitialState(None)
    previous = None
    for schedule in schedules:
        if previous:
            initial = previous.final
            for left_out in date_range(previous.day + DAY, schedule.day.day - DAY):
                initial = initial.after([None] * len(hours_of(left_out)), None)
        previous = _plan_day(schedule, initial, check_cancelled)
        yield previous


def _plan_day(
    schedule: Schedule, initial: InitialState, check_cancelled: Callable[[], None]
) -> PlannedDay:
    """Return a day's most profitable plan from this state at midnight."""
    model = CommitmentModel([schedule], initial)
    solution = model.program.solve(_SECONDS_PER_DAY, lambda _: check_cancelled())
    if solution is None:
        raise InputError(
            f"No feasible plan exists for {schedule.day.day}. From its state at midnight, the "
            "plant cannot keep to its minimum times, transitions and ramps within the day's cards."
        )
    hours = _priced_hours(schedule, initial, model.dispatch(solution))
    final = initial.after([hour.state for hour in hours], hours[-1].mw)
    gap = rounded(Decimal(solution.gap))
    return PlannedDay(schedule.day.day, initial, hours, final, gap)


def _priced_hours(
    schedule: Schedule, initial: InitialState, dispatch: Iterable[tuple[State, Decimal]]
) -> list[PlannedHour]:
    """Return each hour of a solution with its exact cost, which the solver has only as a float."""
    hours = []
    previous, minutes = initial.state, initial.minutes
    for position, (state, output) in enumerate(dispatch):
        cost = Decimal(0)
        if state is not None:
            cost += required_value(schedule.min_load_cost(state, position))
            cost += required_value(schedule.energy_cost(state, position, output))
            if state != previous and (move := schedule.move_cost(previous, state, minutes)):
                cost += required_value(move.in_use)
        minutes = MINUTES_PER_HOUR + (minutes if state == previous else 0)
        previous = state
        lmp = required_value(schedule.lmp(position))
        name = schedule.operation.state_name(state)
        hours.append(PlannedHour(schedule.day.hours[position], lmp, state, name, output, cost))
    return hours
