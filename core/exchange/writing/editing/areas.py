"""Blocks of cells, numbered from 1 as Excel numbers them, and how rows move."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from core.exchange.reading.sheet import column_letters

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
Rows = tuple[int, int]  # first and last
_CORNER = re.compile(r"\$?([A-Za-z]*)\$?(\d*)")


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, text: str) -> "Area":
        """From B2, B2:C9, B:C or 2:9."""
        corners = [_CORNER.findall(each)[0] for each in text.split(":")]
        columns = [column_number(letters) for letters, _ in corners if letters] or [1, LAST_COLUMN]
        rows = [int(digits) for _, digits in corners if digits] or [1, LAST_ROW]
        return cls(min(rows), min(columns), max(rows), max(columns))

    def __str__(self) -> str:
        first, last = address(self.top, self.left), address(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"

    @property
    def rows(self) -> Rows:
        return self.top, self.bottom

    def on(self, rows: Rows) -> "Area":
        return self._replace(top=rows[0], bottom=rows[1])

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def meets(self, other: "Area") -> bool:
        corner = max(self.top, other.top), max(self.left, other.left)
        return self.holds(*corner) and other.holds(*corner)


def address(row: int, column: int) -> str:
    return f"{column_letters(column - 1)}{row}"


@cache
def column_number(letters: str) -> int:
    return sum((ord(each) - 64) * 26**n for n, each in enumerate(reversed(letters.upper())))


class NewRow(NamedTuple):
    after: int
    model: int  # the row whose formats it takes
    joins: Rows  # the rows that it is one more of, such as a curve's


class RowShift:
    """Every row is given by its number before the change."""

    def __init__(self, removed: Iterable[int] = (), added: Iterable[NewRow] = ()) -> None:
        self.removed, self.added = sorted(removed), sorted(added, key=lambda each: each.after)
        self._afters = [each.after for each in self.added]

    def __bool__(self) -> bool:
        return bool(self.removed or self.added)

    def keeps(self, row: int) -> bool:
        return bisect_left(self.removed, row) == bisect_right(self.removed, row)

    def position(self, row: int) -> int:
        """Of a removed row, where the next one comes to be."""
        return min(LAST_ROW, row - bisect_left(self.removed, row) + bisect_left(self._afters, row))

    def places(self, after: int) -> list[tuple[int, NewRow]]:
        """Those added after a row, each with where it comes to be."""
        added = self.added[bisect_left(self._afters, after) : bisect_right(self._afters, after)]
        return list(enumerate(added, start=self.position(after) + self.keeps(after)))

    def touches(self, rows: Rows) -> bool:
        """Whether these rows lose one of theirs, or may gain one."""
        first, last = rows
        gains = bisect_left(self._afters, first - 1) < bisect_right(self._afters, last)
        loses = bisect_left(self.removed, first) < bisect_right(self.removed, last)
        return loses or (gains and first < last)

    def moved(self, rows: Rows) -> Rows | None:
        """As Excel moves them. None where they are all gone."""
        first, last = rows
        end = last if last == LAST_ROW else self.position(last) - (not self.keeps(last))
        return (self.position(first), end) if self.position(first) <= end else None

    def as_data(self, rows: Rows) -> Rows | None:
        """A range over the whole of a curve or a table takes in a row added at its edge."""
        first, last = rows
        edge = self._at_edges(rows) if first < last else ()
        return self._with(
            rows, [n for n, new in edge if first <= new.joins[0] <= new.joins[1] <= last]
        )

    def as_format(self, rows: Rows) -> Rows | None:
        """A drop-down list or a table reaches a new row if it reaches that row's model."""
        first, last = rows
        return self._with(
            rows, [n for n, new in self._at_edges(rows) if first <= new.model <= last]
        )

    def _at_edges(self, rows: Rows) -> list[tuple[int, NewRow]]:
        return [*self.places(rows[0] - 1), *self.places(rows[1])]

    def _with(self, rows: Rows, gained: list[int]) -> Rows | None:
        ends = [*(self.moved(rows) or ()), *gained]
        return (min(ends), min(LAST_ROW, max(ends))) if ends else None
