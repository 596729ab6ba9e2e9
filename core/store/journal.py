"""The record of who made each edit, when, and what it replaced."""

import getpass
import zlib
from collections.abc import Iterator
from functools import cache
from typing import Any

from sqlalchemy import Connection, select

from core.model.edit import UNDO, Edit, Entry
from core.model.resource import Resource
from core.model.trade_day import now
from core.store.bulk import Columns, insert_columns, insert_rows
from core.store.documents import from_document
from core.store.shelf import Key, Shelf, attributes, table_of
from core.store.shelves import RESOURCES, shelf_for
from core.store.tables import JournalChangeRecord, JournalRecord

_entries, _changes = table_of(JournalRecord), table_of(JournalChangeRecord)
_latest = _entries.select().order_by(_entries.c.id.desc()).limit(1)


def latest(connection: Connection, of: tuple[Shelf[Any], Key] | None = None) -> Entry | None:
    """The last edit to the store, or to one value."""
    query = _latest
    if of:
        is_of_value = (_changes.c.kind == of[0].table.name, _changes.c.key == _key_text(of[1]))
        query = query.join(_changes).where(*is_of_value)
    row = connection.execute(query).first()
    return Entry(*row) if row else None


def latest_id(connection: Connection) -> int:
    return entry.id if (entry := latest(connection)) else 0


def columns_of(edit: Edit) -> Columns:
    """Slow for a large edit, so it is done before the write lock is taken."""
    values = [change.value for change in edit.changes]
    shelves = [*map(shelf_for, values)]
    return {
        "position": range(len(values)),
        "kind": [shelf.table.name for shelf in shelves],
        "key": [_key_text(shelf.key(each)) for shelf, each in zip(shelves, values, strict=True)],
        "previous": [
            change.before and zlib.compress(shelf.document(change.before).encode(), 1)
            for shelf, change in zip(shelves, edit.changes, strict=True)
        ],
    }


def record(
    connection: Connection, number: int, label: str, changes: Columns | None = None
) -> Entry:
    """It is numbered under the write lock, so that a copied store needs no sequence set."""
    entry = Entry(number, now().replace(microsecond=0), author(), label)
    insert_rows(connection, _entries, [attributes(entry, _entries.c.keys())])
    if changes:
        numbers = [number] * len(changes["position"])
        insert_columns(connection, _changes, {**changes, "journal_id": numbers})
    return entry


def earlier_drafts(
    connection: Connection, resource_id: str
) -> Iterator[tuple[Entry, Resource | None]]:
    """Each edit to a draft with what it replaced, newest first, and back through any rename."""
    query = select(*_entries.c, _changes.c.previous).join(_changes).order_by(_entries.c.id.desc())
    query = query.where(_changes.c.kind == RESOURCES.table.name).limit(1)
    older = query
    while row := connection.execute(older.where(_changes.c.key == resource_id)).first():
        draft = from_document(Resource, zlib.decompress(row.previous)) if row.previous else None
        yield Entry(*row[:-1]), draft
        if draft is None and not row.label.startswith(UNDO):  # an undone deletion has a past
            return
        resource_id = draft.id if draft else resource_id
        older = query.where(_entries.c.id < row.id)


@cache
def author() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in some containers
        return "unknown"


def _key_text(key: Key) -> str:
    return "/".join(map(str, key))
