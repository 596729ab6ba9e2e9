"""This module finds how much a plan uses of the limits on starts, run-hours and MWh."""

from decimal import Decimal

from core.model.use_limits import RUN_HOURS, STARTS, UseLimit
from core.planning.schedule import Schedule


def remaining_uses(schedule: Schedule) -> list[tuple[UseLimit, Decimal]]:
    """Return each complete use limit with what is left of it, at least 0, as the day begins."""
    use_limits = schedule.use_limits
    if use_limits is None:
        return []
    remaining_by_limit = []
    for limit in use_limits.limits:
        remaining = use_limits.remaining(limit, schedule.day.day)
        if remaining is not None:
            remaining_by_limit.append((limit, max(remaining, Decimal(0))))
    return remaining_by_limit


def used_by_hour(schedule: Schedule, use: str) -> list[Decimal]:
    """Return the starts, run-hours or MWh, as `use` says, that the plan uses in each hour."""
    positions = range(len(schedule.hours))
    if use == STARTS:
        starts_by_position = {
            move.position: schedule.operation.starts_used(move.source, move.target)
            for move in schedule.moves()
        }
        return [Decimal(starts_by_position.get(position, 0)) for position in positions]
    if use == RUN_HOURS:
        return [Decimal(0 if state is None else 1) for state in schedule.states]
    return [schedule.planned_mw(position) for position in positions]
