"""This module finds the scheduled energy that a derate or an outage took away.

That is derate energy: what lies under the day-ahead schedule, and above the higher of the derated
PMax and the real-time dispatch (Tariff Appendix A, "FMM Derate Energy"). The plant buys it back at
the real-time price, and it is no part of bid cost recovery (Tariff 11.8.4.1.5, 11.8.4.2.1).

A `state` is the index of a stage, or None for off, and a `position` is the index of an hour in the
day.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from core.costs.amount import ZERO_AMOUNT, Amount
from core.model.trade_day import HOUR
from core.model.wording import mw_text
from core.planning.schedule import Schedule

_ZERO = Decimal(0)
_BUY_BACK_SOURCE = "Our reading of Tariff Appendix A, FMM Derate Energy"


class HourPart(NamedTuple):
    """This gives the MW through the part of an hour that has one derated PMax.

    An hour in which no derate cuts into the schedule is all one part.
    """

    slices: Sequence[int]  # These are indexes into the hour's slices, at any level.
    seconds: int
    scheduled: Decimal  # This is the day-ahead schedule, less what the derate took.
    dispatched: Decimal
    undelivered: Decimal  # The meter shows that this much of the dispatch was not delivered.
    # The dispatch needs the scheduled configuration, though the hour names another in real time.
    is_in_scheduled_stage: bool = False

    @property
    def share(self) -> Decimal:
        """Return the part's share of the hour."""
        return Decimal(self.seconds) / HOUR.seconds


class BuyBack(NamedTuple):
    """This holds an hour's derate energy, and what buying it back does to the plant."""

    mwh: Decimal
    cost: Amount  # This is the energy at the real-time price.
    loss: Amount  # This is the cost, less what the day-ahead market paid for the same energy.


NO_BUY_BACK = BuyBack(_ZERO, ZERO_AMOUNT, ZERO_AMOUNT)


def hour_parts(schedule: Schedule, position: int) -> list[HourPart]:
    """Return the parts of an hour, with the schedule that each has left and what became of it.

    The dispatch and the meter are means over the hour. It is our reading that they were as level
    as the derates allow. With no dispatch entered, the plant gave what the derates left.
    """
    plan_hour = schedule.hours[position]
    scheduled = schedule.planned_mw(position)
    dispatched = plan_hour.real_time_mw
    metered = None if plan_hour.mean_metered is None else max(plan_hour.mean_metered, _ZERO)
    hour_slices = schedule.day.limits[None][position].slices
    output = scheduled if dispatched is None else dispatched
    undelivered = _ZERO if metered is None else max(_ZERO, output - metered)
    whole_hour = HourPart(range(len(hour_slices)), HOUR.seconds, scheduled, output, undelivered)
    if not schedule.day.outages or not scheduled:
        return [whole_hour]
    slices_by_ceiling = _slices_by_ceiling(schedule, position)
    if min(slices_by_ceiling) == scheduled:
        return [whole_hour]

    seconds = [
        sum(hour_slices[index].seconds for index in indexes)
        for indexes in slices_by_ceiling.values()
    ]
    # Whatever the cards say, the energy that the plant did give was not taken away.
    given = min((mw for mw in (dispatched, metered) if mw is not None), default=_ZERO)
    left = _raised_to_mean(list(slices_by_ceiling), seconds, min(given, scheduled))
    if all(mw >= scheduled for mw in left):
        return [whole_hour]

    outputs = left if dispatched is None else _lowered_to_mean(left, seconds, dispatched)
    delivered = outputs if metered is None else _lowered_to_mean(outputs, seconds, metered)
    return [
        HourPart(
            indexes,
            seconds[part],
            left[part],
            outputs[part],
            outputs[part] - delivered[part],
            _needs_scheduled_stage(schedule, position, indexes, outputs[part]),
        )
        for part, indexes in enumerate(slices_by_ceiling.values())
    ]


def buy_back(schedule: Schedule, position: int, parts: Sequence[HourPart]) -> BuyBack:
    """Return the derate energy of an hour with these parts, and what it costs to buy back."""
    scheduled = schedule.planned_mw(position)
    mw_seconds = sum(((scheduled - part.scheduled) * part.seconds for part in parts), _ZERO)
    if not mw_seconds:
        return NO_BUY_BACK
    hour = schedule.day.hours[position]
    mwh = mw_seconds / HOUR.seconds
    energy = Amount(mwh, f"Derate energy in {hour}", "MWh")
    cost = energy * schedule.real_time_lmp(position)
    cost = cost.named(f"Real-time buy-back in {hour}", "$", _BUY_BACK_SOURCE)
    loss = cost - energy * schedule.lmp(position)
    return BuyBack(mwh, cost, loss.named(f"Loss on the buy-back in {hour}", "$"))


def lacks_real_time_config(schedule: Schedule, position: int, parts: Sequence[HourPart]) -> bool:
    """Return whether the plant ran while its configuration was out, and no other was entered."""
    state = schedule.real_time_states[position]
    if state is None or schedule.hours[position].real_time_config:
        return False
    if all(limits.available for limits in schedule.limits(state, position).slices):
        return False
    levels = [schedule.limits(other, position) for other in range(len(schedule.operation.stages))]
    for part in parts:
        for index in part.slices:
            available = [level.slices[index] for level in levels if level.slices[index].available]
            could_run = any((limits.pmin or _ZERO) <= part.dispatched for limits in available)
            if part.dispatched and could_run and not levels[state].slices[index].available:
                return True
    return False


def stand_in_advice(schedule: Schedule, position: int, parts: Sequence[HourPart]) -> str:
    """Return what another configuration could give while the scheduled one is out.

    This is "" if none could run, or if what was entered already says how the plant ran.
    """
    state = schedule.states[position]
    hour = schedule.hours[position]
    if state is None or not schedule.day.resource.msg:
        return ""
    is_entered = hour.has_real_time or hour.mean_metered is not None
    if is_entered and not lacks_real_time_config(schedule, position, parts):
        return ""
    limits = schedule.limits(state, position)
    out_slices = [index for index, part in enumerate(limits.slices) if not part.available]
    pmax_by_state = {
        other: max(_net_pmax(schedule, other, position, index) for index in out_slices)
        for other in range(len(schedule.operation.stages))
        if out_slices
    }
    if not any(pmax_by_state.values()):
        return ""
    best = max(pmax_by_state, key=lambda other: pmax_by_state[other])
    name = schedule.operation.state_name
    extent = " for part of the hour" if limits.available else ""
    return (
        f"The scheduled {name(state)} is out{extent}, but {name(best)} could still give "
        f"{mw_text(pmax_by_state[best])}. If it ran, enter it as the real-time configuration, with "
        "the hour's mean output."
    )


def _slices_by_ceiling(schedule: Schedule, position: int) -> dict[Decimal, list[int]]:
    """Return the indexes of an hour's slices, by how much of the schedule the cards leave.

    It is our reading that an MSG's derated PMax is that of the configuration scheduled, or of the
    one that it ran in if that is higher.
    """
    scheduled = schedule.planned_mw(position)
    state = schedule.states[position]
    real_time_state = schedule.real_time_states[position]
    slices_by_ceiling: dict[Decimal, list[int]] = {}
    for index in range(len(schedule.day.limits[None][position].slices)):
        ceiling = scheduled
        if state is not None:
            pmax = _net_pmax(schedule, state, position, index)
            if pmax < (schedule.operation.stages[state].pmax or _ZERO):
                if real_time_state is not None:
                    pmax = max(pmax, _net_pmax(schedule, real_time_state, position, index))
                ceiling = min(scheduled, pmax)
        slices_by_ceiling.setdefault(ceiling, []).append(index)
    return slices_by_ceiling


def _net_pmax(schedule: Schedule, state: int, position: int, index: int) -> Decimal:
    """Return a stage's PMax in one slice of an hour, which is 0 if the cards leave it no range."""
    limits = schedule.limits(state, position).slices[index]
    pmax = limits.pmax or _ZERO
    return pmax if pmax >= (limits.pmin or _ZERO) else _ZERO


def _needs_scheduled_stage(
    schedule: Schedule, position: int, indexes: Sequence[int], output: Decimal
) -> bool:
    """Return whether, in these slices, the scheduled stage can give an output and no other."""
    state = schedule.states[position]
    real_time_state = schedule.real_time_states[position]
    if state is None or real_time_state is None:
        return False
    return all(
        _net_pmax(schedule, real_time_state, position, index)
        < output
        <= _net_pmax(schedule, state, position, index)
        for index in indexes
    )


def _lowered_to_mean(
    outputs: Sequence[Decimal], seconds: Sequence[int], mean: Decimal
) -> list[Decimal]:
    """Return the outputs with the highest cut to one level, so that their mean is at most this."""
    mw_seconds_left = mean * sum(seconds)
    seconds_left = sum(seconds)
    for output, duration in sorted(zip(outputs, seconds, strict=True)):
        if output * seconds_left > mw_seconds_left:
            level = mw_seconds_left / seconds_left
            return [min(mw, level) for mw in outputs]
        mw_seconds_left -= output * duration
        seconds_left -= duration
    return list(outputs)


def _raised_to_mean(
    outputs: Sequence[Decimal], seconds: Sequence[int], mean: Decimal
) -> list[Decimal]:
    """Return the outputs with the lowest raised to one level, so that their mean reaches this."""
    return [-mw for mw in _lowered_to_mean([-mw for mw in outputs], seconds, -mean)]
