"""The best way from off to a configuration, by any measure of a move."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from heapq import heappop, heappush

from core.model.graph import OFF, Move, moves
from core.model.resource import Resource

Measure = Callable[[Move], Decimal | None]  # None where it is not known


@dataclass(frozen=True, order=True, slots=True)
class Route:
    total: Decimal
    steps: int
    configs: tuple[str, ...]

    @property
    def moves(self) -> list[Move]:
        return list(zip((OFF, *self.configs), self.configs, strict=False))


def best_route(resource: Resource, goal: str, measure: Measure) -> Route | None:
    """The least total, then the fewest steps. A move that cannot be measured is not taken."""
    lengths = {move: measure(move) for move in moves(resource) if move[1] is not OFF}
    frontier, settled = [Route(Decimal(0), 0, ())], set()
    while frontier:
        route = heappop(frontier)
        here = route.configs[-1] if route.configs else OFF
        if here == goal:
            return route
        if here in settled:
            continue
        settled.add(here)
        for (source, target), length in lengths.items():
            if source == here and target is not None and length is not None and length >= 0:
                onward = Route(route.total + length, route.steps + 1, (*route.configs, target))
                heappush(frontier, onward)
    return None


def minutes_of(resource: Resource, move: Move) -> Decimal | None:
    """A transition's time, or the time of a hot start."""
    source, target = move
    if source is not None and target is not None:
        transition = resource.transition(source, target)
        return transition.time if transition else None
    started = resource.configuration(target)
    return started.starts[0].start_time if started and started.starts else None
