"""Who committed the plant in each hour, and so whose costs can be recovered (Tariff 11.8.1)."""

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, pairwise
from math import ceil
from typing import NamedTuple

from core.model.plan import DAY_AHEAD, REAL_TIME
from core.planning.operation import HOUR_MINUTES, State
from core.planning.schedule import Schedule


@dataclass(frozen=True, slots=True)
class SelfCommitment:
    state: int
    mw: Decimal  # self-scheduled; 0 in an hour that the period was extended to
    why: str


class Committed(NamedTuple):
    market: str  # whose commitment costs apply
    state: State  # None where it was shut down in real time
    own: SelfCommitment | None
    real_time_own: SelfCommitment | None = None

    @property
    def is_self_committed(self) -> bool:
        return self.own is not None and self.own.state == self.state


_Hours = list[SelfCommitment | None]


def commitments(schedule: Schedule) -> list[Committed | None]:
    """An entry an hour. None where the plant is off in both markets."""
    ahead = self_commitments(schedule, DAY_AHEAD)
    real_time = self_commitments(schedule, REAL_TIME)
    return [
        _committed(schedule, n, *both) for n, both in enumerate(zip(ahead, real_time, strict=True))
    ]


def self_commitments(schedule: Schedule, market: str) -> _Hours:
    """Self-schedules, extended to the minimum run time and then joined (11.8.1.1, 11.8.1.2)."""
    given = (schedule.self_schedule(n, market) for n in range(len(schedule.hours)))
    hours: _Hours = [each and SelfCommitment(*each, "self-scheduled") for each in given]
    _extend(schedule, hours, market)
    _join_close(schedule, hours)
    _join_closest(schedule, hours)
    return hours


def _committed(
    schedule: Schedule, position: int, own: SelfCommitment | None, later: SelfCommitment | None
) -> Committed | None:
    """By 11.8.1.3(1), and for a single stage 11.8.4.1.2."""
    ahead, actual = schedule.states[position], schedule.real_time_states[position]
    if ahead is None:
        return None if actual is None else Committed(REAL_TIME, actual, later, later)
    if later is not None:
        return Committed(DAY_AHEAD, ahead, own, later)
    if actual != ahead:
        return Committed(REAL_TIME, actual, own)
    stage, hour = schedule.operation.stages[ahead], schedule.day.hours[position]
    is_dispatched = schedule.hours[position].has_real_time and schedule.offered(
        stage, hour, REAL_TIME
    )
    if own and own.state == ahead and stage.config_id and is_dispatched:
        return Committed(REAL_TIME, ahead, None)
    return Committed(DAY_AHEAD, ahead, own)


def _periods(hours: _Hours) -> list[range]:
    runs = (
        list(same) for is_on, same in groupby(range(len(hours)), lambda n: bool(hours[n])) if is_on
    )
    return [range(each[0], each[-1] + 1) for each in runs]


def _whole_hours(minutes: Decimal | None) -> int:
    return ceil((minutes or 0) / HOUR_MINUTES)


def _extend(schedule: Schedule, hours: _Hours, market: str) -> None:
    """A real-time period stops where the day-ahead market has committed the plant anyway."""
    stages, plant = schedule.operation.stages, schedule.day.resource
    last, until = None, 0
    for position, own in enumerate(hours):
        if own is None and last and position < until:
            is_covered = market == REAL_TIME and schedule.states[position] is not None
            why = "within the minimum run time of a self-schedule"
            own = hours[position] = (
                None if is_covered else SelfCommitment(last.state, Decimal(0), why)
            )
        elif own and (last is None or own.state != last.state):
            times = [stages[own.state].min_up, *[plant.min_up] * (last is None)]
            until = max(until if last else 0, position + max(map(_whole_hours, times)))
        last = own


def _join_close(schedule: Schedule, hours: _Hours) -> None:
    stages, plant = schedule.operation.stages, schedule.day.resource
    for before, after in pairwise(_periods(hours)):
        states = {each.state for each in (hours[before[-1]], hours[after[0]]) if each}
        times = [plant.min_down, *(stages[each].min_down for each in states if len(states) == 1)]
        if after.start - before.stop < max(map(_whole_hours, times)):
            _join(
                schedule,
                hours,
                before,
                after,
                "between self-schedules closer than the minimum down time",
            )


def _join_closest(schedule: Schedule, hours: _Hours) -> None:
    if (most := schedule.day.resource.max_starts) is None:
        return
    continues = hours[0] is not None and schedule.before.state is not None
    while len(periods := _periods(hours)) > max(1, most + continues):
        before, after = min(pairwise(periods), key=lambda pair: pair[1].start - pair[0].stop)
        _join(
            schedule,
            hours,
            before,
            after,
            "between self-schedules that would pass the daily starts",
        )


def _join(schedule: Schedule, hours: _Hours, before: range, after: range, why: str) -> None:
    """In the smaller of the two configurations, which is our reading."""
    ends = (each for each in (hours[before[-1]], hours[after[0]]) if each)
    lower = min(ends, key=lambda each: schedule.operation.stages[each.state].pmin or 0)
    for position in range(before.stop, after.start):
        hours[position] = replace(lower, mw=Decimal(0), why=why)
