"""This module defines how a type of value maps onto rows, so that a commit treats all alike."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Connection, Select, Table, and_, delete, select, tuple_
from sqlmodel import SQLModel

from core.model.edit import Change
from core.store.bulk import in_batches

T = TypeVar("T")
Key = tuple[Any, ...]  # It holds the values of a row's primary key columns, in order.
Where = ColumnElement[bool]
Query = Select[*tuple[Any, ...]]
_MAX_KEYS_LOOKED_UP = 5000  # With more, it is quicker to list the keys that exist first.


def table_of(record: type[SQLModel]) -> Table:
    return SQLModel.metadata.tables[str(record.__tablename__)]


def columns_by_field(
    value_type: type, table: Table, *, stored_elsewhere: Collection[str] = ()
) -> dict[str, str]:
    """Return the name of the column for each field of a dataclass, in the order of the fields.

    A column has its field's name, unless the field is declared with `metadata={"alias": ...}`.
    That alias is the field's key in JSON documents too, so a field can be renamed without a
    migration. A field with no column raises TypeError, since its values would be lost.
    """
    columns = {}
    for field in fields(value_type):
        if field.name in stored_elsewhere:
            continue
        column = field.metadata.get("alias", field.name)
        if column not in table.columns:
            raise TypeError(
                f"{value_type.__name__}.{field.name} has no column in the table {table.name}. "
                "Add one in core/store/tables.py, with a migration."
            )
        columns[field.name] = column
    return columns


def field_columns(values: Sequence[object], columns: Mapping[str, str]) -> dict[str, list[Any]]:
    """Return each field's values by column name. `columns` gives the column for each field."""
    return {column: list(map(attrgetter(field), values)) for field, column in columns.items()}


class TableMapper(ABC, Generic[T]):
    """A table mapper reads and writes one type of value, with one row of its table for each."""

    def __init__(self, record: type[SQLModel]) -> None:
        self.table = table_of(record)
        self.columns = self.table.columns
        self._key_names = [column.name for column in self.table.primary_key]

    @abstractmethod
    def describe(self, value: T) -> str:
        """Return the words that name the value at the start of a message."""

    @abstractmethod
    def queries(self, where: Where) -> list[Query]:
        """Return the queries that `load` executes for this condition."""

    @abstractmethod
    def load(self, connection: Connection, where: Where) -> list[T]:
        """Return the values whose rows meet the condition."""

    @abstractmethod
    def insert(self, connection: Connection, values: Sequence[T]) -> None: ...

    def primary_key(self, value: T) -> Key:
        return tuple(getattr(value, name) for name in self._key_names)

    def load_by_keys(self, connection: Connection, keys: Collection[Key]) -> dict[Key, T]:
        """Return the stored value for each of these keys that has one."""
        if len(keys) > _MAX_KEYS_LOOKED_UP:
            stored_keys = {
                tuple(row) for row in connection.execute(select(*self.table.primary_key))
            }
            keys = [key for key in keys if key in stored_keys]
        return {
            self.primary_key(value): value
            for where in self._key_conditions(keys)
            for value in self.load(connection, where)
        }

    def write(self, connection: Connection, changes: Sequence[Change[Any]]) -> None:
        """Replace the rows of each change's old value with those of its new one."""
        self.delete(connection, [change.before for change in changes if change.before])
        self.insert(connection, [change.after for change in changes if change.after])

    def queries_by_keys(self, keys: Collection[Key]) -> Iterator[Query]:
        """Yield the queries that `load_by_keys` executes, or none if the keys are very many."""
        if len(keys) <= _MAX_KEYS_LOOKED_UP:
            for where in self._key_conditions(keys):
                yield from self.queries(where)

    def delete(self, connection: Connection, values: Iterable[T]) -> None:
        for where in self._key_conditions(self.primary_key(value) for value in values):
            connection.execute(delete(self.table).where(where))

    def _key_conditions(self, keys: Iterable[Key]) -> Iterator[Where]:
        """Yield a condition for each batch of the keys, which matches just that batch's rows."""
        columns = list(self.table.primary_key)
        for batch in in_batches(sorted(keys)):
            if len(columns) == 1:
                yield columns[0].in_([key for (key,) in batch])
            elif len(batch) == 1:  # SQLite may scan the whole table for the IN below.
                yield and_(
                    *(column == part for column, part in zip(columns, batch[0], strict=True))
                )
            else:
                yield tuple_(*columns).in_(batch)
