"""This module costs the time in which the cards have a scheduled stage out.

A `state` is the index of a stage, and a `position` is the index of an hour in the day.
"""

from collections import Counter
from decimal import Decimal

from core.costs.amount import ZERO_AMOUNT, Amount, greater, total
from core.costs.rerate import cost_at_pmin
from core.model.plan import DAY_AHEAD
from core.model.trade_day import HOUR
from core.planning.periods import HourCommitment
from core.planning.schedule import Schedule

_AS_SCHEDULED = "Time that the plant is out is costed as scheduled. The buy-back is not included."


def min_load_cost_as_scheduled(schedule: Schedule, state: int, position: int) -> Amount:
    """Return a stage's minimum load cost for the whole of an hour, even if it is out."""
    slices = schedule.limits(state, position).slices
    if all(limits.available for limits in slices):
        return schedule.min_load_cost(state, position)
    seconds_by_pmin = Counter[Decimal]()
    for index, limits in enumerate(slices):
        seconds_by_pmin[_pmin(schedule, state, position, index)] += limits.seconds
    costs = (
        _hourly_cost(schedule, state, position, pmin) * (Decimal(seconds) / HOUR.seconds)
        for pmin, seconds in seconds_by_pmin.items()
    )
    return total(costs).with_caveat(_AS_SCHEDULED)


def min_load_lost_to_outage(
    schedule: Schedule, position: int, commitment: HourCommitment
) -> Amount:
    """Return the minimum load cost that would have counted while the scheduled stage was out.

    That leaves out the cost of a self-commitment, and of a stage that ran in its place.
    """
    scheduled = schedule.states[position]
    own = commitment.self_commitment
    if scheduled is None or (own and own.state == scheduled):
        return ZERO_AMOUNT

    def cost_of(state: int, index: int, market: str = DAY_AHEAD) -> Amount:
        pmin = _pmin(schedule, state, position, index)
        return _hourly_cost(schedule, state, position, pmin, market)

    running = commitment.state
    losses = []
    for index, limits in enumerate(schedule.limits(scheduled, position).slices):
        if limits.available:
            continue
        kept = cost_of(own.state, index) if own else None
        if running is not None and schedule.limits(running, position).slices[index].available:
            earned = cost_of(running, index, commitment.market)
            kept = earned if kept is None else greater(kept, earned)
        loss = cost_of(scheduled, index)
        if kept is not None:
            loss = greater(0, loss - kept)
        label = f"Share of {schedule.day.hours[position]} that it is out"
        losses.append(loss * Amount(Decimal(limits.seconds) / HOUR.seconds, label))
    return total(losses)


def _pmin(schedule: Schedule, state: int, position: int, index: int) -> Decimal:
    """Return a stage's PMin in one slice, or its registered one if it could never run at that."""
    stage = schedule.operation.stages[state]
    pmin = schedule.limits(state, position).slices[index].pmin
    if pmin is None or pmin > (stage.pmax or 0):
        return stage.pmin or Decimal(0)
    return pmin


def _hourly_cost(
    schedule: Schedule, state: int, position: int, pmin: Decimal, market: str = DAY_AHEAD
) -> Amount:
    stage = schedule.operation.stages[state]
    if stage.pmin is None or stage.pmax is None:
        return Amount(None, f"Registered PMin and PMax of {stage.label}")
    hour = schedule.day.hours[position]
    return cost_at_pmin(schedule.day.in_market(market), stage.config_id, pmin, hour).hourly.total
