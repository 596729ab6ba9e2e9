"""This module lists every kind of table that an import reads, and the function that reads it."""

from collections.abc import Callable, Iterable, Sequence

from core.exchange.formats.ambient_tables import AMBIENT_LAYOUT, read_ambient_tables
from core.exchange.formats.bids import BID_LAYOUT, read_bids
from core.exchange.formats.cards.layout import HOURS_ACROSS, HOURS_DOWN
from core.exchange.formats.energy_bids import ENERGY_BID_LAYOUT, read_energy_bids
from core.exchange.formats.locations import LOCATION_LAYOUT, read_locations
from core.exchange.formats.monthly import (
    ADEQUACY_LAYOUT,
    USE_LAYOUT,
    USE_LIMIT_LAYOUT,
    read_adequacy,
    read_use,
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
from core.exchange.formats.references import PendingStore
from core.exchange.formats.template.layout import RDT_TABLES
from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.table import Table
from core.model.document import Document
from core.model.errors import InputError

CARD_LAYOUTS = (HOURS_DOWN, HOURS_ACROSS)
PRICE_READERS = {
    PRICE_LAYOUT: read_prices,
    GAS_LAYOUT: read_daily_prices,
    GHG_LAYOUT: read_daily_prices,
}
DOCUMENT_READERS: dict[Layout, Callable[[Sequence[Table], PendingStore], Iterable[Document]]] = {
    AMBIENT_LAYOUT: read_ambient_tables,
    BID_LAYOUT: read_bids,
    ENERGY_BID_LAYOUT: read_energy_bids,
    LMP_LAYOUT: read_lmps,
    PLAN_LAYOUT: read_plans,
    OFFER_LAYOUT: read_offers,
    ADEQUACY_LAYOUT: read_adequacy,
    USE_LIMIT_LAYOUT: read_use_limits,
    USE_LAYOUT: read_use,
    LOCATION_LAYOUT: read_locations,
}
LAYOUTS = (
    *(kind.layout for kind in RDT_TABLES),
    *CARD_LAYOUTS,
    PUBLIC_LAYOUT,
    *PRICE_READERS,
    *DOCUMENT_READERS,
)


class UnrecognisedFileError(InputError):
    """This error reports a failed import, with what the user could answer or map to fix it."""

    def __init__(self, message: str, unfamiliar: Sequence[RawSheet], reading: ReadingState) -> None:
        super().__init__(message)
        # These are the top rows of the sheets that a column mapping might help with.
        self.unrecognised_sheets = unfamiliar
        self.questions = list(reading.questions.values())
        self.sheets = reading.sheet_summaries()  # what became of each sheet
        question_lines = {str(question) for question in reading.unanswered}
        self.problems = [line for line in message.splitlines() if line not in question_lines]
