"""Queries that take some building. Those that run on every edit are built once."""

from datetime import date
from functools import cache
from typing import Any

from sqlalchemy import Select, String, bindparam, literal, or_, select

from core.model.card import PUBLISHED_PREFIX
from core.model.prices import PRICE_NAMES
from core.model.trade_day import DAY, midnight
from core.store.shelf import Where
from core.store.shelves import CARDS, DOCUMENTS, PRICES

IS_OWN = ~CARDS.c.key.startswith(PUBLISHED_PREFIX)


@cache
def latest_prices() -> Select[Any]:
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
def documents(of_owner: bool, between_keys: bool) -> Select[Any]:
    c = DOCUMENTS.c
    where = [c.kind == bindparam("kind"), *[c.owner == bindparam("owner")] * of_owner]
    where += [c.key >= bindparam("first"), c.key <= bindparam("last")] * between_keys
    return select(c.document).where(*where).order_by(c.owner, c.key)


def cards_reaching_into(first: date, last: date | None) -> list[Where]:
    c = CARDS.c
    still_open = or_(c.span_end.is_(None), c.span_end > midnight(first))
    return [still_open, c.span_start < midnight(last + DAY)] if last else [still_open]
