"""A registration read as rules of operation, an hour at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from core.model.configuration import Configuration, ConfigurationGroup, Transition
from core.model.graph import starts_a_unit
from core.model.resource import Resource
from core.model.stage import Stage

State = int | None  # the position of a stage, or None for off
HOUR_MINUTES = Decimal(60)
LONG_AGO = Decimal(10**7)  # minutes
_SLOWEST = Decimal("0.0001")  # MW/min, in place of a derate to nothing


class Stay(NamedTuple):
    """Stages that, once entered or left, must be kept to or kept out of for a time."""

    name: str
    members: frozenset[int]
    min_up: Decimal
    min_down: Decimal


class Start(NamedTuple):
    """What a start is like after some time off."""

    segment: int
    minutes: Decimal


@dataclass(frozen=True)
class Operation:
    resource: Resource

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        return tuple({each.config_id: each for each in reversed(self.resource.stages)}.values())[
            ::-1
        ]

    def state_of(self, config: str | None, mw: Decimal | None) -> State:
        """A configuration that is not registered counts as off; a rule reports it."""
        if not self.resource.msg:
            return 0 if mw else None
        return next((n for n, each in enumerate(self.stages) if each.id == config), None)

    def name(self, state: State) -> str:
        return "off" if state is None else self.stages[state].label if self.resource.msg else "on"

    def allows(self, source: State, target: State) -> bool:
        if source is not None and target is not None:
            return self.transition(source, target) is not None
        stage = self.stages[source or target or 0]
        if not isinstance(stage, Configuration):
            return True
        return bool(stage.can_start if source is None else stage.can_stop)

    def transition(self, source: int, target: int) -> Transition | None:
        return self.resource.transition(self.stages[source].id, self.stages[target].id)

    def uses_a_start(self, source: State, target: State) -> bool:
        """Against a use limit. That a transition which starts a unit does is our reading."""
        if source is None or target is None:
            return source is None
        before, after = (self.resource.configuration(self.stages[n].id) for n in (source, target))
        return bool(before and after and starts_a_unit(before, after))

    def start(self, state: int, minutes_off: Decimal) -> Start:
        rows = self.stages[state].starts
        cooled = (n for n, row in enumerate(rows) if (row.cooling_time or 0) <= minutes_off)
        segment = max(cooled, default=0)
        return Start(segment, (rows[segment].start_time if rows else None) or Decimal(0))

    @cached_property
    def stays(self) -> list[Stay]:
        resource = self.resource
        positions = {each.id: n for n, each in enumerate(self.stages)}
        sets: list[tuple[str, set[int], Stage | ConfigurationGroup]] = [
            ("The plant", {*positions.values()}, resource)
        ]
        if resource.msg:
            sets += [(each.label, {n}, each) for n, each in enumerate(self.stages)]
            sets += [
                (f"Group {g.id}", {positions[m] for m in g.members if m in positions}, g)
                for g in resource.groups
            ]
        return [
            Stay(name, frozenset(members), times.min_up or Decimal(0), times.min_down or Decimal(0))
            for name, members, times in sets
            if times.min_up or times.min_down
        ]

    def ramp_minutes(self, state: int, mw: Decimal, derate: Decimal | None) -> Decimal:
        """The time from PMin to this output at the best rates, or at a lower one on a card."""
        minutes = Decimal(0)
        for low, high, rate in self._ramp_segments(state):
            rates = [each for each in (rate, derate) if each is not None]
            if rates and mw > low:
                minutes += (min(mw, high) - low) / max(min(rates), _SLOWEST)
        return minutes

    def ramp_edges(self, state: int) -> list[Decimal]:
        return [low for low, _, _ in self._ramp_segments(state)]

    def _ramp_segments(self, state: int) -> Iterator[tuple[Decimal, Decimal, Decimal | None]]:
        stage = self.stages[state]
        low, high = stage.pmin or Decimal(0), stage.pmax or Decimal(0)
        rates = {p.mw: rate for p in stage.ramp if p.mw is not None and (rate := p.best or p.worst)}
        for start, end in pairwise(sorted({low, high, *(mw for mw in rates if low < mw < high)})):
            below = max((mw for mw in rates if mw <= start), default=min(rates, default=start))
            yield start, end, rates.get(below)
