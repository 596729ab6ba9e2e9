"""This module decides which of a template's values to write, and which to leave as they are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from core.changes.field_changes import (
    changes_between,
    changes_in_record,
    means_the_same,
    value_at,
    with_changes,
)
from core.changes.listing import summarize_record, summarize_row
from core.exchange.formats.template.filling.report import CellLeftAlone
from core.model.field_change import FieldChange, FieldPath
from core.model.fields import tables_of
from core.model.other_columns import field_named, is_other_field
from core.model.resource import Resource


@dataclass(frozen=True, slots=True)
class FillSource:
    """A fill source gives one resource with the user's changes, and without them."""

    wanted: Resource
    base: Resource | None = None  # With none, the whole of `wanted` is the user's to write.
    # These are still to come into effect. A template that has a value of theirs is no conflict.
    expected: Sequence[Resource] = ()


@dataclass
class TemplateMerge:
    """A merge holds the changes to make to a template, and what else is to be said of it."""

    in_template: Resource | None
    wanted: Resource  # This is the user's version, as far as the template has columns for it.
    result: Resource  # This is what the filled copy must give.
    writes: list[FieldChange] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    left_alone: list[CellLeftAlone] = field(default_factory=list)
    # These name the records that are written whole, although the user did not add them.
    restored: list[str] = field(default_factory=list)


def merge_into_template(
    source: FillSource, in_template: Resource | None, unreadable: Mapping[FieldPath, str]
) -> TemplateMerge:
    """Sort each difference from the template into a write, a conflict, or a cell to leave.

    The source must hold only what the template has columns for. `unreadable` has the text of each
    cell that could not be read.
    """
    merging = _Merging(source, in_template, unreadable)
    differences = [
        difference
        for difference in changes_between(in_template, source.wanted)
        if difference.path not in unreadable
    ]
    differences += [
        FieldChange(path, None, value_at(source.wanted, path))
        for path in unreadable
        if value_at(source.wanted, path.record)
    ]
    for difference in differences:
        merging.sort(difference)
    merge = merging.merge
    if in_template:
        merge.result = with_changes(in_template, merge.writes)
        merging.check_transitions()
    return merge


class _Merging:
    """This sorts the differences from one resource in a template to the user's version of it."""

    def __init__(
        self, source: FillSource, in_template: Resource | None, unreadable: Mapping[FieldPath, str]
    ) -> None:
        self._source = source
        self._unreadable = unreadable
        self._changed_paths = [
            change.path for change in changes_between(source.base, source.wanted)
        ]
        self.merge = TemplateMerge(in_template, source.wanted, result=source.wanted)

    def sort(self, difference: FieldChange) -> None:
        """Sort one difference, whose old value is the template's."""
        path = difference.path
        is_users_change = any(changed.contains(path) for changed in self._changed_paths)
        # A draft from before Stagecard kept such columns has nothing in them, and must erase none.
        is_unrecorded = is_other_field(path.field) and not (self._source.base or difference.new)
        if difference.adds_record:
            self.merge.writes.append(difference)
            if not is_users_change:
                self.merge.restored.append(self._subject(path))
        elif is_unrecorded or not is_users_change:
            own_text = _value_text(path, difference.new)
            template_text = self._template_text(path, difference.old)
            cell = CellLeftAlone(self._source.wanted.id, self._name(path), own_text, template_text)
            self.merge.left_alone.append(cell)
        elif conflicts := list(self._conflicts(difference)):
            self.merge.conflicts += conflicts
        else:
            self.merge.writes.append(difference)

    def check_transitions(self) -> None:
        """Add a conflict for each transition of CAISO's that would lose one of its ends."""
        removed = {write.path.config for write in self.merge.writes if write.removes_record}
        for transition in self.merge.result.transitions:
            path = FieldPath(move=transition.endpoints)
            is_users = value_at(self._source.base, path) or value_at(self._source.wanted, path)
            if removed & {*transition.endpoints} and not is_users:
                mine = "to remove one of its configurations"
                self.merge.conflicts.append(self._conflict(path, mine, transition))

    def _conflicts(self, difference: FieldChange) -> Iterator[str]:
        """Describe each field of the user's change that has been changed in the template too."""
        path = difference.path
        base = self._source.base
        if base is None:
            return
        if not difference.removes_record:
            if not self._is_expected(path, difference.old):
                yield self._conflict(path, _value_text(path, difference.new), difference.old)
            return
        for theirs in changes_in_record(path, value_at(base, path), difference.old):
            if not self._is_expected(theirs.path, theirs.new):
                yield self._conflict(theirs.path, "to remove it", theirs.new)

    def _is_expected(self, path: FieldPath, value: Any) -> bool:
        """Return whether Stagecard's own record accounts for a value in the template."""
        return path not in self._unreadable and any(
            means_the_same(path, value_at(registration, path), value)
            for registration in (self._source.base, *self._source.expected)
            if value_at(registration, path.record)
        )

    def _conflict(self, path: FieldPath, mine: str, theirs: Any) -> str:
        base = self._source.base
        was = _value_text(path, value_at(base, path)) if value_at(base, path.record) else "none"
        return (
            f"{self._subject(path)} was {was}. Yours is {mine}, and the template has "
            f"{self._template_text(path, theirs)}."
        )

    def _template_text(self, path: FieldPath, value: Any) -> str:
        if path in self._unreadable:
            return f"a cell that cannot be read ({self._unreadable[path]})"
        return _value_text(path, value)

    def _subject(self, path: FieldPath) -> str:
        return " › ".join(filter(None, (self._source.wanted.id, self._name(path))))

    def _name(self, path: FieldPath) -> str:
        """Return a path in the template's own terms, such as "CC_A › Minimum up time (MIN_ON)"."""
        record = " → ".join(path.move) if path.move else path.config
        name = ""
        if table := tables_of(path.record_type).get(path.field):
            name = table.label
        elif path.field:
            column = field_named(path.record_type, path.field)
            name = column.code if is_other_field(path.field) else f"{column.label} ({column.code})"
        return " › ".join(filter(None, (record, name)))


def _value_text(path: FieldPath, value: Any) -> str:
    if not path.field:
        return summarize_record(value) if value else "none"
    if path.field in tables_of(path.record_type):
        return f"[{'; '.join(map(summarize_row, value))}]" if value else "no rows"
    return field_named(path.record_type, path.field).format_value(value) or "blank"
