"""How a kind of value maps onto rows. The write path treats every kind alike through this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Connection, Select, Table, and_, delete, select, tuple_
from sqlmodel import SQLModel

from core.store.bulk import in_batches, insert_rows
from core.store.documents import to_document

T = TypeVar("T")
Key = tuple[Any, ...]
Where = ColumnElement[bool]
_MOST_KEYS_LOOKED_UP = 5000  # past that, it is quicker to learn first which are there


def table_of(record: type[SQLModel]) -> Table:
    return SQLModel.metadata.tables[str(record.__tablename__)]


class Shelf(ABC, Generic[T]):
    record: type[SQLModel]

    def __init__(self) -> None:
        self.table = table_of(self.record)
        self.c = self.table.c
        self._key_names = [column.name for column in self.table.primary_key]

    @abstractmethod
    def describe(self, value: T) -> str:
        """Names the value in a message."""

    @abstractmethod
    def load(self, connection: Connection, where: Where) -> list[T]: ...

    @abstractmethod
    def row(self, value: T) -> dict[str, Any]: ...

    def document(self, value: T) -> str:
        """As the journal keeps it."""
        return to_document(value)

    def key(self, value: T) -> Key:
        return (*map(value.__getattribute__, self._key_names),)

    def fetch(self, connection: Connection, keys: Iterable[Key]) -> dict[Key, T]:
        if len(keys := [*keys]) > _MOST_KEYS_LOOKED_UP:
            there = set(map(tuple, connection.execute(select(*self.table.primary_key))))
            keys = filter(there.__contains__, keys)
        found = (value for where in self._matching(keys) for value in self.load(connection, where))
        return {self.key(value): value for value in found}

    def under(self, connection: Connection, key: Key) -> list[T]:
        return self.load(connection, _has_key(self.table, key))

    def replace(self, connection: Connection, pairs: Sequence[tuple[T | None, T | None]]) -> None:
        """Each pair is what is stored, if anything, and what takes its place."""
        self.remove(connection, (before for before, _ in pairs if before))
        self.add(connection, [after for _, after in pairs if after])

    def remove(self, connection: Connection, values: Iterable[T]) -> None:
        for where in self._matching(map(self.key, values)):
            connection.execute(delete(self.table).where(where))

    def add(self, connection: Connection, values: Sequence[T]) -> None:
        insert_rows(connection, self.table, map(self.row, values))

    def _matching(self, keys: Iterable[Key]) -> Iterator[Where]:
        columns = list(self.table.primary_key)
        for some in in_batches(keys):
            if len(some) == 1:
                yield _has_key(self.table, some[0])
            elif len(columns) == 1:
                yield columns[0].in_([key for (key,) in some])
            else:
                yield tuple_(*columns).in_(some)


@lru_cache(maxsize=32)
def narrowed(query: Select[Any], where: Where) -> Select[Any]:
    """Building a query takes longer than running it, and each edit asks for the same ones."""
    return query.where(where)


@lru_cache(maxsize=16)
def _has_key(table: Table, key: Key) -> Where:
    return and_(*(column == part for column, part in zip(table.primary_key, key, strict=True)))


def attributes(value: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(value, name) for name in names}
