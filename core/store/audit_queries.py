"""This module reads what a trail needs of its cards, without reading their segments."""

from collections.abc import Collection
from itertools import islice

from sqlalchemy import Connection, select

from core.model.card import Card
from core.model.trade_day import FIRST_DAY
from core.store.mappers import CARDS

_KEYS_PER_QUERY = 500


def load_card_labels(connection: Connection, keys: Collection[str]) -> dict[str, str]:
    """Return the label of each of these cards that exists, by key."""
    columns = CARDS.columns
    query = select(columns.key, columns.name, columns.nature)
    labels = {}
    remaining = iter(sorted(keys))
    while batch := list(islice(remaining, _KEYS_PER_QUERY)):
        for key, name, nature in connection.execute(query.where(columns.key.in_(batch))):
            card = Card(key=key, resource_id="", first_day=FIRST_DAY, name=name, nature=nature)
            labels[key] = card.label
    return labels
