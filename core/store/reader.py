"""This module reads values from a store, through its read cache."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import date, datetime
from functools import partial
from itertools import islice
from typing import TypeVar

from sqlalchemy import Connection, and_, or_, select, true

from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.card_event import CardEvent
from core.model.document import Document, ResourceDocument
from core.model.edit import JournalEntry, Premise
from core.model.outage import Outage, PublishedOutage
from core.model.prices import PriceRow
from core.model.resource import FleetEntry, Resource
from core.model.trade_day import FIRST_DAY
from core.outages.query import OutageQuery
from core.store import (
    audit_queries,
    card_events,
    journal,
    open_cards,
    outage_list,
    premises,
    queries,
)
from core.store.card_numbers import NUMBERS
from core.store.card_stamps import MAX_POSITION
from core.store.database import Database
from core.store.mappers import CARDS, DOCUMENTS, PRICES, PUBLISHED, RESOURCES
from core.store.premises import tracked_read
from core.store.read_cache import ReadCache

DocumentT = TypeVar("DocumentT", bound=Document)
T = TypeVar("T")


class StoreReader:
    """A store reader has a method for each way in which a store is read.

    A method marked `@tracked_read` can be repeated at a commit, to see if its result has changed.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._is_shared = False  # Someone else has edited the store since it was opened.
        self._read_cache = ReadCache()  # This is the newest cache.
        # Each open snapshot has one.
        self._snapshot_caches: dict[Connection | None, ReadCache] = {}

    @contextmanager
    def snapshot(self) -> Iterator[ReadCache]:
        """Make every read in the block see the store at one moment, and use the read cache."""
        with self._database.reading() as connection:
            if connection in self._snapshot_caches:
                yield self._snapshot_caches[connection]
                return
            cache = self._read_cache.valid_at(journal.latest_entry(connection))
            self._is_shared |= cache is not self._read_cache
            self._read_cache = cache
            self._snapshot_caches[connection] = cache
            try:
                yield cache
            finally:
                del self._snapshot_caches[connection]

    def read_together(self, read: Callable[[], T]) -> T:
        """Call a function that only reads, with the store at one moment, and return its result.

        On a server this takes fewer round trips than `snapshot`, but may call the function twice.
        """
        return self._database.read_together(read)

    def as_last_read(self) -> AbstractContextManager[None]:
        """Return a context in which a read that was made lately takes no round trip to a server.

        It is for showing the store, since what it gives may lack someone else's latest edit.
        """
        return self._database.as_last_read()

    def reading_aside(self) -> AbstractContextManager[object]:
        """Return a context whose reads see one moment, and push no recent read out of the caches.

        It is for work in the background, which must not cost the user's next edit a round trip.
        """
        return self._database.reading(in_bulk=True)

    @contextmanager
    def tracking_reads(self) -> Iterator[list[Premise]]:
        """Yield a list that collects the reads made in the block, as the premises of an edit."""
        # An entry number that is out of date does no harm: the commit then repeats the reads.
        cache = self._snapshot_caches.get(self._database.open_connection, self._read_cache)
        with (
            self._database.checking_once(),
            premises.tracking_reads(cache.latest_entry_id) as tracked,
        ):
            yield tracked

    @tracked_read
    def fleet(self) -> list[FleetEntry]:
        """Return a short entry for every resource, in the order of their IDs."""
        with self.snapshot():
            return self._cached_read(FleetEntry, RESOURCES.load_fleet)

    @tracked_read
    def resources(self, ids: Collection[str]) -> dict[str, Resource]:
        """Return the draft for each of these resource IDs that exists."""
        if len(ids) == 1:  # Only single drafts are cached, as a whole fleet's are large.
            (resource_id,) = ids
            drafts = self._cached_read(Resource, queries.load_resource, resource_id)
        else:
            keys = [(resource_id,) for resource_id in ids]
            with self._database.reading() as connection:
                drafts = list(RESOURCES.load_by_keys(connection, keys).values())
        return {draft.id: draft for draft in drafts}

    @tracked_read
    def cards(self, resource_id: str, day: date | None = None) -> list[Card]:
        """Return all of a resource's cards, or those that concern one day."""
        with self._database.reading() as connection:
            return queries.load_cards(connection, resource_id, day)

    @tracked_read
    def cards_between(self, resource_id: str | None, first: date, last: date | None) -> list[Card]:
        """Return the cards whose span, from first moment to last, overlaps these trade days.

        None stands for any resource, or for no last day.
        """
        conditions = [queries.card_overlaps_days(first, last)]
        if resource_id:
            conditions.append(CARDS.columns.resource_id == resource_id)
        with self._database.reading() as connection:
            load = CARDS.load_changed if resource_id else CARDS.load
            return load(connection, and_(*conditions))

    @tracked_read
    def published_between(
        self, resource_id: str, first: date = FIRST_DAY, last: date | None = None
    ) -> list[PublishedOutage]:
        """Return a resource's published outages whose span overlaps these trade days, by start."""
        return self._cached_read(PublishedOutage, queries.load_published, resource_id, first, last)

    def listed_outages(
        self, query: OutageQuery, offset: int, limit: int | None
    ) -> list[outage_list.ListedOutage]:
        """Return some of the cards and published outages that match, without their segments."""
        with self._database.reading() as connection:
            return outage_list.load(connection, query, offset, limit)

    def position_in_list(self, query: OutageQuery, key: str) -> int | None:
        """Return how many outages come before this one in a list, or None if it is not listed."""
        with self._database.reading() as connection:
            return outage_list.position(connection, query, key)

    def count_outages(self, query: OutageQuery) -> dict[str, int]:
        """Return how many outages a list has, for each resource that has any."""
        with self._database.reading() as connection:
            return outage_list.count_by_resource(connection, query)

    def matching_outages(self, query: OutageQuery) -> list[Outage]:
        """Return the whole cards that match, and then the published outages."""
        with self._database.reading() as connection:
            cards = CARDS.load(connection, outage_list.card_matches(query))
            return [*cards, *PUBLISHED.load(connection, outage_list.published_matches(query))]

    @tracked_read
    def resources_with_cards(self, first: date, last: date) -> set[str]:
        """Return the IDs of the resources that have a card whose span overlaps these days."""
        query = select(CARDS.columns.resource_id).where(queries.card_overlaps_days(first, last))
        with self._database.reading() as connection:
            return set(connection.scalars(query.distinct()))

    @tracked_read
    def resources_with_outages(self, first: date, last: date) -> set[str]:
        """Return the IDs of the resources with a card or a published outage in these days."""
        overlaps = queries.published_overlaps_days(first, last)
        query = select(PUBLISHED.columns.resource_id).where(overlaps).distinct()
        with self._database.reading() as connection:
            return set(connection.scalars(query)) | self.resources_with_cards(first, last)

    @tracked_read
    def open_cards(self, resource_id: str, first: date) -> list[Card]:
        """Return a resource's cards that limit it from a day on, or are over but unsettled."""
        with self._database.reading() as connection:
            return open_cards.load_cards(connection, resource_id, first)

    @tracked_read
    def resources_with_open_cards(self, first: date) -> set[str]:
        """Return the IDs of the resources that have `open_cards`."""
        return set(self._cached_read(Card, open_cards.load_resource_ids, first))

    @tracked_read
    def resources_with_ra_obligation(self) -> set[str]:
        """Return the IDs of resources with RA figures, or an RA obligation in any registration."""
        json_key = '"ra_obligation"'  # The JSON has this key only where the field has a value.
        drafts = select(RESOURCES.columns.id).where(RESOURCES.columns.document.contains(json_key))
        columns = DOCUMENTS.columns
        owners = select(columns.owner).where(
            or_(columns.kind == Adequacy.kind, columns.document.contains(json_key))
        )
        with self._database.reading() as connection:
            return set(connection.scalars(drafts.union(owners)))

    @tracked_read
    def cards_by_key(self, keys: Collection[str]) -> dict[str, Card]:
        """Return the card for each of these keys that exists."""
        with self._database.reading() as connection:
            cards = CARDS.load_by_keys(connection, [(key,) for key in keys])
        return {card.key: card for card in cards.values()}

    @tracked_read
    def cards_with_oms_ids(self, resource_id: str, oms_ids: Collection[str]) -> list[Card]:
        """Return a resource's cards that have any of these OMS IDs."""
        if not oms_ids:
            return []
        columns = CARDS.columns
        has_id = and_(columns.resource_id == resource_id, columns.oms_id.in_(sorted(oms_ids)))
        with self._database.reading() as connection:
            return CARDS.load(connection, has_id)

    @tracked_read
    def card_with_number(self, number: int) -> Card | None:
        """Return the card that has this number, or None if there is none or it was deleted."""
        if not 0 < number <= MAX_POSITION:  # The column holds nothing larger.
            return None
        key = select(NUMBERS.c.card_key).where(NUMBERS.c.number == number).correlate(None)
        with self._database.reading() as connection:
            cards = CARDS.load(connection, CARDS.columns.key == key.scalar_subquery())
        return cards[0] if cards else None

    @tracked_read
    def published_by_key(self, keys: Collection[str]) -> dict[str, PublishedOutage]:
        """Return the published outage for each of these keys that exists."""
        with self._database.reading() as connection:
            outages = PUBLISHED.load_by_keys(connection, [(key,) for key in keys])
        return {outage.key: outage for outage in outages.values()}

    @tracked_read
    def open_published(self) -> list[PublishedOutage]:
        """Return every published outage that has no end."""
        with self._database.reading() as connection:
            return PUBLISHED.load(connection, PUBLISHED.columns.end.is_(None))

    @tracked_read
    def card_first_days(self) -> set[tuple[str, date]]:
        """Return each resource ID and trade date on which a card begins."""
        query = select(CARDS.columns.resource_id, CARDS.columns.first_day)
        with self._database.reading() as connection:
            return {(row.resource_id, row.first_day) for row in connection.execute(query)}

    @tracked_read
    def card_labels(self, keys: Collection[str]) -> dict[str, str]:
        """Return the label of each of these cards that exists, by key."""
        with self._database.reading() as connection:
            return audit_queries.load_card_labels(connection, keys)

    def events_of_card(self, card_key: str) -> list[CardEvent]:
        """Return a card's events, oldest first.

        This read is no premise of an edit. An undo adds an event, so the edit could not be redone.
        """

        def read() -> list[CardEvent]:
            with self._database.reading() as connection:
                return card_events.load_for_card(connection, card_key)

        return self.read_together(read)

    @tracked_read
    def events_between(
        self, resource_ids: Collection[str], since: datetime | None, until: datetime | None
    ) -> list[CardEvent]:
        """Return the events recorded in a period, oldest first. No IDs means every resource."""
        with self._database.reading() as connection:
            return card_events.load_between(connection, resource_ids, since, until)

    @tracked_read
    def prices(self) -> list[PriceRow]:
        """Return every row of prices, by day and then by fuel region."""
        with self._database.reading() as connection:
            return PRICES.load(connection, true())

    @tracked_read
    def prices_in_force(self, region: str, day: date) -> list[PriceRow]:
        """Return the few rows from which a fuel region's prices on a day can come."""
        return self._cached_read(PriceRow, queries.load_prices_in_force, region, day)

    @tracked_read
    def documents(
        self, kind: type[DocumentT], owner: str | None = None, first: str = "", last: str = ""
    ) -> list[DocumentT]:
        """Return the documents of one type, in the order of their owners and keys.

        An owner of None is any owner. `first` and `last` bound the keys, and both are included.
        `first` alone picks one key, and with neither, every key is taken.
        """
        return self._cached_read(kind, queries.load_documents, kind, owner, first, last or first)

    @tracked_read
    def documents_of_owners(
        self, kind: type[DocumentT], owners: Collection[str]
    ) -> list[DocumentT]:
        """Return the documents of one type that any of these owners has."""
        with self._database.reading() as connection:
            return queries.load_documents_of_owners(connection, kind, owners)

    def document(self, kind: type[DocumentT], owner: str = "", key: str = "") -> DocumentT | None:
        """Return the document with this type, owner and key, or None if there is none."""
        documents = self.documents(kind, owner, key)
        return documents[0] if documents else None

    @tracked_read
    def document_keys(self, kind: type[Document]) -> list[str]:
        """Return the keys of all the documents of one type, sorted."""
        query = select(DOCUMENTS.columns.key).where(DOCUMENTS.columns.kind == kind.kind)
        with self._database.reading() as connection:
            return sorted(connection.scalars(query))

    @tracked_read
    def document_owners(self, kind: type[Document]) -> set[str]:
        """Return the owners that have a document of this type."""
        query = select(DOCUMENTS.columns.owner).where(DOCUMENTS.columns.kind == kind.kind)
        with self._database.reading() as connection:
            return set(connection.scalars(query.distinct()))

    def stored_version(self, document: DocumentT) -> DocumentT | None:
        """Return the stored document that this one would replace, or None if there is none."""
        return self.document(type(document), document.owner, document.key)

    @tracked_read
    def documents_of(self, resource_id: str) -> list[ResourceDocument]:
        """Return every document, of any type, that belongs to a resource."""
        with self._database.reading() as connection:
            documents = DOCUMENTS.load(connection, DOCUMENTS.columns.owner == resource_id)
        return [document for document in documents if isinstance(document, ResourceDocument)]

    def earlier_drafts(
        self, resource_id: str, limit: int
    ) -> list[tuple[JournalEntry, Resource | None]]:
        """Return up to `limit` edits to a resource, newest first, with the draft each replaced.

        The draft is None for an edit that created the resource.
        """
        with self._database.reading() as connection:
            return list(islice(journal.earlier_drafts(connection, resource_id), limit))

    def latest_edit(self) -> JournalEntry | None:
        """Return the journal's latest entry, or None if the store was never edited."""

        def read() -> JournalEntry | None:
            with self.snapshot() as cache:
                return cache.latest_entry

        return self.read_together(read)

    @tracked_read
    def latest_edit_with_label(self, label: str) -> JournalEntry | None:
        """Return the journal's latest entry that has this label, or None if none has."""
        with self._database.reading() as connection:
            return journal.latest_entry_with_label(connection, label)

    def _cached_read(
        self, value_type: type, read: Callable[..., list[T]], *args: object
    ) -> list[T]:
        """Return `read(connection, *args)`, through the read cache if a snapshot is open.

        The cache keeps the result until a value of `value_type` is next written.
        """
        with self._database.reading() as connection:
            cache = self._snapshot_caches.get(connection)
            if cache is None:
                return read(connection, *args)
            return list(
                cache.get_or_read(value_type, (read, args), partial(read, connection, *args))
            )
