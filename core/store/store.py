"""Reads values from a store, and commits edits to it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import date
from functools import partial
from itertools import islice
from typing import TypeVar

from sqlalchemy import Connection, and_, or_, select, true
from sqlmodel import SQLModel

from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.document import Document, ResourceDocument
from core.model.edit import Edit, Entry, Premise
from core.model.errors import ConflictError, StoreError
from core.model.prices import PriceRow
from core.model.resource import FleetEntry, Resource
from core.store import applying, journal, premises, queries
from core.store.address import Address
from core.store.backups import Backups
from core.store.copying import replace_rows
from core.store.database import Database
from core.store.premises import noted
from core.store.recollection import Recollection
from core.store.shelves import CARDS, DOCUMENTS, PRICES, RESOURCES

D = TypeVar("D", bound=Document)
T = TypeVar("T")


class Store:
    def __init__(self, address: Address, backups: Backups) -> None:
        self.address, self.backups = address, backups
        self.backs_up_before_writing = True  # a window does it in the background instead
        self._backup_trouble = ""
        self._recollection = Recollection()  # the last there was
        self._snapshots: dict[Connection | None, Recollection] = {}  # those that are open
        self._database = Database(
            address,
            partial(backups.make, occasion="before a migration"),
            may_be_empty=not (address.file and address.file.exists() and backups.listed()),
        )
        self._standing = [address.warning, self._database.warning]
        if not self.latest_edit() and address.path and backups.listed():
            self._standing.append(
                f"This store is new. Backups of an earlier one are in {backups.folder}."
            )

    @property
    def warnings(self) -> list[str]:
        """What is unsafe about it. Each says so in its first sentence."""
        return [each for each in (self._backup_trouble, *self._standing) if each]

    def close(self) -> None:
        self._database.close()

    @contextmanager
    def snapshot(self) -> Iterator[Recollection]:
        """Reads within it all see the store as it was at one moment."""
        with self._database.reading() as connection:
            if outer := self._snapshots.get(connection):
                yield outer
                return
            known = self._recollection = self._recollection.at(journal.latest(connection))
            self._snapshots[connection] = known
            try:
                yield known
            finally:
                del self._snapshots[connection]

    def noting(self) -> AbstractContextManager[list[Premise]]:
        """Gathers the reads made within it, for an edit to rest on."""
        # A number that is out of date does no harm: the reads are then repeated at the commit.
        known = self._snapshots.get(self._database.open_connection) or self._recollection
        return premises.noting(known.as_of)

    @noted
    def fleet(self) -> list[FleetEntry]:
        with self.snapshot():
            return self._recalled(FleetEntry, RESOURCES.entries)

    @noted
    def resources(self, ids: Collection[str]) -> dict[str, Resource]:
        """Those of these resources that exist."""
        if len(ids) == 1:
            return {each.id: each for each in self._recalled(Resource, RESOURCES.under, (*ids,))}
        with self._database.reading() as connection:
            found = RESOURCES.fetch(connection, ((each,) for each in ids))
        return {resource.id: resource for resource in found.values()}

    @noted
    def cards(self, resource_id: str, day: date | None = None) -> list[Card]:
        """All of a resource's cards, or those filed under or in force on one day."""
        with self._database.reading() as connection:
            found = CARDS.load(connection, queries.cards_of(resource_id, day))
        return [card for card in found if day is None or card.concerns(day)]

    @noted
    def cards_between(
        self, resource_id: str | None, first: date, last: date | None, *, own_only: bool = False
    ) -> list[Card]:
        """Cards whose first and last moments reach into these days; any resource's, given None."""
        c, where = CARDS.c, queries.cards_reaching_into(first, last)
        where += [c.resource_id == resource_id] if resource_id else []
        where += [queries.IS_OWN] if own_only else []
        with self._database.reading() as connection:
            return CARDS.load(connection, and_(*where))

    @noted
    def resources_with_cards(self, first: date, last: date, own_only: bool = False) -> set[str]:
        where = queries.cards_reaching_into(first, last) + [queries.IS_OWN] * own_only
        query = select(CARDS.c.resource_id).where(*where).distinct()
        with self._database.reading() as connection:
            return set(connection.scalars(query))

    @noted
    def obliged_resources(self) -> set[str]:
        """Those with RA contracts, or with an obligation in their draft or any revision."""
        mention, c = '"ra_obligation"', DOCUMENTS.c
        drafts = select(RESOURCES.c.id).where(RESOURCES.c.document.contains(mention))
        others = select(c.owner).where(or_(c.kind == Adequacy.kind, c.document.contains(mention)))
        with self._database.reading() as connection:
            return set(connection.scalars(drafts.union(others)))

    @noted
    def cards_by_key(self, keys: Collection[str]) -> dict[str, Card]:
        with self._database.reading() as connection:
            found = CARDS.fetch(connection, ((key,) for key in keys))
        return {card.key: card for card in found.values()}

    @noted
    def own_card_days(self) -> set[tuple[str, date]]:
        """Each resource and trade date under which the user has filed a card."""
        query = select(CARDS.c.resource_id, CARDS.c.day).where(queries.IS_OWN)
        with self._database.reading() as connection:
            return {(row.resource_id, row.day) for row in connection.execute(query)}

    @noted
    def prices(self) -> list[PriceRow]:
        with self._database.reading() as connection:
            return PRICES.load(connection, true())

    @noted
    def prices_in_force(self, region: str, day: date) -> list[PriceRow]:
        """The few rows from which a region's prices on a day can come, however long the list."""
        return self._recalled(PriceRow, queries.prices_in_force, region, day)

    @noted
    def documents(
        self, kind: type[D], owner: str | None = None, first: str = "", last: str = ""
    ) -> list[D]:
        """Those of one kind, in order: of any owner or of one, and between two keys."""
        return self._recalled(kind, queries.documents, kind, owner, first, last or first)

    def document(self, kind: type[D], owner: str = "", key: str = "") -> D | None:
        return next(iter(self.documents(kind, owner, key)), None)

    @noted
    def keys(self, kind: type[Document]) -> list[str]:
        with self._database.reading() as connection:
            return sorted(
                connection.scalars(select(DOCUMENTS.c.key).where(DOCUMENTS.c.kind == kind.kind))
            )

    @noted
    def owners(self, kind: type[Document]) -> set[str]:
        query = select(DOCUMENTS.c.owner).where(DOCUMENTS.c.kind == kind.kind).distinct()
        with self._database.reading() as connection:
            return set(connection.scalars(query))

    def stored(self, like: D) -> D | None:
        """The document that this one would replace."""
        return self.document(type(like), like.owner, like.key)

    @noted
    def documents_of(self, resource_id: str) -> list[ResourceDocument]:
        with self._database.reading() as connection:
            found = DOCUMENTS.load(connection, DOCUMENTS.c.owner == resource_id)
        return [each for each in found if isinstance(each, ResourceDocument)]

    def earlier_drafts(self, resource_id: str, most: int) -> list[tuple[Entry, Resource | None]]:
        with self._database.reading() as connection:
            return list(islice(journal.earlier_drafts(connection, resource_id), most))

    def latest_edit(self) -> Entry | None:
        with self.snapshot() as known:
            return known.latest

    def commit(self, edit: Edit) -> Entry | None:
        """The one write path: all of an edit and its journal entry, or nothing."""
        if not edit.changes:
            return None
        if self.backs_up_before_writing:
            self.back_up_if_due()
        shelved, changes = applying.by_shelf(edit), journal.columns_of(edit)
        with self._database.writing() as connection:
            known = self._recollection.at(journal.latest(connection))
            applying.check_unchanged(connection, shelved)
            if any(
                each.as_of != known.as_of and each.read(self) != each.found
                for each in edit.premises
            ):
                what = "What this was worked out from was changed"
                raise ConflictError(applying.overtaken(what, known.latest))
            applying.write(connection, shelved)
            applying.check_whole(connection, edit)
            entry = journal.record(connection, known.as_of + 1, edit.label, changes)
        self._recollection = known.after(edit, entry)
        return entry

    def back_up_if_due(self) -> None:
        """A backup that fails is a warning until one succeeds, and holds nothing up."""
        latest = self.latest_edit()
        try:
            if latest and self.backups.are_older_than(latest.at):
                self.backups.make(self._database)
        except StoreError as error:
            self._backup_trouble = f"Backups are failing. {error} Edits are still saved."
        else:
            self._backup_trouble = ""

    def copy_from(self, source: "Store", label: str) -> None:
        """Takes the whole of another store in place of its own contents, which are backed up."""
        if kept := self.latest_edit():
            self.backups.make(self._database, "before a restore")
        with source._database.reading() as rows, self._database.writing() as connection:
            if (latest := journal.latest(connection)) != kept:  # the backup lacks that edit
                raise ConflictError(applying.overtaken("The store was changed", latest))
            replace_rows(rows, connection, SQLModel.metadata)
            # Numbers only rise, so that the same number always means the same contents.
            number = max(journal.latest_id(connection), kept.id if kept else 0) + 1
            journal.record(connection, number, label)

    def _recalled(self, kind: type, read: Callable[..., list[T]], *asked: object) -> list[T]:
        """Within a snapshot, a read is made once until values of this kind are next written."""
        with self._database.reading() as connection:
            if known := self._snapshots.get(connection):
                return [*known.recall(kind, (read, asked), partial(read, connection, *asked))]
            return read(connection, *asked)
