"""This module proposes the most profitable feasible plan for a day."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from core.model.errors import InputError
from core.model.plan import DayPlan, MidnightState
from core.planning.commitment import CommitmentModel
from core.planning.schedule import Schedule
from core.planning.uses import remaining_uses

_TIME_LIMIT_SECONDS = 60


def best_plan(schedule: Schedule, on_progress: Callable[[float], None] = lambda _: None) -> DayPlan:
    """Return the plan with each hour's configuration and MW chosen for the greatest profit.

    It keeps the state at midnight, the self-scheduled hours, the prices and the offers.
    `on_progress` is given the share of the solver's time that is used, and may raise to cancel.
    """
    if not schedule.node and all(plan_hour.lmp is None for plan_hour in schedule.hours):
        raise InputError(
            "To propose a plan, Stagecard needs LMPs. Choose a node (by command, --node), or "
            "type them."
        )
    if not (schedule.plan.midnight or schedule.plan_carried_from):
        # Left blank, the state at midnight would be taken from the proposal's first hour.
        midnight = _midnight_from_first_hour(schedule)
        schedule = replace(schedule, plan=replace(schedule.plan, midnight=midnight))

    model = CommitmentModel([schedule], schedule.initial)
    for limit, remaining in remaining_uses(schedule):
        use_terms = model.use_terms(limit.use, range(len(schedule.hours)))
        model.program.add_constraint(use_terms, upper=float(remaining))
    solution = model.program.solve(_TIME_LIMIT_SECONDS, on_progress)
    if solution is None:
        raise InputError(
            "No feasible plan exists. From its state at midnight, the plant cannot keep to its "
            "minimum times, transitions, ramps, use limits and self-scheduled hours within the "
            f"day's cards, making no transition in an hour with ancillary services. "
            f"{schedule.initial_explanation}"
        )

    values_by_ending: dict[int, dict[str, Any]] = {}
    for hour, (state, output) in zip(schedule.day.hours, model.dispatch(solution), strict=True):
        if state is None:
            values_by_ending[hour.ending] = {"config": None, "mw": None}
        else:
            config = schedule.operation.stages[state].config_id
            values_by_ending[hour.ending] = {"config": config, "mw": output}
    plan = schedule.plan.with_hours(values_by_ending)
    if not plan.says_how_it_runs:
        # A day off is a plan too, which the next day begins from, so it must not be left blank.
        return plan.with_hours({ending: {"mw": Decimal(0)} for ending in values_by_ending})
    return plan


def _midnight_from_first_hour(schedule: Schedule) -> MidnightState:
    """Return the first hour's planned state, or off if the cards rule that out at midnight."""
    state = schedule.states[0]
    config = None if state is None else schedule.operation.stages[state].config_id
    first_hour_limits = schedule.day.limits[config][0]
    if first_hour_limits.slices[0].available:
        return MidnightState(schedule.hours[0].config, schedule.planned_mw(0))
    return MidnightState(None, Decimal(0))
