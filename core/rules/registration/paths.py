"""This module checks the paths through a multi-stage generator's transitions.

There must be a path from off to each configuration, one back to off, and one to the default
configuration for resource adequacy (RA).
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from core.model.adequacy import must_offer_exemption
from core.model.configuration import Configuration, Transition
from core.model.edit import Edit
from core.model.fields import fields_of
from core.model.graph import dead_ends, ra_path, unreachable_configurations, valid_transitions
from core.model.parameters import Parameters
from core.model.place import Place, place_in_table, place_of_field
from core.model.resource import Resource
from core.model.wording import list_text, mw_text
from core.rules.finding import remedy_edit
from core.rules.rule import ERROR, OUR_READING, Breach, Breaches, rule, tariff


@rule("msg.startable", ERROR, OUR_READING, "At least one configuration can start.")
def startable(resource: Resource, _: Parameters) -> Breaches:
    yield from _check_any_config_has_flag(resource, "can_start", "start")


@rule("msg.stoppable", ERROR, OUR_READING, "At least one configuration can shut down.")
def stoppable(resource: Resource, _: Parameters) -> Breaches:
    yield from _check_any_config_has_flag(resource, "can_stop", "shut down")


@rule("msg.reachable", ERROR, OUR_READING, "Each configuration can be reached from off.")
def reachable(resource: Resource, _: Parameters) -> Breaches:
    if not resource.msg:
        return
    cut_off = unreachable_configurations(resource)
    for config in cut_off:
        # Reversing one of its transitions to a reachable configuration would make it reachable.
        candidates = [
            (target, config)
            for _, source, target in valid_transitions(resource)
            if source is config and target not in cut_off
        ]
        yield Breach(
            Place(resource.id, config.id, "transitions", field=fields_of(Transition)["target"]),
            f"{config.label} cannot be reached from off. Add a transition to it, or let it start.",
            _edit_to_add_only_candidate(resource, candidates),
        )


@rule("msg.returns", ERROR, OUR_READING, "Each configuration has a way back to off.")
def returns_to_off(resource: Resource, _: Parameters) -> Breaches:
    if not resource.msg:
        return
    trapped = dead_ends(resource)
    for config in trapped:
        # Reversing a transition from a configuration that has a way back would give it one too.
        candidates = [
            (config, source)
            for _, source, target in valid_transitions(resource)
            if target is config and source not in trapped
        ]
        yield Breach(
            Place(resource.id, config.id, "transitions", field=fields_of(Transition)["source"]),
            f"{config.label} has no way back to off. Add a transition from it, or let it shut "
            "down.",
            _edit_to_add_only_candidate(resource, candidates),
        )


@rule(
    "msg.ra-path",
    ERROR,
    tariff("27.8.2"),
    "With an RA obligation or any path given, there is one default RA configuration, its PMax "
    "covers the obligation, and a path of transitions leads to it from off, unless it can start.",
)
def adequacy_path(resource: Resource, _: Parameters) -> Breaches:
    if not (resource.msg and resource.configurations):
        return
    path = ra_path(resource)
    defaults = [config for config in resource.configurations if config.ra_default]
    # Tariff 27.8.2 asks for a default only of a resource that must offer.
    obligation = None if must_offer_exemption(resource) else resource.ra_obligation
    if not (obligation or path or defaults):
        return
    if len(defaults) != 1:
        yield _not_one_default_breach(resource, defaults)
        return
    default = defaults[0]
    if obligation and default.pmax is not None and default.pmax < obligation:
        yield Breach(
            place_of_field(resource, default, "ra_default"),
            f"The RA default's PMax, {mw_text(default.pmax)}, does not cover the obligation of "
            f"{mw_text(obligation)}. Choose a larger configuration.",
        )
    for config, message in _ra_path_problems(resource, path, default):
        yield Breach(place_of_field(resource, config, "ra_path_order"), message)


def _not_one_default_breach(resource: Resource, defaults: Sequence[Configuration]) -> Breach:
    """Return the breach for a plant that marks several configurations as RA default, or none."""
    if defaults:
        config = defaults[-1]
        problem = f"{list_text(default.label for default in defaults)} are each marked"
    else:
        config = resource.configurations[-1]
        problem = "No configuration is marked"
    message = f"{problem} as the RA default. Mark exactly one."
    return Breach(place_of_field(resource, config, "ra_default"), message)


def _ra_path_problems(
    resource: Resource, path: Sequence[Configuration], default: Configuration
) -> Iterator[tuple[Configuration, str]]:
    """Yield each configuration at which the path from off to the default fails, and a message."""
    if not path:
        if not default.can_start:
            yield (
                default,
                "There is no RA path. Under RA path step, number the configurations that lead "
                f"from off to {default.label}.",
            )
        return
    if not path[0].can_start:
        yield (
            path[0],
            f"The RA path begins at {path[0].label}, which cannot start. Begin it at a "
            "configuration that can.",
        )
    for before, after in pairwise(path):
        if before.ra_path_order == after.ra_path_order:
            yield after, f"{before.label} and {after.label} share an RA path step. Renumber them."
        elif resource.transition(before.id, after.id) is None:
            move = f"{before.label} to {after.label}"
            yield (
                after,
                f"The RA path goes from {move}, but that transition is not registered. Add it, "
                "or choose another path.",
            )
    if path[-1] is not default:
        yield path[-1], f"The RA path ends at {path[-1].label}. End it at {default.label}."


def _check_any_config_has_flag(resource: Resource, flag: str, verb: str) -> Breaches:
    """Yield a breach if a multi-stage generator has configurations, and none has the flag set."""
    if not (resource.msg and resource.configurations):
        return
    if not any(getattr(config, flag) for config in resource.configurations):
        yield Breach(
            place_in_table(resource, resource, "configurations", 0, flag),
            f"No configuration can {verb}. Set 'Can {verb}' to Yes for at least one.",
        )


def _edit_to_add_only_candidate(
    resource: Resource, candidates: Sequence[tuple[Configuration, Configuration]]
) -> Edit | None:
    """Return an edit that adds the (source, target) transition, or None unless there is just one.

    Only the plant's staff can know how long the transition takes, so its time is left blank.
    """
    if len(candidates) != 1:
        return None
    source, target = candidates[0]
    fixed = replace(resource, transitions=(*resource.transitions, Transition(source.id, target.id)))
    return remedy_edit(f"Add {source.label} → {target.label}", resource, fixed)
