"""This module defines a tuple of timed rows that can be searched and edited without a full scan.

The rows are kept in blocks of neighbours. An edit makes a new tuple that shares every block that
it does not touch, so what is known about those blocks is not computed again.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from difflib import SequenceMatcher
from functools import cached_property
from itertools import accumulate, chain
from typing import Any, Generic, NamedTuple, Protocol, TypeVar
from weakref import WeakValueDictionary

from core.model.trade_day import FOREVER

_BLOCK_SIZE = 48


class Timed(Protocol):
    """A timed row has a start, and an end that is None if it lasts until further notice."""

    @property
    def start(self) -> datetime: ...

    @property
    def end(self) -> datetime | None: ...

    def overlaps(self, start: datetime, end: datetime) -> bool: ...


RowT = TypeVar("RowT", bound=Timed)
T = TypeVar("T")


class Block(Generic[RowT]):
    """A block holds some neighbouring rows. Equal rows share one block while it is in use."""

    def __init__(self, rows: tuple[RowT, ...]) -> None:
        self.rows = rows
        self.edges = sorted({edge for row in rows for edge in (row.start, row.end) if edge})
        self.start = self.edges[0]
        self.end = self.edges[-1] if all(row.end for row in rows) else FOREVER
        self._summaries: dict[object, Any] = {}

    def summary(self, summarize: Callable[[Sequence[RowT]], T]) -> T:
        """Return `summarize(rows)`, computing it on first use. Pass a module-level function."""
        if summarize not in self._summaries:
            self._summaries[summarize] = summarize(self.rows)
        result: T = self._summaries[summarize]
        return result


class Splice(NamedTuple):
    """A splice says that the rows at some positions gave way to those at other positions."""

    old: range
    new: range


class IndexedSpans(tuple[RowT, ...]):
    """This is an ordinary tuple of timed rows, which also knows where in time its blocks lie."""

    def __eq__(self, other: object) -> bool:
        """Compare as a tuple does, but pass over the blocks that long tuples share at each end."""
        if not isinstance(other, IndexedSpans) or len(self) <= _BLOCK_SIZE:
            return super().__eq__(other)
        if len(self) != len(other):
            return False
        if "blocks" not in vars(self) and "blocks" not in vars(other):
            return super().__eq__(other)  # Making both indexes would take longer.
        first = _shared_row_count(self.blocks, other.blocks)
        stop = len(self) - _shared_row_count(self.blocks[::-1], other.blocks[::-1])
        return self[first:stop] == other[first:stop]

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    @cached_property
    def blocks(self) -> tuple[Block[RowT], ...]:
        return tuple(_in_blocks(self))

    @cached_property
    def _offsets(self) -> list[int]:
        """Return the position of each block's first row, and then the number of rows."""
        return list(accumulate((len(block.rows) for block in self.blocks), initial=0))

    def blocks_with_offsets(self) -> Iterator[tuple[int, Block[RowT]]]:
        """Yield each block after the position of its first row."""
        return zip(self._offsets, self.blocks, strict=False)

    def overlapping(self, start: datetime, end: datetime) -> list[RowT]:
        """Return the rows that overlap a span, in their order."""
        return [
            row
            for block in self.blocks
            if block.start < end and start < block.end
            for row in block.rows
            if row.overlaps(start, end)
        ]

    def ends_after(self, at: datetime) -> bool:
        """Return whether any row lasts beyond an instant."""
        return self._last_end is not None and self._last_end > at

    @cached_property
    def _last_end(self) -> datetime | None:
        return max((block.end for block in self.blocks), default=None)

    def gather(self, summarize: Callable[[Sequence[RowT]], Iterable[T]]) -> list[T]:
        """Return all that a module-level function returns for each block's rows, in order."""
        if summarize not in self._gathered:
            summaries = (block.summary(summarize) for block in self.blocks)
            self._gathered[summarize] = tuple(chain.from_iterable(summaries))
        return list(self._gathered[summarize])

    @cached_property
    def _gathered(self) -> dict[object, tuple[Any, ...]]:
        """Return what `gather` has found so far, by function."""
        return {}

    def spliced(self, positions: range, rows: Sequence[RowT]) -> "IndexedSpans[RowT]":
        """Return a copy that has `rows` in place of those at these consecutive positions."""
        head = []
        tail = []
        first = 0
        stop = len(self)
        for offset, block in self.blocks_with_offsets():
            block_stop = offset + len(block.rows)
            # The last block takes rows that are appended, or each would be a block of its own.
            if block_stop <= positions.start and block_stop < len(self):
                head.append(block)
                first = block_stop
            elif offset >= positions.stop:
                tail.append(block)
                stop = min(stop, offset)
        spans = IndexedSpans((*self[: positions.start], *rows, *self[positions.stop :]))
        middle = spans[first : stop + len(rows) - len(positions)]
        spans.blocks = (*head, *_in_blocks(middle), *tail)
        return spans

    def splices_to(self, other: "IndexedSpans[RowT]") -> list[Splice]:
        """Return the splices that turn these rows into the other's, in order of position."""
        matcher = SequenceMatcher(None, self.blocks, other.blocks, autojunk=False)
        splices = []
        for tag, old_first, old_stop, new_first, new_stop in matcher.get_opcodes():
            if tag == "equal":
                continue
            old = range(self._offsets[old_first], self._offsets[old_stop])
            new = range(other._offsets[new_first], other._offsets[new_stop])
            while old and new and self[old[0]] == other[new[0]]:
                old = old[1:]
                new = new[1:]
            while old and new and self[old[-1]] == other[new[-1]]:
                old = old[:-1]
                new = new[:-1]
            if old or new:
                splices.append(Splice(old, new))
        return splices


def indexed(rows: Iterable[RowT]) -> IndexedSpans[RowT]:
    """Return the rows with an index. Rows that already have one keep it."""
    return rows if isinstance(rows, IndexedSpans) else IndexedSpans(rows)


def _shared_row_count(blocks: Iterable[Block[Any]], others: Iterable[Block[Any]]) -> int:
    """Return how many rows are in the blocks with which both sequences begin."""
    count = 0
    for block, other in zip(blocks, others, strict=False):
        if block is not other:
            break
        count += len(block.rows)
    return count


_BLOCKS_BY_ROWS: WeakValueDictionary[tuple[Any, ...], Block[Any]] = WeakValueDictionary()


def _in_blocks(rows: tuple[RowT, ...]) -> list[Block[RowT]]:
    blocks = (
        Block(rows[first : first + _BLOCK_SIZE]) for first in range(0, len(rows), _BLOCK_SIZE)
    )
    return [_BLOCKS_BY_ROWS.setdefault(block.rows, block) for block in blocks]
