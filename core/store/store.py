"""Reads values from a store, and commits edits to it."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from datetime import date
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import Connection, or_, select
from sqlmodel import SQLModel

from core.model.adequacy import Adequacy
from core.model.card import PUBLISHED_PREFIX, Card
from core.model.document import Document, ResourceDocument
from core.model.edit import Change, Edit, Entry
from core.model.errors import ConflictError
from core.model.prices import PriceRow
from core.model.resource import FleetEntry, Resource
from core.model.trade_day import clock_text
from core.store import journal, queries
from core.store.address import Address
from core.store.backups import Backups
from core.store.copying import replace_rows
from core.store.database import Database
from core.store.documents import from_document
from core.store.shelf import Shelf
from core.store.shelves import CARDS, DOCUMENTS, PRICES, RESOURCES, SHELVES

D = TypeVar("D", bound=Document)
_IS_OWN = ~CARDS.c.key.startswith(PUBLISHED_PREFIX)


class Store:
    def __init__(self, address: Address, backups: Backups) -> None:
        self.address, self.backups = address, backups
        self.backs_up_before_writing = True  # a window does it in the background instead
        self._database = Database(address, partial(backups.make, occasion="before a migration"))

    def close(self) -> None:
        self._database.close()

    def snapshot(self) -> AbstractContextManager[object]:
        """Reads within it all see the store as it was at one moment."""
        return self._database.reading()

    def fleet(self) -> list[FleetEntry]:
        c = RESOURCES.c
        query = select(c.id, c.name, c.configurations, c.limits_only)
        with self._database.reading() as connection:
            return [FleetEntry(*row) for row in sorted(map(tuple, connection.execute(query)))]

    def resources(self, ids: Iterable[str]) -> dict[str, Resource]:
        """Those of these resources that exist."""
        with self._database.reading() as connection:
            found = RESOURCES.fetch(connection, ((each,) for each in ids))
        return {resource.id: resource for resource in found.values()}

    def cards(self, resource_id: str, day: date | None = None) -> list[Card]:
        """All of a resource's cards, or those filed under or in force on one day."""
        if day is None:
            with self._database.reading() as connection:
                return CARDS.load(connection, CARDS.c.resource_id == resource_id)
        return [card for card in self.cards_between(resource_id, day, day) if card.concerns(day)]

    def cards_between(
        self, resource_id: str | None, first: date, last: date | None, *, own_only: bool = False
    ) -> list[Card]:
        """Cards whose first and last moments reach into these days; any resource's, given None."""
        c, where = CARDS.c, queries.cards_reaching_into(first, last)
        where += [c.resource_id == resource_id] if resource_id else []
        where += [_IS_OWN] if own_only else []
        with self._database.reading() as connection:
            return CARDS.load(connection, *where)

    def resources_with_cards(self, first: date, last: date) -> set[str]:
        query = (
            select(CARDS.c.resource_id).where(*queries.cards_reaching_into(first, last)).distinct()
        )
        with self._database.reading() as connection:
            return set(connection.scalars(query))

    def obliged_resources(self) -> set[str]:
        """Those with RA contracts, or with an obligation in their draft or any revision."""
        mention, c = '"ra_obligation"', DOCUMENTS.c
        drafts = select(RESOURCES.c.id).where(RESOURCES.c.document.contains(mention))
        others = select(c.owner).where(or_(c.kind == Adequacy.kind, c.document.contains(mention)))
        with self._database.reading() as connection:
            return set(connection.scalars(drafts.union(others)))

    def cards_by_key(self, keys: Iterable[str]) -> dict[str, Card]:
        with self._database.reading() as connection:
            found = CARDS.fetch(connection, ((key,) for key in keys))
        return {card.key: card for card in found.values()}

    def own_card_days(self) -> set[tuple[str, date]]:
        """Each resource and trade date under which the user has filed a card."""
        query = select(CARDS.c.resource_id, CARDS.c.day).where(_IS_OWN)
        with self._database.reading() as connection:
            return {(row.resource_id, row.day) for row in connection.execute(query)}

    def prices(self) -> list[PriceRow]:
        with self._database.reading() as connection:
            return PRICES.load(connection)

    def prices_in_force(self, region: str, day: date) -> list[PriceRow]:
        """The few rows from which a region's prices on a day can come, however long the list."""
        with self._database.reading() as connection:
            rows = connection.execute(queries.latest_prices(), {"own": region, "until": day})
            return [PriceRow(**row._mapping) for row in rows]

    def documents(
        self, kind: type[D], owner: str | None = None, first: str = "", last: str = ""
    ) -> list[D]:
        """Those of one kind, in order: of any owner or of one, and between two keys."""
        wanted = {"kind": kind.kind, "owner": owner, "first": first, "last": last or first}
        with self._database.reading() as connection:
            texts = connection.scalars(queries.documents(owner is not None, bool(first)), wanted)
            return [from_document(kind, text) for text in texts]

    def document(self, kind: type[D], owner: str = "", key: str = "") -> D | None:
        return next(iter(self.documents(kind, owner, key)), None)

    def keys(self, kind: type[Document]) -> list[str]:
        with self._database.reading() as connection:
            return sorted(
                connection.scalars(select(DOCUMENTS.c.key).where(DOCUMENTS.c.kind == kind.kind))
            )

    def stored(self, like: D) -> D | None:
        """The document that this one would replace."""
        return self.document(type(like), like.owner, like.key)

    def documents_of(self, resource_id: str) -> list[ResourceDocument]:
        with self._database.reading() as connection:
            found = DOCUMENTS.load(connection, DOCUMENTS.c.owner == resource_id)
        return [each for each in found if isinstance(each, ResourceDocument)]

    def earlier_drafts(self, resource_id: str, most: int) -> list[tuple[Entry, Resource | None]]:
        with self._database.reading() as connection:
            return list(islice(journal.earlier_drafts(connection, resource_id), most))

    def latest_edit(self) -> Entry | None:
        with self._database.reading() as connection:
            return journal.latest(connection)

    def commit(self, edit: Edit) -> Entry | None:
        """The one write path: all of an edit and its journal entry, or nothing."""
        if not edit.changes:
            return None
        if self.backs_up_before_writing:
            self.back_up_if_due()
        with self._database.writing() as connection:
            for kind, shelf in SHELVES.items():
                if changes := [each for each in edit.changes if isinstance(each.value, kind)]:
                    _apply(connection, shelf, changes)
            return journal.record(connection, edit)

    def back_up_if_due(self) -> None:
        if (latest := self.latest_edit()) and self.backups.are_older_than(latest.at):
            self.backups.make(self._database)

    def copy_from(self, source: "Store", label: str) -> None:
        """Takes the whole of another store in place of its own contents, which are backed up."""
        if self.latest_edit():
            self.backups.make(self._database, "before a restore")
        with source._database.reading() as rows, self._database.writing() as connection:
            replace_rows(rows, connection, SQLModel.metadata)
            journal.record(connection, Edit(label, ()))


def _apply(connection: Connection, shelf: Shelf[Any], changes: list[Change[Any]]) -> None:
    befores = {shelf.key(each.before): each.before for each in changes if each.before}
    afters = {shelf.key(each.after): each.after for each in changes if each.after}
    stored = shelf.fetch(connection, befores.keys() | afters.keys())
    for key, value in (afters | befores).items():
        if stored.get(key) != befores.get(key):
            entry = journal.latest(connection, (shelf, key))
            by = (
                f" ({entry.label}, by {entry.author} at {clock_text(entry.at)} Pacific)"
                if entry
                else ""
            )
            raise ConflictError(
                f"{shelf.describe(value)} was changed in another window or by a command{by}, "
                "so this edit was not made.",
                befores.get(key),
                stored.get(key),
            )
    shelf.remove(connection, befores.values())
    shelf.add(connection, [each.after for each in changes if each.after])
