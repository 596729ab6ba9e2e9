"""This module reads default energy bids that are given by day, market and peak."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from core.exchange.formats.cards.layout import TRADE_DATE
from core.exchange.formats.references import PendingStore, config_id_of_row, resource_of_row
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.bids import DayBids
from core.model.dated_bids import DatedBidSegment, with_usual_codes
from core.model.fields import Field, fields_of
from core.model.peak import OFF_PEAK, ON_PEAK
from core.model.wording import list_text

_FIELDS = fields_of(DatedBidSegment)
_MARKET = replace(_FIELDS["market"], aliases=("MARKET_TYPE", "MARKET_RUN_ID"))
_PEAK = replace(_FIELDS["peak"], aliases=("TOU", "Time of use", "PEAK_TYPE", "On/off peak"))
_PRICE = replace(_FIELDS["price"], aliases=("DEB", "DEB_PRICE", "Default energy bid"))
_FROM = _FIELDS["from_mw"]
_TO = _FIELDS["to_mw"]
# A sheet may instead have a column of prices for each peak.
_PRICE_BY_PEAK = {
    ON_PEAK: replace(_PRICE, code="ON_PEAK", label="On-peak price", aliases=()),
    OFF_PEAK: replace(_PRICE, code="OFF_PEAK", label="Off-peak price", aliases=()),
}
_PEAK_PRICES = list(_PRICE_BY_PEAK.values())
ENERGY_BID_LAYOUT = Layout(
    "DATED_DEB",
    "a list of default energy bids by day",
    [RES_ID, CONFIG_ID, TRADE_DATE, _MARKET, _PEAK, _FROM, _TO, _PRICE, *_PEAK_PRICES],
    required_groups=[
        [RES_ID.code],
        [TRADE_DATE.code],
        [_FROM.code],
        [_TO.code],
        [field.code for field in (_PRICE, *_PEAK_PRICES)],
    ],
    # Energy offers may have all the other headings.
    identifying_headings=[
        _PEAK.code,
        _PEAK.label,
        *_PEAK.aliases,
        *_PRICE.aliases,
        *(name for field in _PEAK_PRICES for name in (field.code, field.label)),
    ],
    sheet_names=["DEB"],  # The undated curve's sheet has this name too, but no dates.
    sheet_wide_codes=[RES_ID.code, TRADE_DATE.code],
    repeats=RepeatPolicy.REFUSED,
)


def read_energy_bids(tables: Sequence[Table], store: PendingStore) -> Iterable[DayBids]:
    """Return each day's bids, with the files' curves in place of those that they cover."""
    segments_by_day: dict[tuple[str, date], list[DatedBidSegment]] = {}

    def add_row(row: Row) -> None:
        resource = resource_of_row(row, store)
        resource_day = resource.id, row.required(TRADE_DATE.code)
        for price_column, segment in _segments_of_row(row, config_id_of_row(row, resource)):
            subject = resource_day, segment.curve_key, segment.from_mw
            if row.claim_record(subject, [price_column, _TO]):
                segments_by_day.setdefault(resource_day, []).append(segment)

    for table in tables:
        table.for_each_row(add_row)
    return [
        store.current(DayBids(resource_id=resource_id, day=day)).with_energy_curves(
            sorted(set(segments), key=_sort_key)
        )
        for (resource_id, day), segments in segments_by_day.items()
    ]


def _segments_of_row(row: Row, config: str | None) -> list[tuple[Field, DatedBidSegment]]:
    """Return a segment for each price that a row gives, with that price's column."""
    segment = DatedBidSegment(
        config, row[_MARKET.code], row[_PEAK.code], row.required(_FROM.code), row.required(_TO.code)
    )
    segment = with_usual_codes(segment)
    for field in (_MARKET, _PEAK):
        if getattr(segment, field.name) not in ("", *field.choices):
            choices = list_text([*field.choices.values(), "blank for both"], "or")
            raise CellError(field.code, f"it must be {choices}")

    segments = []
    for peak, column in _PRICE_BY_PEAK.items():
        if row[column.code] is not None:
            if segment.peak not in ("", peak):
                raise CellError(column.code, f"the row's {_PEAK.code} says otherwise")
            segments.append((column, replace(segment, peak=peak, price=row[column.code])))
    if row[_PRICE.code] is not None:
        segments.append((_PRICE, replace(segment, price=row[_PRICE.code])))
    if not segments:
        price_codes = (field.code for field in (_PRICE, *_PEAK_PRICES) if field.code in row)
        raise CellError(next(price_codes), "it is blank")
    return segments


def _sort_key(segment: DatedBidSegment) -> tuple[object, ...]:
    """Return a key that keeps each curve together and rising, whatever the order of the rows."""
    return (
        segment.config or "",
        segment.market,
        segment.peak != ON_PEAK,
        segment.peak,
        segment.from_mw,
    )
