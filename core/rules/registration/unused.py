"""This module finds values that are registered, but that none of the plant's costs reads."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.costs.inputs import opportunity_cost_applies
from core.model.fields import fields_of, tables_of
from core.model.graph import is_upward, valid_transitions
from core.model.parameters import Parameters
from core.model.place import Place, place_in_table, place_of_field
from core.model.resource import REGISTERED, Resource
from core.model.stage import Stage
from core.model.wording import uncapitalize
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule

_CURVE_NAMES = {"heat": "heat rate curve", "starts": "start-up data", "deb": "default energy bid"}


class _Unused(NamedTuple):
    """This names a value that no cost reads, and says why and what to do."""

    place: Place
    name: str
    reason: str


@rule(
    "cost.value-unused",
    WARNING,
    OUR_READING,
    "Each cost value that is entered, other than 0, is one that the costs of this kind of plant "
    "read, given its fuel, its elections and its configurations.",
)
def value_unused(resource: Resource, _: Parameters) -> Breaches:
    if resource.is_storage:
        unused = list(_unused_by_a_battery(resource))
    else:
        unused = [
            *_unused_at_plant_level(resource),
            *_unused_for_the_fuel(resource),
            *_unused_under_proxy(resource),
            *_unused_beside_entered_bids(resource),
        ]
    for place, name, reason in unused:
        yield Breach(place, f"No cost uses the {name}, because {reason}")


def _unused_by_a_battery(resource: Resource) -> Iterator[_Unused]:
    reason = "Stagecard computes no costs for a battery. Clear it, unless CAISO needs it."
    names = ["maintenance_adder", "min_load_cost", "ghg_rate", "om_cost", "bid_adder"]
    # An opportunity cost that does not apply has a rule of its own.
    names += [
        name
        for name in ("run_opportunity_cost", "start_opportunity_cost", "energy_opportunity_cost")
        if opportunity_cost_applies(resource, name)
    ]
    for name in names:
        yield from _first_value(resource, resource.levels, name, reason)
    for table in ("heat", "starts"):
        yield from _first_curve(resource, resource.levels, table, reason)


def _unused_at_plant_level(resource: Resource) -> Iterator[_Unused]:
    """Yield a multi-stage plant's own values. Its maintenance adder has a rule of its own."""
    if not (resource.msg and resource.configurations):
        return
    reason = (
        "it is the plant's own, and a multi-stage plant's costs are those of its configurations. "
        "Enter it on each configuration, and clear it here."
    )
    yield from _first_value(resource, [resource], "min_load_cost", reason)
    for table in _CURVE_NAMES:
        yield from _first_curve(resource, [resource], table, reason)
    reason = "each configuration has its own. Change or clear theirs, or clear the plant's."
    for name in ("run_opportunity_cost", "start_opportunity_cost"):
        is_replaced = all(getattr(config, name) is not None for config in resource.configurations)
        if is_replaced and opportunity_cost_applies(resource, name):
            yield from _first_value(resource, [resource], name, reason)


def _unused_for_the_fuel(resource: Resource) -> Iterator[_Unused]:
    # A plant that says it has no obligation may well keep its fuel's rate on record.
    if resource.ghg_obligation is None:
        reason = "the GHG obligation is blank. Set that to Yes or No."
        yield from _first_value(resource, [resource], "ghg_rate", reason)
    if resource.burns_gas:
        reason = "a gas plant's fuel is priced from {}. Clear it, or correct the fuel."
        yield from _first_cell(resource, "heat", "average_cost", reason.format("its heat rates"))
        yield from _first_cell(resource, "starts", "fuel_cost", reason.format("its MMBtu"))
    elif resource.fuel:
        reason = "a plant that burns no gas is priced from {}. Clear it, or correct the fuel."
        yield from _first_cell(resource, "heat", "heat_rate", reason.format("its average costs"))
        if resource.ghg_obligation is False:
            yield from _first_cell(resource, "starts", "fuel", reason.format("its fuel cost"))


def _unused_under_proxy(resource: Resource) -> Iterator[_Unused]:
    reason = "the {} election is Proxy. Elect Registered, or clear it."
    if resource.min_load_basis != REGISTERED:
        min_load_reason = reason.format("minimum load cost")
        yield from _first_value(resource, resource.stages, "min_load_cost", min_load_reason)
    if resource.start_basis == REGISTERED:
        return
    reason = reason.format("start-up cost")
    for stage in resource.stages:
        # Without gas, the start cost stands in for a fuel cost that is blank.
        rows = [
            row
            for row, start in enumerate(stage.starts)
            if start.cost and (resource.burns_gas or start.fuel_cost is not None)
        ]
        if rows:
            place = place_in_table(resource, stage, "starts", rows[0], "cost")
            yield _Unused(place, "start cost", reason)
            break
    for transition, source, target in valid_transitions(resource):
        if transition.cost and is_upward(source, target):
            row = resource.transitions.index(transition)
            place = place_in_table(resource, resource, "transitions", row, "cost")
            yield _Unused(place, "transition cost", reason)
            break


def _unused_beside_entered_bids(resource: Resource) -> Iterator[_Unused]:
    if not (resource.stages and all(stage.deb for stage in resource.stages)):
        return
    reason = "the default energy bid is entered, and nothing is added to it. Include it there."
    yield from _first_value(resource, [resource], "bid_adder", reason)
    if opportunity_cost_applies(resource, "energy_opportunity_cost"):
        yield from _first_value(resource, [resource], "energy_opportunity_cost", reason)


def _first_value(
    resource: Resource, stages: Sequence[Stage], name: str, reason: str
) -> Iterator[_Unused]:
    """Yield the named field of the first of these stages in which it is neither blank nor 0."""
    for stage in stages:
        if getattr(stage, name, None):
            label = uncapitalize(fields_of(Resource)[name].label)
            yield _Unused(place_of_field(resource, stage, name), label, reason)
            return


def _first_curve(
    resource: Resource, stages: Sequence[Stage], table: str, reason: str
) -> Iterator[_Unused]:
    """Yield the named table of the first of these stages in which it has rows."""
    first_column = next(iter(fields_of(tables_of(Stage)[table].record_type)))
    for stage in stages:
        if getattr(stage, table):
            place = place_in_table(resource, stage, table, 0, first_column)
            yield _Unused(place, _CURVE_NAMES[table], reason)
            return


def _first_cell(resource: Resource, table: str, column: str, reason: str) -> Iterator[_Unused]:
    """Yield the first cell of this column, in any stage, that is neither blank nor 0."""
    for stage in resource.stages:
        for row, record in enumerate(getattr(stage, table)):
            if getattr(record, column):
                heading = uncapitalize(fields_of(type(record))[column].heading)
                place = place_in_table(resource, stage, table, row, column)
                yield _Unused(place, f"{heading} in the {_CURVE_NAMES[table]}", reason)
                return
