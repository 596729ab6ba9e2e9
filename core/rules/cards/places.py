"""The cards that rules judge, and the places on them that findings point to."""

from collections.abc import Iterable, Iterator

from core.costs.day_costs import PricedDay
from core.model.card import CANCELLED, Card, Segment
from core.model.fields import fields_of
from core.model.place import Place
from core.model.trade_day import Hour


def live_cards(day: PricedDay) -> Iterator[Card]:
    return (card for card in day.cards if card.state != CANCELLED)


def hours_covered(day: PricedDay, segment: Segment) -> list[Hour]:
    return [hour for hour in day.hours if segment.overlaps(hour.start, hour.end)]


def card_place(
    day: PricedDay, key: str, config: str | None, name: str | None, hours: tuple[Hour, ...]
) -> Place:
    field = fields_of(Segment)[name] if name else None
    return Place(day.resource.id, config, field=field, day=day.day, card=key, hours=hours)


def user_cards(day: PricedDay) -> Iterator[Card]:
    """Those that the user can mend."""
    return (card for card in live_cards(day) if not card.published)


def detail_place(day: PricedDay, card: Card, name: str) -> Place:
    return Place(day.resource.id, field=fields_of(Card)[name], day=day.day, card=card.key)


def cause_place(
    day: PricedDay, keys: Iterable[str], config: str | None, name: str, hours: Iterable[Hour]
) -> Place:
    """On one of these cards: the first that is the user's own, for choice."""
    by_key = {card.key: card for card in day.cards}
    causes = sorted((by_key[k] for k in keys if k in by_key), key=lambda card: card.published)
    return card_place(day, (causes or day.cards)[0].key, config, name, tuple(dict.fromkeys(hours)))
