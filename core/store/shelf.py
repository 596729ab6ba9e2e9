"""How a kind of value maps onto rows. The write path treats every kind alike through this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Connection, Table, delete, tuple_
from sqlmodel import SQLModel

from core.store.bulk import in_batches, insert_rows

T = TypeVar("T")
Key = tuple[Any, ...]
Where = ColumnElement[bool]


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
    def load(self, connection: Connection, *where: Where) -> list[T]: ...

    @abstractmethod
    def row(self, value: T) -> dict[str, Any]: ...

    def key(self, value: T) -> Key:
        return tuple(getattr(value, name) for name in self._key_names)

    def fetch(self, connection: Connection, keys: Iterable[Key]) -> dict[Key, T]:
        found = (value for where in self._matching(keys) for value in self.load(connection, where))
        return {self.key(value): value for value in found}

    def remove(self, connection: Connection, values: Iterable[T]) -> None:
        for where in self._matching(map(self.key, values)):
            connection.execute(delete(self.table).where(where))

    def add(self, connection: Connection, values: Sequence[T]) -> None:
        insert_rows(connection, self.table, map(self.row, values))

    def _matching(self, keys: Iterable[Key]) -> Iterator[Where]:
        columns = list(self.table.primary_key)
        for some in in_batches(keys):
            if len(columns) == 1:
                yield columns[0].in_([key for (key,) in some])
            else:
                yield tuple_(*columns).in_(some)


def attributes(value: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(value, name) for name in names}
