"""This module defines a tuple of timed rows that can be searched and edited without a full scan.

The rows are kept in blocks of neighbours. An edit makes a new tuple that shares every block that
it does not touch, so what is known about those blocks is not computed again.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from difflib import SequenceMatcher
from functools import cached_property, lru_cache, partial
from itertools import accumulate, chain
from typing import Any, Generic, NamedTuple, Protocol, TypeVar
from weakref import WeakValueDictionary

from core.model.trade_day import FOREVER

_BLOCK_SIZE = 48
_MAX_SEARCHES = 32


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
        if self.blocks == other.blocks:
            return True
        first = self._offsets[_shared_block_count(self.blocks, other.blocks)]
        stop = self._offsets[-1 - _shared_block_count(self.blocks[::-1], other.blocks[::-1])]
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
        if len(self) > _BLOCK_SIZE:
            return list(self._cached_search(start, end))
        return _rows_overlapping(self.blocks, start, end)

    @cached_property
    def _cached_search(self) -> Callable[[datetime, datetime], list[RowT]]:
        """Return a search that keeps its last results, since each rule asks for the same day."""
        return lru_cache(maxsize=_MAX_SEARCHES)(partial(_rows_overlapping, self.blocks))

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
        middle = (*self[first : positions.start], *rows, *self[positions.stop : stop])
        blocks = (*head, *_in_blocks(middle), *tail)
        spans = IndexedSpans(chain.from_iterable(block.rows for block in blocks))
        spans.blocks = blocks
        return spans

    def splices_to(self, other: "IndexedSpans[RowT]") -> list[Splice]:
        """Return the splices that turn these rows into the other's, in order of position."""
        # Matching is slow, so the blocks that both have at each end are passed over first.
        head = _shared_block_count(self.blocks, other.blocks)
        tail = _shared_block_count(self.blocks[head:][::-1], other.blocks[head:][::-1])
        old_blocks = self.blocks[head : len(self.blocks) - tail]
        new_blocks = other.blocks[head : len(other.blocks) - tail]
        matcher = SequenceMatcher(None, old_blocks, new_blocks, autojunk=False)
        splices = []
        for tag, old_first, old_stop, new_first, new_stop in matcher.get_opcodes():
            if tag == "equal":
                continue
            old = range(self._offsets[head + old_first], self._offsets[head + old_stop])
            new = range(other._offsets[head + new_first], other._offsets[head + new_stop])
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


def _rows_overlapping(blocks: Iterable[Block[RowT]], start: datetime, end: datetime) -> list[RowT]:
    return [
        row
        for block in blocks
        if block.start < end and start < block.end
        for row in block.rows
        if row.overlaps(start, end)
    ]


def _shared_block_count(blocks: Sequence[Block[Any]], others: Sequence[Block[Any]]) -> int:
    """Return how many blocks both sequences begin with."""
    for count, (block, other) in enumerate(zip(blocks, others, strict=False)):
        if block is not other:
            return count
    return min(len(blocks), len(others))


_BLOCKS_BY_ROWS: WeakValueDictionary[tuple[Any, ...], Block[Any]] = WeakValueDictionary()


def _in_blocks(rows: tuple[RowT, ...]) -> list[Block[RowT]]:
    blocks = (
        Block(rows[first : first + _BLOCK_SIZE]) for first in range(0, len(rows), _BLOCK_SIZE)
    )
    return [_BLOCKS_BY_ROWS.setdefault(block.rows, block) for block in blocks]
