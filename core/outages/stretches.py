"""This module computes a result over all of some cards' time, one stretch of time after another.

A stretch's result is cached by the value of the segments that lie in it. After an edit to one hour
of a long card, only the stretches around that hour are computed again.
"""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from core.model.card import Card
from core.model.indexed_spans import Block, indexed
from core.model.life_cycle import CardState
from core.model.outage import Outage, PublishedOutage
from core.model.segment import Segment
from core.model.trade_day import DAY, FIRST_DAY, FOREVER

T = TypeVar("T")
BEGINNING = datetime(1970, 1, 1, tzinfo=UTC)  # No segment starts before this.
_MAX_SEGMENTS_AT_ONCE = 400  # With no more than this, nothing is divided or cached.
_MAX_EDGES_PER_STRETCH = 32
_MAX_COMPUTATIONS = 32
_MAX_STRETCHES = 4096


class _CardPart(NamedTuple):
    """A part holds what decides how an outage counts, and its blocks that touch a stretch."""

    details: Outage  # It has no segments.
    blocks: tuple[Block[Segment], ...]

    def cut_to(self, start: datetime, end: datetime) -> "_CardRows":
        """Return the outage's details, with just its segments that touch a stretch."""
        segments = tuple(
            segment
            for block in self.blocks
            for segment in block.rows
            if segment.start < end and start <= (segment.end or FOREVER)
        )
        return _CardRows(self.details, segments)


class _CardRows(NamedTuple):
    """These are an outage's details and some of its segments, which hash as the key of a result."""

    details: Outage
    segments: tuple[Segment, ...]


_PartSets = tuple[tuple[_CardPart, ...], ...]


def by_stretch(
    compute: Callable[..., Sequence[T]],
    arguments: tuple[Hashable, ...],
    card_sets: Sequence[Sequence[Outage]],
    start: datetime,
    end: datetime = FOREVER,
) -> Sequence[T]:
    """Return what `compute(*arguments, *card_sets, start, end)` finds, in order of time.

    It may be called for several stretches, whose results are joined. Its cards then have only the
    details that decide how they count, and are sure to have only the segments that touch the
    stretch. A card that has none there may be left out.
    """
    segment_count = sum(len(card.segments) for cards in card_sets for card in cards)
    if segment_count <= _MAX_SEGMENTS_AT_ONCE:
        return compute(*arguments, *card_sets, start, end)
    part_sets = tuple(tuple(_whole_card(card) for card in cards) for cards in card_sets)
    computation: _Computation[T] = _computation(compute, arguments)
    return computation.between(part_sets, start, end)


class _Computation(Generic[T]):
    """A computation applies one function to stretches of time, and caches its results."""

    def __init__(
        self, compute: Callable[..., Sequence[T]], arguments: tuple[Hashable, ...]
    ) -> None:
        self._compute = compute
        self._arguments = arguments
        self._cached_results = lru_cache(maxsize=_MAX_STRETCHES)(self._results)
        # A block reaches into several stretches, of which an edit seldom changes more than one.
        self._cached_computed = lru_cache(maxsize=_MAX_STRETCHES)(self._computed)

    def between(self, part_sets: _PartSets, start: datetime, end: datetime) -> tuple[T, ...]:
        """Return the results for a stretch, given card parts that may reach beyond it."""
        narrowed = tuple(_parts_touching(parts, start, end) for parts in part_sets)
        return self._cached_results(narrowed, start, end)

    def _results(self, part_sets: _PartSets, start: datetime, end: datetime) -> tuple[T, ...]:
        if middle := _dividing_time(part_sets, start, end):
            return self.between(part_sets, start, middle) + self.between(part_sets, middle, end)
        row_sets = tuple(tuple(part.cut_to(start, end) for part in parts) for parts in part_sets)
        return self._cached_computed(row_sets, start, end)

    def _computed(
        self, row_sets: tuple[tuple[_CardRows, ...], ...], start: datetime, end: datetime
    ) -> tuple[T, ...]:
        card_sets = [
            [replace(details, segments=segments) for details, segments in rows] for rows in row_sets
        ]
        return tuple(self._compute(*self._arguments, *card_sets, start, end))


@lru_cache(maxsize=_MAX_COMPUTATIONS)
def _computation(
    compute: Callable[..., Sequence[Any]], arguments: tuple[Hashable, ...]
) -> _Computation[Any]:
    return _Computation(compute, arguments)


def _whole_card(outage: Outage) -> _CardPart:
    blocks = indexed(outage.segments).blocks
    if not isinstance(outage, Card):
        return _CardPart(replace(outage, segments=()), blocks)
    details = Card(
        key=outage.key,
        number=outage.number,
        resource_id=outage.resource_id,
        first_day=FIRST_DAY,
        nature=outage.nature,
        name=outage.name,
        oms_id=outage.oms_id,
        separate_from=outage.separate_from,
        state=CardState.DRAFT if outage.limits_plant else CardState.CANCELLED,
    )
    return _CardPart(details, blocks)


def _parts_touching(
    parts: Sequence[_CardPart], start: datetime, end: datetime
) -> tuple[_CardPart, ...]:
    """Return the parts without their blocks that end before `start`, or begin from `end` on.

    A card with nothing left stays only if CAISO's record of an outage may count under its key.
    """
    published_ids = {
        part.details.oms_id for part in parts if isinstance(part.details, PublishedOutage)
    }
    touching = []
    for part in parts:
        blocks = [block for block in part.blocks if block.start < end and start <= block.end]
        if blocks and len(blocks) == len(part.blocks):
            touching.append(part)
        elif blocks or part.details.oms_id in published_ids:
            touching.append(part._replace(blocks=tuple(blocks)))
    return tuple(touching)


def _dividing_time(part_sets: _PartSets, start: datetime, end: datetime) -> datetime | None:
    """Return where to divide a stretch, or None if it is small enough to compute at once.

    It is the day among the segments whose number is the roundest in binary. An edit seldom moves
    that, so the stretches on its other side keep their cached results.
    """
    blocks = [block for parts in part_sets for part in parts for block in part.blocks]
    if not _has_many_edges(blocks, start, end):
        return None
    first = max(start, min(block.start for block in blocks))
    last = min(end - timedelta.resolution, max(block.edges[-1] for block in blocks))
    first_day = (first - BEGINNING) // DAY
    last_day = (last - BEGINNING) // DAY
    if first_day == last_day:
        return None
    step = 2 ** ((first_day ^ last_day).bit_length() - 1)
    middle: datetime = BEGINNING + last_day // step * step * DAY
    return middle


def _has_many_edges(blocks: Iterable[Block[Segment]], start: datetime, end: datetime) -> bool:
    count = 0
    for block in blocks:
        count += bisect_left(block.edges, end) - bisect_left(block.edges, start)
        if count > _MAX_EDGES_PER_STRETCH:
            return True
    return False
