"""This module compares a download from CAISO three ways, with the base and with the draft.

The base is the registration that Stagecard has in effect on the download's date.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from core.changes.field_changes import (
    Record,
    changes_in_record,
    means_the_same,
    records_of,
    with_changes,
)
from core.model.configuration import Configuration, Transition
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.other_columns import value_of
from core.model.resource import Resource


class ReconcileOutcome(StrEnum):
    """An outcome says who has changed a value. The values are in the command's JSON."""

    CONFLICT = "conflict"
    THEIRS = "theirs"
    AGREED = "agreed"
    MINE = "mine"


@dataclass(frozen=True, slots=True)
class ReconciledValue:
    """This holds a field or a whole record that CAISO or the user has changed.

    A record that one side does not have is None there.
    """

    path: FieldPath
    outcome: ReconcileOutcome
    base: Any
    theirs: Any
    mine: Any
    # A configuration that is in conflict is kept or removed with its transitions.
    transitions: tuple[FieldChange, ...] = ()

    @property
    def is_conflict(self) -> bool:
        return self.outcome is ReconcileOutcome.CONFLICT


def reconcile(
    base: Resource | None,
    theirs: Resource,
    mine: Resource | None,
    requested: Sequence[FieldChange] = (),
) -> list[ReconciledValue]:
    """Return every value that CAISO or the user has changed since the base, with its outcome.

    `requested` are the changes that were sent, and are not in the base. What they touch counts as
    changed by the user even if the draft has the base's value again, since it has taken them back.
    """
    if mine is None:
        return [ReconciledValue(WHOLE_REGISTRATION, ReconcileOutcome.THEIRS, None, theirs, None)]
    if base == theirs == mine:
        return []
    base_records = records_of(base) if base else {}
    their_records = records_of(theirs)
    my_records = records_of(mine)
    touched = _touched_paths(requested, my_records)
    values: list[ReconciledValue] = []
    for path in my_records | their_records | base_records:
        versions = base_records.get(path), their_records.get(path), my_records.get(path)
        values += _reconcile_record(path, *versions, touched)
    return _with_transitions_following(values)


def merged_draft(
    mine: Resource, values: Iterable[ReconciledValue], taken: Collection[FieldPath] = ()
) -> Resource:
    """Return the draft with CAISO's changes, and with CAISO's side of the conflicts in `taken`."""
    changes: list[FieldChange] = []
    following: list[FieldChange] = []
    for value in values:
        if value.outcome is ReconcileOutcome.THEIRS or (value.is_conflict and value.path in taken):
            changes.append(FieldChange(value.path, value.mine, value.theirs))
            following += value.transitions
    if not changes:
        return mine
    merged = with_changes(mine, changes)
    # A transition between two configurations in conflict comes back only if both of them do.
    possible = [
        change
        for change in following
        if change.removes_record or all(map(merged.configuration, change.new.endpoints))
    ]
    return with_changes(merged, possible) if possible else merged


def _touched_paths(
    requested: Sequence[FieldChange], my_records: dict[FieldPath, Record]
) -> set[FieldPath]:
    """Return the paths that requests change, and what the draft has changed in what they add."""
    touched = {change.path for change in requested}
    for change in requested:
        if not change.adds_record:
            continue
        is_whole = change.path == WHOLE_REGISTRATION
        for path, sent in (
            records_of(change.new) if is_whole else {change.path: change.new}
        ).items():
            touched.add(path)
            if path in my_records:
                touched.update(
                    edit.path for edit in changes_in_record(path, sent, my_records[path])
                )
    return touched


def _reconcile_record(
    path: FieldPath,
    base: Record | None,
    theirs: Record | None,
    mine: Record | None,
    touched: Collection[FieldPath],
) -> Iterator[ReconciledValue]:
    """Yield the outcomes for the plant, one configuration or one transition."""
    if theirs is None or mine is None or (base is None and means_the_same(path, theirs, mine)):
        is_touched = any(other.record == path for other in touched)
        if outcome := _outcome(path, base, theirs, mine, is_touched):
            yield ReconciledValue(path, outcome, base, theirs, mine)
        return
    # Where both have added the record, each has changed the fields that it filled in.
    start = base or _blank_record(path)
    changes = (*changes_in_record(path, start, theirs), *changes_in_record(path, start, mine))
    for field_path in dict.fromkeys(change.path for change in changes):
        versions = [value_of(record, field_path.field) for record in (start, theirs, mine)]
        base_value, their_value, my_value = versions
        outcome = _outcome(field_path, base_value, their_value, my_value, field_path in touched)
        if outcome and (base or outcome is not ReconcileOutcome.AGREED):
            yield ReconciledValue(field_path, outcome, base_value, their_value, my_value)


def _outcome(
    path: FieldPath, base: Any, theirs: Any, mine: Any, is_touched: bool
) -> ReconcileOutcome | None:
    """Return who has changed a value, or None if all three sides are the same."""
    differs_in_draft = not means_the_same(path, base, mine)
    if means_the_same(path, base, theirs):
        return ReconcileOutcome.MINE if differs_in_draft else None
    if means_the_same(path, theirs, mine):
        return ReconcileOutcome.AGREED
    return ReconcileOutcome.CONFLICT if differs_in_draft or is_touched else ReconcileOutcome.THEIRS


def _blank_record(path: FieldPath) -> Record:
    if path.move:
        return Transition()
    return Resource() if path.config is None else Configuration()


def _with_transitions_following(values: list[ReconciledValue]) -> list[ReconciledValue]:
    """Return the values, with each configuration that one side has removed judged with its links.

    To remove a configuration conflicts with the other side's adding or changing a transition of it.
    """
    one_sided = [
        value
        for value in values
        if not value.path.field and (value.theirs is None) != (value.mine is None)
    ]
    conflicts: dict[FieldPath, ReconciledValue] = {}
    following: set[FieldPath] = set()
    for config in one_sided:
        if config.path.config is None or (config.base is None and not config.is_conflict):
            continue
        links = [
            link
            for link in one_sided
            if config.path.config in (link.path.move or ())
            and (link.mine is None) == (config.mine is None)
        ]
        if config.is_conflict or any(link.is_conflict or link.base is None for link in links):
            changes = tuple(FieldChange(link.path, link.mine, link.theirs) for link in links)
            conflicts[config.path] = replace(
                config, outcome=ReconcileOutcome.CONFLICT, transitions=changes
            )
            following.update(link.path for link in links)
    return [conflicts.get(value.path, value) for value in values if value.path not in following]
