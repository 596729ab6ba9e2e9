"""This module reads what a trail needs of its cards, without reading their segments."""

from collections.abc import Collection
from itertools import islice

from sqlalchemy import Connection, select

from core.model.card import Card, card_caption
from core.model.fields import fields_of
from core.store.mappers import CARDS

_KEYS_PER_QUERY = 500
_NATURE = fields_of(Card)["nature"]


def load_card_labels(connection: Connection, keys: Collection[str]) -> dict[str, str]:
    """Return the caption of each of these cards that exists, by key."""
    columns = CARDS.columns
    query = select(columns.key, columns.name, columns.nature, columns.description)
    labels = {}
    remaining = iter(sorted(keys))
    while batch := list(islice(remaining, _KEYS_PER_QUERY)):
        for key, name, nature, description in connection.execute(
            query.where(columns.key.in_(batch))
        ):
            labels[key] = card_caption(name, _NATURE.format_value(nature), description)
    return labels
