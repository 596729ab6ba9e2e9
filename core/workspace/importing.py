"""Works out what importing some files would change. Nothing is written here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from pathlib import Path

from core.exchange.card_layout import HOURS_ACROSS, HOURS_DOWN
from core.exchange.card_reader import read_cards
from core.exchange.price_file import PRICE_LAYOUT, read_prices
from core.exchange.public_report import PUBLIC_LAYOUT, read_public_report, updated
from core.exchange.rdt_layout import RDT_TABLES
from core.exchange.rdt_reader import RdtReader
from core.exchange.reading.files import read_sheets
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.layout import Layout, find_header
from core.exchange.reading.sheet import LISTS_SHEET
from core.exchange.reading.table import Progress, Reading, Table
from core.model.card import Card
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.prices import PriceRow, overlaid
from core.model.resource import Resource
from core.model.wording import counted, listed
from core.rules.finding import Finding
from core.store.store import Store

_CARD_LAYOUTS = (HOURS_DOWN, HOURS_ACROSS)
_LAYOUTS = (PUBLIC_LAYOUT, *_CARD_LAYOUTS, PRICE_LAYOUT, *(each.layout for each in RDT_TABLES))


@dataclass(frozen=True)
class ImportReport:
    """What the files hold, and the edit that brings the store in line with them."""

    edit: Edit
    resources: Sequence[Resource]
    cards: Sequence[Card]
    prices: Sequence[PriceRow]
    rows_left_out: int  # of the public report, for resources that are not registered
    findings: Sequence[Finding]

    @property
    def summary(self) -> str:
        counts = (
            (len(self.resources), "resource", ""),
            (len(self.cards), "card", ""),
            (len(self.prices), "row of prices", "rows of prices"),
        )
        text = f"Read {listed(counted(*each) for each in counts if each[0]) or 'nothing'}."
        if not self.edit.changes:
            text += " Nothing changed."
        if self.rows_left_out:
            left_out = counted(self.rows_left_out, "outage row")
            text += f" Left out {left_out} for resources that are not registered."
        return text


def plan_import(
    store: Store, paths: Sequence[Path], all_resources: bool, progress: Progress
) -> ImportReport:
    reading = Reading(progress)
    files = [_tables(path, reading) for path in paths]

    def tables_of(*layouts: Layout) -> Iterable[Table]:
        return (table for tables in files for table in tables if table.layout in layouts)

    # Registrations first, so that the files may be given in any order.
    incoming = _Incoming(store)
    registrations = RdtReader()
    for tables in files:
        registrations.read(tables)
    incoming.add_registrations(registrations.resources())
    for table in tables_of(PUBLIC_LAYOUT):
        incoming.add_public_report(table, all_resources)
    for table in tables_of(*_CARD_LAYOUTS):
        incoming.add_cards(read_cards(table, cache(incoming.find_resource)))
    for table in tables_of(PRICE_LAYOUT):
        incoming.add_prices(read_prices(table))
    reading.stop_if_refused()

    progress("Comparing with the store", 1)
    label = f"Import {paths[0].name if len(paths) == 1 else counted(len(paths), 'file')}"
    return incoming.report(label, reading.warnings)


def _tables(path: Path, reading: Reading) -> list[Table]:
    reading.progress(f"Opening {path.name}", 0)
    tables = []
    for sheet in read_sheets(path):
        if sheet.name == LISTS_SHEET:
            continue
        if header := find_header(sheet, _LAYOUTS):
            tables.append(Table(sheet, header, reading))
        elif sheet.row_count:
            reading.warn("file.unread", f"{sheet} is not a table that Stagecard knows; not read.")
    if not tables:
        raise InputError(
            f"{path.name} has no row of headings that Stagecard knows. It reads resource data "
            "templates (RES_ID, MIN_GEN, ...), hourly cards (RES_ID, TRADE_DATE, HE, ...), prices "
            "(DATE, GAS, ...) and CAISO's public outage report (OUTAGE MRID, ...)."
        )
    return tables


@dataclass
class _Incoming:
    """The values read so far, each under the key of the stored one that it would replace."""

    store: Store
    resources: dict[str, Resource] = field(default_factory=dict)
    cards: dict[str, Card] = field(default_factory=dict)
    prices: dict[tuple[date, str], PriceRow] = field(default_factory=dict)
    rows_left_out: int = 0

    def __post_init__(self) -> None:
        fleet = self.store.fleet()
        self._ids = Identifiers(entry.id for entry in fleet)
        self._registered = {entry.id for entry in fleet if not entry.limits_only}
        self._stored_prices = {(row.day, row.region): row for row in self.store.prices()}

    def find_resource(self, written: str) -> Resource | None:
        known = self._ids.find(written)
        if known is None:
            return None
        return self.resources.get(known) or self.store.resources([known])[known]

    def add_registrations(self, resources: Iterable[Resource]) -> None:
        for resource in resources:
            known = self._ids.find(resource.id) or resource.id
            self.resources[known] = (
                resource if known == resource.id else replace(resource, id=known)
            )
            self._ids.add(known)
            self._registered.add(known)

    def add_public_report(self, table: Table, all_resources: bool) -> None:
        @cache
        def take(written: str) -> str | None:
            if all_resources and self._ids.find(written) is None:
                self._ids.add(written)
            return self._ids.find(written)

        report = read_public_report(table, take)
        self.rows_left_out += report.rows_left_out
        for entry in report.entries.values():
            if entry.id not in self._registered:
                self.resources[entry.id] = entry
        earlier = self.store.cards_by_key(card.key for card in report.cards) | self.cards
        for card in report.cards:
            self.cards[card.key] = updated(earlier[card.key], card) if card.key in earlier else card

    def add_cards(self, cards: Iterable[Card]) -> None:
        keys = {card.identity: card.key for card in self.cards.values() if not card.published}
        for card in cards:
            if not card.published:
                stored = self.store.cards(card.resource_id, card.day)
                same = (c.key for c in stored if c.identity == card.identity and not c.published)
                card = replace(card, key=keys.get(card.identity) or next(same, card.key))
            self.cards[card.key] = card

    def add_prices(self, rows: Iterable[PriceRow]) -> None:
        for row in rows:
            key = row.day, row.region
            self.prices[key] = overlaid(
                self.prices.get(key, self._stored_prices.get(key, row)), row
            )

    def report(self, label: str, warnings: Sequence[Finding]) -> ImportReport:
        resources, cards = self.store.resources(self.resources), self.store.cards_by_key(self.cards)
        edit = Edit.of(
            label,
            *(Change(resources.get(key), new) for key, new in self.resources.items()),
            *(Change(cards.get(key), new) for key, new in self.cards.items()),
            *(Change(self._stored_prices.get(key), new) for key, new in self.prices.items()),
        )
        read = [*self.resources.values()], [*self.cards.values()], [*self.prices.values()]
        return ImportReport(edit, *read, self.rows_left_out, warnings)
