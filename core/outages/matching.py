"""This module decides when a user's card and one of CAISO's published outages are the same one.

How they then count is our own reading.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.model.card import Card
from core.model.outage import AMBIENT_NATURE, Outage, PublishedOutage
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import FOREVER
from core.outages.validity import counted_curtailment


def cards_and_published(outages: Iterable[Outage]) -> tuple[list[Card], list[PublishedOutage]]:
    """Return the user's cards among some outages, and the published ones."""
    cards = []
    published = []
    for outage in outages:
        if isinstance(outage, Card):
            cards.append(outage)
        elif isinstance(outage, PublishedOutage):
            published.append(outage)
    return cards, published


def linked_outage(card: Card, published: Iterable[PublishedOutage]) -> PublishedOutage | None:
    """Return the published outage with the card's OMS ID, unless the card limits nothing."""
    if not (card.oms_id and card.limits_plant):
        return None
    return next((outage for outage in published if outage.oms_id == card.oms_id), None)


def linked_card(outage: PublishedOutage, cards: Iterable[Card]) -> Card | None:
    """Return the card that has a published outage's OMS ID, and limits the plant."""
    return next((card for card in cards if linked_outage(card, [outage])), None)


def may_be_same(card: Card, outage: PublishedOutage) -> bool:
    """Return whether nothing but their times says that a card and a published outage differ."""
    return (
        bool(card.nature)
        and card.nature == outage.nature
        and not card.oms_id
        and outage.oms_id not in card.separate_from
    )


def possible_matches(
    card: Card, published: Iterable[PublishedOutage], cards: Iterable[Card]
) -> list[PublishedOutage]:
    """Return the published outages that may be this card, leaving out those of other `cards`."""
    cards = list(cards)
    return [
        outage
        for outage in published
        if may_be_same(card, outage) and not linked_card(outage, cards)
    ]


def same_weather_outages(
    card: Card, published: Iterable[PublishedOutage], cards: Iterable[Card]
) -> list[PublishedOutage]:
    """Return the published outages whose PMax this card replaces, wherever it gives one."""
    return possible_matches(card, published, cards) if card.nature == AMBIENT_NATURE else []


def without_same_weather(
    resource: Resource, outage: PublishedOutage, segments: Sequence[Segment], cards: Iterable[Card]
) -> list[Segment]:
    """Return some of a published outage's segments, less the times that an ambient card gives.

    A plant has one weather, so the card's PMax for a level replaces the published one.
    """
    remaining = list(segments)
    if outage.nature != AMBIENT_NATURE or not segments:
        return remaining
    start = min(segment.start for segment in segments)
    end = max(segment.end or FOREVER for segment in segments)
    for card in cards:
        if not may_be_same(card, outage):
            continue
        for given in card.segments_between(start, end):
            stage = resource.stage(given.config)
            if stage and counted_curtailment(given, stage) is not None:
                remaining = [part for segment in remaining for part in _outside(segment, given)]
    return remaining


def _outside(segment: Segment, other: Segment) -> list[Segment]:
    """Return the parts of a segment that another one does not cover at the same level."""
    if segment.config != other.config or not segment.overlaps(other.start, other.end or FOREVER):
        return [segment]
    parts = [replace(segment, end=other.start)]
    if other.end:
        parts.append(replace(segment, start=other.end))
    return [part for part in parts if part.has_duration]
