"""This module writes registrations as a resource data template, in Stagecard's own layout."""

from collections.abc import Sequence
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
from core.exchange.writing.cells import OutputTable
from core.exchange.writing.tables import write_tables
from core.model.configuration import Configuration
from core.model.fields import Field
from core.model.other_columns import other_field
from core.model.resource import Resource

_NOTICE = "Stagecard's own layout, not confirmed to upload to CAISO."

RowValues = dict[str, Any]  # by column code


def write_rdt(path: Path, resources: Sequence[Resource], mark: str = "") -> None:
    """Write the resources to an .xlsx template.

    `mark` heads every sheet, to show a copy that was written in spite of errors.
    """
    tables = [table for kind in RDT_TABLES for table in _output_tables(kind, resources, mark)]
    write_tables(path, tables, [".xlsx"])


def template_rows(kind: RdtTable, resource: Resource) -> list[RowValues]:
    """Return a resource's rows of one kind: the plant's, and then each configuration's."""
    rows = [{RES_ID.code: resource.id} | values for values in _stage_rows(kind, resource)]
    if kind.per_stage:
        for config in resource.configurations:
            ids = {RES_ID.code: resource.id, CONFIG_ID.code: config.id}
            rows += [ids | values for values in _stage_rows(kind, config)]
    return rows


def _stage_rows(kind: RdtTable, stage: Resource | Configuration) -> list[RowValues]:
    """Return the plant's or one configuration's rows of one kind, without its IDs."""
    records: Sequence[Any] = [stage] if kind is RESOURCES else getattr(stage, kind.attribute, ())
    if kind is UNITS:
        return [
            {UNIT_SET.code: set_number, UNIT_ID.code: unit}
            for set_number, units in enumerate(records, start=1)
            for unit in units
        ]
    return [
        dict(getattr(record, "other_values", ()))
        | {field.code: getattr(record, field.name) for field in kind.fields}
        for record in records
    ]


def _output_tables(kind: RdtTable, resources: Sequence[Resource], mark: str) -> list[OutputTable]:
    """Return the sheet for one kind of row, or two if configurations have a sheet of their own."""

    def output_table(sheet: str, id_fields: list[Field], rows: list[RowValues]) -> OutputTable:
        fields = [*id_fields, *kind.fields]
        other_headings = set().union(*rows) - {field.code for field in fields}
        fields += [other_field(heading) for heading in sorted(other_headings)]
        cells = [[row.get(field.code) for field in fields] for row in rows]
        return OutputTable(sheet, f"{mark} {kind.label}. {_NOTICE}".strip(), fields, cells)

    rows = [row for resource in resources for row in template_rows(kind, resource)]
    if not kind.config_sheet:
        return [output_table(kind.sheet, kind.owner_fields, rows)]
    plant_rows = [row for row in rows if CONFIG_ID.code not in row]
    config_rows = [row for row in rows if CONFIG_ID.code in row]
    return [
        output_table(kind.sheet, [RES_ID], plant_rows),
        output_table(kind.config_sheet, [RES_ID, CONFIG_ID], config_rows),
    ]
