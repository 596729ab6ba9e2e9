"""This module recognises the rows of a table that are not data: headings, units, totals, notes."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from core.exchange.reading.headings import parse_qualifiers
from core.exchange.reading.layout import Header
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.values import as_text
from core.model.fields import Field, FieldKind

HEADINGS = SkipError("headings or units", expected=True)
TOTAL = SkipError("a total")
FOOTNOTE = SkipError("a note under the table")
NOTE = SkipError("a note")
NOTHING_READ = SkipError("nothing in the columns that are read")
BLANK = SkipError("blank", expected=True)
MAX_SUBHEADING_ROWS = 3  # This many rows under the header may hold labels or units.

_TOTAL = re.compile(r"\s*((grand|sub|daily|day|fleet)[ -]?)?(totals?|sum|average|avg|mean)\b", re.I)
_STATISTIC = re.compile(r"\s*(min|max|minimum|maximum|peak|mwh)\b", re.I)
_FOOTNOTE = re.compile(r"\s*([*†]|notes?\b|source\b|\S+\s+\S*[a-z]{2}\S*\s+\S+)", re.I)
_CODE_FENCE = re.compile(r"\s*(`{3,}|~{3,})\s*\w*\s*")  # as Markdown puts around a table
_UNDERLINE = re.compile(r"\s*:?[-=_]{3,}:?\s*")
_UNIT_WORD = (
    r"[kmg]wh?|min(ute)?s?|h(ou)?rs?|h|sec(ond)?s?|days?|(mm)?btu|therms?|[kg]j|\$|usd|%|°?[fc]|t"
    r"|tons?|tonnes?|lbs?|starts?|y|n|yes|no|text|code|date|number|units?|he|-"
)
_UNIT = re.compile(rf"[(\[]?({_UNIT_WORD})(\s*(/|per)\s*({_UNIT_WORD}))*[)\]]?", re.I)
_NUMBER = re.compile(r"\s*-?[\d,]*\.?\d*\s*")
_WORDS = re.compile(r"(?=.*[A-Za-z]{3})\D*")
_NUMERIC_KINDS = (FieldKind.NUMBER, FieldKind.INTEGER)
_TIME_KINDS = (FieldKind.HOUR, FieldKind.DATE)
_CLOCK_KINDS = (*_TIME_KINDS, FieldKind.MONTH, FieldKind.INSTANT)


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_blank_row(cells: Sequence[Any]) -> bool:
    """Return whether every cell of a row is empty or holds only spaces."""
    return all(is_empty(cell) for cell in cells)


def is_total_label(cell: Any) -> bool:
    """Return whether a cell begins with a word such as 'Total', 'Sum' or 'Average'."""
    return isinstance(cell, str) and _TOTAL.match(cell) is not None


def is_summary_label(cell: Any) -> bool:
    """Return whether a cell begins with a word such as 'Total', or such as 'Max' or 'Peak'.

    Use it where an hour or a date belongs, since the extra words can mean nothing else there.
    """
    return is_total_label(cell) or (isinstance(cell, str) and _STATISTIC.match(cell) is not None)


def is_footnote(cells: Sequence[Any]) -> bool:
    """Return whether a row has just one filled cell, which reads like a note or a sentence."""
    filled = [cell for cell in cells if not is_empty(cell)]
    if len(filled) != 1 or not isinstance(filled[0], str):
        return False
    is_rule = len(cells) > 1 and _UNDERLINE.fullmatch(filled[0])
    return bool(_FOOTNOTE.match(filled[0]) or is_code_fence(filled[0]) or is_rule)


def is_code_fence(text: str) -> bool:
    """Return whether a line is one that Markdown puts before or after text, such as ```csv."""
    return _CODE_FENCE.fullmatch(text) is not None


class _FilledCell(NamedTuple):
    """A filled cell is a row's value in a column that is read, with that column's field."""

    value: Any
    field: Field


class RowClassifier:
    """A row classifier tells one table's data rows from its blanks, subheadings and totals.

    `columns` has the index and field of each column that is read, by code.
    """

    def __init__(self, header: Header, columns: Mapping[str, tuple[int, Field]]) -> None:
        self._header = header
        self._columns = columns
        self._first_column, self._first_field = min(columns.values(), key=lambda pair: pair[0])
        self._hour_column: int | None = None
        for column, field in columns.values():
            if field.kind is FieldKind.HOUR:
                self._hour_column = column
                break
        # The first column is most often an ID or a date, which repeats down the table.
        self._is_unusual_first_cell = lru_cache(maxsize=1024)(self._is_blank_heading_or_summary)

    def looks_unusual(self, cells: Sequence[Any]) -> bool:
        """Return whether a row has an unusual first cell or hour, or at most one filled cell.

        In the body of a table, any other row is data, whatever its remaining cells hold.
        """
        first = cells[self._first_column]
        # Timestamps never repeat, so they would only churn the cache.
        is_stamp = isinstance(first, str) and first[:1].isdigit() and ":" in first
        return (
            (not is_stamp and self._is_unusual_first_cell(first))
            or cells.count("") >= len(cells) - 1
            or (self._hour_column is not None and is_summary_label(cells[self._hour_column]))
        )

    def is_note(self, cells: Sequence[Any]) -> bool:
        """Return whether a row's only cell reads like a note, or is words in place of a time."""
        if is_footnote(cells):
            return True
        first = cells[self._first_column]
        if self._first_field.kind not in _CLOCK_KINDS or not isinstance(first, str):
            return False
        is_alone = sum(not is_empty(cell) for cell in cells) == 1
        is_label = is_summary_label(first) or self._header.field_for(first)
        return is_alone and bool(_WORDS.fullmatch(first)) and not is_label

    def _is_blank_heading_or_summary(self, first_cell: Any) -> bool:
        if is_empty(first_cell) or first_cell == self._header.cells[self._first_column]:
            return True
        if self._first_field.kind in _TIME_KINDS:
            return is_summary_label(first_cell)
        return is_total_label(first_cell)

    def skip_reason(self, index: int, cells: Sequence[Any]) -> SkipError | None:
        """Return why the row at this index is not data, or None if it is data."""
        if is_blank_row(cells):
            return BLANK
        filled = [
            _FilledCell(cells[column], field)
            for column, field in self._columns.values()
            if not is_empty(cells[column])
        ]
        if not filled:
            return NOTHING_READ
        if self._is_heading_row(index, filled):
            return HEADINGS
        if _is_total_row(cells, filled):
            return TOTAL
        return None

    def _is_heading_row(self, index: int, filled: Sequence[_FilledCell]) -> bool:
        """Return whether a row repeats or underlines the headings, or gives units or labels."""
        if len(self._columns) == 1 and as_text(filled[0].value).strip() == "-":
            return False  # In a lone column it stands for a value, and the rest must not move up.
        if len(filled) > 1 and all(_UNDERLINE.fullmatch(as_text(cell.value)) for cell in filled):
            return True
        others = [cell for cell in filled if not self._is_heading(cell)]
        if not others:
            return True
        if index > self._header.row + MAX_SUBHEADING_ROWS:
            return False
        texts = [as_text(cell.value).strip() for cell in others]
        has_numbers = any(cell.field.kind in _NUMERIC_KINDS for cell in filled)
        has_times = any(cell.field.kind in _CLOCK_KINDS for cell in filled)
        if (has_numbers or has_times) and all(_is_qualifier(text) for text in texts):
            return True
        if not has_numbers:
            return False
        # A row of labels begins with a known heading, and has no digits in its other cells.
        begins_with_heading = filled[0] not in others
        has_digits = any(re.search(r"\d", text) for text in texts)
        return begins_with_heading and len(filled) > 2 and not has_digits

    def _is_heading(self, cell: _FilledCell) -> bool:
        """Return whether a cell holds its column's heading, unit or another name, or a dash."""
        column, _ = self._columns[cell.field.code]
        return (
            as_text(cell.value).strip().strip(" ()[]") in (cell.field.unit, "-")
            or self._header.field_for(cell.value) is cell.field
            or cell.value == self._header.cells[column]
        )


def _is_qualifier(text: str) -> bool:
    """Return whether a cell says only what its column is in, as 'kW' and '(UTC)' do."""
    return bool(_UNIT.fullmatch(text)) or not parse_qualifiers(text).leftovers


def _is_total_row(cells: Sequence[Any], filled: Sequence[_FilledCell]) -> bool:
    """Return whether a row has a word such as 'Total' for its hour or date, or begins with one."""
    if any(cell.field.kind in _TIME_KINDS and is_summary_label(cell.value) for cell in filled):
        return True
    first_value = next(value for value in cells if not is_empty(value))
    text_count = sum(
        isinstance(cell.value, str)
        and cell.field.kind not in (*_NUMERIC_KINDS, FieldKind.HOUR)
        and not _NUMBER.fullmatch(cell.value)
        for cell in filled
    )
    # With more text than that, the row is a record whose name happens to begin with such a word.
    return is_total_label(first_value) and text_count <= 1
