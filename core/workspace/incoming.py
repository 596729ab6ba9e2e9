"""This module collects what an import has read so far, on top of what the store holds."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import cast

from core.exchange.formats.cards.imported_card import ImportedCard, have_equivalent_segments
from core.exchange.formats.public_report import read_public_report
from core.exchange.formats.references import DocumentT
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.table import Table
from core.model.card import Card
from core.model.document import Document
from core.model.edit import Change, Edit, StoredValue
from core.model.life_cycle import CardAction, CardState
from core.model.outage import Outage, PublishedOutage
from core.model.prices import PriceRow, merge_price_rows
from core.model.resource import Resource
from core.model.revision import Revision, revision_in_effect
from core.model.segment import Segment
from core.model.submission import Submission
from core.model.trade_day import clock_text
from core.model.wording import first_few, list_text
from core.outages.correspondence import cancelled, with_cards_edited
from core.outages.publications import merge_published
from core.outages.statements import CardStatus
from core.outages.unit_segments import normalize_unit_outages, without_derived_mw
from core.store.store import Store
from core.workspace.cards import stored_card_like
from core.workspace.lookups import outages_between


class Incoming:
    """This holds the values read so far, each under the key of the stored one it would replace."""

    def __init__(self, store: Store) -> None:
        self.resources: dict[str, Resource] = {}
        self.cards: dict[str, Card] = {}
        self.published: dict[str, PublishedOutage] = {}
        self.prices: dict[tuple[date, str], PriceRow] = {}  # by day and fuel region
        self.documents: dict[tuple[str, str, str], Document] = {}  # by kind, owner and key
        self.rows_left_out = 0  # rows of CAISO's public report about resources not in the fleet

        self._store = store
        fleet = store.fleet()
        self._resource_ids = IdIndex(entry.id for entry in fleet)
        self._registered_ids = {entry.id for entry in fleet if not entry.limits_only}
        self._stored_names = {entry.id: entry.name for entry in fleet}
        self._stored_prices = {(row.day, row.region): row for row in store.prices()}
        # Stored resources and published outages are loaded only when they are needed.
        self._stored_resources: dict[str, Resource] = {}
        self._stored_published: dict[str, PublishedOutage] = {}
        self._published_keys_looked_up: set[str] = set()
        # A file may list the MW that follow from a unit outage. They are checked, but not stored.
        self._derived_segments_by_card: dict[str, list[Segment]] = {}
        # If one of these new cards is submitted, CAISO is taken to have it as it is now.
        self._keys_submitted_as_typed: set[str] = set()

    def find_resource(self, written: str) -> Resource | None:
        """Return the imported or stored resource that has this ID or unique name, if any."""
        resource_id = self._resource_ids.find(written) or self._id_with_name(written)
        if resource_id is None:
            return None
        if resource_id in self.resources:
            return self.resources[resource_id]
        if resource_id not in self._stored_resources:
            self._stored_resources |= self._store.resources([resource_id])
        return self._stored_resources[resource_id]

    def resource_names(self) -> Mapping[str, str]:
        """Return the name of each imported or stored resource, by ID."""
        imported_names = {key: resource.name for key, resource in self.resources.items()}
        return self._stored_names | imported_names

    def current(self, blank: DocumentT) -> DocumentT:
        """Return the imported or stored document with the blank one's key, or else the blank."""
        if imported := self.documents.get(_document_key(blank)):
            return cast(DocumentT, imported)
        return self._store.stored_version(blank) or blank

    def add_documents(self, documents: Iterable[Document]) -> None:
        for document in documents:
            self.documents[_document_key(document)] = document

    def add_registrations(self, resources: Iterable[Resource]) -> None:
        """Add resources. One that is already known keeps the spelling that its ID has."""
        for resource in resources:
            resource_id = self._resource_ids.find(resource.id) or resource.id
            if resource_id != resource.id:
                resource = replace(resource, id=resource_id)
            self.resources[resource_id] = resource
            self._resource_ids.add(resource_id)
            self._registered_ids.add(resource_id)

    def add_unregistered_resources(self, supply_plan: Table) -> None:
        """Add each unknown resource that a supply plan names, with nothing but its ID.

        Its outages are then taken from CAISO's public report, so its availability can be assessed.
        """
        written_ids = dict.fromkeys(row[RES_ID.code] for row in supply_plan.rows())
        unknown_ids = [
            written for written in written_ids if written and self.find_resource(written) is None
        ]
        for written in unknown_ids:
            resource_id = self._resource_ids.find(written) or written
            resource = Resource(id=resource_id, pmin=Decimal(0), limits_only=True)
            self.resources[resource_id] = resource
            self._resource_ids.add(resource_id)
        if unknown_ids:
            names = first_few(unknown_ids, 5)
            message = f"Not registered, and added to the fleet by name alone: {names}."
            supply_plan.reading.warn_about_sheet(supply_plan.sheet, "file.assumed", message)

    def add_public_report(self, table: Table, all_resources: bool) -> None:
        """Add the outages in CAISO's public report, for the known resources or for all of them."""

        def id_to_import_under(written: str) -> str | None:
            if all_resources and self._resource_ids.find(written) is None:
                self._resource_ids.add(written)
            return self._resource_ids.find(written)

        report = read_public_report(table, id_to_import_under)
        self.rows_left_out += report.rows_left_out
        for resource in report.resources.values():
            if resource.id not in self._registered_ids:
                self.resources[resource.id] = resource
        self._load_stored_published(outage.key for outage in report.outages)
        earlier_outages = self._stored_published | self.published
        for outage in report.outages:
            earlier = earlier_outages.get(outage.key)
            self.published[outage.key] = merge_published(earlier, outage) if earlier else outage

    def add_cards(self, read_cards: Iterable[ImportedCard], reading: ReadingState) -> None:
        """Add cards. Each of the user's own replaces the stored one with its name and nature."""
        for read_card in read_cards:
            if read_card.is_published:
                if (outage := read_card.build_published()).segments:
                    self.published[outage.key] = outage
                continue
            card = read_card.build_card()
            if stored := stored_card_like(self._store, card):
                resource = self.find_resource(card.resource_id)
                assert resource is not None
                card = _as_replacement_for(resource, stored, card)
                _warn_of_lost_limits(resource, stored, card, reading)
            if not (read_card.submitted_segments or (stored and stored.was_submitted)):
                self._keys_submitted_as_typed.add(card.key)
            self._derived_segments_by_card[card.key] = read_card.derived_segments
            self.cards[card.key] = card

    def add_prices(self, rows: Iterable[PriceRow]) -> None:
        """Add each row's prices, and keep any others that its day and region already have."""
        for row in rows:
            key = (row.day, row.region)
            earlier = self.prices.get(key) or self._stored_prices.get(key) or row
            self.prices[key] = merge_price_rows(earlier, row)

    def finish_unit_outages(self, reading: ReadingState) -> None:
        """Reduce the imported unit outages to what is stored, and check the MW that came with them.

        Call this once every card is read, since what an outage takes depends on the other cards.
        """
        cards = [card for card in self.cards.values() if card.unit_outages]
        for card in cards:
            self._strip_derived_mw(card)
        for card in cards:
            if card.limits_plant:
                self._reconcile_derived_mw(self.cards[card.key], reading)

    def edit_to_store(self, label: str) -> Edit:
        """Return an edit that stores all that has been read, where it differs from the store."""
        stored_resources = self._store.resources(self.resources)
        stored_cards = self._store.cards_by_key(self.cards)
        self._load_stored_published(self.published)
        changes: list[Change[StoredValue]] = []
        for resource_id, resource in self.resources.items():
            changes.append(Change(stored_resources.get(resource_id), resource))
        for card_key, card in self.cards.items():
            changes.append(Change(stored_cards.get(card_key), card))
        for outage_key, outage in self.published.items():
            changes.append(Change(self._stored_published.get(outage_key), outage))
        for price_key, row in self.prices.items():
            changes.append(Change(self._stored_prices.get(price_key), row))
        for document in self.documents.values():
            changes.append(Change(self._store.stored_version(document), document))
        return with_cards_edited(Edit.from_changes(label, *changes))

    def _id_with_name(self, name: str) -> str | None:
        """Return the ID of the resource with this name in any case, or None unless there is one."""
        wanted = name.casefold()
        matching_ids = [
            resource_id
            for resource_id, resource_name in self.resource_names().items()
            if resource_name.casefold() == wanted
        ]
        return matching_ids[0] if len(matching_ids) == 1 else None

    def _load_stored_published(self, keys: Iterable[str]) -> None:
        """Load the published outages with these keys, asking the store about each only once."""
        new_keys = set(keys) - self._published_keys_looked_up
        self._published_keys_looked_up |= new_keys
        self._stored_published |= self._store.published_by_key(new_keys)

    def _strip_derived_mw(self, card: Card) -> None:
        """Replace an imported unit outage with one that holds no MW that can be derived from it.

        A file that marks no rows as derived may be an old one that has such MW among typed values.
        """
        resource, cards = self._registration_and_cards(card)
        if not self._derived_segments_by_card[card.key]:
            card = without_derived_mw(card, resource, cards)
        self.cards[card.key] = replace(card, segments=normalize_unit_outages(card.segments))

    def _reconcile_derived_mw(self, card: Card, reading: ReadingState) -> None:
        """Derive a unit outage's MW afresh, and warn if the file gave different ones.

        A submitted card that has no submitted statement gets the one that is derived here.
        """
        resource, cards = self._registration_and_cards(card)
        draft = replace(card, state=CardState.DRAFT, submission=None)
        as_new = CardStatus(resource, draft, cards, card.first_day)
        if card.submission and card.key in self._keys_submitted_as_typed:
            submission = Submission(as_new.statement, card.segments)
            self.cards[card.key] = replace(card, submission=submission)
        for segment in self._derived_segments_by_card[card.key]:
            if not _matches_derived_segment(segment, as_new):
                reading.warn(
                    "file.worked-out",
                    f"{card.resource_id}, {card.label}: the worked-out MW from "
                    f"{clock_text(segment.start)} are not what follows from the cards here, and "
                    "were not stored. To give a value of your own, clear its ROW_KIND.",
                )
                return

    def _registration_and_cards(self, card: Card) -> tuple[Resource, list[Outage]]:
        """Return the registration on a card's day, and its resource's cards after the import."""
        revision = revision_in_effect(
            self._store.documents(Revision, card.resource_id), card.first_day
        )
        resource = revision.registration if revision else self.find_resource(card.resource_id)
        assert resource is not None
        stored_cards = outages_between(self._store, card.resource_id, card.first_day, None)
        cards_by_key = {stored.key: stored for stored in stored_cards}
        for imported in (*self.cards.values(), *self.published.values()):
            if imported.resource_id == card.resource_id:
                cards_by_key[imported.key] = imported
        return resource, list(cards_by_key.values())


def _as_replacement_for(resource: Resource, stored: Card, imported: Card) -> Card:
    """Return the imported card with the stored one's key, and with its record of submission.

    A file can cancel a submitted card, but cannot take back what was submitted to CAISO.
    """
    card = replace(imported, key=stored.key)
    if have_equivalent_segments(resource, stored, card):
        card = replace(card, segments=stored.segments)
    if not stored.was_submitted:
        return replace(card, called_mw=stored.called_mw)
    kept = replace(
        stored.with_statement(card.typed_statement),
        oms_id=card.oms_id or stored.oms_id,
        discovered=card.discovered or stored.discovered,
        reported=card.reported or stored.reported,
    )
    is_cancelled_now = card.state is CardState.CANCELLED and kept.allows(CardAction.CANCEL)
    return cancelled(kept) if is_cancelled_now else kept


def _warn_of_lost_limits(
    resource: Resource, stored: Card, imported: Card, reading: ReadingState
) -> None:
    """Warn if the stored card sets a PMin or PMax that the imported one does not.

    A file replaces a card whole, which may surprise someone who gave only its PMax.
    """
    imported_limits = _limit_names(resource, imported)
    lost_limits = [name for name in _limit_names(resource, stored) if name not in imported_limits]
    if lost_limits:
        reading.warn(
            "file.replaces",
            f"{stored.resource_id}, {stored.first_day}, {stored.label}: the file has no "
            f"{list_text(lost_limits, 'or')}, so the card loses what it had for that. To keep "
            "both, import their files together.",
            stored.resource_id,
        )


def _limit_names(resource: Resource, card: Card) -> list[str]:
    """Return the distinct limits that a card sets, such as '2x1 PMax'."""
    names = []
    for segment in card.segments:
        level = resource.level_label(segment.config)
        if segment.pmin is not None:
            names.append(f"{level} PMin")
        if segment.pmax is not None or segment.curtailment is not None:
            names.append(f"{level} PMax")
    return list(dict.fromkeys(names))


def _matches_derived_segment(segment: Segment, card_status: CardStatus) -> bool:
    """Return whether the card derives the same MW at this segment's level and start."""
    return any(
        derived.config == segment.config
        and derived.covers(segment.start)
        and derived.pmax == segment.pmax
        and derived.curtailment == segment.curtailment
        for derived in (*card_status.derived_segments, *card_status.capped_segments)
    )


def _document_key(document: Document) -> tuple[str, str, str]:
    return document.kind, document.owner, document.key
