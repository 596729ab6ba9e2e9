"""Rules on the ways through an MSG's transition matrix: from off, back to off, and for RA."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from core.model.configuration import Configuration, Transition
from core.model.edit import Edit
from core.model.fields import fields_of
from core.model.graph import dead_ends, joined, ra_path, unreachable
from core.model.parameters import Parameters
from core.model.place import Place, at, in_table
from core.model.resource import Resource
from core.model.wording import listed, mw
from core.rules.finding import remedy
from core.rules.rule import ERROR, OUR_READING, Breach, Breaches, rule, tariff


@rule("msg.startable", ERROR, OUR_READING, "At least one configuration can start.")
def startable(resource: Resource, _: Parameters) -> Breaches:
    yield from _some_configuration(resource, "can_start", "start")


@rule("msg.stoppable", ERROR, OUR_READING, "At least one configuration can shut down.")
def stoppable(resource: Resource, _: Parameters) -> Breaches:
    yield from _some_configuration(resource, "can_stop", "shut down")


@rule("msg.reachable", ERROR, OUR_READING, "Each configuration can be reached from off.")
def reachable(resource: Resource, _: Parameters) -> Breaches:
    cut_off = unreachable(resource) if resource.msg else []
    for each in cut_off:
        inward = [(b, a) for _, a, b in joined(resource) if a is each and b not in cut_off]
        yield Breach(
            Place(resource.id, each.id, "transitions", field=fields_of(Transition)["target"]),
            f"{each.label} cannot be reached from off. Add a transition to it, or let it start.",
            _only_reverse(resource, inward),
        )


@rule("msg.returns", ERROR, OUR_READING, "Each configuration has a way back to off.")
def returns(resource: Resource, _: Parameters) -> Breaches:
    trapped = dead_ends(resource) if resource.msg else []
    for each in trapped:
        outward = [(b, a) for _, a, b in joined(resource) if b is each and a not in trapped]
        yield Breach(
            Place(resource.id, each.id, "transitions", field=fields_of(Transition)["source"]),
            f"{each.label} has no way back to off. Add a transition from it, or let it shut down.",
            _only_reverse(resource, outward),
        )


@rule(
    "msg.ra-path",
    ERROR,
    tariff("27.8.2"),
    "With an RA obligation or any path given, there is one default RA configuration, its PMax "
    "covers the obligation, and a path of transitions leads to it from off, unless it can start.",
)
def adequacy_path(resource: Resource, _: Parameters) -> Breaches:
    path = ra_path(resource)
    defaults = [each for each in resource.configurations if each.ra_default]
    if not (resource.msg and resource.configurations):
        return
    if not (resource.ra_obligation or path or defaults):
        return
    if len(defaults) != 1:
        marked = listed(each.label for each in defaults)
        problem = f"{marked} are each marked" if defaults else "No configuration is marked"
        yield Breach(
            at(resource, (defaults or resource.configurations)[-1], "ra_default"),
            f"{problem} as the RA default. Mark exactly one.",
        )
        return
    (default,) = defaults
    obligation = resource.ra_obligation
    if obligation and default.pmax is not None and default.pmax < obligation:
        yield Breach(
            at(resource, default, "ra_default"),
            f"The RA default's PMax, {mw(default.pmax)}, does not cover the obligation of "
            f"{mw(obligation)}. Choose a larger configuration.",
        )
    for step, problem in _path_problems(resource, path, default):
        yield Breach(at(resource, step, "ra_path_order"), problem)


def _path_problems(
    resource: Resource, path: list[Configuration], default: Configuration
) -> Iterator[tuple[Configuration, str]]:
    if not path:
        if not default.can_start:
            yield default, f"There is no RA path. Number the steps from off to {default.label}."
        return
    if not path[0].can_start:
        yield path[0], f"The RA path begins at {path[0].label}, which cannot start. Begin lower."
    for before, after in pairwise(path):
        if before.ra_path_order == after.ra_path_order:
            yield after, f"{before.label} and {after.label} share an RA path step. Renumber them."
        elif resource.transition(before.id, after.id) is None:
            move = f"{before.label} to {after.label}"
            yield after, f"The RA path goes from {move}, but no transition does. Add or avoid it."
    if path[-1] is not default:
        yield path[-1], f"The RA path ends at {path[-1].label}. End it at {default.label}."


def _some_configuration(resource: Resource, flag: str, verb: str) -> Breaches:
    configurations = resource.configurations if resource.msg else ()
    if configurations and not any(getattr(each, flag) for each in configurations):
        yield Breach(
            in_table(resource, resource, "configurations", 0, flag),
            f"No configuration can {verb}. Set 'Can {verb}' to Yes for at least one.",
        )


def _only_reverse(
    resource: Resource, candidates: list[tuple[Configuration, Configuration]]
) -> Edit | None:
    """Adds the missing reverse transition, where there is just one to choose. Its time is the
    plant's to state, so it is left blank."""
    if len(candidates) != 1:
        return None
    ((source, target),) = candidates
    added = replace(resource, transitions=(*resource.transitions, Transition(source.id, target.id)))
    return remedy(f"Add {source.label} → {target.label}", resource, added)
