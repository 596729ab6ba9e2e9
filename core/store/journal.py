"""This module keeps the journal: who made each edit, when, and what it replaced."""

import getpass
import zlib
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache
from typing import Any

from sqlalchemy import Connection, select

from core.model.card import Card
from core.model.edit import UNDO_PREFIX, Edit, JournalEntry
from core.model.resource import Resource
from core.model.trade_day import now
from core.store.bulk import Columns, insert_columns, insert_rows
from core.store.documents import from_json, to_json
from core.store.mapper import Key, TableMapper, table_of
from core.store.mappers import RESOURCES, mapper_for
from core.store.tables import JournalChangeRecord, JournalRecord

_ENTRIES = table_of(JournalRecord)
_CHANGES = table_of(JournalChangeRecord)
_LATEST_ENTRY = _ENTRIES.select().order_by(_ENTRIES.c.id.desc()).limit(1)


def latest_entry(connection: Connection) -> JournalEntry | None:
    """Return the entry for the last edit to the store, or None if it was never edited."""
    row = connection.execute(_LATEST_ENTRY).first()
    return JournalEntry(*row) if row else None


def latest_entry_with_label(connection: Connection, label: str) -> JournalEntry | None:
    """Return the entry for the last edit that had this label, or None if none had."""
    row = connection.execute(_LATEST_ENTRY.where(_ENTRIES.c.label == label)).first()
    return JournalEntry(*row) if row else None


def latest_entry_for(
    connection: Connection, mapper: TableMapper[Any], key: Key
) -> JournalEntry | None:
    """Return the entry for the last edit to the value with this key in the mapper's table."""
    query = _LATEST_ENTRY.join(_CHANGES).where(
        _CHANGES.c.kind == mapper.table.name, _CHANGES.c.key == _key_text(key)
    )
    row = connection.execute(query).first()
    return JournalEntry(*row) if row else None


def change_columns(edit: Edit) -> Columns:
    """Return the columns of the journal's rows for an edit's changes, all but the entry's number.

    This is slow for a large edit, so it is done before the write lock is taken.
    """
    table_names = []
    keys = []
    previous_values = []
    for change in edit.changes:
        value = change.value
        mapper = mapper_for(value)
        table_names.append(mapper.table.name)
        keys.append(_key_text(mapper.primary_key(value)))
        is_kept = change.before and not isinstance(value, Card)  # A card's events keep its past.
        previous_values.append(_compressed_json(change.before) if is_kept else None)
    return {
        "position": range(len(edit.changes)),
        "kind": table_names,
        "key": keys,
        "previous": previous_values,
    }


def add_entry(
    connection: Connection,
    number: int,
    label: str,
    changes: Columns | None = None,
    author: str = "",
) -> JournalEntry:
    """Write an entry, with any rows from `change_columns`, and return it.

    The caller numbers it under the write lock, so that a copied store needs no sequence set.
    """
    entry = JournalEntry(number, now().replace(microsecond=0), author or current_user(), label)
    insert_rows(connection, _ENTRIES, [asdict(entry)])
    if changes:
        numbers = [number] * len(changes["position"])
        insert_columns(connection, _CHANGES, {**changes, "journal_id": numbers})
    return entry


def earlier_drafts(
    connection: Connection, resource_id: str
) -> Iterator[tuple[JournalEntry, Resource | None]]:
    """Yield each edit to a resource with the draft that it replaced, newest first.

    It follows the resource back through any rename. The draft is None if the edit created it.
    """
    latest_change = (
        select(*_ENTRIES.c, _CHANGES.c.previous)
        .join(_CHANGES)
        .where(_CHANGES.c.kind == RESOURCES.table.name)
        .order_by(_ENTRIES.c.id.desc())
        .limit(1)
    )
    query = latest_change
    while row := connection.execute(query.where(_CHANGES.c.key == resource_id)).first():
        draft = from_json(Resource, zlib.decompress(row.previous)) if row.previous else None
        yield JournalEntry(row.id, row.at, row.author, row.label), draft
        if draft is not None:
            resource_id = draft.id
        elif not row.label.startswith(UNDO_PREFIX):
            # This edit created the resource. Had it undone a deletion, there would be more before.
            return
        query = latest_change.where(_ENTRIES.c.id < row.id)


@cache
def current_user() -> str:
    """Return the login name of the user who is running the program."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # The account has no name, as in some containers.
        return "unknown"


def _compressed_json(value: object) -> bytes:
    return zlib.compress(to_json(value).encode(), level=1)


def _key_text(key: Key) -> str:
    return "/".join(str(part) for part in key)
