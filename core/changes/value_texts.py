"""This module names a path in a registration, and puts the whole value there into words."""

from typing import Any

from core.changes.listing import summarize_record, summarize_row
from core.model.field_change import WHOLE_REGISTRATION, FieldPath
from core.model.fields import tables_of
from core.model.other_columns import field_named
from core.model.resource import Resource


def path_subject(path: FieldPath, *registrations: Resource | None) -> str:
    """Return a path as users read it, with names from the first registration that has them."""
    if path == WHOLE_REGISTRATION:
        return "Registration"
    if path.move:
        record = " → ".join(_level_label(config_id, registrations) for config_id in path.move)
    else:
        record = _level_label(path.config, registrations)
    if not path.field:
        return f"{'Transition' if path.move else 'Configuration'} {record}"
    return f"{record} › {field_label(path)}"


def field_label(path: FieldPath) -> str:
    """Return the heading of the field or the table that a path leads to."""
    table = tables_of(path.record_type).get(path.field)
    return table.label if table else field_named(path.record_type, path.field).heading


def path_code(path: FieldPath) -> str:
    """Return a field's column code, a table's sheet, or the column that identifies a record."""
    if table := tables_of(path.record_type).get(path.field):
        return (path.config is not None and table.config_sheet) or table.sheet
    return field_named(path.record_type, path.field or ("target" if path.move else "id")).code


def value_text(path: FieldPath, value: Any) -> str:
    """Return a field, every row of a table, or a few words on a record. A blank gives ""."""
    if not path.field:
        return summarize_record(value) if value else ""
    if path.field in tables_of(path.record_type):
        return "; ".join(summarize_row(row) for row in value or ())
    return field_named(path.record_type, path.field).format_value(value)


def _level_label(config_id: str | None, registrations: tuple[Resource | None, ...]) -> str:
    for registration in registrations:
        if registration and registration.stage(config_id):
            return registration.level_label(config_id)
    return config_id or "Plant"
