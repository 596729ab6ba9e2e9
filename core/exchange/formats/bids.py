"""This module reads daily bids for minimum load, start-up and transition costs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.exchange.formats.cards.layout import TRADE_DATE
from core.exchange.formats.references import PendingStore, config_id_of_row, resource_of_row
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.bids import CostKey, CostKind, DayBids
from core.model.fields import Field, FieldKind
from core.model.resource import Resource

BID = Field(
    "BID",
    "Daily bid",
    help="If this is blank, there is no bid and proxy cost is used.",
    name="bid",
    kind=FieldKind.NUMBER,
)
_BID_TYPE = Field(
    "BID_TYPE",
    "Cost",
    name="kind",
    kind=FieldKind.CODE,
    blank_value="",
    choices=dict(zip(CostKind, ("Minimum load", "Start-up", "Transition"), strict=True)),
)
_TO_CONFIG = replace(CONFIG_ID, code="TO_CONFIG", label="To configuration", aliases=())
_SEGMENT = Field("SEGMENT", "Start-up segment", name="segment", kind=FieldKind.INTEGER)
BID_LAYOUT = Layout(
    "BIDS",
    "a list of daily bids",
    [RES_ID, CONFIG_ID, TRADE_DATE, _BID_TYPE, _TO_CONFIG, _SEGMENT, BID],
    required_groups=[[RES_ID.code], [TRADE_DATE.code], [_BID_TYPE.code], [BID.code]],
    identifying_headings=[_BID_TYPE.code],
    sheet_wide_codes=[RES_ID.code, TRADE_DATE.code],
    repeats=RepeatPolicy.REFUSED,
)


def read_bids(tables: Sequence[Table], store: PendingStore) -> Iterable[DayBids]:
    """Return each resource's bids for each day in the files, laid over those that are stored."""
    bids_by_day: dict[tuple[str, date], dict[CostKey, Decimal | None]] = {}

    def add_row(row: Row) -> None:
        resource = resource_of_row(row, store)
        cost_key = _cost_key_of_row(row, resource)
        resource_day = resource.id, row.required(TRADE_DATE.code)
        row.claim((resource_day, cost_key), BID.code)
        bids_by_day.setdefault(resource_day, {})[cost_key] = row[BID.code]

    for table in tables:
        table.for_each_row(add_row)
    return [
        store.current(DayBids(resource_id=resource_id, day=day)).with_bids(bids)
        for (resource_id, day), bids in bids_by_day.items()
    ]


def _cost_key_of_row(row: Row, resource: Resource) -> CostKey:
    """Return which of the resource's costs a row bids for."""
    if row[_BID_TYPE.code] not in _BID_TYPE.choices:
        raise CellError(_BID_TYPE.code, "it must be MIN_LOAD, START_UP or TRANSITION")
    key = CostKey(CostKind(row[_BID_TYPE.code]), config_id_of_row(row, resource))
    if key.kind is CostKind.TRANSITION:
        row.required(_TO_CONFIG.code)
        return replace(key, target=config_id_of_row(row, resource, _TO_CONFIG.code))
    if key.kind is CostKind.START_UP:
        segment_number = row[_SEGMENT.code] or 1  # A file counts from 1, and the model from 0.
        return replace(key, segment=segment_number - 1)
    return key
