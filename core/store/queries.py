"""Queries that take some building. Those that run on every edit are built once."""

from datetime import date
from functools import cache, lru_cache
from typing import Any, TypeVar

from sqlalchemy import Connection, Select, String, and_, bindparam, literal, or_, select

from core.model.card import PUBLISHED_PREFIX
from core.model.document import Document
from core.model.prices import PRICE_NAMES, PriceRow
from core.model.trade_day import DAY, midnight
from core.store.documents import from_document
from core.store.shelf import Where
from core.store.shelves import CARDS, DOCUMENTS, PRICES

D = TypeVar("D", bound=Document)
IS_OWN = ~CARDS.c.key.startswith(PUBLISHED_PREFIX)


def prices_in_force(connection: Connection, region: str, day: date) -> list[PriceRow]:
    rows = connection.execute(_latest_prices(), {"own": region, "until": day})
    return [PriceRow(**row._mapping) for row in rows]


def documents(
    connection: Connection, kind: type[D], owner: str | None, first: str, last: str
) -> list[D]:
    wanted = {"kind": kind.kind, "owner": owner, "first": first, "last": last}
    texts = connection.scalars(_documents(owner is not None, bool(first)), wanted)
    return [from_document(kind, text) for text in texts]


@lru_cache(maxsize=8)
def cards_of(resource_id: str, day: date | None) -> Where:
    when = cards_reaching_into(day, day) if day else []
    return and_(CARDS.c.resource_id == resource_id, *when)


@cache
def _latest_prices() -> Select[Any]:
    c, inner = PRICES.c, PRICES.table.alias().c
    regions = (literal(""), bindparam("own", type_=String))
    latest = (
        select(inner.day)
        .where(inner.region == region, inner.day <= bindparam("until"), inner[name].is_not(None))
        .order_by(inner.day.desc())
        .limit(1)
        .scalar_subquery()
        for region in regions
        for name in PRICE_NAMES
    )
    return PRICES.table.select().where(c.region.in_(regions), c.day.in_(list(latest)))


@cache
def _documents(of_owner: bool, between_keys: bool) -> Select[Any]:
    c = DOCUMENTS.c
    where = [c.kind == bindparam("kind"), *[c.owner == bindparam("owner")] * of_owner]
    where += [c.key >= bindparam("first"), c.key <= bindparam("last")] * between_keys
    return select(c.document).where(*where).order_by(c.owner, c.key)


def cards_reaching_into(first: date, last: date | None) -> list[Where]:
    c = CARDS.c
    still_open = or_(c.span_end.is_(None), c.span_end > midnight(first))
    return [still_open, c.span_start < midnight(last + DAY)] if last else [still_open]
