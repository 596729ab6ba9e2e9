"""The transition matrix as a graph, with Off as one more state."""

from collections.abc import Iterable
from itertools import product, takewhile

from core.model.configuration import Configuration, Transition
from core.model.resource import Resource
from core.model.stage import Stage

State = str | None  # a configuration's ID, or OFF
Move = tuple[State, State]
OFF: State = None


def joined(resource: Resource) -> list[tuple[Transition, Configuration, Configuration]]:
    """Each transition between two different, existing configurations, with those two."""
    by_id = {each.id: each for each in reversed(resource.configurations)}
    return [
        (each, by_id[each.source], by_id[each.target])
        for each in resource.transitions
        if each.source in by_id and each.target in by_id and each.source != each.target
    ]


def moves(resource: Resource) -> list[Move]:
    found: list[Move] = [(OFF, each.id) for each in resource.configurations if each.can_start]
    found += [(each.id, OFF) for each in resource.configurations if each.can_stop]
    found += [transition.ends for transition, _, _ in joined(resource)]
    return list(dict.fromkeys(found))


def reachable_from_off(allowed: Iterable[Move]) -> set[State]:
    onward: dict[State, list[State]] = {}
    for source, target in allowed:
        onward.setdefault(source, []).append(target)
    seen, frontier = {OFF}, [OFF]
    while frontier:
        fresh = set(onward.get(frontier.pop(), ())) - seen
        seen |= fresh
        frontier += fresh
    return seen


def unreachable(resource: Resource) -> list[Configuration]:
    reached = reachable_from_off(moves(resource))
    return [each for each in resource.configurations if each.id not in reached]


def dead_ends(resource: Resource) -> list[Configuration]:
    returning = reachable_from_off((target, source) for source, target in moves(resource))
    return [each for each in resource.configurations if each.id not in returning]


def is_upward(source: Configuration, target: Configuration) -> bool:
    return source.pmax is not None and target.pmax is not None and target.pmax > source.pmax


def ra_path(resource: Resource) -> list[Configuration]:
    steps = [each for each in resource.configurations if each.ra_path_order is not None]
    return sorted(steps, key=lambda each: each.ra_path_order or 0)


def starts_a_unit(source: Configuration, target: Configuration) -> bool:
    """Whichever of their alternative sets of units they run."""
    pairs = list(product(source.unit_sets, target.unit_sets))
    return bool(pairs) and all(set(after) - set(before) for before, after in pairs)


def next_lowest(resource: Resource, stage: Stage) -> Configuration | None:
    """None for the lowest that can start, and for any under it (Tariff 30.4.1.1.3)."""
    sized = (each for each in resource.configurations if each.pmax is not None)
    by_size = sorted(sized, key=lambda each: (each.pmax, each.pmin or 0))
    lower = list(takewhile(lambda each: each.id != stage.config_id, by_size))
    return lower[-1] if len(lower) < len(by_size) and any(e.can_start for e in lower) else None
