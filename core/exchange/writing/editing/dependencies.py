"""This module finds the formulas whose results may change when cells change or rows move."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from core.exchange.writing.editing.areas import CellRange, RowShift
from core.exchange.writing.editing.formulas import Term, is_absolute, parse_terms
from core.exchange.writing.editing.workbook import NamedTable, Workbook
from core.exchange.writing.editing.worksheet import SheetFormula, Worksheet

SheetRange = tuple[Worksheet, CellRange]
_UNTRACEABLE_FUNCTIONS = {"INDIRECT", "OFFSET", "CELL"}
_POSITION_FUNCTIONS = {"ROW"}
_MAX_INDEXED_HEIGHT = 8
_TABLE_ITEM = re.compile(r"\[@?((?:'.|[^\[\]'])*)\]")  # [MW], [@MW] or [#This Row]


class _UntraceableError(Exception):
    """A formula could depend on any cell."""


def affected_formulas(
    workbook: Workbook,
    changed: Iterable[SheetRange],
    shifts: Mapping[Worksheet, RowShift],
    keeps_its_value: Callable[[SheetFormula], bool],
) -> list[SheetFormula]:
    """Return the formulas that depend, even indirectly, on a changed cell or a resized range.

    A formula whose references cannot be traced counts too. One for which `keeps_its_value` is true
    is returned, but does not affect the formulas that depend on it.
    """
    resolver = _ReferenceResolver(workbook, do_rows_move=any(shifts.values()))
    dependents = _DependentsIndex()
    marked_formulas: dict[SheetFormula, None] = {}  # an ordered set
    ranges_to_follow = list(changed)

    def mark_affected(formula: SheetFormula) -> None:
        if formula not in marked_formulas and not keeps_its_value(formula):
            ranges_to_follow.append((formula.sheet, formula.area))
        marked_formulas[formula] = None

    for formula in workbook.formulas():
        try:
            inputs = list(resolver.ranges_used(formula, formula.text))
        except _UntraceableError:
            mark_affected(formula)
            continue
        if any(sheet in shifts and shifts[sheet].may_resize(area.rows) for sheet, area in inputs):
            mark_affected(formula)
        else:
            dependents.add(formula, inputs)
    while ranges_to_follow:
        sheet, area = ranges_to_follow.pop()
        for formula in dependents.pop_overlapping(sheet, area):
            mark_affected(formula)
    return list(marked_formulas)


class _DependentsIndex:
    """This index finds the formulas that use a range.

    Most ranges are a row or so high, and are filed under each of their rows. The tall ones are
    few and often shared, and are filed together under None.
    """

    def __init__(self) -> None:
        self._by_sheet_and_row: dict[
            tuple[Worksheet, int | None], dict[CellRange, list[SheetFormula]]
        ] = {}

    def add(self, formula: SheetFormula, inputs: Iterable[SheetRange]) -> None:
        for sheet, area in inputs:
            rows = range(area.top, area.bottom + 1)
            row_keys = [None] if len(rows) > _MAX_INDEXED_HEIGHT else rows
            for row in row_keys:
                formulas_by_area = self._by_sheet_and_row.setdefault((sheet, row), {})
                formulas_by_area.setdefault(area, []).append(formula)

    def pop_overlapping(self, sheet: Worksheet, changed: CellRange) -> Iterator[SheetFormula]:
        """Yield the formulas that use any of the changed cells, removing the entries found."""
        for row in (None, *range(changed.top, changed.bottom + 1)):
            formulas_by_area = self._by_sheet_and_row.get((sheet, row), {})
            overlapping = [area for area in formulas_by_area if area.overlaps(changed)]
            for area in overlapping:
                yield from formulas_by_area.pop(area)


class _ReferenceResolver:
    """A resolver turns a formula's references, tables and defined names into ranges of cells."""

    def __init__(self, workbook: Workbook, do_rows_move: bool) -> None:
        self._workbook = workbook
        self._untraceable_functions = set(_UNTRACEABLE_FUNCTIONS)
        if do_rows_move:
            self._untraceable_functions |= _POSITION_FUNCTIONS
        self._definitions = {
            (scope, element.get("name", "").casefold()): element.text or ""
            for scope, element in workbook.defined_names()
        }

    def ranges_used(
        self, formula: SheetFormula, text: str, enclosing_names: tuple[str, ...] = ()
    ) -> Iterator[SheetRange]:
        """Yield each range that the text uses, or raise _UntraceableError.

        The text is the formula's own, or the definition of the last of `enclosing_names`, which
        are the defined names that were followed to reach it.
        """
        for term in parse_terms(text):
            name = term.name.casefold()
            sheet_name = (term.sheet or formula.sheet.name).casefold()
            if self._is_untraceable(term, is_in_defined_name=bool(enclosing_names)):
                raise _UntraceableError
            if term.reference and sheet_name in self._workbook.sheets:
                yield self._workbook.sheets[sheet_name], CellRange.parse(term.reference)
            elif table := self._workbook.tables.get(name):
                yield table.sheet, _table_range(table, term.brackets, formula)
            elif name and name not in enclosing_names:
                local_definition = self._definitions.get((sheet_name, name))
                definition = local_definition or self._definitions.get(("", name), "")
                yield from self.ranges_used(formula, definition, (*enclosing_names, name))

    def _is_untraceable(self, term: Term, is_in_defined_name: bool) -> bool:
        """Return whether the cells that a term uses cannot be told from its text."""
        is_untraceable_call = (
            term.brackets == "(" and term.name.upper() in self._untraceable_functions
        )
        is_relative_name = is_in_defined_name and not is_absolute(term.reference)
        spans_sheets = ":" in term.sheet
        return is_untraceable_call or is_relative_name or term.follows_colon or spans_sheets


def _table_range(table: NamedTable, brackets: str, formula: SheetFormula) -> CellRange:
    """Return the cells of a table that brackets such as [MW] or [[#This Row],[MW]] select."""
    # Within brackets, an apostrophe escapes the next character.
    items = [re.sub("'(.)", r"\1", item).casefold() for item in _TABLE_ITEM.findall(brackets)]
    columns = [
        column for column, name in enumerate(table.columns, start=table.area.left) if name in items
    ]
    area = table.area
    if columns:
        area = area._replace(left=min(columns), right=max(columns))
    if "#this row" in items or "[@" in brackets:
        area = area.with_rows(formula.area.rows)
    return area
