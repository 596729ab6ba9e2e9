"""Every kind of table that an import reads, and finding them in files."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from core.exchange.formats.ambient_tables import AMBIENT_LAYOUT, read_ambient_tables
from core.exchange.formats.bids import BID_LAYOUT, read_bids
from core.exchange.formats.cards.layout import HOURS_ACROSS, HOURS_DOWN
from core.exchange.formats.monthly import (
    ADEQUACY_LAYOUT,
    USE_LAYOUT,
    USE_LIMIT_LAYOUT,
    read_adequacy,
    read_use_limits,
)
from core.exchange.formats.oasis import (
    GAS_LAYOUT,
    GHG_LAYOUT,
    LMP_LAYOUT,
    read_daily_prices,
    read_lmps,
)
from core.exchange.formats.plans import OFFER_LAYOUT, PLAN_LAYOUT, read_offers, read_plans
from core.exchange.formats.prices import PRICE_LAYOUT, read_prices
from core.exchange.formats.public_report import PUBLIC_LAYOUT
from core.exchange.formats.references import Known
from core.exchange.formats.template.layout import RDT_TABLES
from core.exchange.reading.layout import ROWS_SEARCHED, Layout, find_header, sheet_entry
from core.exchange.reading.problems import Reading
from core.exchange.reading.sheet import LISTS_SHEET, Sheet
from core.exchange.reading.table import Table
from core.exchange.writing.pages import NOT_IMPORTED
from core.model.document import Document
from core.model.errors import InputError
from core.model.mapping import IGNORE, ColumnMapping

CARD_LAYOUTS = (HOURS_DOWN, HOURS_ACROSS)
PRICE_READERS = {
    PRICE_LAYOUT: read_prices,
    GAS_LAYOUT: read_daily_prices,
    GHG_LAYOUT: read_daily_prices,
}
DOCUMENT_READERS: dict[Layout, Callable[[Table, Known], Iterable[Document]]] = {
    AMBIENT_LAYOUT: read_ambient_tables,
    BID_LAYOUT: read_bids,
    LMP_LAYOUT: read_lmps,
    PLAN_LAYOUT: read_plans,
    OFFER_LAYOUT: read_offers,
    ADEQUACY_LAYOUT: read_adequacy,
    USE_LIMIT_LAYOUT: read_use_limits,
    USE_LAYOUT: read_use_limits,
}
LAYOUTS = (
    *(each.layout for each in RDT_TABLES),
    *CARD_LAYOUTS,
    PUBLIC_LAYOUT,
    *PRICE_READERS,
    *DOCUMENT_READERS,
)


class UnfamiliarError(InputError):
    """An import that failed, with the tops of the sheets that a mapping might help with."""

    def __init__(self, message: str, unfamiliar: Sequence[Sheet]) -> None:
        super().__init__(message)
        self.unfamiliar = unfamiliar


@dataclass(frozen=True, slots=True)
class Survey:
    tables: list[Table]
    unfamiliar: list[Sheet]  # the top of each that is unknown, or has an unknown column


def survey(sheets: Iterable[Sheet], mapping: ColumnMapping, reading: Reading) -> Survey:
    found = Survey([], [])
    for sheet in sheets:
        entry = sheet_entry(sheet, mapping)
        if sheet.name == LISTS_SHEET or not sheet.row_count or (entry and entry.table == IGNORE):
            continue
        if any(NOT_IMPORTED in row[:1] for row in islice(sheet.rows(), 2)):
            continue
        header = find_header(sheet, LAYOUTS, mapping)
        if header is None or header.unknown():
            top = list(islice(sheet.rows(), ROWS_SEARCHED))
            found.unfamiliar.append(replace(sheet, rows=partial(iter, top)))
        if header is None:
            reading.warn("file.unread", f"{sheet} is not a table that Stagecard knows; not read.")
            continue
        try:
            found.tables.append(Table(sheet, header, reading))
        except InputError as error:
            reading.problems.append(str(error))
    return found
