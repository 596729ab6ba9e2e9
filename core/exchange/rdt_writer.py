"""Registrations as the tables of a resource data template, in Stagecard's own layout."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from core.exchange.rdt_layout import CONFIG_ID, RDT_TABLES, RES_ID, RESOURCES, UNITS, RdtTable
from core.exchange.writing import OutputTable, write_tables
from core.model.resource import Resource

_NOTICE = "Stagecard's own layout, not confirmed to upload to CAISO."


def write_rdt(path: Path, resources: Sequence[Resource], mark: str = "") -> None:
    """`mark` heads every sheet, to show a copy that was written in spite of errors."""
    tables = [table for kind in RDT_TABLES for table in _tables(kind, resources, mark)]
    write_tables(path, tables, [".xlsx"])


def _tables(kind: RdtTable, resources: Sequence[Resource], mark: str) -> Iterator[OutputTable]:
    title = f"{mark} {kind.label}. {_NOTICE}".strip()
    if kind is RESOURCES:
        rows = [_cells(kind, each) for each in resources]
        yield OutputTable(kind.sheet, title, kind.fields, rows)
        return

    of_plants = [(each.id, cells) for each in resources for cells in _rows(kind, each)]
    of_configurations = [
        [each.id, configuration.id, *cells]
        for each in resources
        for configuration in (each.configurations if kind.per_stage else ())
        for cells in _rows(kind, configuration)
    ]
    if kind.per_stage and not kind.config_sheet:
        rows = [[owner, None, *cells] for owner, cells in of_plants] + of_configurations
        yield OutputTable(kind.sheet, title, [RES_ID, CONFIG_ID, *kind.fields], rows)
        return
    rows = [[owner, *cells] for owner, cells in of_plants]
    yield OutputTable(kind.sheet, title, [RES_ID, *kind.fields], rows)
    if kind.config_sheet:
        fields = [RES_ID, CONFIG_ID, *kind.fields]
        yield OutputTable(kind.config_sheet, title, fields, of_configurations)


def _rows(kind: RdtTable, owner: object) -> list[list[Any]]:
    records = getattr(owner, kind.attribute, ())
    if kind is UNITS:
        return [[number, unit] for number, units in enumerate(records, start=1) for unit in units]
    return [_cells(kind, record) for record in records]


def _cells(kind: RdtTable, record: object) -> list[Any]:
    return [getattr(record, field.name) for field in kind.fields]
