"""The energy of an hour that counts in recovery, as cost and as revenue (Tariff 11.8.2, 11.8.4)."""

from decimal import Decimal
from typing import NamedTuple

from core.costs.amount import NOTHING, Amount, total
from core.model.plan import REAL_TIME
from core.model.wording import mw, rounded
from core.planning.operation import HOUR_MINUTES
from core.planning.periods import Committed, SelfCommitment
from core.planning.schedule import Schedule

_ZERO = Decimal(0)


class Energy(NamedTuple):
    cost: Amount
    revenue: Amount
    notes: list[str]


def recoverable_energy(schedule: Schedule, position: int, committed: Committed) -> Energy:
    hour, planned = schedule.day.hours[position], schedule.hours[position]
    ahead, state = schedule.states[position], committed.state
    if planned.has_real_time and planned.real_time_mw is None and state != ahead:
        missing = Amount(None, f"Real-time output in {hour}", "MW")
        return Energy(missing, missing, [])
    floor = _floor(schedule, position, committed.own)
    scheduled, low, high, notes = _delivered(schedule, position, committed)
    revenue = []
    if ahead is not None and scheduled > floor:
        label = "Output above the self-commitment" if floor else "Day-ahead output"
        revenue.append(
            Amount(scheduled - floor, f"{label} in {hour}", "MW") * schedule.lmp(position)
        )
    if high != low:
        change = Amount(high - low, f"Real-time change in {hour}", "MW")
        revenue.append(change * schedule.real_time_lmp(position))
    if state is None:
        return Energy(NOTHING, total(revenue), notes)
    later = schedule.energy_bid(state, position, REAL_TIME)
    if state != ahead:
        return Energy(schedule.area(later, state, position, floor, high), total(revenue), notes)
    cost = schedule.area(schedule.energy_bid(state, position), state, position, floor, scheduled)
    if high != low:
        moved = schedule.area(later, state, position, min(low, high), max(low, high))
        cost = cost + moved if high > low else cost - moved
    return Energy(cost, total(revenue), notes)


def _floor(schedule: Schedule, position: int, own: SelfCommitment | None) -> Decimal:
    """In a self-commitment, only what is above PMin and the self-schedule counts (11.8.2.2)."""
    return max(own.mw, schedule.limits(own.state, position).mean_pmin) if own else _ZERO


def _delivered(
    schedule: Schedule, position: int, committed: Committed
) -> tuple[Decimal, Decimal, Decimal, list[str]]:
    """Of the day-ahead schedule; and the real-time change that counts, from and to."""
    planned, scheduled, notes = schedule.hours[position], schedule.mw(position), list[str]()
    is_settled = schedule.real_time_states[position] == committed.state
    dispatched = scheduled if planned.real_time_mw is None else planned.real_time_mw
    metered = planned.mean_metered
    short = _ZERO if metered is None else max(_ZERO, dispatched - max(metered, _ZERO))
    change = dispatched - scheduled
    undelivered_rise = min(short, max(change, _ZERO))
    low = scheduled = max(_ZERO, scheduled - short + undelivered_rise)
    high = low + change - undelivered_rise if is_settled else low
    floor = _floor(schedule, position, committed.own)
    if high <= low:
        return scheduled, low, max(high, min(low, floor)), notes
    low = min(high, max(low, floor, _floor(schedule, position, committed.real_time_own)))
    if ramping := min(high - low, _derate_energy(schedule, position, committed)):
        notes.append(
            f"{mw(rounded(ramping))} ramped to or from a re-rated PMin, which is derate energy and "
            "not recovered (11.8.4.1.5)."
        )
    return scheduled, low + ramping, high, notes


def _derate_energy(schedule: Schedule, position: int, committed: Committed) -> Decimal:
    """In MWh: the triangle under a ramp at the best rate, in the hour next to a raised PMin."""
    state, states, found = committed.state, schedule.real_time_states, _ZERO
    if state is None or state != schedule.states[position]:
        return found
    foot = max(schedule.mw(position), schedule.limits(state, position).pmin or _ZERO)
    for other, edge in ((position - 1, -1), (position + 1, 0)):
        if 0 <= other < len(states) and states[other] == state:
            top = schedule.limits(state, other).slices[edge].pmin or _ZERO
            derate = schedule.derate(state, position)
            since, until = (schedule.operation.ramp_minutes(state, e, derate) for e in (foot, top))
            found += max(_ZERO, top - foot) * min(until - since, HOUR_MINUTES) / HOUR_MINUTES / 2
    return max(found, _ZERO)
