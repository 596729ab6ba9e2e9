"""This module gives each card a number that no other card of the store has had, or will have."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, String, bindparam, exists, func, insert, select

from core.store.bulk import insert_rows
from core.store.mapper import table_of
from core.store.tables import CardNumberRecord

NUMBERS = table_of(CardNumberRecord)
_HIGHEST_NUMBER = func.coalesce(func.max(NUMBERS.c.number), 0)
_NEW_KEY = bindparam("new_key", type_=String)
_INSERT_NUMBER = insert(NUMBERS).from_select(
    ["card_key", "number"],
    select(_NEW_KEY, select(_HIGHEST_NUMBER + 1).scalar_subquery()).where(
        ~exists().where(NUMBERS.c.card_key == _NEW_KEY)
    ),
)


def give_number(connection: Connection, key: str) -> None:
    """Give a card's key the next number, unless it had one before the card was deleted.

    The caller holds the write lock, so two users cannot be given the same.
    """
    connection.execute(_INSERT_NUMBER, {"new_key": key})


@contextmanager
def keeping_numbers_used(connection: Connection) -> Iterator[None]:
    """Keep the numbers that the block's restore of a backup would otherwise free for new cards."""
    before = connection.execute(NUMBERS.select()).all()
    yield
    restored = connection.execute(NUMBERS.select()).all()
    keys = {row.card_key for row in restored}
    numbers = {row.number for row in restored}
    lost = [row for row in before if row.card_key not in keys and row.number not in numbers]
    insert_rows(connection, NUMBERS, [row._asdict() for row in lost])
