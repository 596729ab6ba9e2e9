"""The record of who made each edit, when, and what it replaced."""

import getpass
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, insert, select

from core.model.edit import UNDO, Edit
from core.model.resource import Resource
from core.model.trade_day import now
from core.store.documents import from_document, to_document
from core.store.shelves import RESOURCES, Key, insert_rows, shelf_for, table_of
from core.store.tables import JournalChangeRecord, JournalRecord

_entries, _changes = table_of(JournalRecord), table_of(JournalChangeRecord)


@dataclass(frozen=True, slots=True)
class Entry:
    id: int
    at: datetime
    author: str
    label: str


def record(connection: Connection, edit: Edit) -> None:
    entry = insert(_entries).values(at=now(), author=author(), label=edit.label)
    entry_id = connection.scalar(entry.returning(_entries.c.id))
    rows = []
    for position, change in enumerate(edit.changes):
        shelf = shelf_for(change.value)
        rows.append(
            {
                "journal_id": entry_id,
                "position": position,
                "kind": shelf.table.name,
                "key": _key_text(shelf.key(change.value)),
                "previous": change.before and zlib.compress(to_document(change.before).encode()),
            }
        )
    insert_rows(connection, _changes, rows)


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
        resource_id, older = draft.id if draft else resource_id, query.where(_entries.c.id < row.id)


def author() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in some containers
        return "unknown"


def _key_text(key: Key) -> str:
    return "/".join(map(str, key))
