"""This module collects what an import has read so far, on top of what the store holds."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import cast

from core.exchange.formats.cards.imported_card import ImportedCard
from core.exchange.formats.own_curves.reader import read_own_curves
from core.exchange.formats.own_curves.rows import ConvertedRow
from core.exchange.formats.public_report import is_to_end, read_public_report
from core.exchange.formats.references import DocumentT
from core.exchange.formats.template.layout import RES_ID
from core.exchange.formats.template.other_columns import learn_columns
from core.exchange.formats.template.reader import read_registrations
from core.exchange.formats.template.table import TemplateTable
from core.exchange.formats.template.updates import read_updates
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.table import Table
from core.model.document import Document
from core.model.edit import Change, Edit, StoredValue
from core.model.imported_reports import ImportedReports
from core.model.outage import PublishedOutage
from core.model.prices import PriceRow, merge_price_rows
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns
from core.model.wording import first_few
from core.outages.publications import find_unlisted, merge_copy, merge_published
from core.store.store import Store
from core.workspace.incoming_cards import IncomingCards


class Incoming:
    """This holds the values read so far, each under the key of the stored one it would replace."""

    def __init__(self, store: Store) -> None:
        self.resources: dict[str, Resource] = {}
        self.published: dict[str, PublishedOutage] = {}
        self.prices: dict[tuple[date, str], PriceRow] = {}  # by day and fuel region
        self.documents: dict[tuple[str, str, str], Document] = {}  # by kind, owner and key
        self.rows_left_out = 0  # rows of CAISO's public report about resources not in the fleet
        self.conversions: list[ConvertedRow] = []  # of the rows of an engineer's own tables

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
        self._report_times: set[datetime] = set()  # of the public reports that have been read
        self._reports_change: Change[StoredValue] = Change(None, None)
        self._columns_change: Change[StoredValue] = Change(None, None)
        self.incoming_cards = IncomingCards(store, self)

    @property
    def registrations(self) -> list[Resource]:
        """Return the resources that templates define, and not those known only by their limits."""
        return [resource for resource in self.resources.values() if not resource.limits_only]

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

    def add_templates(self, tables: Sequence[Table], is_update: bool) -> None:
        """Add the resources in the template tables. An update changes only what they give."""
        templates = [table for table in tables if isinstance(table, TemplateTable)]
        if not templates:
            return
        known = self._store.document(TemplateColumns)
        columns = learn_columns(templates, known or TemplateColumns())
        if known or not columns.is_blank:
            self._columns_change = Change(known, columns)
        if is_update:
            updates = read_updates(templates, columns, self._registered_drafts)
            self.add_registrations(update.updated for update in updates)
        else:
            self.add_registrations(read_registrations(templates, columns))

    def add_own_curves(self, tables: Sequence[Table]) -> None:
        """Add the drafts whose curves an engineer's own tables replace."""
        read = read_own_curves(tables, self)
        self.add_registrations(read.drafts.values())
        self.conversions += read.conversions

    def _registered_drafts(self, written_ids: Iterable[str]) -> Iterable[Resource]:
        """Return the stored drafts that these IDs name, apart from those with only their limits."""
        found_ids = {self._resource_ids.find(written) for written in written_ids}
        drafts = self._store.resources(self._registered_ids.intersection(found_ids))
        self._stored_resources |= drafts
        return drafts.values()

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
            message = (
                "These resources are not registered, and were added to the fleet by name alone: "
                f"{names}."
            )
            supply_plan.reading.warn_about_sheet(supply_plan.sheet, "file.assumed", message)

    def add_public_report(self, table: Table, all_resources: bool) -> None:
        """Add the outages in CAISO's public report, for the known resources or for all of them."""

        def id_to_import_under(written: str) -> str | None:
            if all_resources and self._resource_ids.find(written) is None:
                self._resource_ids.add(written)
            return self._resource_ids.find(written)

        report = read_public_report(table, id_to_import_under)
        self.rows_left_out += report.rows_left_out
        self._report_times |= report.times
        for resource in report.resources.values():
            if resource.id not in self._registered_ids:
                self.resources[resource.id] = resource
        self._load_stored_published(outage.key for outage in report.outages)
        earlier_outages = self._stored_published | self.published
        for outage in report.outages:
            earlier = earlier_outages.get(outage.key)
            self.published[outage.key] = merge_published(earlier, outage) if earlier else outage

    def add_cards(self, read_cards: Sequence[ImportedCard], reading: ReadingState) -> None:
        """Add the cards that the files hold, and their copies of published outages."""
        for read_card in read_cards:
            if read_card.is_published and (outage := read_card.build_published()).segments:
                self._add_published_copy(outage)
        own_cards = [card for card in read_cards if not card.is_published]
        self.incoming_cards.add(own_cards, self.published.values(), reading)

    def _add_published_copy(self, outage: PublishedOutage) -> None:
        """Add a published outage from an export, which must not undo what a newer report said."""
        self._load_stored_published([outage.key])
        earlier = self.published.get(outage.key) or self._stored_published.get(outage.key)
        self.published[outage.key] = merge_copy(earlier, outage) if earlier else outage

    def settle_unlisted_outages(self, reading: ReadingState) -> None:
        """Say which open-ended published outages a later report lacks, and end them if asked to."""
        known = self._store.document(ImportedReports) or ImportedReports()
        all_times = sorted({*known.times, *self._report_times})
        if not all_times:
            return
        unlisted = find_unlisted(self.published.values(), all_times)
        if self._report_times:
            self._reports_change = Change(
                known if known.times else None, ImportedReports(times=tuple(all_times))
            )
            others = [
                outage
                for outage in self._store.open_published()
                if outage.key not in self.published
            ]
            unlisted += find_unlisted(others, sorted(self._report_times))
        if unlisted and is_to_end(unlisted, reading):
            self.published |= {entry.outage.key: entry.ended() for entry in unlisted}

    def add_prices(self, rows: Iterable[PriceRow]) -> None:
        """Add each row's prices, and keep any others that its day and region already have."""
        for row in rows:
            key = (row.day, row.region)
            earlier = self.prices.get(key) or self._stored_prices.get(key) or row
            self.prices[key] = merge_price_rows(earlier, row)

    def edit_to_store(self, label: str, reconciled_ids: Collection[str] = ()) -> Edit:
        """Return an edit that stores all that has been read, where it differs from the store.

        It leaves out the drafts of resources that are being reconciled.
        """
        resources = {key: new for key, new in self.resources.items() if key not in reconciled_ids}
        unread_ids = resources.keys() - self._stored_resources.keys()
        stored_resources = self._stored_resources | self._store.resources(unread_ids)
        self._load_stored_published(self.published)
        changes: list[Change[StoredValue]] = []
        for resource_id, resource in resources.items():
            changes.append(Change(stored_resources.get(resource_id), resource))
        changes += self.incoming_cards.changes
        for outage_key, outage in self.published.items():
            changes.append(Change(self._stored_published.get(outage_key), outage))
        for price_key, row in self.prices.items():
            changes.append(Change(self._stored_prices.get(price_key), row))
        for document in self.documents.values():
            changes.append(Change(self._store.stored_version(document), document))
        edit = Edit.from_changes(label, *changes, self._reports_change, self._columns_change)
        return replace(edit, events=self.incoming_cards.events)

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


def _document_key(document: Document) -> tuple[str, str, str]:
    return document.kind, document.owner, document.key
