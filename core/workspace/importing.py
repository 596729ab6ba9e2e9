"""Works out what importing some files would change. Nothing is written here."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from core.changes.differences import Difference, differences
from core.exchange.ambient_file import AMBIENT_LAYOUT, read_ambient_tables
from core.exchange.bid_file import BID_LAYOUT, read_bids
from core.exchange.card_layout import HOURS_ACROSS, HOURS_DOWN
from core.exchange.card_reader import read_cards
from core.exchange.oasis import GAS_LAYOUT, GHG_LAYOUT, LMP_LAYOUT, read_daily_prices, read_lmps
from core.exchange.price_file import PRICE_LAYOUT, read_prices
from core.exchange.public_report import PUBLIC_LAYOUT
from core.exchange.rdt_layout import RDT_TABLES
from core.exchange.rdt_reader import RdtReader
from core.exchange.reading.files import read_sheets
from core.exchange.reading.layout import Layout, find_header
from core.exchange.reading.sheet import LISTS_SHEET
from core.exchange.reading.table import Progress, Reading, Table
from core.exchange.references import Known
from core.model.card import Card
from core.model.document import Document
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.parameters import Parameters
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.wording import counted, listed
from core.rules.finding import Finding
from core.store.store import Store
from core.workspace.incoming import Incoming

_CARD_LAYOUTS = (HOURS_DOWN, HOURS_ACROSS)
_PRICE_READERS = {
    PRICE_LAYOUT: read_prices,
    GAS_LAYOUT: read_daily_prices,
    GHG_LAYOUT: read_daily_prices,
}
_DOCUMENT_READERS: dict[Layout, Callable[[Table, Known], Iterable[Document]]] = {
    AMBIENT_LAYOUT: read_ambient_tables,
    BID_LAYOUT: read_bids,
    LMP_LAYOUT: read_lmps,
}
_LAYOUTS = (
    PUBLIC_LAYOUT,
    *_CARD_LAYOUTS,
    *_PRICE_READERS,
    *_DOCUMENT_READERS,
    *(each.layout for each in RDT_TABLES),
)


@dataclass(frozen=True)
class ImportReport:
    """What the files hold, and the edit that brings the store in line with them."""

    edit: Edit
    resources: Sequence[Resource]
    cards: Sequence[Card]
    prices: Sequence[PriceRow]
    documents: Sequence[Document]
    rows_left_out: int  # of the public report, for resources that are not registered
    findings: Sequence[Finding]

    def replacements(self, limits: Parameters) -> list[Difference]:
        """What the import would change in drafts that are already there."""
        return [
            each
            for change in self.edit.changes
            if isinstance(change.before, Resource) and isinstance(change.after, Resource)
            if not change.before.limits_only
            for each in differences(change.before, change.after, limits)
        ]

    @property
    def summary(self) -> str:
        counts = (
            (len(self.resources), "resource", ""),
            (len(self.cards), "card", ""),
            (len(self.prices), "row of prices", "rows of prices"),
            *(
                (n, f"set of {noun}", f"sets of {noun}")
                for noun, n in Counter(each.noun for each in self.documents).items()
            ),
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
    incoming = Incoming(store)
    registrations = RdtReader()
    for tables in files:
        registrations.read(tables)
    incoming.add_registrations(registrations.resources())
    for table in tables_of(PUBLIC_LAYOUT):
        incoming.add_public_report(table, all_resources)
    for table in tables_of(*_CARD_LAYOUTS):
        incoming.add_cards(read_cards(table, incoming))
    for table in tables_of(*_PRICE_READERS):
        incoming.add_prices(_PRICE_READERS[table.layout](table))
    for layout, read in _DOCUMENT_READERS.items():
        for table in tables_of(layout):
            incoming.add_documents(read(table, incoming))
    reading.stop_if_refused()

    progress("Comparing with the store", 1)
    label = f"Import {paths[0].name if len(paths) == 1 else counted(len(paths), 'file')}"
    return ImportReport(
        incoming.edit(label),
        [*incoming.resources.values()],
        [*incoming.cards.values()],
        [*incoming.prices.values()],
        [*incoming.documents.values()],
        incoming.rows_left_out,
        reading.warnings,
    )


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
            "(DATE, GAS, ...) and CAISO's public outage report (OUTAGE MRID, ...); the manual "
            "lists "
            "the rest. A weather forecast goes in under Outage cards, or with `stagecard ambient`."
        )
    return tables
