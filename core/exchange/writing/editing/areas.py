"""This module defines ranges of cells, numbered from 1 as in Excel, and how their rows move."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from core.exchange.reading.sheet import column_letters

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384
RowSpan = tuple[int, int]  # the first row and the last
_CORNER = re.compile(r"\$?([A-Za-z]*)\$?(\d*)")


class CellRange(NamedTuple):
    """A cell range is a rectangle of cells, which includes its bottom row and its right column."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> "CellRange":
        """Return the range for a reference such as B2, B2:C9, B:C or 2:9."""
        corners = [_CORNER.findall(corner)[0] for corner in text.split(":")]
        columns = [column_number(letters) for letters, _ in corners if letters] or [1, LAST_COLUMN]
        rows = [int(digits) for _, digits in corners if digits] or [1, LAST_ROW]
        return cls(min(rows), min(columns), max(rows), max(columns))

    def __str__(self) -> str:
        first = address(self.top, self.left)
        last = address(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"

    @property
    def rows(self) -> RowSpan:
        return self.top, self.bottom

    def with_rows(self, rows: RowSpan) -> "CellRange":
        """Return the same columns on other rows."""
        top, bottom = rows
        return self._replace(top=top, bottom=bottom)

    def contains(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlaps(self, other: "CellRange") -> bool:
        row = max(self.top, other.top)
        column = max(self.left, other.left)
        return self.contains(row, column) and other.contains(row, column)


def address(row: int, column: int) -> str:
    """Return a cell's address, such as B7 for row 7 and column 2."""
    return f"{column_letters(column - 1)}{row}"


@cache
def column_number(letters: str) -> int:
    """Return 1 for A, 26 for Z and 27 for AA, or 0 for no letters."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class NewRow(NamedTuple):
    """A new row is one to be inserted. Its fields number the rows as they were before any moved."""

    after: int
    format_source: int  # the row whose formats it copies
    block: RowSpan  # the block of rows that it becomes part of, such as a curve


class RowShift:
    """A row shift says where a sheet's rows go when some are removed and others are inserted.

    Every argument gives a row by its number before the change. An empty shift is false.
    """

    def __init__(self, removed: Iterable[int] = (), added: Iterable[NewRow] = ()) -> None:
        self.removed = sorted(removed)
        self.added = sorted(added, key=lambda new_row: new_row.after)
        self._insertion_points = [new_row.after for new_row in self.added]

    def __bool__(self) -> bool:
        return bool(self.removed or self.added)

    def keeps(self, row: int) -> bool:
        """Return whether this row is not among those removed."""
        return bisect_left(self.removed, row) == bisect_right(self.removed, row)

    def new_number(self, row: int) -> int:
        """Return a row's number after the change. For a removed row, return that of the next."""
        removed_above = bisect_left(self.removed, row)
        added_above = bisect_left(self._insertion_points, row)
        return min(LAST_ROW, row - removed_above + added_above)

    def new_rows_after(self, after: int) -> list[tuple[int, NewRow]]:
        """Return the rows inserted just after this one, each with the number that it gets."""
        start = bisect_left(self._insertion_points, after)
        stop = bisect_right(self._insertion_points, after)
        first_number = self.new_number(after)
        if self.keeps(after):
            first_number += 1
        return list(enumerate(self.added[start:stop], start=first_number))

    def new_rows(self) -> list[tuple[int, NewRow]]:
        """Return all of the inserted rows from top to bottom, each with the number that it gets."""
        distinct_points = dict.fromkeys(self._insertion_points)
        return [
            numbered_row for after in distinct_points for numbered_row in self.new_rows_after(after)
        ]

    def may_resize(self, rows: RowSpan) -> bool:
        """Return whether a span loses a row, or may gain one. A single row never gains one."""
        first, last = rows
        if _any_between(self.removed, first, last):
            return True
        return first < last and _any_between(self._insertion_points, first - 1, last)

    def moved_span(self, rows: RowSpan) -> RowSpan | None:
        """Return a span as Excel would move it, or None if all of its rows are removed."""
        first, last = rows
        new_first = self.new_number(first)
        if last == LAST_ROW:
            new_last = LAST_ROW
        elif self.keeps(last):
            new_last = self.new_number(last)
        else:
            new_last = self.new_number(last) - 1
        return (new_first, new_last) if new_first <= new_last else None

    def moved_data_span(self, rows: RowSpan) -> RowSpan | None:
        """Return a span of data after the change, or None if nothing is left of it.

        A span that covers the whole of a curve or a table takes in a row added at its edge.
        """
        first, last = rows
        edge_rows = self._new_rows_at_edges(rows) if first < last else []
        gained = [
            number
            for number, new_row in edge_rows
            if first <= new_row.block[0] <= new_row.block[1] <= last
        ]
        return self._moved_and_extended(rows, gained)

    def moved_format_span(self, rows: RowSpan) -> RowSpan | None:
        """Return the span of a format, drop-down or table after the change, or None if it is gone.

        It takes in a row added at its edge if it covers the row whose formats that one copies.
        """
        first, last = rows
        gained = [
            number
            for number, new_row in self._new_rows_at_edges(rows)
            if first <= new_row.format_source <= last
        ]
        return self._moved_and_extended(rows, gained)

    def _new_rows_at_edges(self, rows: RowSpan) -> list[tuple[int, NewRow]]:
        """Return the rows inserted just above or just below a span, each with its number."""
        first, last = rows
        return self.new_rows_after(first - 1) + self.new_rows_after(last)

    def _moved_and_extended(self, rows: RowSpan, gained: list[int]) -> RowSpan | None:
        """Return the moved span, stretched to cover the new rows that have these numbers."""
        numbers = list(gained)
        if moved := self.moved_span(rows):
            numbers.extend(moved)
        if not numbers:
            return None
        return min(numbers), min(LAST_ROW, max(numbers))


def _any_between(sorted_numbers: list[int], low: int, high: int) -> bool:
    """Return whether any of the numbers is from low to high, inclusive."""
    return bisect_left(sorted_numbers, low) < bisect_right(sorted_numbers, high)
