"""What a plan uses of the limits on starts, run-hours and MWh."""

from decimal import Decimal

from core.model.use_limits import RUN_HOURS, STARTS, UseLimit
from core.planning.schedule import Schedule


def remaining_uses(schedule: Schedule) -> list[tuple[UseLimit, Decimal]]:
    """As the day begins."""
    limits, day = schedule.use_limits, schedule.day.day
    found = [(each, limits.remaining(each, day)) for each in limits.limits] if limits else []
    return [(limit, max(left, Decimal(0))) for limit, left in found if left is not None]


def used_by_hour(schedule: Schedule, use: str) -> list[Decimal]:
    positions = range(len(schedule.hours))
    if use == STARTS:
        moves = (m for m in schedule.moves() if schedule.operation.uses_a_start(m.source, m.target))
        starts = {move.position for move in moves}
        return [Decimal(n in starts) for n in positions]
    if use == RUN_HOURS:
        return [Decimal(state is not None) for state in schedule.states]
    return [*map(schedule.mw, positions)]
