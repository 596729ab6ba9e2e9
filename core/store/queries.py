"""This module holds the store's longer queries, and the conditions that several of them share."""

from collections.abc import Collection
from datetime import date
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    String,
    and_,
    bindparam,
    literal,
    or_,
    select,
)

from core.model.card import Card
from core.model.document import Document
from core.model.outage import PublishedOutage
from core.model.prices import PRICE_NAMES, PriceRow
from core.model.resource import Resource
from core.model.trade_day import DAY, midnight
from core.store.bulk import in_batches
from core.store.documents import from_json
from core.store.mapper import Where
from core.store.mappers import CARDS, DOCUMENTS, PRICES, PUBLISHED, RESOURCES

DocumentT = TypeVar("DocumentT", bound=Document)


def load_resource(connection: Connection, resource_id: str) -> list[Resource]:
    """Return a list of the one draft with this ID, or an empty list."""
    return RESOURCES.load(connection, RESOURCES.columns.id == resource_id)


def load_cards(connection: Connection, resource_id: str, day: date | None) -> list[Card]:
    """Return a resource's cards that concern a day. None is any day."""
    is_of_resource = CARDS.columns.resource_id == resource_id
    if day is None:
        return CARDS.load(connection, is_of_resource)
    cards = CARDS.load(connection, and_(is_of_resource, card_overlaps_days(day, day)))
    return [card for card in cards if card.concerns_day(day)]


def card_overlaps_days(first: date, last: date | None) -> Where:
    """Return the condition that a card's span overlaps these trade days. None is no last day."""
    return _overlaps_days(CARDS.columns.span_start, CARDS.columns.span_end, first, last)


def load_published(
    connection: Connection, resource_id: str, first: date, last: date | None
) -> list[PublishedOutage]:
    """Return a resource's published outages whose span overlaps these trade days."""
    is_of_resource = PUBLISHED.columns.resource_id == resource_id
    return PUBLISHED.load(connection, and_(is_of_resource, published_overlaps_days(first, last)))


def published_overlaps_days(first: date, last: date | None) -> Where:
    """Return the condition that a published outage's span overlaps these trade days."""
    return _overlaps_days(PUBLISHED.columns.start, PUBLISHED.columns.end, first, last)


def _overlaps_days(
    start: ColumnElement[Any], end: ColumnElement[Any], first: date, last: date | None
) -> Where:
    ends_after_first = or_(end.is_(None), end > midnight(first))
    if last is None:
        return ends_after_first
    return and_(ends_after_first, start < midnight(last + DAY))


def load_documents(
    connection: Connection,
    document_type: type[DocumentT],
    owner: str | None,
    first_key: str,
    last_key: str,
) -> list[DocumentT]:
    """Return the documents of one type, in the order of their owners and keys.

    An owner of None is any owner. The range of keys includes both ends, and a blank `first_key`
    is any key.
    """
    columns = DOCUMENTS.columns
    query = select(columns.document).where(columns.kind == document_type.kind)
    if owner is not None:
        query = query.where(columns.owner == owner)
    if first_key:
        query = query.where(columns.key >= first_key, columns.key <= last_key)
    texts = connection.scalars(query.order_by(columns.owner, columns.key))
    return [from_json(document_type, text) for text in texts]


def load_documents_of_owners(
    connection: Connection, document_type: type[DocumentT], owners: Collection[str]
) -> list[DocumentT]:
    """Return some owners' documents of one type, with each owner's in the order of their keys."""
    columns = DOCUMENTS.columns
    query = select(columns.document).where(columns.kind == document_type.kind)
    query = query.order_by(columns.owner, columns.key)
    return [
        from_json(document_type, text)
        for batch in in_batches(sorted(set(owners)))
        for text in connection.scalars(query.where(columns.owner.in_(batch)))
    ]


def load_prices_in_force(connection: Connection, region: str, day: date) -> list[PriceRow]:
    """Return the few rows from which a fuel region's prices on a day can come."""
    rows = connection.execute(_latest_prices_query(), {"fuel_region": region, "until": day})
    return [PriceRow(*row) for row in rows]


@cache
def _latest_prices_query() -> Select[Any]:
    """Return the query for the rows of each day that last set some price, up to the day `until`.

    It takes the rows for the parameter `fuel_region`, and those for every region (a blank one).
    It is built once, because building it takes longer than running it.
    """
    earlier = PRICES.table.alias().columns
    regions = (literal(""), bindparam("fuel_region", type_=String))
    latest_days = [
        select(earlier.day)
        .where(earlier.region == region, earlier.day <= bindparam("until"))
        .where(earlier[name].is_not(None))
        .order_by(earlier.day.desc())
        .limit(1)
        .scalar_subquery()
        for region in regions
        for name in PRICE_NAMES
    ]
    columns = PRICES.columns
    return PRICES.select_fields.where(columns.region.in_(regions), columns.day.in_(latest_days))
