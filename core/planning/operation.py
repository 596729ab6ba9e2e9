"""This module reads a registration as rules for operating the plant, an hour at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from core.model.configuration import Configuration, ConfigurationGroup, Transition
from core.model.plan import PlanHour
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.start_counts import starts_used

State = int | None  # A state is an index into `Operation.stages`, or None for off.
MINUTES_PER_HOUR = Decimal(60)
LONG_AGO_MINUTES = Decimal(10**7)  # This is longer than any minimum time or cooling time.
_SLOWEST_RAMP_RATE = Decimal("0.0001")  # This rate, in MW/min, stands in for a derate to nothing.


class MinimumTimes(NamedTuple):
    """These are the minimum up and down times of the plant, a configuration or a group.

    Once the plant enters the member stages it must stay among them for `min_up` minutes, and once
    it leaves them it must stay out for `min_down`.
    """

    name: str
    members: frozenset[int]
    min_up: Decimal
    min_down: Decimal
    is_group: bool


class StartProfile(NamedTuple):
    """This gives the start segment that applies after some time off, and how long it takes."""

    segment: int
    minutes: Decimal


class _RampSegment(NamedTuple):
    """This is a range of output with one ramp rate, which is None if none is registered."""

    low: Decimal
    high: Decimal
    rate: Decimal | None


def whole_hours(minutes: Decimal | None) -> int:
    """Return the minutes as hours, rounded up. A blank time is 0."""
    return ceil((minutes or 0) / MINUTES_PER_HOUR)


@dataclass(frozen=True)
class Operation:
    """An operation says which moves a registration allows, and how long they and its ramps take."""

    resource: Resource

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """Return the stages that the plant can run in, with one for each configuration ID.

        Of configurations that share an ID, the first is used, in the position of the last.
        """
        by_id = {stage.config_id: stage for stage in reversed(self.resource.stages)}
        return tuple(reversed(by_id.values()))

    def state_of(self, config: str | None, output: Decimal | None) -> State:
        """Return the state for a planned configuration ID and output.

        A single-stage resource is on if it has any output. For an MSG, a configuration that is not
        registered counts as off, and a rule reports it.
        """
        if not self.resource.msg:
            return 0 if output else None
        for state, stage in enumerate(self.stages):
            if stage.id == config:
                return state
        return None

    def real_time_state_of(self, hour: PlanHour) -> State:
        """Return the state that an hour has for real time, or else its planned one."""
        if not hour.has_real_time:
            return self.state_of(hour.config, hour.mw)
        if hour.real_time_mw == 0:
            return None
        # The plant is on even if its output is blank, so any output but 0 will do here.
        return self.state_of(hour.real_time_config or hour.config, Decimal(1))

    def state_name(self, state: State) -> str:
        """Return "off", a configuration's label, or "on" for a single-stage resource."""
        if state is None:
            return "off"
        return self.stages[state].label if self.resource.msg else "on"

    def allows(self, source: State, target: State) -> bool:
        """Return whether the registration allows this start, shut-down or transition."""
        if source is not None and target is not None:
            return self.transition(source, target) is not None
        running_state = target if source is None else source
        stage = self.stages[running_state or 0]
        if not isinstance(stage, Configuration):
            return True
        return bool(stage.can_start if source is None else stage.can_stop)

    def transition(self, source: int, target: int) -> Transition | None:
        """Return the registered transition between two states, if there is one."""
        return self.resource.transition(self.stages[source].id, self.stages[target].id)

    def transition_hours(self, source: State, target: State) -> int:
        """Return how many hours a transition takes place in, before its new hour begins.

        That is at least 1, and it is 0 for a move that is not a registered transition.
        """
        if source is None or target is None:
            return 0
        transition = self.transition(source, target)
        return max(1, whole_hours(transition.total_minutes)) if transition else 0

    def starts_used(self, source: State, target: State) -> int:
        """Return how many starts a move counts as against a use limit."""
        if target is None:
            return 0
        source_id = None if source is None else self.stages[source].config_id
        return starts_used(self.resource, source_id, self.stages[target].config_id)

    def start_profile(self, state: int, minutes_off: Decimal) -> StartProfile:
        """Return a stage's last start segment whose cooling time has passed, or else its first.

        A segment applies once the plant has been off longer than its cooling time, so at exactly
        that time the warmer one still does (Tariff 30.7.8, 30.7.9).
        """
        rows = self.stages[state].starts
        if not rows:
            return StartProfile(0, Decimal(0))
        segment = 0
        for index, row in enumerate(rows):
            if (row.cooling_time or 0) < minutes_off:
                segment = index
        return StartProfile(segment, rows[segment].start_time or Decimal(0))

    @cached_property
    def minimum_times(self) -> list[MinimumTimes]:
        """Return the minimum times of the plant, each configuration and each group that has any."""
        resource = self.resource
        state_by_id = {stage.id: state for state, stage in enumerate(self.stages)}
        candidates = [_read_minimum_times("The plant", set(state_by_id.values()), resource)]
        if resource.msg:
            for state, stage in enumerate(self.stages):
                candidates.append(_read_minimum_times(stage.label, {state}, stage))
            for group in resource.groups:
                members = {state_by_id[member] for member in group.members if member in state_by_id}
                candidates.append(_read_minimum_times(f"Group {group.id}", members, group))
        return [times for times in candidates if times.min_up or times.min_down]

    def ramp_minutes(self, state: int, output: Decimal, derate: Decimal | None) -> Decimal:
        """Return the minutes to ramp from the registered PMin to an output, at the best rates.

        `derate` is a card's ramp rate, which applies where it is lower. With no rate at all,
        ramping takes no time.
        """
        minutes = Decimal(0)
        for segment in self._ramp_segments(state):
            rates = [rate for rate in (segment.rate, derate) if rate is not None]
            if rates and output > segment.low:
                ramped_mw = min(output, segment.high) - segment.low
                minutes += ramped_mw / max(min(rates), _SLOWEST_RAMP_RATE)
        return minutes

    def ramp_edges(self, state: int) -> list[Decimal]:
        """Return the output at which each of a stage's ramp segments begins."""
        return [segment.low for segment in self._ramp_segments(state)]

    def _ramp_segments(self, state: int) -> Iterator[_RampSegment]:
        """Yield a stage's ramp segments from PMin to PMax, each at its best rate or else its worst.

        Output below the first ramp point takes that point's rate.
        """
        stage = self.stages[state]
        pmin = stage.pmin or Decimal(0)
        pmax = stage.pmax or Decimal(0)
        rate_by_output = {}
        for point in stage.ramp:
            rate = point.best or point.worst
            if point.mw is not None and rate:
                rate_by_output[point.mw] = rate
        inner_edges = [output for output in rate_by_output if pmin < output < pmax]
        for low, high in pairwise(sorted({pmin, pmax, *inner_edges})):
            points_below = [output for output in rate_by_output if output <= low]
            rate_point = max(points_below) if points_below else min(rate_by_output, default=low)
            yield _RampSegment(low, high, rate_by_output.get(rate_point))


def runs_alike(first: Resource, second: Resource) -> bool:
    """Return whether two registrations allow the same moves, times and outputs, at any cost."""
    return _operating_data(first) == _operating_data(second)


def _operating_data(resource: Resource) -> list[object]:
    """Return the values of a registration that say how the plant can run."""
    data: list[object] = [resource.msg, resource.is_storage, resource.groups]
    data += [replace(move, cost=None, other_values=()) for move in resource.transitions]
    for stage in resource.levels:
        data += [stage.config_id, stage.pmin, stage.pmax, stage.min_up, stage.min_down]
        data += [stage.max_starts, stage.ramp, stage.forbidden]
        data.append([(start.cooling_time, start.start_time) for start in stage.starts])
        if isinstance(stage, Configuration):
            data += [stage.unit_sets, stage.can_start, stage.can_stop]
    return data


def _read_minimum_times(
    name: str, members: set[int], record: Stage | ConfigurationGroup
) -> MinimumTimes:
    """Return the minimum times that a stage or group registers, taking a blank as 0."""
    min_up = record.min_up or Decimal(0)
    min_down = record.min_down or Decimal(0)
    is_group = isinstance(record, ConfigurationGroup)
    return MinimumTimes(name, frozenset(members), min_up, min_down, is_group)
