"""This module holds the table mapper for each type of value that is stored."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, select

from core.model.card import Card
from core.model.document import Document
from core.model.edit import StoredValue
from core.model.ordering import natural_order
from core.model.outage import PublishedOutage
from core.model.prices import PriceRow
from core.model.resource import FleetEntry, Resource
from core.store.bulk import insert_rows
from core.store.card_mapper import CardMapper
from core.store.documents import DOCUMENT_TYPES, from_json, to_json, to_json_with_defaults
from core.store.mapper import Query, TableMapper, Where, columns_by_field
from core.store.published_mapper import PublishedMapper
from core.store.tables import DocumentRecord, PriceRecord, ResourceRecord


class ResourceMapper(TableMapper[Resource]):
    """This mapper stores a draft registration as JSON, beside the columns of its fleet entry."""

    def __init__(self) -> None:
        super().__init__(ResourceRecord)
        self._entry_columns = columns_by_field(FleetEntry, self.table)

    def describe(self, value: Resource) -> str:
        return f"Resource {value.id}"

    def queries(self, where: Where) -> list[Query]:
        return [select(self.columns.document).where(where).order_by(self.columns.id)]

    def load(self, connection: Connection, where: Where) -> list[Resource]:
        (query,) = self.queries(where)
        return [from_json(Resource, document) for document in connection.scalars(query)]

    def load_fleet(self, connection: Connection) -> list[FleetEntry]:
        """Return every resource's fleet entry, in the natural order of their IDs."""
        query = select(*(self.columns[column] for column in self._entry_columns.values()))
        entries = [FleetEntry(*row) for row in connection.execute(query)]
        return sorted(entries, key=lambda entry: (natural_order(entry.id), entry.id))

    def insert(self, connection: Connection, values: Sequence[Resource]) -> None:
        insert_rows(connection, self.table, [self._row(resource) for resource in values])

    def _row(self, resource: Resource) -> dict[str, Any]:
        entry = asdict(FleetEntry.from_resource(resource))
        row = {column: entry[field] for field, column in self._entry_columns.items()}
        return row | {"document": to_json_with_defaults(resource)}


class PriceMapper(TableMapper[PriceRow]):
    """This mapper stores a row of prices with a column for each field."""

    def __init__(self) -> None:
        super().__init__(PriceRecord)
        self._price_columns = columns_by_field(PriceRow, self.table)
        # Each row that this query gives holds the arguments of a PriceRow, in order.
        self.select_fields = select(*(self.columns[name] for name in self._price_columns.values()))

    def describe(self, value: PriceRow) -> str:
        return f"The row of prices for {value.day} {value.region}".rstrip()

    def queries(self, where: Where) -> list[Query]:
        return [self.select_fields.where(where).order_by(self.columns.day, self.columns.region)]

    def load(self, connection: Connection, where: Where) -> list[PriceRow]:
        (query,) = self.queries(where)
        return [PriceRow(*row) for row in connection.execute(query)]

    def insert(self, connection: Connection, values: Sequence[PriceRow]) -> None:
        rows = [
            {column: getattr(prices, field) for field, column in self._price_columns.items()}
            for prices in values
        ]
        insert_rows(connection, self.table, rows)


class DocumentMapper(TableMapper[Document]):
    """This mapper stores any kind of document as JSON, under its owner, kind and key."""

    def __init__(self) -> None:
        super().__init__(DocumentRecord)

    def describe(self, value: Document) -> str:
        return f"The {value.noun} of {value.owner}" if value.owner else f"The {value.noun}"

    def queries(self, where: Where) -> list[Query]:
        query = select(self.columns.kind, self.columns.document).where(where)
        return [query.order_by(*self.table.primary_key)]

    def load(self, connection: Connection, where: Where) -> list[Document]:
        (query,) = self.queries(where)
        rows = connection.execute(query)
        return [from_json(DOCUMENT_TYPES[kind], text) for kind, text in rows]

    def insert(self, connection: Connection, values: Sequence[Document]) -> None:
        rows = [
            {"owner": value.owner, "kind": value.kind, "key": value.key, "document": to_json(value)}
            for value in values
        ]
        insert_rows(connection, self.table, rows)


RESOURCES = ResourceMapper()
CARDS = CardMapper()
PUBLISHED = PublishedMapper()
PRICES = PriceMapper()
DOCUMENTS = DocumentMapper()
MAPPERS: dict[type, TableMapper[Any]] = {
    Resource: RESOURCES,
    Card: CARDS,
    PublishedOutage: PUBLISHED,
    PriceRow: PRICES,
    Document: DOCUMENTS,
}


def mapper_for(value: StoredValue) -> TableMapper[Any]:
    return DOCUMENTS if isinstance(value, Document) else MAPPERS[type(value)]
