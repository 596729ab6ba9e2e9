"""This module measures how many MW a plant loses between two sets of cards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.card import Card
from core.model.resource import Resource
from core.model.trade_day import HOUR
from core.outages.limits import intervals_between, segment_edges
from core.outages.statements import horizon


class Loss(NamedTuple):
    """A loss is an interval in which the plant can give this many MW less than before."""

    start: datetime
    end: datetime
    mw: Decimal


@dataclass(frozen=True)
class PlantLosses:
    """These are a plant's losses in time order, up to an hour after its cards' last change."""

    losses: Sequence[Loss]
    horizon: datetime  # A loss that lasts until this time has no end.

    def since(self, start: datetime) -> Iterator[Loss]:
        """Yield the losses from `start` on. One with no end counts for at least an hour."""
        for loss in self.losses:
            end = max(loss.end, start + HOUR) if loss.end == self.horizon else loss.end
            if end > start:
                yield Loss(max(loss.start, start), end, loss.mw)


def plant_losses(
    resource: Resource, before: Sequence[Card], after: Sequence[Card], start: datetime
) -> PlantLosses:
    """Return where the cards `after` leave fewer MW than the cards `before`, from `start` on."""
    cards = [*before, *after]
    edges = segment_edges(segment for card in cards for segment in card.segments)
    end = horizon(cards, start)
    boundaries = [start, *sorted(edge for edge in edges if edge > start), end]
    old_intervals = intervals_between(resource, before, boundaries)
    new_intervals = intervals_between(resource, after, boundaries)
    losses = []
    for old, new in zip(old_intervals, new_intervals, strict=True):
        lost_mw = old.available_mw - new.available_mw
        if lost_mw > 0:
            losses.append(Loss(new.start, new.end, lost_mw))
    return PlantLosses(losses, end)
