"""This module lists a draft's unsent changes, and says which of them must be sent together."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from core.changes.differences import Difference, describe_change
from core.changes.field_changes import changes_between, value_at
from core.changes.master_file import MasterFile
from core.changes.references import LIMITS, RA_PATH_FIELDS, fits_curve_to
from core.model.curves import Number
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.fields import tables_of
from core.model.parameters import Parameters
from core.model.request import RequestPart
from core.model.resource import Resource

_START_FLAGS = ("can_start", "can_stop")
_FOLLOWING_REASON = "It must be sent with a fundamental change."
_TRANSITION_TIMES = ("time", "notification")


@dataclass(frozen=True, slots=True)
class UnsentChange:
    """An unsent change is in the draft, and in no request that is submitted or accepted."""

    change: FieldChange
    differences: Sequence[Difference]  # These are the cells that it changes, as users read them.
    # The changes that share this path make no sense apart, and so are always sent together.
    group: FieldPath
    is_fundamental: bool  # It is fundamental, or goes with a change that is.


def unsent_changes(
    master_file: MasterFile, draft: Resource, parameters: Parameters
) -> list[UnsentChange]:
    """Return the changes from the registration with every request that was sent, to the draft."""
    sent = master_file.as_sent
    changes = [] if draft.limits_only else changes_between(sent, draft)
    groups = groups_of(changes, sent, draft)
    differences = [describe_change(change, sent, draft, parameters) for change in changes]
    fundamental_groups = {
        group
        for group, cells in zip(groups, differences, strict=True)
        if any(cell.fundamental for cell in cells)
    }
    return [
        UnsentChange(change, [_as_following(cell) for cell in cells], group, is_fundamental=True)
        if group in fundamental_groups
        else UnsentChange(change, cells, group, is_fundamental=False)
        for change, cells, group in zip(changes, differences, groups, strict=True)
    ]


def with_reasons_for_following(
    differences: list[Difference], old: Resource | None, new: Resource
) -> list[Difference]:
    """Return the differences. An ordinary one that must go with a fundamental one now says so."""
    fundamental_paths = {item.path for item in differences if item.fundamental}
    if old is None or not fundamental_paths:
        return differences
    changes = changes_between(old, new)
    groups = dict(zip((item.path for item in changes), groups_of(changes, old, new), strict=True))
    fundamental_groups = {groups[path] for path in fundamental_paths}
    return [
        _as_following(item) if groups.get(item.path) in fundamental_groups else item
        for item in differences
    ]


def _as_following(difference: Difference) -> Difference:
    return difference if difference.fundamental else replace(difference, why=_FOLLOWING_REASON)


def chosen_changes(unsent: Sequence[UnsentChange], paths: Iterable[FieldPath]) -> list[FieldChange]:
    """Return the unsent changes at or within these paths, with all that must go with them."""
    paths = list(paths)
    groups = {
        item.group for item in unsent if any(path.overlaps(item.change.path) for path in paths)
    }
    return [item.change for item in unsent if item.group in groups]


def changes_in_draft_request(
    unsent: Sequence[UnsentChange], part: RequestPart
) -> list[FieldChange]:
    """Return what a draft request holds now. Its values follow the draft's until it is sent."""
    return chosen_changes(unsent, (change.path for change in part.changes))


def groups_of(
    changes: Sequence[FieldChange], sent: Resource | None, draft: Resource
) -> list[FieldPath]:
    """Return each change's group. That of the structural changes is the whole registration."""
    if sent is None:
        return [change.path for change in changes]
    structural = _structural_paths(changes, sent, draft) if changes else set()
    groups = [WHOLE_REGISTRATION if item.path in structural else item.path for item in changes]
    for (first, one), (second, other) in permutations(enumerate(changes), 2):
        if groups[first] != groups[second] and _goes_with(one, other, sent):
            merged = (groups[first], groups[second])
            name = WHOLE_REGISTRATION if WHOLE_REGISTRATION in merged else groups[first]
            groups = [name if group in merged else group for group in groups]
    return groups


def _goes_with(one: FieldChange, other: FieldChange, sent: Resource) -> bool:
    """Return whether sending either change alone would leave a registration that is wrong."""
    fields = (one.path.field, other.path.field)
    if fields == _TRANSITION_TIMES:  # The notification time includes the transition time.
        return one.path.record == other.path.record
    if all(field in RA_PATH_FIELDS for field in fields):
        return True
    if fields == ("ra_obligation", "ra_default") and other.old:
        # The old default configuration would not cover the new obligation.
        return _exceeds(one.new, value_at(sent, replace(other.path, field="pmax")))
    if one.path.config and other.path == FieldPath(field=one.path.field) and fields[0] in LIMITS:
        # The configuration would reach beyond the plant, whichever of the two went first.
        pairs = ((one.new, other.old), (one.old, other.new))
        if fields[0] == "pmax":
            return any(_exceeds(of_config, of_plant) for of_config, of_plant in pairs)
        return any(_exceeds(of_plant, of_config) for of_config, of_plant in pairs)
    return fits_curve_to(one, other)


def _exceeds(first: Number, second: Number) -> bool:
    return first is not None and second is not None and first > second


def _structural_paths(
    changes: Sequence[FieldChange], sent: Resource, draft: Resource
) -> set[FieldPath]:
    """Return the changes that alter the configurations or their links, and all that follows."""
    paths = {change.path for change in changes}
    core = {
        path
        for path in paths
        if not path.field or path.field == "msg" or (path.config and path.field in _START_FLAGS)
    }
    with_other_units = {
        change.path.config for change in changes if change.path.field == "unit_sets" and change.old
    }
    core |= {FieldPath(config_id, field="unit_sets") for config_id in with_other_units}
    if not core:
        return set()
    config_ids = {path.config for path in core if path.config and path.field in ("", "unit_sets")}
    linked_ids = {config_id for path in core for config_id in path.move or (path.config,)}
    following: set[FieldPath] = set()
    for config_id in with_other_units:
        following |= _limits_and_curves(paths, config_id)
    if FieldPath(field="msg") in core:
        following |= _limits_and_curves(paths, None)
        following |= {path for path in paths if path.config or path.move}
    if config_ids:
        following |= _following_limits(paths, config_ids, sent, draft)
        members = {member for group in (*sent.groups, *draft.groups) for member in group.members}
        if members & config_ids:
            following.add(FieldPath(field="groups"))
    ra_paths = {path for path in paths if path.field in RA_PATH_FIELDS}
    on_ra_path = {
        config.id
        for config in (*sent.configurations, *draft.configurations)
        if config.ra_default or config.ra_path_order is not None
    }
    if on_ra_path & linked_ids:
        following |= ra_paths
    return core | (following & paths)


def _following_limits(
    paths: Collection[FieldPath], config_ids: Collection[str], sent: Resource, draft: Resource
) -> set[FieldPath]:
    """Return the changes to limits that follow from adding, removing or rebuilding these."""
    kept = [config for config in draft.configurations if config.id not in config_ids]
    range_without = {
        "pmin": min((config.pmin for config in kept if config.pmin is not None), default=None),
        "pmax": max((config.pmax for config in kept if config.pmax is not None), default=None),
    }
    removed = [config for config in sent.configurations if config.id in config_ids]
    following: set[FieldPath] = set()
    for limit in LIMITS:
        was_set_by_removed = any(
            getattr(config, limit) == getattr(sent, limit) for config in removed
        )
        is_explained = getattr(draft, limit) == range_without[limit] and not was_set_by_removed
        if FieldPath(field=limit) not in paths or is_explained:
            continue
        following |= {FieldPath(field=limit), *_curves(paths, None)}
        for config in kept:
            # Its new limit would lie outside the plant's present range.
            if _is_outside(getattr(config, limit), sent):
                following |= _limits_and_curves(paths, config.id)
    if following and _is_outside(draft.ra_obligation, sent):
        following.add(FieldPath(field="ra_obligation"))
    return following


def _is_outside(mw: Number, plant: Resource) -> bool:
    if mw is None or plant.pmin is None or plant.pmax is None:
        return False
    return not plant.pmin <= mw <= plant.pmax


def _limits_and_curves(paths: Collection[FieldPath], config_id: str | None) -> set[FieldPath]:
    return {*(FieldPath(config_id, field=limit) for limit in LIMITS), *_curves(paths, config_id)}


def _curves(paths: Collection[FieldPath], config_id: str | None) -> set[FieldPath]:
    """Return the changed tables of a level that are laid out over its range of output."""
    names = set(tables_of(Resource)) - {"starts", "groups"}
    return {path for path in paths if path.config == config_id and path.field in names}
