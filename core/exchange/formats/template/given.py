"""This module says which of a registration's fields some templates have a place for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from core.changes.field_changes import changes_between, with_changes
from core.exchange.formats.template.layout import (
    CONFIG_ID,
    CONFIGURATIONS,
    RDT_TABLES,
    RESOURCES,
    TRANSITIONS,
    RdtTable,
)
from core.exchange.formats.template.table import TemplateTable
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.table import Table
from core.model.field_change import FieldChange, FieldPath
from core.model.other_columns import field_named, heading_key, is_other_field
from core.model.resource import Resource

_KIND_BY_ATTRIBUTE = {kind.attribute: kind for kind in RDT_TABLES}
_KIND_BY_RECORD = {kind.record: kind for kind in (RESOURCES, CONFIGURATIONS, TRANSITIONS)}


class GivenColumns:
    """These are the sheets and columns of some templates.

    A blank cell says that a value is blank, but a missing sheet or column says nothing of it.
    """

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = [table for table in tables if isinstance(table, TemplateTable)]
        self._ids = {table: IdIndex(table.written_resource_ids()) for table in self._tables}

    def has(self, resource_id: str, path: FieldPath) -> bool:
        """Return whether a resource's files have a sheet for a record, or a field's column."""
        if path.field in _KIND_BY_ATTRIBUTE and path.field:
            return bool(self._curve_tables(resource_id, path))
        tables = self._tables_for(resource_id, _KIND_BY_RECORD[path.record_type])
        if not path.field:
            return bool(tables)
        code = field_named(path.record_type, path.field).code
        if is_other_field(path.field):
            headings = (heading for table in tables for heading in table.other_columns)
            return heading_key(code) in map(heading_key, headings)
        return any(code in table.columns for table in tables)

    def completed(self, read: Resource, base: Resource | None) -> Resource:
        """Return a registration that was read, with `base`'s values wherever no column is given."""
        if base is None:
            return read
        return with_changes(read, list(self._values_not_given(read, base)))

    def _values_not_given(self, read: Resource, base: Resource) -> Iterator[FieldChange]:
        for change in changes_between(read, base):
            path = change.path
            if change.removes_record:
                continue
            if not self.has(read.id, path):
                # A transition goes with its configuration, even if no sheet lists transitions.
                if not (change.adds_record and self._has_lost_an_end(read, path)):
                    yield change
            elif path.field and path.field in _KIND_BY_ATTRIBUTE and path.field != "unit_sets":
                tables = self._curve_tables(read.id, path)
                yield replace(change, new=_with_missing_columns(tables, change.old, change.new))

    def _has_lost_an_end(self, read: Resource, path: FieldPath) -> bool:
        if not (path.move and self._tables_for(read.id, CONFIGURATIONS)):
            return False
        return any(read.configuration(end) is None for end in path.move)

    def _curve_tables(self, resource_id: str, path: FieldPath) -> list[TemplateTable]:
        """Return the sheets that could hold the plant's table, or the configuration's."""
        kind = _KIND_BY_ATTRIBUTE[path.field]
        tables = self._tables_for(resource_id, kind)
        if path.config is not None:
            return [table for table in tables if CONFIG_ID.code in table.columns]
        return [table for table in tables if not kind.is_for_configurations(table.sheet.name)]

    def _tables_for(self, resource_id: str, kind: RdtTable) -> list[TemplateTable]:
        """Return the sheets of one kind in the files that name a resource."""
        naming = [table for table in self._tables if self._ids[table].find(resource_id)]
        if kind is RESOURCES:
            return [table for table in naming if table.kind is kind]
        files = {table.sheet.file for table in naming}
        return [table for table in self._tables if table.kind is kind and table.sheet.file in files]


def _with_missing_columns(
    tables: Sequence[TemplateTable], read_rows: Sequence[Any], base_rows: Sequence[Any]
) -> tuple[Any, ...]:
    """Return a curve's rows, with what no column gives taken from the base's same points."""
    fields = tables[0].kind.fields
    given = {code for table in tables for code in table.columns}
    missing = [field.name for field in fields if field.code not in given]
    key = fields[0].name
    base_by_key = {getattr(row, key): row for row in base_rows}
    rows = []
    for row in read_rows:
        base_row = base_by_key.get(getattr(row, key), row)
        rows.append(replace(row, **{name: getattr(base_row, name) for name in missing}))
    return tuple(rows)
