"""The shelf for each kind of value."""

from operator import itemgetter
from typing import Any

from sqlalchemy import Connection, select

from core.model.card import Card
from core.model.document import Document
from core.model.edit import Stored
from core.model.prices import PriceRow
from core.model.records import records_from
from core.model.resource import FleetEntry, Resource
from core.store.card_shelf import CardShelf
from core.store.documents import KINDS, from_document, to_document, to_fuller_document
from core.store.shelf import Shelf, Where, attributes, narrowed
from core.store.tables import DocumentRecord, PriceRecord, ResourceRecord

_LISTED = ("id", "name", "configurations", "limits_only")


class ResourceShelf(Shelf[Resource]):
    record = ResourceRecord

    def __init__(self) -> None:
        super().__init__()
        self._documents = select(self.c.document).order_by(self.c.id)

    def describe(self, value: Resource) -> str:
        return f"Resource {value.id}"

    def load(self, connection: Connection, where: Where) -> list[Resource]:
        documents = connection.scalars(narrowed(self._documents, where))
        return [from_document(Resource, document) for document in documents]

    def entries(self, connection: Connection) -> list[FleetEntry]:
        rows = sorted(map(tuple, connection.execute(select(*self.c[_LISTED])).all()))
        columns = {name: map(itemgetter(n), rows) for n, name in enumerate(_LISTED)}
        return records_from(FleetEntry, columns)

    def row(self, value: Resource) -> dict[str, Any]:
        listed = attributes(FleetEntry.of(value), _LISTED)
        return listed | {"document": to_fuller_document(value)}


class PriceShelf(Shelf[PriceRow]):
    record = PriceRecord

    def describe(self, value: PriceRow) -> str:
        return f"The row of prices for {value.day} {value.region}".rstrip()

    def load(self, connection: Connection, where: Where) -> list[PriceRow]:
        rows = connection.execute(self.table.select().where(where).order_by("day", "region"))
        return [PriceRow(**row._mapping) for row in rows]

    def row(self, value: PriceRow) -> dict[str, Any]:
        return attributes(value, self.c.keys())


class DocumentShelf(Shelf[Document]):
    record = DocumentRecord

    def describe(self, value: Document) -> str:
        return f"The {value.noun} of {value.owner}" if value.owner else f"The {value.noun}"

    def load(self, connection: Connection, where: Where) -> list[Document]:
        query = select(self.c.kind, self.c.document).where(where).order_by(*self.table.primary_key)
        return [from_document(KINDS[kind], text) for kind, text in connection.execute(query)]

    def row(self, value: Document) -> dict[str, Any]:
        return attributes(value, self._key_names) | {"document": to_document(value)}


RESOURCES = ResourceShelf()
CARDS = CardShelf()
PRICES = PriceShelf()
DOCUMENTS = DocumentShelf()
SHELVES: dict[type, Shelf[Any]] = {
    Resource: RESOURCES,
    Card: CARDS,
    PriceRow: PRICES,
    Document: DOCUMENTS,
}


def shelf_for(value: Stored) -> Shelf[Any]:
    return DOCUMENTS if isinstance(value, Document) else SHELVES[type(value)]
