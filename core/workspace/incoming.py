"""What an import has read so far, laid over what the store holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import cast

from core.exchange.formats.cards.gathering import ReadCard, says_the_same
from core.exchange.formats.public_report import read_public_report
from core.exchange.formats.references import D
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import Reading
from core.exchange.reading.table import Table
from core.model.card import CANCELLED, DRAFT, SUBMITTED, Card, Segment
from core.model.document import Document
from core.model.edit import Change, Edit
from core.model.prices import PriceRow, overlaid
from core.model.resource import Resource
from core.model.revision import Revision, in_effect
from core.model.trade_day import clock_text, day_of
from core.model.wording import first_few, listed
from core.outages.publications import updated
from core.outages.statements import Standing
from core.outages.unit_rows import as_facts, tidied
from core.store.store import Store
from core.workspace.card_history import revising


@dataclass
class Incoming:
    """The values read so far, each under the key of the stored one that it would replace."""

    store: Store
    resources: dict[str, Resource] = field(default_factory=dict)
    cards: dict[str, Card] = field(default_factory=dict)
    prices: dict[tuple[date, str], PriceRow] = field(default_factory=dict)
    documents: dict[tuple[str, str, str], Document] = field(default_factory=dict)
    rows_left_out: int = 0

    def __post_init__(self) -> None:
        fleet = self.store.fleet()
        self._ids = Identifiers(entry.id for entry in fleet)
        self._names = {entry.id: entry.name for entry in fleet}
        self._worked_out: dict[str, list[Segment]] = {}
        self._stored: dict[str, Resource] = {}
        self._asked, self._cards_found = set[str](), dict[str, Card]()
        self._registered = {entry.id for entry in fleet if not entry.limits_only}
        self._stored_prices = {(row.day, row.region): row for row in self.store.prices()}

    def find_resource(self, written: str) -> Resource | None:
        known = self._ids.find(written) or self._id_named(written)
        if known is None:
            return None
        if known not in self.resources and known not in self._stored:
            self._stored |= self.store.resources([known])
        return self.resources.get(known) or self._stored[known]

    def resource_names(self) -> Mapping[str, str]:
        return self._names | {key: each.name for key, each in self.resources.items()}

    def _id_named(self, written: str) -> str | None:
        wanted = written.casefold()
        same = [key for key, name in self.resource_names().items() if name.casefold() == wanted]
        return same[0] if len(same) == 1 else None

    def current(self, blank: D) -> D:
        read = self.documents.get(_key(blank))
        return cast(D, read) if read else self.store.stored(blank) or blank

    def add_documents(self, documents: Iterable[Document]) -> None:
        for each in documents:
            self.documents[_key(each)] = each

    def add_registrations(self, resources: Iterable[Resource]) -> None:
        for resource in resources:
            known = self._ids.find(resource.id) or resource.id
            self.resources[known] = (
                resource if known == resource.id else replace(resource, id=known)
            )
            self._ids.add(known)
            self._registered.add(known)

    def add_unregistered(self, supply_plan: Table) -> None:
        """So that its resources' outages are taken from CAISO's report, and can be assessed."""
        named = {row[RES_ID.code]: None for row in supply_plan.rows() if row[RES_ID.code]}
        new = [each for each in named if self.find_resource(each) is None]
        for each in new:
            known = self._ids.find(each) or each
            self.resources[known] = Resource(id=known, pmin=Decimal(0), limits_only=True)
            self._ids.add(known)
        if new:
            sentence = f"Not registered, and added to the fleet by name alone: {first_few(new, 5)}."
            supply_plan.reading.remark(supply_plan.sheet, "file.assumed", sentence)

    def add_public_report(self, table: Table, all_resources: bool) -> None:
        def take(written: str) -> str | None:
            if all_resources and self._ids.find(written) is None:
                self._ids.add(written)
            return self._ids.find(written)

        report = read_public_report(table, take)
        self.rows_left_out += report.rows_left_out
        for entry in report.entries.values():
            if entry.id not in self._registered:
                self.resources[entry.id] = entry
        earlier = self._stored_cards(card.key for card in report.cards) | self.cards
        for card in report.cards:
            self.cards[card.key] = updated(earlier[card.key], card) if card.key in earlier else card

    def add_cards(self, found: Iterable[ReadCard], reading: Reading) -> None:
        for read in found:
            card = read.whole()
            if not card.published:
                stored = self.store.cards(card.resource_id, card.day)
                same = (c for c in stored if c.identity == card.identity and not c.published)
                before = next(same, None)
                card = replace(card, key=(before or card).key)
                if before:
                    resource = self.find_resource(card.resource_id)
                    assert resource is not None
                    card = _over(resource, before, card)
                    _warn_of_losses(resource, before, card, reading)
                self._worked_out[card.key] = read.worked_out
            self.cards[card.key] = card

    def work_out_unit_outages(self, reading: Reading) -> None:
        """Once every card is read, as each one's statement depends on the others."""
        outages = [card for card in self.cards.values() if not card.published and card.unit_outages]
        for card in outages:
            resource, others = self._setting_of(card)
            after = card if self._worked_out[card.key] else as_facts(card, resource, others)
            self.cards[card.key] = replace(after, segments=tidied(after.segments))
        for card in (self.cards[each.key] for each in outages if not each.is_locked):
            resource, others = self._setting_of(card)
            afresh = Standing(resource, replace(card, state=DRAFT, told=None), others, card.day)
            if card.state == SUBMITTED and card.told is None:
                self.cards[card.key] = replace(card, told=afresh.statement)
            if odd := [row for row in self._worked_out[card.key] if not _agrees(row, afresh)]:
                reading.warn(
                    "file.worked-out",
                    f"{card.resource_id}, {card.label}: the worked-out MW from "
                    f"{clock_text(odd[0].start)} are not what follows from the cards here, and "
                    "were not stored. To give a value of your own, clear its ROW_KIND.",
                )

    def _setting_of(self, card: Card) -> tuple[Resource, list[Card]]:
        """Its registration, and its resource's cards as they are to be."""
        revision = in_effect(self.store.documents(Revision, card.resource_id), card.day)
        resource = revision.registration if revision else self.find_resource(card.resource_id)
        assert resource is not None
        first = min(card.day, *(day_of(each.start) for each in card.segments))
        stored = self.store.cards_between(card.resource_id, first, None)
        read = (each for each in self.cards.values() if each.resource_id == card.resource_id)
        return resource, [*{each.key: each for each in (*stored, *read)}.values()]

    def add_prices(self, rows: Iterable[PriceRow]) -> None:
        for row in rows:
            key = row.day, row.region
            self.prices[key] = overlaid(
                self.prices.get(key, self._stored_prices.get(key, row)), row
            )

    def _stored_cards(self, keys: Iterable[str]) -> dict[str, Card]:
        unasked = set(keys) - self._asked
        self._asked |= unasked
        self._cards_found |= self.store.cards_by_key(unasked)
        return self._cards_found

    def edit(self, label: str) -> Edit:
        resources = self.store.resources(self.resources)
        cards = self._stored_cards(self.cards)
        edit = Edit.of(
            label,
            *(Change(resources.get(key), new) for key, new in self.resources.items()),
            *(Change(cards.get(key), new) for key, new in self.cards.items()),
            *(Change(self._stored_prices.get(key), new) for key, new in self.prices.items()),
            *(Change(self.store.stored(new), new) for new in self.documents.values()),
        )
        return revising(self.store, edit)


def _over(resource: Resource, before: Card, read: Card) -> Card:
    """A file can cancel a submitted card, but cannot take back what CAISO was told."""
    if says_the_same(resource, before, read):
        read = replace(read, segments=before.segments)
    if before.as_told is None or read.state == CANCELLED:
        return read
    noted = {
        n: getattr(read, n) or getattr(before, n) for n in ("oms_id", "discovered", "reported")
    }
    return replace(read, state=before.state, told=before.told, revised=before.revised, **noted)


def _warn_of_losses(resource: Resource, before: Card, after: Card, reading: Reading) -> None:
    """A file replaces a card whole, which may surprise someone who gave only its PMax."""

    def given(card: Card) -> dict[str, None]:
        return {
            f"{resource.label_of(row.config)} {limit}": None
            for row in card.segments
            for limit, values in (("PMin", [row.pmin]), ("PMax", [row.pmax, row.curtailment]))
            if any(each is not None for each in values)
        }

    if lost := [each for each in given(before) if each not in given(after)]:
        reading.warn(
            "file.replaces",
            f"{before.resource_id}, {before.day}, {before.label}: the file has no "
            f"{listed(lost, 'or')}, so the card loses what it had for that. To keep both, import "
            "their files together.",
            before.resource_id,
        )


def _agrees(row: Segment, standing: Standing) -> bool:
    same = (s for s in standing.worked_out if s.config == row.config and s.holds_at(row.start))
    return any((each.pmax, each.curtailment) == (row.pmax, row.curtailment) for each in same)


def _key(document: Document) -> tuple[str, str, str]:
    return document.kind, document.owner, document.key
