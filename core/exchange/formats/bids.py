"""Daily bids for minimum load, start-up and transition costs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.exchange.formats.cards.layout import TRADE_DATE
from core.exchange.formats.references import Known, config_in, resource_in
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout, Repeats
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.bids import CostKey, CostKind, DayBids
from core.model.fields import Field, Kind

BID = Field(
    "BID",
    "Daily bid",
    help="Blank bids nothing, and proxy cost is used.",
    name="bid",
    kind=Kind.NUMBER,
)
_KIND = Field(
    "BID_TYPE",
    "Cost",
    name="kind",
    kind=Kind.CODE,
    blank="",
    choices=dict(zip(CostKind, ("Minimum load", "Start-up", "Transition"), strict=True)),
)
_TARGET = replace(CONFIG_ID, code="TO_CONFIG", label="To configuration", aliases=())
_SEGMENT = Field("SEGMENT", "Start-up segment", name="segment", kind=Kind.WHOLE)
BID_LAYOUT = Layout(
    "BIDS",
    "a list of daily bids",
    [RES_ID, CONFIG_ID, TRADE_DATE, _KIND, _TARGET, _SEGMENT, BID],
    needs=[[each.code] for each in (RES_ID, TRADE_DATE, _KIND, BID)],
    telltales=[_KIND.code],
    said_once=[RES_ID.code, TRADE_DATE.code],
    repeats=Repeats.REFUSED,
)


def read_bids(tables: Sequence[Table], known: Known) -> Iterable[DayBids]:
    days: dict[tuple[str, date], dict[CostKey, Decimal | None]] = {}

    def add(row: Row) -> None:
        resource = resource_in(row, known)
        if row[_KIND.code] not in _KIND.choices:
            raise CellError(_KIND.code, "it must be MIN_LOAD, START_UP or TRANSITION")
        key = CostKey(CostKind(row[_KIND.code]), config_in(row, resource))
        if key.kind is CostKind.TRANSITION:
            row.needed(_TARGET.code)
            key = replace(key, target=config_in(row, resource, _TARGET.code))
        elif key.kind is CostKind.START_UP:
            key = replace(key, segment=(row[_SEGMENT.code] or 1) - 1)
        day = resource.id, row.needed(TRADE_DATE.code)
        row.claim((day, key), BID.code)
        days.setdefault(day, {})[key] = row[BID.code]

    for table in tables:
        table.for_each_row(add)
    return [
        known.current(DayBids(resource_id=r, day=day)).with_bids(bids)
        for (r, day), bids in days.items()
    ]
