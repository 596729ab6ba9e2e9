"""Which formulas may give another result once some cells have changed and some rows moved."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from core.exchange.writing.editing.areas import Area, RowShift
from core.exchange.writing.editing.formulas import Term, is_anchored, terms
from core.exchange.writing.editing.workbook import NamedTable, Workbook
from core.exchange.writing.editing.worksheet import Formula, Worksheet

Use = tuple[Worksheet, Area]
_UNTRACEABLE, _BY_POSITION = {"INDIRECT", "OFFSET", "CELL"}, {"ROW"}
_TALLEST_INDEXED = 8


class _UntraceableError(Exception):
    """A formula could use any cell."""


def affected(
    workbook: Workbook,
    changed: Iterable[Use],
    shifts: Mapping[Worksheet, RowShift],
    is_held: Callable[[Formula], bool],
) -> list[Formula]:
    """One that `is_held` is to keep its value, and so affects no other."""
    resolver, users = _Resolver(workbook, any(shifts.values())), _Users()
    found: dict[Formula, None] = {}
    waiting = list(changed)

    def affect(formula: Formula) -> None:
        if formula not in found and not is_held(formula):
            waiting.append((formula.sheet, formula.area))
        found[formula] = None

    for formula in (f for sheet in workbook.sheets.values() for f in sheet.formulas.values()):
        try:
            uses = list(resolver.uses(formula, formula.text))
        except _UntraceableError:
            affect(formula)
            continue
        if any(sheet in shifts and shifts[sheet].touches(area.rows) for sheet, area in uses):
            affect(formula)
        else:
            users.add(formula, uses)
    while waiting:
        for formula in users.of(*waiting.pop()):
            affect(formula)
    return list(found)


class _Users:
    """Most areas are a row or so, and are found by it. The tall ones are few, and often shared."""

    def __init__(self) -> None:
        self._areas: dict[tuple[Worksheet, int | None], dict[Area, list[Formula]]] = {}

    def add(self, formula: Formula, uses: Iterable[Use]) -> None:
        for sheet, area in uses:
            rows = range(area.top, area.bottom + 1)
            for row in (None,) if len(rows) > _TALLEST_INDEXED else rows:
                self._areas.setdefault((sheet, row), {}).setdefault(area, []).append(formula)

    def of(self, sheet: Worksheet, changed: Area) -> Iterator[Formula]:
        """Each area's are given only once."""
        for row in (None, *range(changed.top, changed.bottom + 1)):
            areas = self._areas.get((sheet, row), {})
            for area in [each for each in areas if each.meets(changed)]:
                yield from areas.pop(area)


class _Resolver:
    def __init__(self, workbook: Workbook, rows_move: bool) -> None:
        self._workbook = workbook
        self._untraceable = _UNTRACEABLE | (_BY_POSITION if rows_move else set())
        self._names = {
            (scope, each.get("name", "").casefold()): each.text or ""
            for scope, each in workbook.names()
        }

    def uses(self, formula: Formula, text: str, within: tuple[str, ...] = ()) -> Iterator[Use]:
        """`within` are the names that led to this text."""
        for term in terms(text):
            name, sheet = term.name.casefold(), (term.sheet or formula.sheet.name).casefold()
            if self._is_untraceable(term, is_in_name=bool(within)):
                raise _UntraceableError
            if term.area and sheet in self._workbook.sheets:
                yield self._workbook.sheets[sheet], Area.of(term.area)
            elif table := self._workbook.tables.get(name):
                yield table.sheet, _part_of(table, term.rest, formula)
            elif name and name not in within:
                meaning = self._names.get((sheet, name)) or self._names.get(("", name), "")
                yield from self.uses(formula, meaning, (*within, name))

    def _is_untraceable(self, term: Term, is_in_name: bool) -> bool:
        is_relative_name = is_in_name and not is_anchored(term.area)
        is_call = term.rest == "(" and term.name.upper() in self._untraceable
        return is_call or is_relative_name or term.is_joined or ":" in term.sheet


def _part_of(table: NamedTable, brackets: str, formula: Formula) -> Area:
    items = [
        re.sub("'(.)", r"\1", each) for each in re.findall(r"\[@?((?:'.|[^\[\]'])*)\]", brackets)
    ]
    names = [each.casefold() for each in items]
    left = table.area.left
    columns = [left + n for n, each in enumerate(table.columns) if each in names]
    area = table.area._replace(left=min(columns), right=max(columns)) if columns else table.area
    return area.on(formula.area.rows) if "#this row" in names or "[@" in brackets else area
