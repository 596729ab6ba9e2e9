"""This module finds which cells and rows of a template differ from the drafts.

Rows and columns are numbered from 1 here, as Excel numbers them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property
from itertools import zip_longest
from typing import Any

from core.exchange.formats.template.layout import (
    CONFIG_ID,
    RDT_TABLES,
    RES_ID,
    UNIT_SET,
    UNITS,
    RdtTable,
)
from core.exchange.formats.template.writer import RowValues, template_rows
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Table
from core.model.fields import Field, FieldKind
from core.model.resource import Resource

_UNREADABLE = object()  # This stands for a cell that cannot be parsed, and equals no value.
# The rows of these attributes are matched by their IDs, in any order. "" is the resource's own row.
# Every other kind of row is a curve, whose order matters.
_UNORDERED_ATTRIBUTES = ("", "configurations", "transitions", "unit_sets")
_CONFIG_ID_CODES = (CONFIG_ID.code, "FROM_CONFIG", "TO_CONFIG")


@dataclass(frozen=True, slots=True)
class PlannedRow:
    """A planned row gives a template row's values as they are, and as they are to be."""

    number: int  # For a row to be added, this is the row that it goes after.
    old: RowValues | None  # None for a row to be added
    new: RowValues | None  # None for a row to be removed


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
    """A sheet plan says what is to become of the drafts' rows on one sheet."""

    table: Table
    cells: dict[int, Sequence[Any]]  # of every row that names any resource, by row number
    groups: list[RowGroup] = field(default_factory=list)

    @property
    def rows(self) -> Iterator[PlannedRow]:
        return (row for group in self.groups for row in group.rows)

    @cached_property
    def field_by_column(self) -> dict[int, Field]:
        """Return the field in each column that Stagecard reads, by column number."""
        return {index + 1: column_field for index, column_field in self.table.columns.values()}

    @cached_property
    def removed_row_numbers(self) -> set[int]:
        return {row.number for row in self.rows if row.new is None}

    def differing_columns(self, row: PlannedRow) -> dict[int, Field]:
        """Return the columns in which a row must be written, each with its field."""
        differing = {}
        for column, column_field in self.field_by_column.items():
            old = (row.old or {}).get(column_field.code, column_field.blank_value)
            new = (row.new or {}).get(column_field.code, column_field.blank_value)
            if column_field.kind is FieldKind.FLAG and row.old and old is not _UNREADABLE:
                is_same = bool(old) == bool(new)  # A blank flag already says No.
            else:
                is_same = old == new
            if not is_same:
                differing[column] = column_field
        return differing


@dataclass
class FillPlan:
    """A fill plan holds a plan for each template sheet, and names what has nowhere to go."""

    sheets: list[SheetPlan] = field(default_factory=list)
    # These name the drafts' values that have no column or no sheet. The dict is an ordered set.
    unplaced: dict[str, None] = field(default_factory=dict)


def plan_fill(tables: Sequence[Table], drafts: Sequence[Resource]) -> FillPlan:
    """Return the edits that would make a workbook's template tables say what the drafts say."""
    plan = FillPlan()
    draft_ids = IdIndex(draft.id for draft in drafts)
    for kind in RDT_TABLES:
        sheets = [
            _IndexedSheet(table, draft_ids) for table in tables if table.layout is kind.layout
        ]
        for draft in drafts:
            _plan_draft(plan, kind, sheets, draft)
        plan.sheets += [sheet.plan for sheet in sheets]
    return plan


class _IndexedSheet:
    """An indexed sheet finds one table's existing rows for each draft, and holds its plan."""

    def __init__(self, table: Table, draft_ids: IdIndex) -> None:
        self.plan = SheetPlan(table, {})
        self.has_config_column = CONFIG_ID.code in table.columns
        self._rows_by_draft: dict[str, list[PlannedRow]] = {}
        id_column, id_field = table.columns[RES_ID.code]
        for index, cells in table.data_rows():
            written_id = _parse_cell(table, id_field, cells[id_column])
            if not written_id or not isinstance(written_id, str):
                continue
            self.plan.cells[index + 1] = cells
            if draft_id := draft_ids.find(written_id):
                values = {
                    code: _parse_cell(table, column_field, cells[column])
                    for code, (column, column_field) in table.columns.items()
                }
                row = PlannedRow(index + 1, values, None)
                self._rows_by_draft.setdefault(draft_id, []).append(row)
        self.last_row_number = max(self.plan.cells, default=table.last_heading_row + 1)

    def existing_rows(self, draft: Resource) -> list[PlannedRow]:
        """Return a draft's rows on this sheet, with no new values yet.

        Their IDs are respelled as the draft spells them, so that spelling is no difference.
        """
        config_ids = IdIndex(config.id for config in draft.configurations)
        rows = self._rows_by_draft.get(draft.id, [])
        for row in rows:
            assert row.old is not None
            row.old[RES_ID.code] = draft.id
            for code in _CONFIG_ID_CODES:
                written = row.old.get(code)
                if isinstance(written, str):
                    row.old[code] = config_ids.find(written) or written
        return rows


def _parse_cell(table: Table, column_field: Field, raw: Any) -> Any:
    """Return a cell's value, or `_UNREADABLE` if it cannot be parsed."""
    try:
        return table.parse_cell(column_field.code, column_field, raw)
    except CellError:
        return _UNREADABLE


def _plan_draft(
    plan: FillPlan, kind: RdtTable, sheets: Sequence[_IndexedSheet], draft: Resource
) -> None:
    """Add one draft's rows of one kind to the plans of the sheets, a level at a time."""
    existing = {sheet: sheet.existing_rows(draft) for sheet in sheets}
    row_numbers = {sheet: [row.number for row in rows] for sheet, rows in existing.items()}
    is_ordered = kind.attribute not in _UNORDERED_ATTRIBUTES
    wanted_by_level: dict[str, list[RowValues]] = {}
    for values in template_rows(kind, draft):
        wanted_by_level.setdefault(_level_of_row(kind, values), []).append(values)
    for rows in existing.values():
        for row in rows:  # A level that only the sheet has is to lose all of its rows.
            wanted_by_level.setdefault(_level_of_row(kind, row.old), [])
    for config_id, wanted in wanted_by_level.items():
        level_rows = {
            sheet: [row for row in rows if _level_of_row(kind, row.old) == config_id]
            for sheet, rows in existing.items()
        }
        target = _choose_sheet(level_rows, config_id)
        if target is None:
            whose = " of a configuration" if config_id else ""
            plan.unplaced[f"{kind.label}{whose}: no sheet"] = None
            continue
        for column in kind.fields:
            if column.code not in target.plan.table.columns and _has_values(column, wanted):
                plan.unplaced[f"{kind.label}: {column.label} ({column.code})"] = None
        append_after = max(row_numbers[target], default=target.last_row_number)
        paired = _pair_rows(kind, level_rows[target], wanted, append_after)
        group = RowGroup(paired, row_numbers[target], is_ordered, draft.coordinator)
        target.plan.groups.append(group)
        for sheet, rows in level_rows.items():
            if sheet is not target and rows:  # These repeat the target's, and are to be removed.
                sheet.plan.groups.append(RowGroup(rows, row_numbers[sheet]))


def _level_of_row(kind: RdtTable, values: RowValues | None) -> str:
    """Return the ID of the configuration that a row belongs to, or "" for the plant."""
    return str(values.get(CONFIG_ID.code, "")) if values and kind.per_stage else ""


def _choose_sheet(
    level_rows: dict[_IndexedSheet, list[PlannedRow]], config_id: str
) -> _IndexedSheet | None:
    """Return the sheet to write one level's rows on, or None if no sheet can take them.

    `level_rows` are the rows that the level has on each sheet now. A sheet that has some comes
    first. After that, a plant's rows keep off a sheet for configurations.
    """
    candidates = [sheet for sheet in level_rows if sheet.has_config_column or not config_id]
    if not candidates:
        return None
    candidates = [sheet for sheet in candidates if level_rows[sheet]] or candidates
    plant_sheets = [sheet for sheet in candidates if not sheet.has_config_column]
    return plant_sheets[0] if plant_sheets else candidates[0]


def _has_values(column: Field, rows: Sequence[RowValues]) -> bool:
    """Return whether any row has a value that a sheet without this column would not imply."""
    implied = 1 if column is UNIT_SET else column.blank_value
    return any(row[column.code] is not False and row[column.code] != implied for row in rows)


def _pair_rows(
    kind: RdtTable, existing: Sequence[PlannedRow], wanted: Sequence[RowValues], append_after: int
) -> list[PlannedRow]:
    """Match the wanted values to a level's existing rows, adding and removing rows as needed.

    Each keeps its row where it can, and with it whatever else the user has put there.
    `append_after` is the row that new ones follow if the level has none yet.
    """
    if kind is UNITS:
        if existing:
            wanted = _with_template_set_numbers(wanted, existing)
        return _pair_by_key([column.code for column in kind.fields], existing, wanted, append_after)
    required = [column for column in kind.fields if column.required]
    if kind.attribute in _UNORDERED_ATTRIBUTES:
        id_codes = [column.code for column in required if column.kind is FieldKind.TEXT]
        return _pair_by_key(id_codes, existing, wanted, append_after)
    return _pair_in_order([column.code for column in required], existing, wanted, append_after)


def _pair_by_key(
    key_codes: Sequence[str],
    existing: Sequence[PlannedRow],
    wanted: Sequence[RowValues],
    append_after: int,
) -> list[PlannedRow]:
    """Give each wanted row the first free row with its key, or else a new row at the end."""
    last_number = existing[-1].number if existing else append_after
    unmatched = list(existing)
    paired = []
    for values in wanted:
        key = _row_key(values, key_codes)
        match = next((row for row in unmatched if _row_key(row.old, key_codes) == key), None)
        if match is None:
            paired.append(PlannedRow(last_number, None, values))
        else:
            unmatched.remove(match)
            paired.append(PlannedRow(match.number, match.old, values))
    return paired + unmatched


def _pair_in_order(
    key_codes: Sequence[str],
    existing: Sequence[PlannedRow],
    wanted: Sequence[RowValues],
    append_after: int,
) -> list[PlannedRow]:
    """Align a curve's points with its rows as a diff would, so that the order is the draft's."""
    old_keys = [_row_key(row.old, key_codes) for row in existing]
    new_keys = [_row_key(values, key_codes) for values in wanted]
    matcher = SequenceMatcher(None, old_keys, new_keys, autojunk=False)
    last_number = existing[0].number - 1 if existing else append_after
    paired = []
    for _, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        for row, values in zip_longest(existing[old_start:old_end], wanted[new_start:new_end]):
            if row is None:
                paired.append(PlannedRow(last_number, None, values))
            else:
                last_number = row.number
                paired.append(PlannedRow(row.number, row.old, values))
    return paired


def _row_key(values: RowValues | None, key_codes: Sequence[str]) -> tuple[Any, ...]:
    """Return a row's values in the key columns, with None for a column that it lacks."""
    return tuple((values or {}).get(code) for code in key_codes)


def _with_template_set_numbers(
    wanted: Sequence[RowValues], existing: Sequence[PlannedRow]
) -> list[RowValues]:
    """Return the wanted unit rows with their sets numbered as the template numbers them.

    Those numbers are only names. A further set takes the next number after the highest.
    """
    numbers = list(dict.fromkeys((row.old or {}).get(UNIT_SET.code) for row in existing))
    highest = max((number for number in numbers if isinstance(number, int)), default=1)
    numbers += range(highest + 1, highest + 1 + len(wanted))
    return [values | {UNIT_SET.code: numbers[values[UNIT_SET.code] - 1]} for values in wanted]
