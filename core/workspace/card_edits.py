"""Edits to outage cards."""

from collections.abc import Iterable
from datetime import date

from core.model.card import Card, new_card_key
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.restructure import unused_name
from core.store.store import Store


def blank_card(resource_id: str, day: date, others: Iterable[Card]) -> Card:
    """A day's first card needs no name. Later ones are numbered."""
    names = [card.name for card in others if not card.published]
    name = unused_name("Card ", names, first=2) if names else ""
    return Card(key=new_card_key(), resource_id=resource_id, day=day, name=name)


def alteration(store: Store, label: str, before: Card | None, after: Card) -> Edit:
    if before is None or before.identity != after.identity:
        others = store.cards(after.resource_id, after.day)
        if any(card.identity == after.identity and not card.published for card in others):
            raise InputError(
                f"{after.day} already has a card with that name and nature of work, and a file "
                "could not tell the two apart. Give this one another name."
            )
    return Edit.of(label, Change(before, after))


def deletion(card: Card) -> Edit:
    return Edit.of("Delete the card", Change(card, None))
