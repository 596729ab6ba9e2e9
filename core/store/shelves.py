"""How each kind of value maps onto rows. The write path treats every kind alike through these."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import groupby
from operator import attrgetter
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Connection, Table, delete, select, tuple_
from sqlmodel import SQLModel

from core.model.card import Card, Segment
from core.model.document import Document
from core.model.edit import Stored
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.trade_day import DAY, midnight
from core.store.bulk import insert_columns, insert_rows
from core.store.documents import KINDS, from_document, to_document
from core.store.tables import CardRecord, DocumentRecord, PriceRecord, ResourceRecord, SegmentRecord

T = TypeVar("T")
Key = tuple[Any, ...]
Where = ColumnElement[bool]
_CARDS_A_BATCH = 4000
_KEYS_A_STATEMENT = 400  # well inside every database's limit on parameters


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
        keys, columns = list(keys), list(self.table.primary_key)
        for first in range(0, len(keys), _KEYS_A_STATEMENT):
            some = keys[first : first + _KEYS_A_STATEMENT]
            if len(columns) == 1:
                yield columns[0].in_([key for (key,) in some])
            else:
                yield tuple_(*columns).in_(some)


class ResourceShelf(Shelf[Resource]):
    record = ResourceRecord

    def describe(self, value: Resource) -> str:
        return f"Resource {value.id}"

    def load(self, connection: Connection, *where: Where) -> list[Resource]:
        documents = connection.scalars(select(self.c.document).where(*where).order_by(self.c.id))
        return [from_document(Resource, document) for document in documents]

    def row(self, value: Resource) -> dict[str, Any]:
        return {
            "id": value.id,
            "name": value.name,
            "configurations": len(value.configurations),
            "limits_only": value.limits_only,
            "document": to_document(value),
        }


class CardShelf(Shelf[Card]):
    record = CardRecord
    _names = tuple(field.name for field in fields(Card) if field.name != "segments")
    _segment_names = tuple(field.name for field in fields(Segment))
    _segments = table_of(SegmentRecord)

    def describe(self, value: Card) -> str:
        return f"The card of {value.day} for {value.resource_id}"

    def load(self, connection: Connection, *where: Where) -> list[Card]:
        parts = self._segments.c
        rows = connection.execute(
            select(parts.card_key, *(parts[name] for name in self._segment_names))
            .join(self.table)
            .where(*where)
            .order_by(parts.card_key, parts.position)
        )
        segments = {
            key: tuple(Segment(*row[1:]) for row in group)
            for key, group in groupby(rows, lambda row: row[0])
        }
        cards = connection.execute(
            select(*(self.c[name] for name in self._names))
            .where(*where)
            .order_by(self.c.day, self.c.name, self.c.nature, self.c.key)
        )
        return [Card(**row._mapping, segments=segments.get(row.key, ())) for row in cards]

    def row(self, value: Card) -> dict[str, Any]:
        starts = [midnight(value.day), *map(attrgetter("start"), value.segments)]
        ends = [midnight(value.day + DAY), *map(attrgetter("end"), value.segments)]
        bounds = {"span_start": min(starts), "span_end": max(ends + starts) if all(ends) else None}
        return _attributes(value, self._names) | bounds

    def add(self, connection: Connection, values: Sequence[Card]) -> None:
        values = sorted(values, key=attrgetter("key"))  # an index grows fastest in order
        for first in range(0, len(values), _CARDS_A_BATCH):
            cards = values[first : first + _CARDS_A_BATCH]
            super().add(connection, cards)
            segments = [each for card in cards for each in card.segments]
            columns = {name: list(map(attrgetter(name), segments)) for name in self._segment_names}
            columns["card_key"] = [card.key for card in cards for _ in card.segments]
            columns["position"] = [n for card in cards for n in range(len(card.segments))]
            insert_columns(connection, self._segments, columns)


class PriceShelf(Shelf[PriceRow]):
    record = PriceRecord

    def describe(self, value: PriceRow) -> str:
        return f"The row of prices for {value.day} {value.region}".rstrip()

    def load(self, connection: Connection, *where: Where) -> list[PriceRow]:
        rows = connection.execute(self.table.select().where(*where).order_by("day", "region"))
        return [PriceRow(**row._mapping) for row in rows]

    def row(self, value: PriceRow) -> dict[str, Any]:
        return _attributes(value, self.c.keys())


class DocumentShelf(Shelf[Document]):
    record = DocumentRecord

    def describe(self, value: Document) -> str:
        return f"The {value.noun}{' of ' * bool(value.owner)}{value.owner}"

    def load(self, connection: Connection, *where: Where) -> list[Document]:
        query = select(self.c.kind, self.c.document).where(*where).order_by(*self.table.primary_key)
        return [from_document(KINDS[kind], text) for kind, text in connection.execute(query)]

    def row(self, value: Document) -> dict[str, Any]:
        return _attributes(value, self._key_names) | {"document": to_document(value)}


RESOURCES, CARDS, PRICES, DOCUMENTS = ResourceShelf(), CardShelf(), PriceShelf(), DocumentShelf()
SHELVES: dict[type, Shelf[Any]] = {
    Resource: RESOURCES,
    Card: CARDS,
    PriceRow: PRICES,
    Document: DOCUMENTS,
}


def shelf_for(value: Stored) -> Shelf[Any]:
    return DOCUMENTS if isinstance(value, Document) else SHELVES[type(value)]


def _attributes(value: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(value, name) for name in names}
