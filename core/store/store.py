"""Reads values from a store, and commits edits to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, or_, select

from core.model.card import PUBLISHED_PREFIX, Card
from core.model.edit import Change, Edit
from core.model.errors import ConflictError
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.trade_day import DAY, midnight
from core.store import journal
from core.store.database import Database
from core.store.shelves import CARDS, PRICES, RESOURCES, SHELVES, Shelf


@dataclass(frozen=True, slots=True)
class FleetEntry:
    """What can be told of a resource without reading its registration."""

    id: str
    name: str
    configurations: int
    limits_only: bool

    @property
    def label(self) -> str:
        return self.name or self.id


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._database = Database(path)

    def close(self) -> None:
        self._database.close()

    def fleet(self) -> list[FleetEntry]:
        c = RESOURCES.c
        query = select(c.id, c.name, c.configurations, c.limits_only).order_by(c.id)
        with self._database.reading() as connection:
            return [FleetEntry(*row) for row in connection.execute(query)]

    def resources(self, ids: Iterable[str]) -> dict[str, Resource]:
        """Those of these resources that exist."""
        with self._database.reading() as connection:
            found = RESOURCES.fetch(connection, ((each,) for each in ids))
        return {resource.id: resource for resource in found.values()}

    def cards(self, resource_id: str, day: date | None = None) -> list[Card]:
        """All of a resource's cards, or those filed under or in force on one day."""
        where = [CARDS.c.resource_id == resource_id]
        if day is not None:
            opens, closes = midnight(day), midnight(day + DAY)
            still_open = or_(CARDS.c.span_end.is_(None), CARDS.c.span_end > opens)
            where += [CARDS.c.span_start < closes, still_open]
        with self._database.reading() as connection:
            cards = CARDS.load(connection, *where)
        return cards if day is None else [card for card in cards if card.concerns(day)]

    def cards_by_key(self, keys: Iterable[str]) -> dict[str, Card]:
        with self._database.reading() as connection:
            found = CARDS.fetch(connection, ((key,) for key in keys))
        return {card.key: card for card in found.values()}

    def own_card_days(self) -> set[tuple[str, date]]:
        """Each resource and trade date under which the user has filed a card."""
        query = select(CARDS.c.resource_id, CARDS.c.day).where(
            ~CARDS.c.key.startswith(PUBLISHED_PREFIX)
        )
        with self._database.reading() as connection:
            return {(row.resource_id, row.day) for row in connection.execute(query)}

    def prices(self, region: str | None = None) -> list[PriceRow]:
        """Every row in date order, or only those that apply to one fuel region."""
        where = [] if region is None else [PRICES.c.region.in_(("", region))]
        with self._database.reading() as connection:
            return PRICES.load(connection, *where)

    def commit(self, edit: Edit) -> None:
        """The one write path: all of an edit and its journal entry, or nothing."""
        if not edit.changes:
            return
        with self._database.writing() as connection:
            for kind, shelf in SHELVES.items():
                if changes := [each for each in edit.changes if isinstance(each.value, kind)]:
                    _apply(connection, shelf, changes)
            journal.record(connection, edit)


def _apply(connection: Connection, shelf: Shelf[Any], changes: list[Change[Any]]) -> None:
    befores = {shelf.key(each.before): each.before for each in changes if each.before}
    afters = {shelf.key(each.after): each.after for each in changes if each.after}
    stored = shelf.fetch(connection, befores.keys() | afters.keys())
    for key, value in (afters | befores).items():
        if stored.get(key) != befores.get(key):
            raise ConflictError(
                f"{shelf.describe(value)} was changed in another window or by a command, "
                "so this edit was not made."
            )
    shelf.remove(connection, befores.values())
    shelf.add(connection, [each.after for each in changes if each.after])
