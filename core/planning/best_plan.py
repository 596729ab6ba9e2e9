"""Proposes the most profitable feasible plan for a day."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from core.model.errors import InputError
from core.model.plan import DayPlan, Midnight
from core.planning.commitment import Commitment
from core.planning.schedule import Schedule
from core.planning.uses import remaining_uses

_MOST_SECONDS = 60


def best_plan(schedule: Schedule, watch: Callable[[float], None] = lambda _: None) -> DayPlan:
    """Keeps the state at midnight, the self-scheduled hours, the prices and the offers."""
    if not schedule.node and all(each.lmp is None for each in schedule.hours):
        raise InputError(
            "A best plan needs LMPs. Choose a node (by command, --node), or type them."
        )
    # Left unsaid, the state at midnight would be taken from the proposal's own first hour.
    midnight = schedule.plan.midnight or _as_in_the_first_hour(schedule)
    schedule = replace(schedule, plan=replace(schedule.plan, midnight=midnight))
    model = Commitment([schedule], schedule.before)
    for limit, remaining in remaining_uses(schedule):
        used = (term for t in range(len(schedule.hours)) for term in model.use(limit.use, t))
        model.program.require(used, upper=float(remaining))
    solution = model.program.solve(_MOST_SECONDS, watch)
    if solution is None:
        raise InputError(
            "No feasible plan exists. From its state at midnight, the plant cannot keep to its "
            "minimum times, transitions, ramps, use limits and self-scheduled hours within the "
            "day's cards."
        )
    stages = schedule.operation.stages
    hours = {
        hour.ending: {
            "config": None if state is None else stages[state].config_id,
            "mw": None if state is None else mw,
        }
        for hour, (state, mw) in zip(schedule.day.hours, model.dispatch(solution), strict=True)
    }
    return schedule.plan.with_hours(hours)


def _as_in_the_first_hour(schedule: Schedule) -> Midnight:
    """Off, if the cards say that it cannot have been so."""
    state = schedule.states[0]
    config = None if state is None else schedule.operation.stages[state].config_id
    is_possible = schedule.day.limits[config][0].slices[0].available
    return (
        Midnight(schedule.hours[0].config, schedule.mw(0))
        if is_possible
        else Midnight(None, Decimal(0))
    )
