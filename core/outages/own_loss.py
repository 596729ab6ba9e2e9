"""This module measures the part of a plant's unreported loss that is one card's own."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from core.model.card import Card
from core.model.outage import Outage
from core.model.resource import Resource
from core.outages.change_points import MOMENT
from core.outages.limits import intervals_between
from core.outages.losses import Loss, losses_during, most_mw_lost, plant_losses
from core.outages.matching import cards_and_published


def own_losses(resource: Resource, card: Card, outages: Sequence[Outage]) -> Sequence[Loss]:
    """Return what a card takes beyond all that CAISO has, with no other unsent change counted.

    Another outage can make the loss larger, as by leaving a PMax under PMin. That part is left out.
    """
    cards, published = cards_and_published(other for other in outages if other.key != card.key)
    others = [*published, *_as_caiso_has(cards)]
    before = [*others, *_as_caiso_has([card])]
    after = [*others, card]
    losses = plant_losses(resource, before, after, card.span[0])
    if not (losses and others):
        return losses
    onset = losses[0].start
    first_fall = _highest_pmax(resource, before, onset) - _highest_pmax(resource, after, onset)
    most_mw = max(most_mw_lost(resource, card), first_fall)
    if not most_mw:
        return losses
    return [loss._replace(mw=most_mw) if loss.mw > most_mw else loss for loss in losses]


def share_of(losses: Sequence[Loss], own: Sequence[Loss]) -> Sequence[Loss]:
    """Return the card's `own` losses while the plant's last, or the plant's if it has none then."""
    return losses_during(own, [(losses[0].start, losses[-1].end)]) or losses


def _as_caiso_has(cards: Iterable[Card]) -> list[Card]:
    """Return the cards that have been submitted, each with the rows that were typed for it then."""
    submitted = []
    for card in cards:
        if card.submission and card.limits_plant:
            segments = card.submission.typed_statement.segments
            is_unchanged = segments == card.segments
            submitted.append(card if is_unchanged else replace(card, segments=segments))
    return submitted


def _highest_pmax(resource: Resource, outages: Sequence[Outage], at: datetime) -> Decimal:
    interval = intervals_between(resource, outages, [at, at + MOMENT])[0]
    return max(limits.pmax or Decimal(0) for limits in interval.stage_slices)
