"""This module checks each transition between two configurations."""

from dataclasses import replace

from core.model.configuration import Transition
from core.model.graph import is_upward, valid_transitions
from core.model.parameters import Parameters
from core.model.place import Place, place_in_table
from core.model.resource import Resource
from core.model.restructure import without_transitions
from core.model.wording import dollars, list_text, number_text
from core.rules.finding import remedy_edit
from core.rules.rule import (
    ERROR,
    OUR_READING,
    UNCONFIRMED,
    WARNING,
    Basis,
    Breach,
    Breaches,
    RuleSource,
    rule,
    tariff,
)


@rule("transition.ends", ERROR, OUR_READING, "A transition's two ends exist and differ.")
def transition_ends(resource: Resource, _: Parameters) -> Breaches:
    for row, transition in enumerate(resource.transitions):
        unknown_ids = [
            config_id or "(blank)"
            for config_id in transition.endpoints
            if resource.configuration(config_id) is None
        ]
        if unknown_ids:
            problem = f"there is no configuration {list_text(dict.fromkeys(unknown_ids), 'or')}"
        elif transition.source == transition.target:
            problem = "it begins and ends in the same configuration"
        else:
            continue
        message = f"{transition_label(resource, transition)}: {problem}. Remove it."
        yield _breach_fixed_by_removal(resource, row, message)


@rule("transition.duplicate", ERROR, OUR_READING, "Each from-and-to pair appears once.")
def duplicate_transition(resource: Resource, _: Parameters) -> Breaches:
    seen_ends = set()
    for row, transition in enumerate(resource.transitions):
        if transition.endpoints in seen_ends:
            label = transition_label(resource, transition)
            message = f"{label} is listed again. Remove the repeat."
            yield _breach_fixed_by_removal(resource, row, message)
        seen_ends.add(transition.endpoints)


@rule("transition.time", ERROR, tariff("27.8.2, Appendix A"), "Each transition has a time.")
def transition_time(resource: Resource, _: Parameters) -> Breaches:
    for row, transition in enumerate(resource.transitions):
        if transition.time is None:
            yield Breach(
                _transition_place(resource, row, "time"),
                f"{transition_label(resource, transition)} has no transition time. "
                "Enter the minutes it takes.",
            )


@rule(
    "transition.notification",
    WARNING,
    RuleSource(Basis.READING, "testimony in the 2010 filing"),
    "A notification time covers the whole transition, and so is at least its ramp time.",
)
def notification_time(resource: Resource, _: Parameters) -> Breaches:
    for row, transition in enumerate(resource.transitions):
        if (
            transition.notification is not None
            and transition.notification < transition.total_minutes
        ):
            yield Breach(
                _transition_place(resource, row, "notification"),
                f"{transition_label(resource, transition)}: the notification time, "
                f"{number_text(transition.notification)} min, is shorter than the ramp of "
                f"{number_text(transition.total_minutes)} min that it must include. Enter the "
                "whole time from the order until the new PMin is reached.",
            )


@rule(
    "transition.downward-cost",
    WARNING,
    tariff("30.4.1.1.5"),
    "Only a move to a higher configuration has a cost. We read 'higher' as a greater PMax.",
)
def downward_cost(resource: Resource, _: Parameters) -> Breaches:
    for transition, source, target in valid_transitions(resource):
        if not transition.cost or source.pmax is None or target.pmax is None:
            continue
        if is_upward(source, target):
            continue
        cleared = tuple(
            replace(other, cost=None) if other is transition else other
            for other in resource.transitions
        )
        yield Breach(
            _transition_place(resource, resource.transitions.index(transition), "cost"),
            f"{transition_label(resource, transition)} costs {dollars(transition.cost)}, but does "
            "not move to a greater PMax. Clear the cost.",
            remedy_edit("Clear the cost", resource, replace(resource, transitions=cleared)),
        )


@rule(
    "transition.fan-out",
    WARNING,
    UNCONFIRMED,
    "With 7 or more configurations, each has at most two transitions up and two down.",
)
def fan_out(resource: Resource, parameters: Parameters) -> Breaches:
    if len(resource.configurations) < parameters.fan_out_from:
        return
    for (source_id, direction), by_target in _transitions_by_direction(resource).items():
        if len(by_target) > parameters.max_fan_out:
            last_transition = list(by_target.values())[-1]
            row = resource.transitions.index(last_transition)
            targets = list_text(resource.level_label(target_id) for target_id in by_target)
            yield Breach(
                replace(_transition_place(resource, row, "target"), config=source_id),
                f"{resource.level_label(source_id)} has {len(by_target)} transitions {direction} "
                f"(to {targets}). With {parameters.fan_out_from} or more configurations, CAISO is "
                f"believed to allow {parameters.max_fan_out}.",
            )


def transition_label(resource: Resource, transition: Transition) -> str:
    """Return a transition's name for a message, such as '1x1 → 2x1'."""
    return " → ".join(resource.level_label(config_id) for config_id in transition.endpoints)


def _transitions_by_direction(resource: Resource) -> dict[tuple[str, str], dict[str, Transition]]:
    """Group the transitions by their source's ID and "up" or "down", and then by target ID.

    A transition that neither raises nor lowers PMax is left out, and so is a repeat.
    """
    groups: dict[tuple[str, str], dict[str, Transition]] = {}
    for transition, source, target in valid_transitions(resource):
        if is_upward(source, target):
            direction = "up"
        elif is_upward(target, source):
            direction = "down"
        else:
            continue
        by_target = groups.setdefault((source.id, direction), {})
        by_target.setdefault(target.id, transition)
    return groups


def _transition_place(resource: Resource, row: int, column: str) -> Place:
    return place_in_table(resource, resource, "transitions", row, column)


def _breach_fixed_by_removal(resource: Resource, row: int, message: str) -> Breach:
    """Return a breach on a transition, with a remedy that removes that transition."""
    removal = remedy_edit("Remove the transition", resource, without_transitions(resource, [row]))
    return Breach(_transition_place(resource, row, "target"), message, removal)
