"""The record of who made each edit, when, and what it replaced."""

import getpass
import zlib

from sqlalchemy import Connection, insert

from core.model.edit import Edit
from core.model.trade_day import now
from core.store.documents import to_document
from core.store.shelves import SHELVES, Key, insert_rows, table_of
from core.store.tables import JournalChangeRecord, JournalRecord

_entries, _changes = table_of(JournalRecord), table_of(JournalChangeRecord)


def record(connection: Connection, edit: Edit) -> None:
    entry = insert(_entries).values(at=now(), author=author(), label=edit.label)
    entry_id = connection.scalar(entry.returning(_entries.c.id))
    rows = []
    for position, change in enumerate(edit.changes):
        shelf = SHELVES[type(change.value)]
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


def author() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in some containers
        return "unknown"


def _key_text(key: Key) -> str:
    return "/".join(map(str, key))
