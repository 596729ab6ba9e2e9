"""This module measures the MW that a plant has lost, and that CAISO has not been told of.

The time before the trade day in view is measured apart from the rest, and cached. An edit on that
day then costs the same however many cards lie in the past of an outage that is still unsent.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property, lru_cache

from core.model.card import Card
from core.model.indexed_spans import indexed
from core.model.outage import Outage
from core.model.resource import Resource
from core.model.segment import unit_outages_among
from core.model.trade_day import midnight
from core.outages.change_points import MOMENT
from core.outages.limits import intervals_between
from core.outages.losses import Loss, losses_during, most_mw_lost, plant_losses
from core.outages.matching import cards_and_published
from core.outages.stretches import BEGINNING

_MAX_CACHED_PASTS = 16

# A comparison takes the outages and one card's key, and returns the sets before and after a change.
_OutageSets = tuple[Sequence[Outage], Sequence[Outage]]
_Comparison = Callable[[Sequence[Outage], str], _OutageSets]


class UnsentLosses:
    """This compares a resource's outages as they now are with what CAISO has of them."""

    def __init__(self, resource: Resource, outages: Sequence[Outage], day: date) -> None:
        self._resource = resource
        self._outages = outages
        self._day = day
        self._day_start = midnight(day)

    def of_plant(self, start: datetime) -> Sequence[Loss]:
        """Return the losses from `start` on that all the unsent changes cause together."""
        return self._losses(_all_unsent_changes, "", start)

    def added_by(self, card: Card, start: datetime) -> Sequence[Loss]:
        """Return the losses that a card's unsent change adds to those of the other cards."""
        return self._losses(_change_after_the_others, card.key, start)

    def of_card(self, card: Card) -> Sequence[Loss]:
        """Return what a card takes beyond all that CAISO has, with no other unsent change counted.

        Another outage can make the loss larger, as by leaving a PMax under PMin. That part is left
        out.
        """
        losses = self._losses(_change_alone, card.key, card.span[0])
        others = (other for other in self._outages if other.key != card.key)
        if not (losses and any(_is_at_caiso(other) for other in others)):
            return losses
        most_mw = max(most_mw_lost(self._resource, card), self._fall_at(card, losses[0].start))
        if not most_mw:
            return losses
        return [loss._replace(mw=most_mw) if loss.mw > most_mw else loss for loss in losses]

    def _losses(self, comparison: _Comparison, key: str, start: datetime) -> Sequence[Loss]:
        before, after = comparison(self._from_day_on, key)
        if not self._needs_past(start):
            return plant_losses(self._resource, before, after, start)
        past = _past_losses(comparison, key, self._resource, self._past, start, self._day_start)
        return [*past, *plant_losses(self._resource, before, after, self._day_start)]

    def _fall_at(self, card: Card, onset: datetime) -> Decimal:
        """Return how far a card's unsent change lowers the highest PMax at an instant."""
        if self._needs_past(onset):
            return _past_fall_at(self._resource, self._past, card.key, onset)
        return _fall_at(self._resource, self._from_day_on, card.key, onset)

    def _needs_past(self, start: datetime) -> bool:
        """Return whether outages that were over before the day may count from `start` on."""
        return start < self._day_start and len(self._from_day_on) < len(self._outages)

    @cached_property
    def _past(self) -> tuple[Outage, ...]:
        """Return the outages that bear on the time before the day."""
        return tuple(
            outage
            for outage in self._outages
            if _begins_before(outage, self._day) or self._may_be_linked(outage)
        )

    @cached_property
    def _from_day_on(self) -> tuple[Outage, ...]:
        """Return the outages that bear on the day, or on a later one."""
        return tuple(
            outage
            for outage in self._outages
            if _lasts_beyond(outage, self._day_start) or self._may_be_linked(outage)
        )

    def _may_be_linked(self, outage: Outage) -> bool:
        """Return whether an outage has a published OMS ID. A card and its record count as one."""
        return outage.oms_id in self._published_ids

    @cached_property
    def _published_ids(self) -> set[str]:
        return {outage.oms_id for outage in self._outages if not isinstance(outage, Card)}


def share_of(losses: Sequence[Loss], own: Sequence[Loss]) -> Sequence[Loss]:
    """Return the card's `own` losses while the plant's last, or the plant's if it has none then."""
    return losses_during(own, [(losses[0].start, losses[-1].end)]) or losses


@lru_cache(maxsize=_MAX_CACHED_PASTS)
def _past_losses(
    comparison: _Comparison,
    key: str,
    resource: Resource,
    outages: tuple[Outage, ...],
    start: datetime,
    end: datetime,
) -> Sequence[Loss]:
    before, after = comparison(outages, key)
    return plant_losses(resource, before, after, start, end)


def _fall_at(resource: Resource, outages: tuple[Outage, ...], key: str, at: datetime) -> Decimal:
    before, after = _change_alone(outages, key)
    return _highest_pmax(resource, before, at) - _highest_pmax(resource, after, at)


_past_fall_at = lru_cache(maxsize=_MAX_CACHED_PASTS)(_fall_at)


def _all_unsent_changes(outages: Sequence[Outage], _key: str) -> _OutageSets:
    cards, published = cards_and_published(outages)
    return [*published, *_as_submitted(cards)], outages


def _change_after_the_others(outages: Sequence[Outage], key: str) -> _OutageSets:
    cards, published = cards_and_published(outages)
    own = [card for card in cards if card.key == key]
    others = [card for card in cards if card.key != key]
    return [*published, *_as_submitted(own), *others], outages


def _change_alone(outages: Sequence[Outage], key: str) -> _OutageSets:
    cards, published = cards_and_published(outages)
    own = [card for card in cards if card.key == key]
    others = [*published, *_as_typed_when_submitted(card for card in cards if card.key != key)]
    return [*others, *_as_typed_when_submitted(own)], [*others, *own]


def _as_submitted(cards: Iterable[Card]) -> list[Card]:
    """Return the cards that CAISO has, each with the MW that it was sent.

    The unit outages themselves are dropped, so that their MW are not derived a second time.
    """
    submitted_cards = []
    for card in filter(_is_at_caiso, cards):
        segments = card.submitted_segments
        if unit_outages_among(segments):
            segments = tuple(segment for segment in segments if not segment.is_unit_outage)
        is_as_typed = segments is card.segments
        submitted_cards.append(card if is_as_typed else replace(card, segments=segments))
    return submitted_cards


def _as_typed_when_submitted(cards: Iterable[Card]) -> list[Card]:
    """Return the cards that have been submitted, each with the rows that were typed for it then."""
    submitted = []
    for card in cards:
        if card.submission and card.limits_plant:
            segments = card.submission.typed_statement.segments
            is_unchanged = segments == card.segments
            submitted.append(card if is_unchanged else replace(card, segments=segments))
    return submitted


def _is_at_caiso(outage: Outage) -> bool:
    return not isinstance(outage, Card) or (outage.submission is not None and outage.limits_plant)


def _begins_before(outage: Outage, day: date) -> bool:
    """Return whether an outage has a segment before a day, either now or as it was submitted."""
    if not isinstance(outage, Card):
        return outage.span[0] < midnight(day)
    if outage.first_day < day:
        return True
    return bool(indexed(outage.submitted_segments).overlapping(BEGINNING, midnight(day)))


def _lasts_beyond(outage: Outage, at: datetime) -> bool:
    """Return whether an outage has a segment after an instant, now or as it was submitted."""
    submitted = outage.submitted_segments if isinstance(outage, Card) else ()
    return indexed(outage.segments).ends_after(at) or indexed(submitted).ends_after(at)


def _highest_pmax(resource: Resource, outages: Sequence[Outage], at: datetime) -> Decimal:
    interval = intervals_between(resource, outages, [at, at + MOMENT])[0]
    return max(limits.pmax or Decimal(0) for limits in interval.stage_slices)
