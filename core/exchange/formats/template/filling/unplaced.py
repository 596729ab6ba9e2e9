"""This module names the user's changes that a template has no column or no sheet for."""

from collections.abc import Iterable, Iterator, Sequence

from core.changes.field_changes import changes_in_record, records_of
from core.exchange.formats.template.filling.resource_rows import (
    RECORD_KINDS,
    ResourceRows,
)
from core.exchange.formats.template.layout import RDT_TABLES, UNIT_SET, UNITS, RdtTable
from core.model.field_change import WHOLE_REGISTRATION, FieldChange
from core.model.fields import Field
from core.model.other_columns import field_named, is_other_field

_KIND_BY_ATTRIBUTE = {kind.attribute: kind for kind in RDT_TABLES}
_KIND_BY_RECORD_TYPE = {kind.record: kind for kind in RECORD_KINDS}


def unplaced_values(rows: ResourceRows, changes: Iterable[FieldChange]) -> Iterator[str]:
    """Name each column or sheet that one of the changes needs, and that the template lacks."""
    for change in changes:
        path = change.path
        is_table = bool(path.field) and path.field in _KIND_BY_ATTRIBUTE
        kind = (
            _KIND_BY_ATTRIBUTE[path.field] if is_table else _KIND_BY_RECORD_TYPE[path.record_type]
        )
        level = (path.config or "") if is_table else ""
        sheet = rows.sheet_for(kind, level)
        if sheet is None:
            yield f"{kind.label}{' of a configuration' if level else ''}: no sheet"
        elif path.field:
            fields = (
                _changed_columns(kind, change)
                if is_table
                else [field_named(kind.record, path.field)]
            )
            for field in fields:
                if not sheet.code_for(field.code):
                    code = "" if is_other_field(field.name) else f" ({field.code})"
                    yield f"{kind.label}: {field.label}{code}"
        if change.adds_record:
            yield from unplaced_values(rows, _from_blank(change))


def _from_blank(addition: FieldChange) -> Iterator[FieldChange]:
    """Yield a change for each value of an added record. A plant's rows are added with it."""
    yield from changes_in_record(addition.path, addition.path.record_type(), addition.new)
    if addition.path == WHOLE_REGISTRATION:
        for path, record in records_of(addition.new).items():
            if path != WHOLE_REGISTRATION:
                yield FieldChange(path, None, record)


def _changed_columns(kind: RdtTable, change: FieldChange) -> Sequence[Field]:
    """Return the columns of a table in which a change gives other values."""
    if kind is UNITS:
        return [UNIT_SET] if len(change.new) > 1 else []

    def values_in(field: Field, table: Sequence[object]) -> list[object]:
        values = (getattr(row, field.name) for row in table)
        return [value for value in values if value != field.blank_value]

    return [
        field
        for field in kind.fields
        if values_in(field, change.old) != values_in(field, change.new)
    ]
