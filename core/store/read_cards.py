"""This module keeps the cards that were last read from each database, with their stamps.

Only a read adds to them, and one is used again only while its row has the same stamp.
"""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Pool

from core.model.card import Card
from core.store.card_stamps import Stamp

_MAX_ROWS = 300_000  # This bounds the memory at about 150 MB.
_LONG_READS = "long card reads"


class ReadCard(NamedTuple):
    """A read card is a card as its rows had it under one stamp."""

    card: Card
    stamp: Stamp
    positions: Sequence[int]  # These are the positions of its segments' rows.


class ReadCards:
    """This holds the latest read of each card, by key, and forgets them all when it is full."""

    def __init__(self) -> None:
        self._by_key: dict[str, ReadCard] = {}
        self._row_count = 0

    def get(self, key: str) -> ReadCard | None:
        return self._by_key.get(key)

    def add(self, read: ReadCard) -> None:
        if self._row_count > _MAX_ROWS:
            self._by_key = {}
            self._row_count = 0
        replaced = self.get(read.card.key)
        self._row_count += len(read.positions) - (len(replaced.positions) if replaced else -1)
        self._by_key[read.card.key] = read


_BY_POOL: WeakKeyDictionary[Pool, ReadCards] = WeakKeyDictionary()


def read_cards(connection: Connection) -> ReadCards:
    """Return the cards that were last read from the connection's database."""
    return _BY_POOL.setdefault(connection.engine.pool, ReadCards())


def note_read_for_write(connection: Connection, key: str, read: ReadCard | None) -> None:
    """Keep a long card's read with its connection, for a write in the same transaction.

    A short card has None. The shared reads will not do, since another thread may add one
    from an older snapshot.
    """
    long_reads = connection.info.setdefault(_LONG_READS, {})
    if read:
        long_reads[key] = read
    else:
        long_reads.pop(key, None)


def read_for_write(connection: Connection, key: str) -> ReadCard | None:
    """Return this connection's latest read of a card, if the card was long then."""
    read: ReadCard | None = connection.info.get(_LONG_READS, {}).get(key)
    return read
