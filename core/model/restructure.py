"""Changes to a resource's configurations that must carry through to what refers to them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import Any, TypeVar

from core.model.configuration import Configuration, Transition
from core.model.curves import HeatPoint
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.graph import OFF, Move, moves
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import first_few, listed, mid_sentence

T = TypeVar("T")
Renames = Mapping[str, str | None]  # old ID to new ID, or to None where it is deleted


def unused_name(pattern: str, taken: Iterable[str], first: int = 1) -> str:
    """Appends the lowest number that makes the pattern a name not yet taken."""
    used = {name.casefold() for name in taken}
    return next(f"{pattern}{n}" for n in count(first) if f"{pattern}{n}".casefold() not in used)


def with_configurations(
    resource: Resource, configurations: Iterable[Configuration], renames: Renames
) -> Resource:
    """The resource with these configurations; its transitions and groups follow the renames."""
    configurations = tuple(configurations)
    ids = [each.id.casefold() for each in configurations]
    for new_id in renames.values():
        if new_id == "":
            raise InputError("A configuration needs an ID. To remove one, delete its row.")
        if new_id and ids.count(new_id.casefold()) > 1:
            raise InputError(f"{resource.id} already has a configuration {new_id}.")

    transitions = followed(resource.transitions, renames, "source", "target")
    groups = tuple(
        replace(group, members=tuple(filter(None, (renames.get(m, m) for m in group.members))))
        for group in resource.groups
    )
    return replace(resource, configurations=configurations, transitions=transitions, groups=groups)


def with_rewritten_configurations(
    resource: Resource, rewrites: Sequence[tuple[Configuration | None, Configuration | None]]
) -> tuple[Resource, Renames]:
    """From each configuration as it was (None if new) and as it is to be (None if deleted)."""
    # Where two shared an ID, whatever refers to it stays with the one that keeps it.
    kept = {before.id for before, after in rewrites if before and after and before.id == after.id}
    renames = {
        before.id: after.id if after else None
        for before, after in rewrites
        if before and before.id not in kept
    }
    changed = with_configurations(resource, (after for _, after in rewrites if after), renames)
    is_added_to = any(before is None for before, _ in rewrites)
    return replace(changed, msg=True) if is_added_to else changed, renames


def new_configuration(resource_id: str, others: Iterable[Configuration]) -> Configuration:
    return Configuration(id=unused_name(f"{resource_id}_", (each.id for each in others)))


def with_new_configuration(resource: Resource) -> Resource:
    added = new_configuration(resource.id, resource.configurations)
    return replace(resource, msg=True, configurations=(*resource.configurations, added))


def with_duplicate_configuration(resource: Resource, original: Configuration) -> Resource:
    """Adds a copy that has the original's curves and transitions, but is not on the RA path."""
    copy_id = unused_name(f"{original.id}_", (each.id for each in resource.configurations), 2)
    copy = replace(
        original,
        id=copy_id,
        name=original.name and f"{original.name} copy",
        ra_default=None,
        ra_path_order=None,
    )
    outward = [replace(t, source=copy_id) for t in resource.transitions if t.source == original.id]
    inward = [replace(t, target=copy_id) for t in resource.transitions if t.target == original.id]
    return replace(
        resource,
        configurations=(*resource.configurations, copy),
        transitions=(*resource.transitions, *outward, *inward),
    )


def with_move(resource: Resource, move: Move, allowed: bool, **values: Any) -> Resource:
    """Allows or bars a start, a shut-down or a transition, and sets these values on it."""
    source, target = move
    if source is None or target is None:
        flag = "can_start" if source is None else "can_stop"
        config = source or target
        is_same = bool(getattr(resource.configuration(config), flag)) == allowed
        return resource if is_same else resource.with_stage(config, **{flag: allowed})
    rows = resource.transitions
    if not allowed:
        rows = tuple(each for each in rows if each.ends != move)
    elif existing := resource.transition(source, target):
        rows = tuple(replace(each, **values) if each is existing else each for each in rows)
    else:
        rows = (*rows, Transition(source, target, **values))
    return replace(resource, transitions=rows)


def without_transitions(resource: Resource, rows: Collection[int]) -> Resource:
    kept = tuple(each for row, each in enumerate(resource.transitions) if row not in rows)
    return replace(resource, transitions=kept)


def followed(records: Iterable[T], renames: Renames, *names: str) -> tuple[T, ...]:
    """The records with these attributes renamed, less those that name a deleted configuration."""
    kept = []
    for record in records:
        new = {name: renames[old] for name in names if (old := getattr(record, name)) in renames}
        if None not in new.values():
            kept.append(replace(record, **new))  # type: ignore[type-var]
    return tuple(kept)


def with_move_values(resource: Resource, name: str, values: Mapping[Move, Any]) -> Resource:
    """A value makes its transition. Clearing the time removes it, as each must have one."""
    allowed = set(moves(resource))
    for move, value in values.items():
        if OFF in move:
            resource = with_move(resource, move, bool(value))
        elif value is None and name == "time":
            resource = with_move(resource, move, False)
        elif value is not None or move in allowed:
            resource = with_move(resource, move, True, **{name: value})
    return resource


def lost_with_transitions(before: Resource, after: Resource) -> str:
    """Says which transitions have gone, and the values that went with them."""
    declared = [each for each in fields_of(Transition).values() if not each.required]
    told = []
    for each in (t for t in before.transitions if after.transition(*t.ends) is None):
        values = [
            f"{mid_sentence(f.label)} {f.text(value)} {f.unit}".strip()
            for f in declared
            if (value := getattr(each, f.name)) is not None
        ]
        ends = " → ".join(map(before.label_of, each.ends))
        told.append(f"{ends}, with its {listed(values)}" if values else ends)
    return f"Removed {first_few(told, 2)}." if told else ""


def with_curve(resource: Resource, stage: Stage, table: str, rows: Sequence[Any]) -> Resource:
    """A curve that is begun without its outputs gets PMin and PMax, and a first start is hot."""
    if rows and not getattr(stage, table):
        ends = [*dict.fromkeys(each for each in (stage.pmin, stage.pmax) if each is not None)]
        if table in ("heat", "ramp") and len(rows) <= len(ends) and all(r.mw is None for r in rows):
            padded = [*rows, type(rows[0])()]
            rows = [replace(row, mw=end) for row, end in zip(padded, ends, strict=False)]
        elif table == "starts" and rows[0].cooling_time is None:
            rows = [replace(rows[0], cooling_time=Decimal(0)), *rows[1:]]
    return resource.with_stage(stage.config_id, **{table: tuple(rows)})


def with_end_rates(
    resource: Resource, stage: Stage, rates: Mapping[int, Decimal | None]
) -> Resource:
    """The heat rate, or the average cost, at the first (0) and last (-1) points of its curve."""
    rows = [*stage.heat] or [HeatPoint(each) for each in dict.fromkeys((stage.pmin, stage.pmax))]
    for end, rate in rates.items():
        value = {"heat_rate" if resource.burns_gas else "average_cost": rate}
        rows[end] = replace(rows[end], **value)
    return resource.with_stage(stage.config_id, heat=tuple(rows))
