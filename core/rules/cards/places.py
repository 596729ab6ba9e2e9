"""This module selects the cards that rules check, and builds the places that findings point to."""

from collections.abc import Iterable, Iterator

from core.costs.priced_day import PricedDay
from core.model.card import CANCELLED, Card, Segment
from core.model.fields import fields_of
from core.model.place import Place
from core.model.trade_day import Hour


def active_cards(day: PricedDay) -> Iterator[Card]:
    """Yield the day's cards that are not cancelled, including CAISO's published ones."""
    return (card for card in day.cards if card.state != CANCELLED)


def user_cards(day: PricedDay) -> Iterator[Card]:
    """Yield the day's cards that the user can edit: those neither cancelled nor published."""
    return (card for card in active_cards(day) if not card.is_published)


def hours_covered(day: PricedDay, segment: Segment) -> list[Hour]:
    """Return the day's hours that the segment overlaps."""
    return [hour for hour in day.hours if segment.overlaps(hour.start, hour.end)]


def card_place(
    day: PricedDay,
    card_key: str,
    config: str | None,
    field_name: str | None,
    hours: tuple[Hour, ...],
) -> Place:
    """Return the place of some hours at one level of a card, in the named field if any."""
    field = fields_of(Segment)[field_name] if field_name else None
    return Place(day.resource.id, config, field=field, day=day.day, card=card_key, hours=hours)


def detail_place(day: PricedDay, card: Card, field_name: str) -> Place:
    """Return the place of one of the card's own fields, such as its name."""
    return Place(day.resource.id, field=fields_of(Card)[field_name], day=day.day, card=card.key)


def cause_place(
    day: PricedDay,
    card_keys: Iterable[str],
    config: str | None,
    field_name: str,
    hours: Iterable[Hour],
) -> Place:
    """Return a place on the first of these cards, preferring the user's own to CAISO's.

    If none of the keys is that of one of the day's cards, the place is on the day's first card.
    """
    cards_by_key = {card.key: card for card in day.cards}
    causes = [cards_by_key[key] for key in card_keys if key in cards_by_key]
    cause = min(causes, key=lambda card: card.is_published, default=day.cards[0])
    return card_place(day, cause.key, config, field_name, tuple(dict.fromkeys(hours)))
