"""This module writes an edit to the tables, and checks that it overwrites no other."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection
from sqlmodel import SQLModel

from core.model.edit import Change, Edit, JournalEntry
from core.model.errors import ConflictError
from core.model.trade_day import pacific_text
from core.store import journal
from core.store.mapper import Query, TableMapper, table_of
from core.store.mappers import CARDS, MAPPERS
from core.store.tables import CardEventRecord, CardNumberRecord, JournalRecord

ChangesByMapper = dict[TableMapper[Any], list[Change[Any]]]


def group_by_mapper(edit: Edit) -> ChangesByMapper:
    """Return the edit's changes under the mapper for each table that it touches."""
    grouped: ChangesByMapper = {}
    for value_type, mapper in MAPPERS.items():
        changes = [change for change in edit.changes if isinstance(change.value, value_type)]
        if changes:
            grouped[mapper] = changes
    return grouped


def queries_to_check(grouped: ChangesByMapper) -> Iterator[Query]:
    """Yield the queries that `check_unchanged` executes for an edit of an ordinary size."""
    for mapper, changes in grouped.items():
        values = [value for change in changes for value in (change.before, change.after) if value]
        yield from mapper.queries_by_keys({mapper.primary_key(value) for value in values})


def tables_written(grouped: ChangesByMapper) -> set[str]:
    """Return the names of the tables that an edit writes, and of those that hang from them."""
    tables = {table_of(JournalRecord), table_of(CardEventRecord)}
    tables.update(mapper.table for mapper in grouped)
    if CARDS in grouped:
        tables.add(table_of(CardNumberRecord))
    return {
        table.name
        for table in SQLModel.metadata.tables.values()
        if table in tables or any(key.column.table in tables for key in table.foreign_keys)
    }


def check_unchanged(connection: Connection, grouped: ChangesByMapper) -> None:
    """Raise ConflictError unless the tables hold just what the changes expect to replace.

    Each "before" must be what is stored, and nothing else may be stored under an "after"'s key.
    """
    for mapper, changes in grouped.items():
        befores = {
            mapper.primary_key(change.before): change.before for change in changes if change.before
        }
        afters = {
            mapper.primary_key(change.after): change.after for change in changes if change.after
        }
        touched = afters | befores
        stored = mapper.load_by_keys(connection, touched.keys())
        for key, value in touched.items():
            if stored.get(key) != befores.get(key):
                entry = journal.latest_entry_for(connection, mapper, key)
                message = conflict_message(f"{mapper.describe(value)} was changed", entry)
                raise ConflictError(message, befores.get(key), stored.get(key))


def write_changes(connection: Connection, grouped: ChangesByMapper) -> None:
    for mapper, changes in grouped.items():
        mapper.write(connection, changes)


def conflict_message(problem: str, entry: JournalEntry | None) -> str:
    """Return the sentence that refuses an edit. `entry` is the edit that got in first, if known."""
    by = f" ({entry.label}, by {entry.author} at {pacific_text(entry.at)})" if entry else ""
    return f"{problem} in another window or by a command{by}, so this edit was not made."
