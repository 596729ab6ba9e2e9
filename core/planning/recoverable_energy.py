"""This module finds the energy in an hour that counts in bid cost recovery (Tariff 11.8.2, 11.8.4).

The energy counts both as a cost, at the bid, and as revenue, at the LMP. What a derate took away
counts as neither. A `position` is the index of an hour in the day.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from core.costs.amount import ZERO_AMOUNT, Amount, total
from core.model.plan import DAY_AHEAD, REAL_TIME
from core.model.trade_day import Hour
from core.model.wording import mw_text, rounded
from core.planning.derates import HourPart, lacks_real_time_config
from core.planning.operation import MINUTES_PER_HOUR, State
from core.planning.periods import HourCommitment, SelfCommitment
from core.planning.schedule import Schedule

_ZERO = Decimal(0)


class RecoverableEnergy(NamedTuple):
    """This holds an hour's energy cost and revenue that count, with notes on what was left out."""

    cost: Amount
    revenue: Amount
    notes: list[str]


class _CountedOutput(NamedTuple):
    """These are the outputs, in MW, between which an hour's energy counts."""

    floor: Decimal  # Output up to here is self-committed, and does not count.
    day_ahead: Decimal  # This much of the day-ahead schedule was delivered.
    # The real-time change that counts runs between these two. It is a fall if `to` is the lower.
    real_time_from: Decimal
    real_time_to: Decimal
    notes: list[str]


def recoverable_energy(
    schedule: Schedule, position: int, commitment: HourCommitment, parts: Sequence[HourPart]
) -> RecoverableEnergy:
    """Return the cost and revenue of the energy that counts in an hour with these parts.

    Both are missing if the state changed in real time, and the new one was not entered in full.
    """
    hour = schedule.day.hours[position]
    if lacks_real_time_output(schedule, position, commitment.state):
        missing = Amount(None, f"Real-time output in {hour}", "MW")
        return RecoverableEnergy(missing, missing, [])
    if lacks_real_time_config(schedule, position, parts):
        missing = Amount(None, f"Real-time configuration in {hour}")
        return RecoverableEnergy(missing, missing, [])

    costs = []
    revenues = []
    notes = []
    for part in parts:
        output = _counted_output(schedule, position, commitment, part)
        notes += output.notes
        revenues.append(_for_share(_energy_revenue(schedule, position, output), part, hour))
        state = schedule.states[position] if part.is_in_scheduled_stage else commitment.state
        if state is not None:
            cost = _energy_cost(schedule, state, position, output, part)
            costs.append(_for_share(cost, part, hour))
    return RecoverableEnergy(total(costs), total(revenues), notes)


def lacks_real_time_output(schedule: Schedule, position: int, state: State) -> bool:
    """Return whether the plant ran in this state instead of the scheduled one, at an unknown MW."""
    plan_hour = schedule.hours[position]
    if not plan_hour.has_real_time or plan_hour.real_time_mw is not None:
        return False
    return state != schedule.states[position] and not schedule.is_lost_to_outage(position)


def _for_share(hourly: Amount, part: HourPart, hour: Hour) -> Amount:
    """Return what an amount per hour comes to over one part of the hour."""
    if part.share == 1 or hourly is ZERO_AMOUNT:
        return hourly
    label = f"Share of {hour} with {mw_text(rounded(part.scheduled))} of the schedule left"
    return hourly * Amount(part.share, label)


def _energy_revenue(schedule: Schedule, position: int, output: _CountedOutput) -> Amount:
    """Return the day-ahead output at the day-ahead LMP, plus the real-time change at its LMP."""
    hour = schedule.day.hours[position]
    revenues = []
    if schedule.states[position] is not None and output.day_ahead > output.floor:
        label = "Output above the self-commitment" if output.floor else "Day-ahead output"
        day_ahead = Amount(output.day_ahead - output.floor, f"{label} in {hour}", "MW")
        revenues.append(day_ahead * schedule.lmp(position))
    if output.real_time_to != output.real_time_from:
        change_mw = output.real_time_to - output.real_time_from
        change = Amount(change_mw, f"Real-time change in {hour}", "MW")
        revenues.append(change * schedule.real_time_lmp(position))
    return total(revenues)


def _energy_cost(
    schedule: Schedule, state: int, position: int, output: _CountedOutput, part: HourPart
) -> Amount:
    """Return the day-ahead output at the day-ahead bid, plus the real-time change at its bid.

    If the stage at index `state` is not the one scheduled day-ahead, all of the output is at its
    real-time bid.
    """

    def cost_between(market: str, low: Decimal, high: Decimal) -> Amount:
        bid = schedule.energy_bid(state, position, market)
        return schedule.cost_between(bid, state, position, low, high, part.slices)

    start = output.real_time_from
    end = output.real_time_to
    if state != schedule.states[position]:
        return cost_between(REAL_TIME, output.floor, end)
    cost = cost_between(DAY_AHEAD, output.floor, output.day_ahead)
    if end > start:
        return cost + cost_between(REAL_TIME, start, end)
    if end < start:
        return cost - cost_between(REAL_TIME, end, start)
    return cost


def _self_committed_mw(
    schedule: Schedule, position: int, self_commitment: SelfCommitment | None
) -> Decimal:
    """Return the greater of a self-commitment's PMin and its self-schedule, or 0 with none.

    Only output above this counts (Tariff 11.8.2.2).
    """
    if self_commitment is None:
        return _ZERO
    return max(self_commitment.mw, schedule.limits(self_commitment.state, position).mean_pmin)


def _counted_output(
    schedule: Schedule, position: int, commitment: HourCommitment, part: HourPart
) -> _CountedOutput:
    """Return the day-ahead output and the real-time change that were delivered and count.

    What the meter shows was not delivered comes off a real-time rise first, and then off the
    day-ahead schedule.
    """
    change = part.dispatched - part.scheduled
    undelivered_rise = min(part.undelivered, max(change, _ZERO))
    day_ahead = max(_ZERO, part.scheduled - part.undelivered + undelivered_rise)
    if schedule.real_time_states[position] == commitment.state:
        real_time = day_ahead + change - undelivered_rise
    else:
        real_time = day_ahead

    floor = _self_committed_mw(schedule, position, commitment.self_commitment)
    if real_time <= day_ahead:
        # A fall counts only as far down as the self-commitment.
        fall_to = max(real_time, min(day_ahead, floor))
        return _CountedOutput(floor, day_ahead, day_ahead, fall_to, [])

    # A rise counts only above both markets' self-commitments, and above any derate energy.
    real_time_floor = _self_committed_mw(schedule, position, commitment.real_time_self_commitment)
    rise_from = min(real_time, max(day_ahead, floor, real_time_floor))
    derate_energy = min(real_time - rise_from, _rerate_ramp_energy(schedule, position, commitment))
    notes = []
    if derate_energy:
        notes.append(
            f"{mw_text(rounded(derate_energy))} ramped to or from a re-rated PMin, which is derate "
            "energy and not recovered (11.8.4.1.5)."
        )
    return _CountedOutput(floor, day_ahead, rise_from + derate_energy, real_time, notes)


def _rerate_ramp_energy(schedule: Schedule, position: int, commitment: HourCommitment) -> Decimal:
    """Return the MWh spent in this hour ramping to or from a raised PMin in the next or last.

    That is the triangle under a ramp at the best rate.
    """
    state = commitment.state
    if state is None or state != schedule.states[position]:
        return _ZERO
    states = schedule.real_time_states
    adjoining_slices = []
    if position > 0 and states[position - 1] == state:
        adjoining_slices.append(schedule.limits(state, position - 1).slices[-1])
    if position + 1 < len(states) and states[position + 1] == state:
        adjoining_slices.append(schedule.limits(state, position + 1).slices[0])

    base_mw = max(schedule.planned_mw(position), schedule.limits(state, position).pmin or _ZERO)
    derate = schedule.ramp_derate(state, position)
    minutes_to_base = schedule.operation.ramp_minutes(state, base_mw, derate)
    energy = _ZERO
    for adjoining in adjoining_slices:
        raised_pmin = adjoining.pmin or _ZERO
        minutes = schedule.operation.ramp_minutes(state, raised_pmin, derate) - minutes_to_base
        rise_mw = max(_ZERO, raised_pmin - base_mw)
        energy += rise_mw * min(minutes, MINUTES_PER_HOUR) / MINUTES_PER_HOUR / 2
    return max(energy, _ZERO)
