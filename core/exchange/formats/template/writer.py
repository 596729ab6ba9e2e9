"""Registrations as the tables of a resource data template, in Stagecard's own layout."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from core.exchange.formats.template.layout import (
    CONFIG_ID,
    RDT_TABLES,
    RES_ID,
    RESOURCES,
    UNIT_ID,
    UNIT_SET,
    UNITS,
    RdtTable,
)
from core.exchange.writing.tables import OutputTable, write_tables
from core.model.fields import Field
from core.model.resource import Resource

_NOTICE = "Stagecard's own layout, not confirmed to upload to CAISO."


def write_rdt(path: Path, resources: Sequence[Resource], mark: str = "") -> None:
    """`mark` heads every sheet, to show a copy that was written in spite of errors."""
    tables = [table for kind in RDT_TABLES for table in _tables(kind, resources, mark)]
    write_tables(path, tables, [".xlsx"])


def rows_of(kind: RdtTable, resource: Resource) -> list[dict[str, Any]]:
    """A resource's rows of one kind, each by column code."""
    rows = []
    for owner in (resource, *resource.configurations) if kind.per_stage else (resource,):
        keys = {RES_ID.code: resource.id} | (
            {CONFIG_ID.code: owner.id} if owner is not resource else {}
        )
        records: Sequence[Any] = (
            [owner] if kind is RESOURCES else getattr(owner, kind.attribute, ())
        )
        if kind is UNITS:
            numbered = ((n, unit) for n, units in enumerate(records, start=1) for unit in units)
            rows += [keys | {UNIT_SET.code: n, UNIT_ID.code: unit} for n, unit in numbered]
        else:
            rows += [
                keys | {f.code: getattr(each, f.name) for f in kind.fields} for each in records
            ]
    return rows


def _tables(kind: RdtTable, resources: Sequence[Resource], mark: str) -> Iterator[OutputTable]:
    def table(sheet: str, keys: list[Field], rows: Iterable[dict[str, Any]]) -> OutputTable:
        fields = [*keys, *kind.fields]
        cells = [[row.get(each.code) for each in fields] for row in rows]
        return OutputTable(sheet, f"{mark} {kind.label}. {_NOTICE}".strip(), fields, cells)

    rows = [row for each in resources for row in rows_of(kind, each)]
    if kind.config_sheet:
        yield table(kind.sheet, [RES_ID], (row for row in rows if CONFIG_ID.code not in row))
        yield table(
            kind.config_sheet, [RES_ID, CONFIG_ID], (r for r in rows if CONFIG_ID.code in r)
        )
    else:
        yield table(
            kind.sheet,
            ([RES_ID] if kind is not RESOURCES else []) + ([CONFIG_ID] if kind.per_stage else []),
            rows,
        )
