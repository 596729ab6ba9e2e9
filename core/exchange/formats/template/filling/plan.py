"""This module finds the cells and rows of a template that a set of changes is written to.

Rows and columns are numbered from 1 here, as Excel numbers them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from core.exchange.formats.template.filling.pairing import PlannedRow, pair_rows
from core.exchange.formats.template.filling.resource_rows import (
    RECORD_KINDS,
    ResourceRows,
    TemplateSheet,
    level_of,
    record_paths,
)
from core.exchange.formats.template.layout import RDT_TABLES, UNITS, RdtTable
from core.exchange.formats.template.table import TemplateTable
from core.exchange.formats.template.writer import template_rows
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.fields import Field
from core.model.resource import Resource


@dataclass(frozen=True)
class RowGroup:
    """A row group holds the planned rows of one resource or configuration on one sheet."""

    rows: Sequence[PlannedRow]
    resource_row_numbers: list[int]  # of every row that its resource now has on that sheet
    is_ordered: bool = False  # whether the rows are the points of a curve
    coordinator: str = ""  # the resource's scheduling coordinator

    @property
    def existing_row_numbers(self) -> list[int]:
        """Return the numbers of the group's rows that the sheet has already."""
        return [row.number for row in self.rows if row.old]


@dataclass
class SheetPlan:
    """A sheet plan says which rows of one sheet are to change, and how."""

    sheet: TemplateSheet
    groups: list[RowGroup] = field(default_factory=list)

    @property
    def table(self) -> TemplateTable:
        return self.sheet.table

    @property
    def cells(self) -> Mapping[int, Sequence[Any]]:
        """Return the cells of every row that names any resource, by row number."""
        return self.sheet.cells

    @property
    def field_by_column(self) -> Mapping[int, Field]:
        """Return the field in each column that an import reads, by column number."""
        return self.sheet.field_by_column

    @property
    def rows(self) -> Iterator[PlannedRow]:
        return (row for group in self.groups for row in group.rows)

    @cached_property
    def removed_row_numbers(self) -> set[int]:
        return {row.number for row in self.rows if row.new is None}

    def differing_columns(self, row: PlannedRow) -> dict[int, Field]:
        """Return the columns in which a row must be written, each with its field."""
        old = row.old or {}
        new = row.new or {}
        return {
            column: own
            for column, own in self.field_by_column.items()
            if old.get(own.code, own.blank_value) != new.get(own.code, own.blank_value)
        }


def plan_changes(
    plans: Mapping[TemplateSheet, SheetPlan],
    rows: ResourceRows,
    result: Resource,
    changes: Sequence[FieldChange],
) -> None:
    """Add one resource's changes to the sheets' plans. `result` has the values to be written."""
    if not changes:
        return
    paths = {change.path for change in changes}

    def is_written(path: FieldPath) -> bool:
        return not paths.isdisjoint((WHOLE_REGISTRATION, path.record, path))

    for kind in RDT_TABLES:
        plan_rows = _plan_records if kind in RECORD_KINDS else _plan_tables
        for sheet, planned in plan_rows(kind, rows, result, is_written):
            numbers = [row.number for row in rows.rows[sheet]]
            is_curve = kind not in (*RECORD_KINDS, UNITS)
            plans[sheet].groups.append(RowGroup(planned, numbers, is_curve, result.coordinator))


def _plan_records(
    kind: RdtTable, rows: ResourceRows, result: Resource, is_written: Callable[[FieldPath], bool]
) -> Iterator[tuple[TemplateSheet, list[PlannedRow]]]:
    """Plan the plant's row, or its configurations' or transitions'. New ones go at the end."""
    sheet = rows.sheet_for(kind)
    if sheet is None:
        return
    existing = rows.rows[sheet]
    wanted_rows = template_rows(kind, result)
    wanted = dict(zip(record_paths(kind, wanted_rows), wanted_rows, strict=True))
    paths = record_paths(kind, [row.values for row in existing])
    planned = []
    for path, (number, old) in zip(paths, existing, strict=True):
        values = wanted.pop(path, None)
        if values is None:
            planned.append(PlannedRow(number, old, None))
            continue
        written = {
            own.code: values.get(own.code, own.blank_value)
            for own in sheet.field_by_column.values()
            if is_written(replace(path, field=own.name))
        }
        planned.append(PlannedRow(number, old, old | written))
    last_number = existing[-1].number if existing else sheet.last_row_number
    yield sheet, planned + [PlannedRow(last_number, None, values) for values in wanted.values()]


def _plan_tables(
    kind: RdtTable, rows: ResourceRows, result: Resource, is_written: Callable[[FieldPath], bool]
) -> Iterator[tuple[TemplateSheet, list[PlannedRow]]]:
    """Plan each level's curve or units that are to be written, which replace all of its rows."""
    wanted = template_rows(kind, result)
    present = [
        row.values for sheet, own in rows.rows.items() if sheet.table.kind is kind for row in own
    ]
    for level in dict.fromkeys(level_of(kind, values) for values in (*wanted, *present)):
        target = rows.sheet_for(kind, level)
        if target is None or not is_written(FieldPath(level or None, field=kind.attribute)):
            continue
        for sheet, existing in rows.rows_of_level(kind, level).items():
            removals = [PlannedRow(number, values, None) for number, values in existing]
            if sheet is target:
                own = [values for values in wanted if level_of(kind, values) == level]
                numbers = [row.number for row in rows.rows[sheet]]
                last_number = max(numbers, default=sheet.last_row_number)
                yield sheet, pair_rows(kind, removals, own, last_number)
            elif removals:  # These repeat the target's.
                yield sheet, removals
