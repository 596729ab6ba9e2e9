"""Rules on single transitions."""

from dataclasses import replace

from core.model.configuration import Transition
from core.model.graph import is_upward, joined
from core.model.parameters import Parameters
from core.model.place import Place, in_table
from core.model.resource import Resource
from core.model.restructure import without_transitions
from core.model.wording import dollars, listed, plain
from core.rules.finding import remedy
from core.rules.rule import (
    ERROR,
    OUR_READING,
    UNCONFIRMED,
    WARNING,
    Basis,
    Breach,
    Breaches,
    Source,
    rule,
    tariff,
)


@rule("transition.ends", ERROR, OUR_READING, "A transition's two ends exist and differ.")
def ends(resource: Resource, _: Parameters) -> Breaches:
    for row, each in enumerate(resource.transitions):
        unknown = [end or "(blank)" for end in each.ends if resource.configuration(end) is None]
        if unknown:
            problem = f"there is no configuration {listed(dict.fromkeys(unknown), 'or')}"
        elif each.source == each.target:
            problem = "it goes nowhere"
        else:
            continue
        yield _removable(resource, row, f"{move_name(resource, each)}: {problem}. Remove it.")


@rule("transition.duplicate", ERROR, OUR_READING, "Each from-and-to pair appears once.")
def duplicate(resource: Resource, _: Parameters) -> Breaches:
    seen = set()
    for row, each in enumerate(resource.transitions):
        if each.ends in seen:
            message = f"{move_name(resource, each)} is listed again. Remove the repeat."
            yield _removable(resource, row, message)
        seen.add(each.ends)


@rule("transition.time", ERROR, tariff("27.8.2"), "Each transition has a time.")
def time(resource: Resource, _: Parameters) -> Breaches:
    for row, each in enumerate(resource.transitions):
        if each.time is None:
            yield Breach(
                _place(resource, row, "time"),
                f"{move_name(resource, each)} has no transition time. Enter the minutes it takes.",
            )


@rule(
    "transition.notification",
    WARNING,
    Source(Basis.READING, "testimony in the 2010 filing"),
    "A notification time covers the whole transition, and so is at least its ramp time.",
)
def notification(resource: Resource, _: Parameters) -> Breaches:
    for row, each in enumerate(resource.transitions):
        if each.notification is not None and each.notification < each.minutes:
            yield Breach(
                _place(resource, row, "notification"),
                f"{move_name(resource, each)}: the notification time, {plain(each.notification)} "
                f"min, includes a ramp of {plain(each.minutes)}. Enter the whole time.",
            )


@rule(
    "transition.downward-cost",
    WARNING,
    tariff("30.4.1.1.5"),
    "Only a move to a higher configuration has a cost. We read 'higher' as a greater PMax.",
)
def downward_cost(resource: Resource, _: Parameters) -> Breaches:
    for each, source, target in joined(resource):
        if each.cost and None not in (source.pmax, target.pmax) and not is_upward(source, target):
            cleared = tuple(replace(t, cost=None) if t is each else t for t in resource.transitions)
            yield Breach(
                _place(resource, resource.transitions.index(each), "cost"),
                f"{move_name(resource, each)} costs {dollars(each.cost)}, but does not move to a "
                "greater PMax. Clear the cost.",
                remedy("Clear the cost", resource, replace(resource, transitions=cleared)),
            )


@rule(
    "transition.fan-out",
    WARNING,
    UNCONFIRMED,
    "With 7 or more configurations, each has at most two transitions up and two down.",
)
def fan_out(resource: Resource, limits: Parameters) -> Breaches:
    if len(resource.configurations) < limits.fan_out_from:
        return
    onward: dict[tuple[str, str], dict[str, Transition]] = {}
    for each, source, target in joined(resource):
        if is_upward(source, target) or is_upward(target, source):
            direction = "up" if is_upward(source, target) else "down"
            onward.setdefault((source.id, direction), {}).setdefault(target.id, each)
    for (source_id, direction), targets in onward.items():
        if len(targets) > limits.max_fan_out:
            row = resource.transitions.index([*targets.values()][-1])
            yield Breach(
                replace(_place(resource, row, "target"), config=source_id),
                f"{resource.label_of(source_id)} has {len(targets)} transitions {direction} (to "
                f"{listed(map(resource.label_of, targets))}). With {limits.fan_out_from} or more "
                f"configurations, CAISO is believed to allow {limits.max_fan_out}.",
            )


def move_name(resource: Resource, transition: Transition) -> str:
    return " → ".join(resource.label_of(end) for end in transition.ends)


def _place(resource: Resource, row: int, name: str) -> Place:
    return in_table(resource, resource, "transitions", row, name)


def _removable(resource: Resource, row: int, message: str) -> Breach:
    removal = remedy("Remove the transition", resource, without_transitions(resource, [row]))
    return Breach(_place(resource, row, "target"), message, removal)
