"""This module finds who committed the plant in each hour (Tariff 11.8.1).

That decides which costs can be recovered: those of a CAISO commitment can be, and those of a
self-commitment cannot. A `state` is the index of a stage, or None for off, and a `position` is the
index of an hour in the day.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from core.model.plan import DAY_AHEAD, REAL_TIME
from core.planning.operation import State, whole_hours
from core.planning.schedule import Schedule


@dataclass(frozen=True, slots=True)
class SelfCommitment:
    """A self-commitment is an hour in which the plant runs in a stage by its own choice."""

    state: int
    mw: Decimal  # This is what is self-scheduled, or 0 in an hour that the period was extended to.
    why: str


class HourCommitment(NamedTuple):
    """This says which market committed the plant in an hour, and to which state."""

    market: str  # This market's commitment costs apply.
    state: State  # None means that the plant was shut down in real time.
    self_commitment: SelfCommitment | None  # Costs count only above this, if there is one.
    real_time_self_commitment: SelfCommitment | None = None

    @property
    def is_self_committed(self) -> bool:
        """Return whether the plant is in the very stage that it committed itself to."""
        return self.self_commitment is not None and self.self_commitment.state == self.state


_HourlySelfCommitments = list[SelfCommitment | None]


def hourly_commitments(schedule: Schedule) -> list[HourCommitment | None]:
    """Return each hour's commitment, or None for an hour that is off in both markets."""
    day_ahead = _find_self_commitments(schedule, DAY_AHEAD)
    real_time = _find_self_commitments(schedule, REAL_TIME)
    return [
        _commitment_in_hour(schedule, position, day_ahead[position], real_time[position])
        for position in range(len(schedule.hours))
    ]


def _find_self_commitments(schedule: Schedule, market: str) -> _HourlySelfCommitments:
    """Return each hour's self-commitment in one market, or None where there is none.

    These are the self-schedules, extended to the minimum run time and then joined
    (Tariff 11.8.1.1, 11.8.1.2).
    """
    hours: _HourlySelfCommitments = []
    for position in range(len(schedule.hours)):
        self_schedule = schedule.self_schedule(position, market)
        if self_schedule:
            hours.append(SelfCommitment(self_schedule.state, self_schedule.mw, "self-scheduled"))
        else:
            hours.append(None)
    _extend_to_minimum_run_time(schedule, hours, market)
    _join_within_minimum_down_time(schedule, hours)
    _join_to_fit_daily_starts(schedule, hours)
    return hours


def _commitment_in_hour(
    schedule: Schedule,
    position: int,
    day_ahead_self: SelfCommitment | None,
    real_time_self: SelfCommitment | None,
) -> HourCommitment | None:
    """Return an hour's commitment, given its self-commitment in each market.

    This follows Tariff 11.8.1.3(1) and, for a single-stage resource, 11.8.4.1.2.
    """
    day_ahead_state = schedule.states[position]
    real_time_state = schedule.real_time_states[position]
    if day_ahead_state is None:
        if real_time_state is None:
            return None
        return HourCommitment(REAL_TIME, real_time_state, real_time_self, real_time_self)
    if real_time_self is not None and not schedule.is_lost_to_outage(position):
        return HourCommitment(DAY_AHEAD, day_ahead_state, day_ahead_self, real_time_self)
    if real_time_state != day_ahead_state:
        return HourCommitment(REAL_TIME, real_time_state, day_ahead_self)

    stage = schedule.operation.stages[day_ahead_state]
    real_time_offer = schedule.offer_steps(stage, schedule.day.hours[position], REAL_TIME)
    is_dispatched_on_offer = schedule.hours[position].has_real_time and bool(real_time_offer)
    is_self_committed = day_ahead_self is not None and day_ahead_self.state == day_ahead_state
    if is_self_committed and stage.config_id and is_dispatched_on_offer:
        return HourCommitment(REAL_TIME, day_ahead_state, None)
    return HourCommitment(DAY_AHEAD, day_ahead_state, day_ahead_self)


def _extend_to_minimum_run_time(
    schedule: Schedule, hours: _HourlySelfCommitments, market: str
) -> None:
    """Extend each self-commitment period in `hours`, in place, to its minimum run time.

    A real-time period stops where the day-ahead market has committed the plant anyway.
    """
    why = "within the minimum run time of a self-schedule"
    plant_hours = whole_hours(schedule.day.resource.min_up)
    previous = None
    run_until = 0
    for position, current in enumerate(hours):
        if current is not None:
            stage_hours = whole_hours(schedule.operation.stages[current.state].min_up)
            if previous is None:
                run_until = position + max(stage_hours, plant_hours)
            elif current.state != previous.state:
                run_until = max(run_until, position + stage_hours)
        elif previous is not None and position < run_until:
            is_committed_day_ahead = market == REAL_TIME and schedule.states[position] is not None
            if not is_committed_day_ahead:
                hours[position] = SelfCommitment(previous.state, Decimal(0), why)
        previous = hours[position]


def _join_within_minimum_down_time(schedule: Schedule, hours: _HourlySelfCommitments) -> None:
    """Join, in place, the periods in `hours` that are closer than the minimum down time.

    A stage's own minimum down time counts only if the plant is in it on both sides of the gap.
    """
    why = "between self-schedules closer than the minimum down time"
    for before, after in pairwise(_self_commitment_periods(hours)):
        leaving, entering = _either_side_of_gap(hours, before, after)
        down_hours = whole_hours(schedule.day.resource.min_down)
        if leaving.state == entering.state:
            stage = schedule.operation.stages[leaving.state]
            down_hours = max(down_hours, whole_hours(stage.min_down))
        if after.start - before.stop < down_hours:
            _fill_gap(schedule, hours, before, after, why)


def _join_to_fit_daily_starts(schedule: Schedule, hours: _HourlySelfCommitments) -> None:
    """Join, in place, the closest periods in `hours` until they are within the daily starts."""
    max_starts = schedule.day.resource.max_starts
    if max_starts is None:
        return
    # A period that carries on from the day before needs no start.
    carries_on = hours[0] is not None and schedule.initial.state is not None
    max_periods = max_starts + 1 if carries_on else max_starts
    why = "between self-schedules that would pass the daily starts"
    periods = _self_commitment_periods(hours)
    while len(periods) > max(1, max_periods):
        before, after = min(pairwise(periods), key=lambda pair: pair[1].start - pair[0].stop)
        _fill_gap(schedule, hours, before, after, why)
        periods = _self_commitment_periods(hours)


def _self_commitment_periods(hours: _HourlySelfCommitments) -> list[range]:
    """Return the positions of each unbroken run of self-committed hours."""
    periods = []
    start = 0
    for is_committed, run in groupby(hours, key=lambda commitment: commitment is not None):
        stop = start + len(list(run))
        if is_committed:
            periods.append(range(start, stop))
        start = stop
    return periods


def _either_side_of_gap(
    hours: _HourlySelfCommitments, before: range, after: range
) -> tuple[SelfCommitment, SelfCommitment]:
    """Return the last self-commitment of one period, and the first of the next."""
    leaving = hours[before[-1]]
    entering = hours[after[0]]
    assert leaving is not None
    assert entering is not None
    return leaving, entering


def _fill_gap(
    schedule: Schedule, hours: _HourlySelfCommitments, before: range, after: range, why: str
) -> None:
    """Mark the hours between two periods as self-committed, in place.

    It is our reading that they are in the neighbouring configuration with the lower PMin.
    """
    stages = schedule.operation.stages
    neighbours = _either_side_of_gap(hours, before, after)
    lower = min(neighbours, key=lambda commitment: stages[commitment.state].pmin or 0)
    for position in range(before.stop, after.start):
        hours[position] = replace(lower, mw=Decimal(0), why=why)
