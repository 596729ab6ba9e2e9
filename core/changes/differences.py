"""This module describes changes to a registration cell by cell, as users read them.

Each difference is either fundamental or ordinary (Tariff 27.8.3).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple

from core.changes.field_changes import Record, changes_between, meaning_of, records_of
from core.changes.listing import ListedValue, list_values, summarize_record, summarize_row
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.fields import fields_of, tables_of
from core.model.other_columns import field_named
from core.model.parameters import Parameters
from core.model.place import Place, place_in_table, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import number_text, rounded

# These kinds of difference are fundamental for an MSG, for the reason given.
_FUNDAMENTAL_REASONS = {
    "msg-registered": "It registers the plant as a multi-stage generator.",
    "config-added": "It adds a configuration.",
    "config-removed": "It removes a configuration.",
    "config-units": "It changes a configuration's physical units.",
    "config-flags": "It changes a start-up or shut-down flag.",
    "transition-added": "It adds a transition.",
    "transition-removed": "It removes a transition.",
}
# These kinds are fundamental if the value changes by more than the material factor.
_KINDS_JUDGED_BY_SIZE = ("transition-time", "notification-time", "ramp-rate")
ORDINARY_REASON = "It is not among the changes that Tariff 27.8.3 lists."
_KIND_BY_FIELD_NAME = {
    "unit_sets": "config-units",
    "can_start": "config-flags",
    "can_stop": "config-flags",
    "time": "transition-time",
    "notification": "notification-time",
}


@dataclass(frozen=True, slots=True)
class Difference:
    """A difference is one value that changed, or one thing that was added or removed."""

    kind: str
    place: Place  # This is in the newer registration, where a removed row has no row number.
    subject: str
    old: Any
    new: Any
    values: Sequence[ListedValue] = ()  # These are all the data of a record that is added.
    path: FieldPath = WHOLE_REGISTRATION  # This is the path of the change that it is part of.
    fundamental: bool = False
    why: str = ORDINARY_REASON

    @property
    def old_and_new_text(self) -> tuple[str, str]:
        """Return the old and new values as users read them."""
        field = self.place.field
        assert field is not None
        if self.kind.endswith(("-added", "-removed")):
            # A thing that was added or removed is already described as text.
            return self.old or "", self.new or ""
        return field.format_value(self.old), field.format_value(self.new)

    @property
    def classification(self) -> str:
        return "Fundamental" if self.fundamental else "Ordinary"


class _ChangedRow(NamedTuple):
    """This pairs a table's old row (None if added) with its new row (None if removed)."""

    new_index: int | None
    old: Any
    new: Any


class _RampRate(NamedTuple):
    """This holds a ramp rate, and says which cell of the ramp table it is in."""

    rate: Decimal
    row: int
    field_name: str


def find_differences(
    old: Resource | None, new: Resource, parameters: Parameters
) -> list[Difference]:
    """Return every difference from `old` to `new`, each marked as fundamental or ordinary.

    If `old` is None, the only difference is the first registration itself.
    """
    differences = []
    if old and old.id != new.id:
        place = place_of_field(new, new, "id")
        differences.append(Difference("value", place, "Plant › Resource ID", old.id, new.id))
    for change in changes_between(old, new):
        differences += describe_change(change, old, new, parameters)
    return differences


def describe_change(
    change: FieldChange, old: Resource | None, new: Resource, parameters: Parameters
) -> list[Difference]:
    """Return the differences that make up one of the changes from `old` to `new`."""
    if old is None or change.path == WHOLE_REGISTRATION:
        differences = [_first_registration(new)]
    elif change.path.move:
        differences = [_transition_difference(change, old, new)]
    else:
        differences = list(_stage_differences(change, new))
    return [
        _classify(replace(difference, path=change.path), new, parameters.material_factor)
        for difference in differences
    ]


def _first_registration(resource: Resource) -> Difference:
    """Return the difference that stands for registering a resource for the first time."""
    kind, name = ("msg-registered", "msg") if resource.msg else ("registered", "id")
    place = place_of_field(resource, resource, name)
    values = list_values(resource)
    return Difference(kind, place, "First registration", None, getattr(resource, name), values)


def _transition_difference(change: FieldChange, old: Resource, new: Resource) -> Difference:
    path = change.path
    assert path.move is not None
    resource = old if change.removes_record else new
    name = " → ".join(resource.level_label(config_id) for config_id in path.move)
    transition_paths = [record for record in records_of(new) if record.move]
    row = None if change.removes_record else transition_paths.index(path.record)
    field = field_named(path.record_type, path.field or "target")
    place = Place(new.id, table="transitions", row=row, field=field)
    if not path.field:
        place = replace(place, move=path.move)
        return _record_difference("transition", place, f"Transition {name}", change)
    kind = _KIND_BY_FIELD_NAME.get(path.field, "value")
    return Difference(kind, place, f"{name} › {field.heading}", change.old, change.new)


def _stage_differences(change: FieldChange, new: Resource) -> Iterator[Difference]:
    """Yield the differences for a change to the plant, or to one configuration."""
    path = change.path
    if not path.field:
        configuration = change.new or change.old
        place = place_of_field(new, configuration, "id")
        yield _record_difference("config", place, f"Configuration {configuration.label}", change)
        return
    stage = records_of(new)[path.record]
    assert isinstance(stage, Stage)
    if path.field == "ramp" and path.config is not None:
        yield from _ramp_differences(change, new, stage)
    elif path.field in tables_of(path.record_type):
        yield from _table_differences(change, new, stage)
    else:
        field = field_named(path.record_type, path.field)
        kind = _KIND_BY_FIELD_NAME.get(path.field, "value")
        if path.field == "msg":
            kind = "msg-registered" if change.new else "msg-left"
        subject = f"{new.level_label(path.config)} › {field.heading}"
        place = Place(new.id, path.config, field=field)
        yield Difference(kind, place, subject, change.old, change.new)


def _record_difference(noun: str, place: Place, subject: str, change: FieldChange) -> Difference:
    """Return the difference for a configuration or a transition that is added or removed."""
    record: Record = change.new or change.old
    summary = summarize_record(record)
    if change.removes_record:
        return Difference(f"{noun}-removed", place, subject, summary, None)
    return Difference(f"{noun}-added", place, subject, None, summary, list_values(record))


def _table_differences(change: FieldChange, new: Resource, stage: Stage) -> Iterator[Difference]:
    """Yield a difference for each changed cell, and each added or removed row, of a table."""
    table = tables_of(type(stage))[change.path.field]
    fields = fields_of(table.record_type)
    title = f"{new.level_label(stage.config_id)} › {table.label}"
    for row, before, after in _changed_rows(change.old, change.new):
        if not (before and after):
            place = place_in_table(new, stage, table.name, row, next(iter(fields)))
            if after:
                yield Difference("row-added", place, title, None, summarize_row(after))
            else:
                yield Difference("row-removed", place, title, summarize_row(before), None)
            continue
        for name, field in fields.items():
            old_value = getattr(before, name)
            new_value = getattr(after, name)
            if meaning_of(field, old_value) != meaning_of(field, new_value):
                place = place_in_table(new, stage, table.name, row, name)
                subject = f"{title}, row {(row or 0) + 1} › {field.heading}"
                yield Difference("value", place, subject, old_value, new_value)


def _ramp_differences(change: FieldChange, new: Resource, stage: Stage) -> Iterator[Difference]:
    """Yield the differences in a configuration's ramp table.

    A change in the highest rate comes first, in place of a cell that changes in just that way.
    """
    in_cells = list(_table_differences(change, new, stage))
    before = _highest_ramp_rate(change.old)
    after = _highest_ramp_rate(change.new)
    if before is None or after is None or before.rate == after.rate:
        yield from in_cells
        return
    place = place_in_table(new, stage, "ramp", after.row, after.field_name)
    subject = f"{stage.label} › Highest ramp rate (MW/min)"
    yield Difference("ramp-rate", place, subject, before.rate, after.rate)
    for cell in in_cells:
        if (cell.place, cell.old, cell.new) != (place, before.rate, after.rate):
            yield cell


def _classify(difference: Difference, new: Resource, material_factor: Decimal) -> Difference:
    """Return the difference marked as fundamental or ordinary, with the reason."""
    if not new.msg:
        return difference  # Leaving MSG status is ordinary, and so is all that goes with it.
    if difference.kind == "config-units" and not difference.old:
        return replace(
            difference, why="It only lists units that were not recorded before, so no unit changes."
        )
    if difference.kind in _FUNDAMENTAL_REASONS:
        return replace(difference, fundamental=True, why=_FUNDAMENTAL_REASONS[difference.kind])
    if difference.kind not in _KINDS_JUDGED_BY_SIZE or None in (difference.old, difference.new):
        return difference
    # With a factor of 2, exactly double or exactly half is still ordinary.
    low = difference.old / (material_factor or 1)
    high = difference.old * material_factor
    low_text, high_text = number_text(rounded(low)), number_text(high)
    if low <= difference.new <= high:
        return replace(difference, why=f"It stays within {low_text} to {high_text}.")
    factor = number_text(material_factor)
    if difference.new < low:
        share = "half the old value" if material_factor == 2 else f"the old value over {factor}"
        why = f"It is below {low_text}, which is {share}."
    else:
        multiple = "double" if material_factor == 2 else f"{factor} times"
        why = f"It is above {high_text}, which is {multiple} the old value."
    return replace(difference, fundamental=True, why=why)


def _changed_rows(old: Sequence[Any], new: Sequence[Any]) -> Iterator[_ChangedRow]:
    """Yield the rows that differ between two tables. An inserted row does not shift the rest."""
    matcher = SequenceMatcher(None, old, new, autojunk=False)
    for tag, old_start, old_stop, new_start, new_stop in matcher.get_opcodes():
        if tag == "equal":
            continue
        for before, index in zip_longest(old[old_start:old_stop], range(new_start, new_stop)):
            after = None if index is None else new[index]
            yield _ChangedRow(index, before, after)


def _highest_ramp_rate(ramp: Sequence[Any]) -> _RampRate | None:
    """Return the highest of a ramp table's best and worst rates. Of equal ones, take the first."""
    highest = None
    for row, point in enumerate(ramp):
        for field_name in ("best", "worst"):
            rate = getattr(point, field_name)
            if rate is not None and (highest is None or rate > highest.rate):
                highest = _RampRate(rate, row, field_name)
    return highest
