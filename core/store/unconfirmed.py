"""This module deals with a commit that was sent to a server, which then never answered."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import select
from sqlalchemy.exc import DBAPIError

from core.model.edit import JournalEntry, UnconfirmedError
from core.model.errors import StoreError
from core.store.database import Database
from core.store.mapper import table_of
from core.store.tables import JournalRecord


@contextmanager
def reporting_lost_answer() -> Iterator[list[JournalEntry]]:
    """Yield a list, in which to put an edit's journal entry just before it is committed.

    If the link is lost after that, raise UnconfirmedError.
    """
    sent: list[JournalEntry] = []
    try:
        yield sent
    except StoreError as error:
        cause = error.__cause__
        if sent and isinstance(cause, DBAPIError) and cause.connection_invalidated:
            message = (
                f"{error} The edit may have been saved all the same, so check before you repeat it."
            )
            raise UnconfirmedError(message, sent[0]) from cause
        raise


def is_in_journal(database: Database, entry: JournalEntry) -> bool:
    """Return whether an edit was stored, taking the write lock so that it cannot still be."""
    entries = table_of(JournalRecord)
    query = select(entries.c.at, entries.c.author, entries.c.label).where(entries.c.id == entry.id)
    with database.writing() as connection:
        row = connection.execute(query).first()
    return row is not None and tuple(row) == (entry.at, entry.author, entry.label)
