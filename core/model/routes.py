"""This module finds the best way from Off to a configuration, by time, cost or any measure."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from heapq import heappop, heappush
from itertools import pairwise

from core.model.graph import OFF, Move, allowed_moves
from core.model.resource import Resource

Measure = Callable[[Move], Decimal | None]  # It returns None if a move's length is not known.


@dataclass(frozen=True, order=True, slots=True)
class Route:
    """A route lists the configurations passed through from Off. A better route sorts first."""

    total: Decimal
    steps: int
    configs: tuple[str, ...]

    @property
    def moves(self) -> list[Move]:
        """Return the start and then each transition, as (from, to) pairs."""
        return list(pairwise((OFF, *self.configs)))


def best_route(resource: Resource, goal: str, measure: Measure) -> Route | None:
    """Return the route from Off to `goal` with the least total, and then the fewest steps.

    A move whose measure is unknown or negative is not taken. None means that there is no route.
    This is Dijkstra's algorithm.
    """
    lengths = {
        (source, target): measure((source, target))
        for source, target in allowed_moves(resource)
        if target is not None
    }
    queue = [Route(Decimal(0), 0, ())]
    visited = set()
    while queue:
        route = heappop(queue)
        state = route.configs[-1] if route.configs else OFF
        if state == goal:
            return route
        if state in visited:
            continue
        visited.add(state)
        for (source, target), length in lengths.items():
            if source == state and length is not None and length >= 0:
                extended = Route(route.total + length, route.steps + 1, (*route.configs, target))
                heappush(queue, extended)
    return None


def move_minutes(resource: Resource, move: Move) -> Decimal | None:
    """Return the minutes from the order for a transition or a hot start until it is complete.

    A transition takes its notification time, which includes its ramp, or its ramp time where it
    has no longer one. None means that the time is unknown.
    """
    source, target = move
    if source is not None and target is not None:
        transition = resource.transition(source, target)
        if transition is None or (transition.time is None and transition.notification is None):
            return None
        return transition.total_minutes
    configuration = resource.configuration(target)
    return configuration.starts[0].start_time if configuration and configuration.starts else None
