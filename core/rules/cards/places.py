"""This module selects the cards that rules check, and builds the places that findings point to."""

from collections.abc import Iterable, Iterator

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.fields import fields_of
from core.model.place import Place
from core.model.segment import Segment
from core.model.trade_day import Hour


def active_cards(day: PricedDay) -> Iterator[Card]:
    """Yield the day's cards that limit the plant: those that are neither denied nor cancelled."""
    return (card for card in day.cards if card.limits_plant)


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

    If none of the keys is that of one of the day's outages, the place is on the first of those.
    """
    wanted_keys = list(card_keys)
    candidates = [key for key in wanted_keys if key in day.card_statuses]
    candidates += [outage.key for outage in day.published if outage.key in wanted_keys]
    key = candidates[0] if candidates else day.outages[0].key
    return card_place(day, key, config, field_name, tuple(dict.fromkeys(hours)))
