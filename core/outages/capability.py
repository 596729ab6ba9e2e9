"""This module finds the most MW that a plant can give over long periods.

It uses the day sheet's own calculation, but runs it only once for each set of limits.
"""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import datetime
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from core.model.outage import Outage
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import FOREVER
from core.outages.limits import build_interval, in_force_by_span, keyed_segments, registered_limits

# Each pair is a segment in force: its outage's place among those in force, and its limits' number.
LimitsInForce = tuple[tuple[int, int], ...]

_limit_values = attrgetter(
    *(field.name for field in fields(Segment) if field.name not in ("start", "end", "as_of"))
)


class LimitedSpan(NamedTuple):
    """In a limited span at least one outage is in force, and no limit changes."""

    start: datetime
    end: datetime
    segments: list[tuple[str, int]]  # Each has its outage's key, and its limits' number.


class Capability:
    """This gives the most MW that one registration can give under any outages."""

    def __init__(self, resource: Resource) -> None:
        self.resource = resource
        self._registered = registered_limits(resource)
        self._number_by_values: dict[object, int] = {}
        self._examples: list[Segment] = []  # This has a segment for each number.
        self._mw_by_limits: dict[LimitsInForce, Decimal] = {}
        self.full_mw = self.available_mw(())  # This is what it can give with no outage.

    def limited_spans(
        self, outages: Iterable[Outage], start: datetime, end: datetime
    ) -> Iterator[LimitedSpan]:
        """Yield the spans between two instants in which any outage is in force, in time order."""
        segments = [
            ((key, self._limits_number(segment)), segment)
            for key, segment in keyed_segments(self.resource, outages, start, end)
        ]
        for span, in_force in in_force_by_span(segments, [start, end]):
            if in_force:
                yield LimitedSpan(*span, [numbered for numbered, _ in in_force])

    def available_mw(self, limits: LimitsInForce) -> Decimal:
        """Return the most MW that the plant can give under these limits."""
        mw = self._mw_by_limits.get(limits)
        if mw is None:
            in_force = [(str(place), self._examples[number]) for place, number in limits]
            # An interval's MW do not depend on when it is.
            interval = build_interval(self.resource, self._registered, FOREVER, FOREVER, in_force)
            mw = self._mw_by_limits[limits] = interval.available_mw
        return mw

    def available_during(self, span: LimitedSpan) -> Decimal:
        """Return the most MW that the plant can give under all of a span's outages."""
        places: dict[str, int] = {}
        return self.available_mw(
            tuple((places.setdefault(key, len(places)), number) for key, number in span.segments)
        )

    def _limits_number(self, segment: Segment) -> int:
        """Return a number that is the same for all segments that have the same effect."""
        values = _limit_values(segment)
        if segment.unit_out:
            values += (segment.start,)  # Unit outages apply in the order in which they began.
        number = self._number_by_values.setdefault(values, len(self._examples))
        if number == len(self._examples):
            self._examples.append(segment)
        return number
