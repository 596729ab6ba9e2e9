"""This module edits a resource's configurations, transitions and curves.

When a configuration is renamed or deleted, whatever refers to it is changed to match.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, TypeVar

from core.model.configuration import Configuration, ConfigurationGroup, Transition
from core.model.curves import HeatPoint
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.graph import OFF, Move, allowed_moves
from core.model.other_columns import with_values
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import first_few, list_text, uncapitalize

T = TypeVar("T")
# This maps a configuration's old ID to its new one, or to None if it is deleted.
Renames = Mapping[str, str | None]


def unused_name(prefix: str, taken: Iterable[str], first: int = 1) -> str:
    """Return the prefix with the lowest number, from `first` up, that makes a name not taken."""
    taken_names = {name.casefold() for name in taken}
    number = first
    while f"{prefix}{number}".casefold() in taken_names:
        number += 1
    return f"{prefix}{number}"


def apply_renames(records: Iterable[T], renames: Renames, *attributes: str) -> tuple[T, ...]:
    """Return the records with the configuration IDs in these attributes renamed.

    A record that names a deleted configuration is left out.
    """
    renamed_records = []
    for record in records:
        new_ids = {}
        for attribute in attributes:
            old_id = getattr(record, attribute)
            if old_id in renames:
                new_ids[attribute] = renames[old_id]
        if None not in new_ids.values():
            renamed_records.append(replace(record, **new_ids))  # type: ignore[type-var]
    return tuple(renamed_records)


def with_configurations(
    resource: Resource, configurations: Iterable[Configuration], renames: Renames
) -> Resource:
    """Return the resource with these configurations, and the renames applied to the rest of it.

    Raise `InputError` if a new ID is blank, or is the same as another apart from case.
    """
    configurations = tuple(configurations)
    ids = [config.id.casefold() for config in configurations]
    for new_id in renames.values():
        if new_id == "":
            raise InputError("A configuration needs an ID. To remove one, delete its row.")
        if new_id and ids.count(new_id.casefold()) > 1:
            raise InputError(f"{resource.id} already has a configuration {new_id}.")

    transitions = apply_renames(resource.transitions, renames, "source", "target")
    groups = tuple(_with_renamed_members(group, renames) for group in resource.groups)
    return replace(resource, configurations=configurations, transitions=transitions, groups=groups)


def _with_renamed_members(group: ConfigurationGroup, renames: Renames) -> ConfigurationGroup:
    """Return the group with its members renamed, less those that are deleted."""
    new_ids = [renames.get(member, member) for member in group.members]
    return replace(group, members=tuple(new_id for new_id in new_ids if new_id))


def with_rewritten_configurations(
    resource: Resource, rewrites: Sequence[tuple[Configuration | None, Configuration | None]]
) -> tuple[Resource, Renames]:
    """Return the resource with its configurations rewritten, and the renames that this makes.

    `rewrites` pairs each configuration as it was (None if new) with what it is to be (None if
    deleted). Adding a configuration makes the resource multi-stage.
    """
    # Where two configurations shared an ID, whatever refers to it stays with the one that keeps it.
    unchanged_ids = {
        before.id for before, after in rewrites if before and after and before.id == after.id
    }
    renames = {
        before.id: after.id if after else None
        for before, after in rewrites
        if before and before.id not in unchanged_ids
    }
    configurations = [after for _, after in rewrites if after]
    rewritten = with_configurations(resource, configurations, renames)
    if any(before is None for before, _ in rewrites):
        rewritten = replace(rewritten, msg=True)
    return rewritten, renames


def new_configuration(resource_id: str, others: Iterable[Configuration]) -> Configuration:
    """Return a blank configuration with an ID that none of the others has."""
    return Configuration(id=unused_name(f"{resource_id}_", (config.id for config in others)))


def with_new_configuration(resource: Resource) -> Resource:
    """Return the resource as a multi-stage one, with a blank configuration added."""
    added = new_configuration(resource.id, resource.configurations)
    return replace(resource, msg=True, configurations=(*resource.configurations, added))


def with_duplicate_configuration(resource: Resource, original: Configuration) -> Resource:
    """Return the resource with a copy of one configuration added.

    The copy has the original's curves and transitions, but is not on the RA path.
    """
    taken_ids = [config.id for config in resource.configurations]
    copy_id = unused_name(f"{original.id}_", taken_ids, first=2)
    copy = replace(
        original,
        id=copy_id,
        name=f"{original.name} copy" if original.name else "",
        ra_default=None,
        ra_path_order=None,
    )
    outward = [
        replace(transition, source=copy_id)
        for transition in resource.transitions
        if transition.source == original.id
    ]
    inward = [
        replace(transition, target=copy_id)
        for transition in resource.transitions
        if transition.target == original.id
    ]
    return replace(
        resource,
        configurations=(*resource.configurations, copy),
        transitions=(*resource.transitions, *outward, *inward),
    )


def with_own_configuration_ids(copy: Resource, original_id: str) -> Resource:
    """Return a plant's copy with IDs for its configurations that begin with the copy's own.

    In a copy of CC that is named DD, CC_A and A would each become DD_A.
    """
    prefix = re.compile(rf"{re.escape(original_id)}(?![a-z])[\s_.-]*", re.IGNORECASE)
    new_ids: list[str] = []
    for config in copy.configurations:
        start = found.end() if (found := prefix.match(config.id)) else 0
        new_id = f"{copy.id}_{config.id[start:] or len(new_ids) + 1}"
        if new_id.casefold() in map(str.casefold, new_ids):
            new_id = unused_name(f"{new_id}_", new_ids, first=2)
        new_ids.append(new_id)
    pairs = list(zip(copy.configurations, new_ids, strict=True))
    renames = {config.id: new_id for config, new_id in reversed(pairs)}
    return with_configurations(copy, (replace(config, id=new) for config, new in pairs), renames)


def with_move(resource: Resource, move: Move, allowed: bool, **values: Any) -> Resource:
    """Return the resource with a start, a shut-down or a transition allowed or barred.

    `values` are fields to set on a transition that is allowed.
    """
    source, target = move
    if source is None:
        return _with_flag(resource, target, "can_start", allowed)
    if target is None:
        return _with_flag(resource, source, "can_stop", allowed)

    existing = resource.transition(source, target)
    if not allowed:
        transitions = [
            transition for transition in resource.transitions if transition.endpoints != move
        ]
    elif existing:
        transitions = [
            with_values(transition, values) if transition is existing else transition
            for transition in resource.transitions
        ]
    else:
        transitions = [*resource.transitions, with_values(Transition(source, target), values)]
    return replace(resource, transitions=tuple(transitions))


def _with_flag(resource: Resource, config_id: str | None, flag: str, value: bool) -> Resource:
    """Return the resource with a configuration's flag set. A blank flag already counts as No."""
    if bool(getattr(resource.configuration(config_id), flag)) == value:
        return resource
    return resource.with_stage(config_id, **{flag: value})


def without_transitions(resource: Resource, rows: Collection[int]) -> Resource:
    """Return the resource without the transitions at these row numbers."""
    remaining = tuple(
        transition for row, transition in enumerate(resource.transitions) if row not in rows
    )
    return replace(resource, transitions=remaining)


def with_move_values(resource: Resource, field_name: str, values: Mapping[Move, Any]) -> Resource:
    """Return the resource with one field of several transitions set.

    A value creates its transition if need be. Clearing the time removes the transition, since each
    must have one. For a start or a shut-down, the value says whether it is allowed.
    """
    existing_moves = set(allowed_moves(resource))
    for move, value in values.items():
        if OFF in move:
            resource = with_move(resource, move, allowed=bool(value))
        elif value is None and field_name == "time":
            resource = with_move(resource, move, allowed=False)
        elif value is not None or move in existing_moves:
            resource = with_move(resource, move, allowed=True, **{field_name: value})
    return resource


def describe_removed_transitions(before: Resource, after: Resource) -> str:
    """Return a sentence naming the removed transitions and their values, or "" if none is."""
    descriptions = [
        _describe_transition(before, transition)
        for transition in before.transitions
        if after.transition(transition.source, transition.target) is None
    ]
    return f"Removed {first_few(descriptions, 2)}." if descriptions else ""


def _describe_transition(resource: Resource, transition: Transition) -> str:
    """Return text such as '1x1 → 2x1, with its transition time 40 min'."""
    value_texts = []
    for field in fields_of(Transition).values():
        value = getattr(transition, field.name)
        # The required fields are the two configurations, which are named first.
        if not field.required and value is not None:
            text = f"{uncapitalize(field.label)} {field.format_value(value)} {field.unit}"
            value_texts.append(text.strip())
    name = f"{resource.level_label(transition.source)} → {resource.level_label(transition.target)}"
    return f"{name}, with its {list_text(value_texts)}" if value_texts else name


def with_curve(resource: Resource, stage: Stage, table: str, rows: Sequence[Any]) -> Resource:
    """Return the resource with these rows in one of a stage's tables.

    If the table was empty, the blanks that have an obvious value are filled in.
    """
    if rows and not getattr(stage, table):
        rows = _with_first_defaults(stage, table, rows)
    return resource.with_stage(stage.config_id, **{table: tuple(rows)})


def _with_first_defaults(stage: Stage, table: str, rows: Sequence[Any]) -> Sequence[Any]:
    """Return a table's first rows, filling in what the user has left out.

    A heat or ramp curve that is begun without outputs gets a row at PMin and a row at PMax. A
    first start with no cooling time is a hot start.
    """
    if table in ("heat", "ramp"):
        outputs = [output for output in _distinct_limits(stage) if output is not None]
        if len(rows) <= len(outputs) and all(row.mw is None for row in rows):
            row_type = type(rows[0])
            padded_rows = [*rows, row_type()]
            return [
                replace(row, mw=output) for row, output in zip(padded_rows, outputs, strict=False)
            ]
    if table == "starts" and rows[0].cooling_time is None:
        return [replace(rows[0], cooling_time=Decimal(0)), *rows[1:]]
    return rows


def _distinct_limits(stage: Stage) -> list[Decimal | None]:
    """Return the stage's PMin and PMax, or just one value if they are equal."""
    return [stage.pmin] if stage.pmin == stage.pmax else [stage.pmin, stage.pmax]


def with_end_heat_rates(
    resource: Resource, stage: Stage, rates: Mapping[int, Decimal | None]
) -> Resource:
    """Return the resource with rates set at the first (0) or last (-1) point of a heat curve.

    A rate is a heat rate for a gas unit, and an average cost for any other. A stage with no curve
    gets points at PMin and PMax.
    """
    points = list(stage.heat)
    if not points:
        points = [HeatPoint(output) for output in _distinct_limits(stage)]
    for index, rate in rates.items():
        if resource.burns_gas:
            points[index] = replace(points[index], heat_rate=rate)
        else:
            points[index] = replace(points[index], average_cost=rate)
    return resource.with_stage(stage.config_id, heat=tuple(points))
