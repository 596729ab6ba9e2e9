"""Works out which cells and rows of a template differ from the drafts."""

from collections.abc import Iterator, Mapping, Sequence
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
from core.exchange.formats.template.writer import rows_of
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Table
from core.model.fields import Field, Kind
from core.model.resource import Resource

Values = dict[str, Any]  # by column code
_UNREADABLE = object()
_MATCHED_BY_NAME = ("", "configurations", "transitions", "unit_sets")


@dataclass(frozen=True, slots=True)
class Line:
    """A row of the template as it is, or one to be added, with the values that it is to have."""

    row: int  # from 1; for an added one, the row that it goes after
    old: Values | None
    new: Values | None


@dataclass(frozen=True)
class Curve:
    """The lines of one resource or configuration on one sheet."""

    lines: Sequence[Line]
    resource_rows: list[int]  # all of its resource's on that sheet
    is_ordered: bool = False
    coordinator: str = ""


@dataclass
class SheetPlan:
    table: Table
    cells: dict[int, Sequence[Any]]  # of every row that names a resource, by its number from 1
    curves: list[Curve] = field(default_factory=list)

    @property
    def lines(self) -> Iterator[Line]:
        return (line for curve in self.curves for line in curve.lines)

    @cached_property
    def fields(self) -> dict[int, Field]:
        """By column, from 1."""
        return {column + 1: each for column, each in self.table.columns.values()}

    @cached_property
    def removed(self) -> set[int]:
        return {line.row for line in self.lines if line.new is None}

    def differing(self, line: Line) -> Iterator[tuple[int, Field]]:
        """The columns, from 1, in which a line must be written."""
        for code, (column, each) in self.table.columns.items():
            old = (line.old or {}).get(code, each.blank)
            new = (line.new or {}).get(code, each.blank)
            is_same_flag = (
                each.kind is Kind.FLAG
                and line.old
                and old is not _UNREADABLE
                and bool(old) == bool(new)
            )
            if old != new and not is_same_flag:
                yield column + 1, each


@dataclass
class FillPlan:
    sheets: list[SheetPlan] = field(default_factory=list)
    homeless: dict[str, None] = field(default_factory=dict)  # what has a value, and no column


def plan_fill(tables: Sequence[Table], drafts: Sequence[Resource]) -> FillPlan:
    plan, ids = FillPlan(), Identifiers(each.id for each in drafts)
    for kind in RDT_TABLES:
        own = [_Rows(table, ids) for table in tables if table.layout is kind.layout]
        for draft in drafts:
            _place(plan, kind, own, draft)
        plan.sheets += [each.plan for each in own]
    return plan


class _Rows:
    """One table's rows, by resource."""

    def __init__(self, table: Table, drafts: Identifiers) -> None:
        self.plan, self._lines = SheetPlan(table, {}), dict[str, list[Line]]()
        column, key = table.columns[RES_ID.code]
        owners: dict[Any, str | None] = {}
        for index, cells in table.data_rows():
            if (written := cells[column]) not in owners:
                read = _read(table, key, written)
                owners[written] = (drafts.find(read) or "") if read and type(read) is str else None
            if (owner := owners[written]) is not None:
                self.plan.cells[index + 1] = cells
            if owner:
                values = {c: _read(table, each, cells[n]) for c, (n, each) in table.columns.items()}
                self._lines.setdefault(owner, []).append(Line(index + 1, values, None))
        self.last_row = max(self.plan.cells, default=table.last_heading_row + 1)
        self.has_configs = CONFIG_ID.code in table.columns

    def of(self, draft: Resource) -> list[Line]:
        """With IDs spelled as the draft spells them, so that spelling is no difference."""
        configs = Identifiers(each.id for each in draft.configurations)
        lines = self._lines.get(draft.id, [])
        for values in (line.old for line in lines if line.old):
            values[RES_ID.code] = draft.id
            for code in values.keys() & {CONFIG_ID.code, "FROM_CONFIG", "TO_CONFIG"}:
                if isinstance(values[code], str):
                    values[code] = configs.find(values[code]) or values[code]
        return lines


def _read(table: Table, each: Field, raw: Any) -> Any:
    try:
        return table.parse(each.code, each, raw)
    except CellError:
        return _UNREADABLE


def _place(plan: FillPlan, kind: RdtTable, sheets: Sequence[_Rows], draft: Resource) -> None:
    def owner(values: Mapping[str, Any]) -> str:
        return str(values.get(CONFIG_ID.code, "")) if kind.per_stage else ""

    wanted: dict[str, list[Values]] = {}
    for values in rows_of(kind, draft):
        wanted.setdefault(owner(values), []).append(values)
    for sheet in sheets:
        for line in sheet.of(draft):
            wanted.setdefault(owner(line.old or {}), [])
    for config, rows in wanted.items():
        held = [
            (s, [line for line in s.of(draft) if owner(line.old or {}) == config]) for s in sheets
        ]
        fitting = [each for each in held if each[0].has_configs or not config]
        if not fitting:
            whose = " of a configuration" if config else ""
            plan.homeless[f"{kind.label}{whose}: no sheet"] = None
            continue
        # The sheet that has these rows already; else a plant's rows keep off the configurations'.
        sheet, lines = min(
            fitting, key=lambda each: (not each[1], each[0].has_configs and not config)
        )
        for each in kind.fields:
            if each.code not in sheet.plan.table.columns and _has_values(each, rows):
                plan.homeless[f"{kind.label}: {each.label} ({each.code})"] = None
        own = [line.row for line in sheet.of(draft)]
        paired = [*_paired(kind, lines, rows, max(own, default=sheet.last_row))]
        is_ordered = kind.attribute not in _MATCHED_BY_NAME
        sheet.plan.curves.append(Curve(paired, own, is_ordered, draft.coordinator))
        for other, repeats in (each for each in held if each[0] is not sheet and each[1]):
            other.plan.curves.append(Curve(repeats, [line.row for line in other.of(draft)]))


def _has_values(each: Field, rows: Sequence[Values]) -> bool:
    usual = 1 if each is UNIT_SET else each.blank
    return any(row[each.code] is not False and row[each.code] != usual for row in rows)


def _paired(
    kind: RdtTable, lines: Sequence[Line], rows: Sequence[Values], end: int
) -> Iterator[Line]:
    """Each row keeps its line where it can, and with it whatever else the user has put there."""
    if kind is UNITS and lines:
        rows = _numbered_as(rows, lines)
    is_named = kind.attribute in _MATCHED_BY_NAME
    keys = (
        each for each in kind.fields if each.required and (each.kind is Kind.TEXT or not is_named)
    )
    codes = [each.code for each in (kind.fields if kind is UNITS else keys)]
    old = [tuple((line.old or {}).get(code) for code in codes) for line in lines]
    new = [tuple(row[code] for code in codes) for row in rows]
    if is_named:
        left = list(zip(old, lines, strict=True))
        for key, row in zip(new, rows, strict=True):
            found = next((each for each in left if each[0] == key), None)
            left = [each for each in left if each is not found]
            yield (
                Line(found[1].row, found[1].old, row)
                if found
                else Line(lines[-1].row if lines else end, None, row)
            )
        yield from (line for _, line in left)
        return
    after = lines[0].row - 1 if lines else end
    for _, *edges in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        for line, values in zip_longest(lines[edges[0] : edges[1]], rows[edges[2] : edges[3]]):
            after = line.row if line else after
            yield Line(after, line.old if line else None, values)


def _numbered_as(rows: Sequence[Values], lines: Sequence[Line]) -> list[Values]:
    """Unit sets take the numbers that the template gives them, which are only names."""
    numbers = list(dict.fromkeys((line.old or {}).get(UNIT_SET.code) for line in lines))
    highest = max((each for each in numbers if isinstance(each, int)), default=1)
    numbers += range(highest + 1, highest + 1 + len(rows))
    return [row | {UNIT_SET.code: numbers[row[UNIT_SET.code] - 1]} for row in rows]
