"""This module finds the stored card that each imported card updates."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from core.exchange.formats.cards.imported_card import ImportedCard
from core.exchange.formats.cards.layout import KEY_PREFIX
from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.trade_day import FOREVER, trade_day_of
from core.store.store import Store


def cards_that_may_match(store: Store, imported: Mapping[ImportedCard, Card]) -> list[Card]:
    """Return the stored cards with the days, numbers or OMS IDs of one resource's imported ones."""
    cards = list(imported.values())
    resource_id = cards[0].resource_id
    first = min(card.first_day for card in cards)
    last = trade_day_of(max(card.span[1] or FOREVER for card in cards))
    keys = {source.exported_key.removeprefix(KEY_PREFIX) for source in imported if source.number}
    found = [
        *store.cards_between(resource_id, first, last),
        *store.cards_by_key(keys).values(),
        *store.cards_with_oms_ids(resource_id, {card.oms_id for card in cards} - {""}),
    ]
    return list({card.key: card for card in found if card.resource_id == resource_id}.values())


def match_cards(
    imported: Mapping[ImportedCard, Card], stored: Sequence[Card]
) -> dict[ImportedCard, Card]:
    """Return the stored card for each of one resource's imported cards that has one.

    A card matches by its number if the file is this store's own export, or else by its OMS ID, or
    else by its first day, nature of work and name. Each stored card is matched once at most, and
    among several, the most alike are paired first.
    """
    by_key = {KEY_PREFIX + card.key: card for card in stored}
    by_oms_id: dict[str, list[Card]] = {}
    by_day: dict[object, list[Card]] = {}
    for card in stored:
        by_oms_id.setdefault(card.oms_id, []).append(card)
        by_day.setdefault((card.first_day, card.nature), []).append(card)
    namesakes = Counter(card.natural_key for card in imported.values())

    def with_number(source: ImportedCard, _: Card) -> Iterator[Card]:
        own = by_key.get(source.exported_key)
        if own and own.number == source.number:
            yield own

    def with_oms_id(_: ImportedCard, card: Card) -> Iterator[Card]:
        return iter(by_oms_id.get(card.oms_id, []) if card.oms_id else [])

    def with_name(source: ImportedCard, card: Card) -> Iterator[Card]:
        for other in by_day.get((card.first_day, card.nature), []):
            has_namesakes = namesakes[card.natural_key] > 1
            if _has_name(other, card, has_namesakes) and not _is_another_outage(
                source, card, other
            ):
                yield other

    matches: dict[ImportedCard, Card] = {}
    finders: list[Callable[[ImportedCard, Card], Iterator[Card]]]
    finders = [with_number, with_oms_id, with_name]
    for find in finders:
        pairs = [
            (source, other) for source, card in imported.items() for other in find(source, card)
        ]
        pairs.sort(key=lambda pair: _likeness(imported[pair[0]], pair[1]), reverse=True)
        taken_keys = {card.key for card in matches.values()}
        for source, other in pairs:
            if source not in matches and other.key not in taken_keys:
                matches[source] = other
                taken_keys.add(other.key)
    return matches


def _has_name(stored: Card, card: Card, has_namesakes: bool) -> bool:
    """Return whether a stored card has this card's name, or that name with a number."""
    if stored.name == card.name:
        return True
    is_numbered = re.fullmatch(rf"{re.escape(card.name or 'Card')} \d+", stored.name)
    is_alike = _has_same_rows(card, stored) or _has_same_description(card, stored)
    return bool(is_numbered) and (has_namesakes or is_alike)


def _is_another_outage(source: ImportedCard, card: Card, stored: Card) -> bool:
    """Return whether two cards of one day and name are different outages all the same."""
    if _has_same_rows(card, stored):
        return False
    if stored.state is CardState.CANCELLED:  # New work on that day must not vanish into it.
        return card.limits_plant and not _has_same_description(card, stored)
    has_two_ids = bool(card.oms_id and stored.oms_id) and card.oms_id != stored.oms_id
    return has_two_ids and source.is_from_schedule


def _likeness(card: Card, stored: Card) -> tuple[bool, ...]:
    return (
        _has_same_description(card, stored),
        _has_same_rows(card, stored),
        card.span == stored.span,
        card.first_day == stored.first_day,
        card.state is stored.state,
        card.natural_key == stored.natural_key,
    )


def _has_same_rows(card: Card, stored: Card) -> bool:
    return set(card.segments) == set(stored.segments)


def _has_same_description(card: Card, stored: Card) -> bool:
    return bool(card.description) and card.description == stored.description
