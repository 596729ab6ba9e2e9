"""The cells that a formula refers to."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from openpyxl.utils import column_index_from_string

_CELL = r"(\$?[A-Z]{1,3}\$?)(\d+)"
# Quoted text is matched first, so that nothing inside it is taken for a reference.
_REFERENCE = re.compile(
    r'"[^"]*"|'
    rf"(?<![\w.\]$!])((?:'(?:[^']|'')+'|[\w.]+)!)?{_CELL}(?::{_CELL})?(?![\w(!'\[])"
)
_WHOLE_COLUMNS = re.compile(r"(?<![\w.])([A-Z]{1,3}):(\$?[A-Z]{1,3})(?![\w$!(])")
_LAST_ROW = 1_048_576
Rows = tuple[int, int]  # first and last


@dataclass(frozen=True, slots=True)
class Reference:
    sheet: str
    rows: Rows
    columns: tuple[int, int]

    def covers(self, sheet: str, row: int, column: int) -> bool:
        within = (
            self.rows[0] <= row <= self.rows[1] and self.columns[0] <= column <= self.columns[1]
        )
        return within and sheet == self.sheet


def references(formula: str, own_sheet: str) -> Iterator[Reference]:
    spelt_out = _WHOLE_COLUMNS.sub(rf"\g<1>1:\g<2>{_LAST_ROW}", formula)
    return (_reference(found, own_sheet) for found in _REFERENCE.finditer(spelt_out) if found[2])


def rewritten(formula: str, own_sheet: str, move: Callable[[Reference], Rows | None]) -> str:
    """With each reference given the rows that `move` says; #REF! where they are gone."""

    def moved(found: re.Match[str]) -> str:
        if not found[2]:
            return found[0]
        if (rows := move(_reference(found, own_sheet))) is None:
            return f"{found[1] or ''}#REF!"
        return f"{found[1] or ''}{found[2]}{rows[0]}" + (
            f":{found[4]}{rows[1]}" if found[4] else ""
        )

    return _REFERENCE.sub(moved, formula)


def _reference(found: re.Match[str], own_sheet: str) -> Reference:
    sheet = (
        found[1][:-1].removeprefix("'").removesuffix("'").replace("''", "'")
        if found[1]
        else own_sheet
    )
    first, last = (
        column_index_from_string(each.strip("$")) for each in (found[2], found[4] or found[2])
    )
    return Reference(sheet, (int(found[3]), int(found[5] or found[3])), (first, last))
