"""This module reads the row that marks a template's columns as Reference Only or Modifiable.

That CAISO's template has such a row is unconfirmed.
"""

from itertools import islice
from typing import Any, NamedTuple

from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import Header
from core.exchange.reading.row_kinds import MAX_SUBHEADING_ROWS, is_empty
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import match_key

_REFERENCE_ONLY = ("REFERENCEONLY", "REFONLY", "READONLY", "NOTMODIFIABLE", "NONMODIFIABLE")
_MODIFIABLE = "MODIFIABLE"


class MarksRow(NamedTuple):
    """This holds a row of marks. Indexes count from 0."""

    row: int
    is_reference_only: dict[int, bool]  # by column, for those that have a mark


def find_marks_row(sheet: RawSheet, header: Header) -> MarksRow | None:
    """Return the row of marks that is just under or above the headings, if there is one.

    Most of its cells are marks, and it names no resource.
    """
    id_column = header.column_by_code.get(RES_ID.code)
    first = max(0, header.row - MAX_SUBHEADING_ROWS)
    last = header.row + MAX_SUBHEADING_ROWS
    for row, cells in islice(enumerate(sheet.rows()), first, last + 1):
        filled = {
            column: _read_mark(cell) for column, cell in enumerate(cells) if not is_empty(cell)
        }
        marks = {column: mark for column, mark in filled.items() if mark is not None}
        names_resource = id_column in filled and id_column not in marks
        is_title = row < header.row and len(set(map(str, cells)) - {""}) < 2
        if 2 * len(marks) > len(filled) and not (names_resource or is_title):
            return MarksRow(row, marks)
    return None


def _read_mark(cell: Any) -> bool | None:
    """Return True for Reference Only, False for Modifiable, and None for anything else."""
    key = match_key(cell)
    if key.startswith(_REFERENCE_ONLY):
        return True
    return False if key.startswith(_MODIFIABLE) else None
