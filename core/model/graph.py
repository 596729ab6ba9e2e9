"""This module treats a resource's transition matrix as a graph, with Off as one more state."""

from collections.abc import Iterable
from typing import NamedTuple

from core.model.configuration import Configuration, Transition
from core.model.resource import Resource
from core.model.stage import Stage

State = str | None  # A state is a configuration's ID, or OFF.
Move = tuple[State, State]  # A move is a start, a shut-down or a transition, as (from, to).
OFF: State = None


class ValidTransition(NamedTuple):
    """This pairs a transition with the two configurations that it connects."""

    transition: Transition
    source: Configuration
    target: Configuration


def valid_transitions(resource: Resource) -> list[ValidTransition]:
    """Return each transition between two different configurations that both exist."""
    # The order is reversed so that the first of two configurations with one ID is used.
    by_id = {config.id: config for config in reversed(resource.configurations)}
    return [
        ValidTransition(transition, by_id[transition.source], by_id[transition.target])
        for transition in resource.transitions
        if transition.source in by_id
        and transition.target in by_id
        and transition.source != transition.target
    ]


def allowed_moves(resource: Resource) -> list[Move]:
    """Return the starts, then the shut-downs, then the transitions, each listed once."""
    allowed: list[Move] = []
    allowed += [(OFF, config.id) for config in resource.configurations if config.can_start]
    allowed += [(config.id, OFF) for config in resource.configurations if config.can_stop]
    allowed += [valid.transition.endpoints for valid in valid_transitions(resource)]
    return list(dict.fromkeys(allowed))


def reachable_from_off(allowed: Iterable[Move]) -> set[State]:
    """Return every state that these moves can reach from Off, including Off itself."""
    targets_by_source: dict[State, list[State]] = {}
    for source, target in allowed:
        targets_by_source.setdefault(source, []).append(target)
    reached = {OFF}
    to_visit = [OFF]
    while to_visit:
        state = to_visit.pop()
        new_states = set(targets_by_source.get(state, ())) - reached
        reached |= new_states
        to_visit += new_states
    return reached


def unreachable_configurations(resource: Resource) -> list[Configuration]:
    """Return the configurations that the plant cannot get to from Off."""
    reached = reachable_from_off(allowed_moves(resource))
    return [config for config in resource.configurations if config.id not in reached]


def dead_ends(resource: Resource) -> list[Configuration]:
    """Return the configurations from which the plant cannot get back to Off."""
    reversed_moves = [(target, source) for source, target in allowed_moves(resource)]
    can_reach_off = reachable_from_off(reversed_moves)
    return [config for config in resource.configurations if config.id not in can_reach_off]


def is_upward(source: Configuration, target: Configuration) -> bool:
    """Return whether the target has the higher PMax. It is False if either PMax is blank."""
    return source.pmax is not None and target.pmax is not None and target.pmax > source.pmax


def ra_path(resource: Resource) -> list[Configuration]:
    """Return the configurations on the way from Off to the RA default, in their given order."""
    steps = [config for config in resource.configurations if config.ra_path_order is not None]
    return sorted(steps, key=lambda config: config.ra_path_order or 0)


def next_lower_configuration(resource: Resource, stage: Stage) -> Configuration | None:
    """Return the configuration just below this stage, by PMax and then by PMin.

    Return None for the lowest configuration that can start, and for any under it
    (Tariff 30.4.1.1.3). The plant itself, and a configuration with no PMax, have none either.
    """
    with_pmax = [config for config in resource.configurations if config.pmax is not None]
    by_size = sorted(with_pmax, key=lambda config: (config.pmax, config.pmin or 0))
    ids = [config.id for config in by_size]
    if stage.config_id not in ids:
        return None
    lower = by_size[: ids.index(stage.config_id)]
    return lower[-1] if any(config.can_start for config in lower) else None
