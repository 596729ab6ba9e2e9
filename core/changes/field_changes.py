"""This module finds the changes from one registration to another, and applies them.

The review, the package, filling a template, reconciling and importing all go through it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from core.model.configuration import Configuration, Transition
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.fields import Field, FieldKind, cache_by_class, fields_of, tables_of
from core.model.other_columns import (
    is_other_field,
    meaning_of_text,
    other_fields_of,
    value_of,
    with_value,
)
from core.model.resource import Resource

Record = Resource | Configuration | Transition

_RECORD_TABLES = ("configurations", "transitions")
# In these code lists, a blank means the same as the code given.
_DEFAULT_CODES = {"cost_basis": "PRXC", "category": "GENERATING_UNIT"}


def changes_between(old: Resource | None, new: Resource) -> list[FieldChange]:
    """Return the changes that turn `old` into `new`: the plant's, and then each row's.

    The resource ID and the order of rows are not changes, and nor is another way to say the same.
    """
    if old is None:
        return [FieldChange(WHOLE_REGISTRATION, None, new)]
    if old == new:
        return []
    old_records = records_of(old)
    new_records = records_of(new)
    changes: list[FieldChange] = []
    for path, record in new_records.items():
        if path in old_records:
            changes += changes_in_record(path, old_records[path], record)
        else:
            changes.append(FieldChange(path, None, record))
    for path, record in old_records.items():
        if path not in new_records:
            changes.append(FieldChange(path, record, None))
    return sorted(changes, key=lambda change: change.path.move is not None)


def changes_in_record(path: FieldPath, old: Record, new: Record) -> Iterator[FieldChange]:
    """Yield a change for each field whose meaning differs between two versions of one record."""
    if old == new:
        return
    other_names = [field.name for field in other_fields_of(old, new)]
    for name in (*_changeable_names(type(new)), *other_names):
        before = value_of(old, name)
        after = value_of(new, name)
        if before != after and not means_the_same(replace(path, field=name), before, after):
            yield FieldChange(replace(path, field=name), before, after)


def apply_changes(registration: Resource | None, changes: Iterable[FieldChange]) -> Resource | None:
    """Return the registration with the changes made. Added rows come last.

    A change to a record that does not exist is passed over.
    """
    records = records_of(registration) if registration else {}
    for change in changes:
        path = change.path
        if path == WHOLE_REGISTRATION:
            records = records_of(change.new) if change.new else {}
        elif change.removes_record:
            records.pop(path, None)
        elif not path.field:
            records[path] = change.new
        elif path.record in records:
            records[path.record] = with_value(records[path.record], path.field, change.new)
    return _assembled(records)


def with_changes(registration: Resource, changes: Iterable[FieldChange]) -> Resource:
    """Return `apply_changes` for a registration that exists, and that the changes do not remove."""
    return apply_changes(registration, changes) or registration


def with_row_order(registration: Resource, order: Sequence[FieldPath]) -> Resource:
    """Return the registration with its configurations and transitions in order. Others go last."""
    if not order:
        return registration
    records = records_of(registration)
    ordered = {path: records[path] for path in order if path in records}
    return _assembled(ordered | records) or registration


def row_order_of(registration: Resource) -> tuple[FieldPath, ...]:
    """Return the paths of the configurations and the transitions, in their order."""
    return tuple(path for path in records_of(registration) if path != WHOLE_REGISTRATION)


def records_of(registration: Resource) -> dict[FieldPath, Record]:
    """Return the plant, each configuration and each transition, by path."""
    rows: list[tuple[FieldPath, Record]] = []
    rows += [(FieldPath(config=config.id), config) for config in registration.configurations]
    rows += [(FieldPath(move=row.endpoints), row) for row in registration.transitions]
    records: dict[FieldPath, Record] = {WHOLE_REGISTRATION: registration}
    repeats: Counter[FieldPath] = Counter()
    for path, record in rows:
        if path in records:
            repeats[path] += 1
            path = replace(path, repeat=repeats[path])
        records[path] = record
    return records


def value_at(registration: Resource | None, path: FieldPath) -> Any:
    """Return the field or the record at a path, or None if the record does not exist."""
    record = records_of(registration).get(path.record) if registration else None
    return value_of(record, path.field) if record and path.field else record


def holds(registration: Resource | None, change: FieldChange) -> bool:
    """Return whether a registration has the value that a change sets."""
    return means_the_same(change.path, value_at(registration, change.path), change.new)


def means_the_same(path: FieldPath, first: Any, second: Any) -> bool:
    """Return whether two values for a path are equal, or are two ways to say one thing."""
    if first == second:
        return True
    if not path.field:
        if first is None or second is None:
            return False
        if path == WHOLE_REGISTRATION:
            return not changes_between(first, second)
        return not any(changes_in_record(path, first, second))
    if is_other_field(path.field):
        return meaning_of_text(first or "") == meaning_of_text(second or "")
    field = fields_of(path.record_type).get(path.field)
    if field is None:  # It is a table.
        return _rows_meaning(first) == _rows_meaning(second)
    return meaning_of(field, first) == meaning_of(field, second)


def meaning_of(field: Field, value: Any) -> object:
    """Return the value in a form that ignores order, and equates a blank with what it means."""
    match field.kind:
        case FieldKind.FLAG:
            # A blank GHG obligation is unknown, which leaves a cost missing where No would not.
            return value if field.name == "ghg_obligation" else bool(value)
        case FieldKind.UNIT_SETS:
            return {frozenset(units) for units in value or ()}
        case FieldKind.NAMES:
            return set(value or ())
    return value or _DEFAULT_CODES.get(field.codes, value)


def _rows_meaning(value: Any) -> object:
    if not isinstance(value, tuple):
        return value
    return [
        [meaning_of(field, getattr(row, name)) for name, field in fields_of(type(row)).items()]
        for row in value
    ]


@cache_by_class
def _changeable_names(record_type: type) -> list[str]:
    """Return a record's fields and tables, less those that name it or that hold other records."""
    names = (*fields_of(record_type), *tables_of(record_type))
    return [name for name in names if name not in ("id", "source", "target", *_RECORD_TABLES)]


def _assembled(records: dict[FieldPath, Record]) -> Resource | None:
    plant = records.get(WHOLE_REGISTRATION)
    if not isinstance(plant, Resource):
        return None
    rows = records.values()
    return replace(
        plant,
        configurations=tuple(row for row in rows if isinstance(row, Configuration)),
        transitions=tuple(row for row in rows if isinstance(row, Transition)),
    )
