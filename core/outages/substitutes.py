"""This module finds the substitute capacity that a planned outage needs.

That a planned outage needs any is unconfirmed, and how many MW is our own reading.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal

from core.model.card import Card
from core.model.outage import PLANNED, Outage
from core.model.resource import Resource
from core.model.trade_day import FOREVER
from core.outages.limits import intervals_between, segment_edges
from core.outages.losses import Loss
from core.outages.stretches import by_stretch

_ZERO = Decimal(0)


def substitute_needs(
    resource: Resource,
    obligation: Decimal,
    card: Card,
    cards: Iterable[Card],
    start: datetime,
    end: datetime,
) -> Sequence[Loss]:
    """Return the times within a span when a planned card takes MW of the RA obligation.

    Of planned cards that overlap, each needs only what it takes beyond the ones made before it, so
    that their needs add up. Forced outages are left out, as the availability charge covers those.
    """
    if not (obligation and _is_planned(card)):
        return []
    earlier = [other for other in cards if _is_planned(other) and other.is_older_than(card)]
    card_sets = earlier, [*earlier, card]
    if end == FOREVER:
        return by_stretch(_obligation_lost, (resource, obligation), card_sets, start)
    return _obligation_lost(resource, obligation, *card_sets, start, end)


def recorded_substitute_mw(card: Card) -> Decimal:
    """Return the MW of a card's substitute. They count once another resource is named for them."""
    is_named = card.substitute and card.substitute.casefold() != card.resource_id.casefold()
    return max(_ZERO, card.substitute_mw or _ZERO) if is_named and card.limits_plant else _ZERO


def _is_planned(card: Card) -> bool:
    return card.limits_plant and card.outage_type == PLANNED


def _obligation_lost(
    resource: Resource,
    obligation: Decimal,
    before: Sequence[Outage],
    after: Sequence[Outage],
    start: datetime,
    end: datetime,
) -> list[Loss]:
    """Return where the cards `after` leave less of the obligation than the cards `before`."""
    edges = segment_edges(row for card in after for row in card.segments_between(start, end))
    boundaries = [start, *sorted(edge for edge in edges if start < edge < end), end]
    old_intervals = intervals_between(resource, before, boundaries)
    new_intervals = intervals_between(resource, after, boundaries)
    losses = []
    for old, new in zip(old_intervals, new_intervals, strict=True):
        lost_mw = min(obligation, old.available_mw) - new.available_mw
        if lost_mw > 0:
            losses.append(Loss(new.start, new.end, lost_mw))
    return losses
