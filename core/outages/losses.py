"""This module measures how many MW a plant loses between two sets of outages."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.card import Card
from core.model.outage import Outage
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import FIRST_DAY, FOREVER
from core.outages.limits import intervals_between, segment_edges
from core.outages.stretches import by_stretch


class Loss(NamedTuple):
    """A loss is an interval in which the plant can give this many MW less than before."""

    start: datetime
    end: datetime  # This is FOREVER for a loss that has no end.
    mw: Decimal


def plant_losses(
    resource: Resource,
    before: Sequence[Outage],
    after: Sequence[Outage],
    start: datetime,
    end: datetime = FOREVER,
) -> Sequence[Loss]:
    """Return where, within a span, the cards `after` leave fewer MW than the cards `before`."""
    return by_stretch(_losses_between, (resource,), (before, after), start, end)


def most_mw_lost(resource: Resource, outage: Outage) -> Decimal:
    """Return the most MW that an outage alone takes from what the plant can give.

    A denied or cancelled card gives what it would take.
    """
    if not outage.segments:
        return Decimal(0)
    alone = Card(
        key=outage.key, resource_id=resource.id, first_day=FIRST_DAY, segments=outage.segments
    )
    losses = plant_losses(resource, [], [alone], outage.span[0])
    return max((loss.mw for loss in losses), default=Decimal(0))


def losses_during(losses: Sequence[Loss], spans: Iterable[tuple[datetime, datetime]]) -> list[Loss]:
    """Return the parts of the losses that lie in the spans. Neither may overlap its own kind."""
    found: list[Loss] = []
    for start, end in spans:
        first = bisect_right(losses, start, key=lambda loss: loss.end)
        stop = bisect_left(losses, end, key=lambda loss: loss.start)
        if within := list(losses[first:stop]):
            within[0] = within[0]._replace(start=max(within[0].start, start))
            within[-1] = within[-1]._replace(end=min(within[-1].end, end))
            found += within
    return found


def _losses_between(
    resource: Resource,
    before: Sequence[Outage],
    after: Sequence[Outage],
    start: datetime,
    end: datetime,
) -> list[Loss]:
    old_segments = _segments_by_card(before, start, end)
    new_segments = _segments_by_card(after, start, end)
    if old_segments == new_segments and _links(before) == _links(after):
        return []
    edges = segment_edges(
        segment
        for segments in (*old_segments.values(), *new_segments.values())
        for segment in segments
    )
    boundaries = [start, *sorted(edge for edge in edges if start < edge < end), end]
    old_intervals = intervals_between(resource, before, boundaries)
    new_intervals = intervals_between(resource, after, boundaries)
    losses = []
    for old, new in zip(old_intervals, new_intervals, strict=True):
        lost_mw = old.available_mw - new.available_mw
        if lost_mw > 0:
            losses.append(Loss(new.start, new.end, lost_mw))
    return losses


def _segments_by_card(
    cards: Iterable[Outage], start: datetime, end: datetime
) -> dict[str, list[Segment]]:
    return {card.key: segments for card in cards if (segments := card.segments_between(start, end))}


def _links(cards: Iterable[Outage]) -> set[str]:
    """Return the keys of the cards that have an OMS ID, which may make two count as one."""
    return {card.key for card in cards if card.oms_id}
