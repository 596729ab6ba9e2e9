"""This module reads LMPs, gas prices and GHG allowance prices from CAISO's OASIS site.

A file may be as OASIS gives it, or as the gridstatus library saves it.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import groupby
from math import lcm
from typing import NamedTuple

from core.exchange.formats.references import PendingStore
from core.exchange.reading.layout import Layout
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.hourly import DividedHour, divided_hours
from core.exchange.reading.timeseries.measurements import Measure
from core.exchange.reading.timeseries.reader import SeriesFormat, read_series
from core.exchange.reading.timeseries.series import Series
from core.exchange.reading.timeseries.spacing import FIVE_MINUTES, HOUR_SECONDS
from core.model.fields import Field, FieldKind
from core.model.lmp import FIFTEEN_MINUTE, FIVE_MINUTE, HOUR_AHEAD, LmpDay, market_node_name
from core.model.prices import PriceRow
from core.model.trade_day import HOUR, hour_at, hours_text, trade_day_of
from core.model.wording import pluralize


def _column(code: str, kind: FieldKind, *aliases: str) -> Field:
    blank = "" if kind is FieldKind.CODE else None
    return Field(code, code, aliases=aliases, name=code.lower(), kind=kind, blank_value=blank)


_GMT_START = _column("INTERVALSTARTTIME_GMT", FieldKind.INSTANT)
_LOCAL_START = _column("INTERVAL_START", FieldKind.INSTANT)
_GMT_END = _column("INTERVALENDTIME_GMT", FieldKind.INSTANT)
_LOCAL_END = _column("INTERVAL_END", FieldKind.INSTANT)
_DATE = _column("OPR_DT", FieldKind.DATE)
_HOUR = _column("OPR_HR", FieldKind.CODE)
_NODE = _column("NODE", FieldKind.CODE, "Location")
_LMP_TYPE = _column("LMP_TYPE", FieldKind.CODE)
_MARKET = _column("MARKET_RUN_ID", FieldKind.CODE, "Market")
_REGION = _column("FUEL_REGION_ID", FieldKind.CODE)
_GAS = _column("PRC", FieldKind.NUMBER, "Price")
_GHG = _column("GHG_PRC_IDX", FieldKind.NUMBER, "GHG Allowance Price")
_START_CODES = [_GMT_START.code, _LOCAL_START.code]
_TIME_COLUMNS = [_GMT_START, _LOCAL_START, _GMT_END, _LOCAL_END]
_TIME_CODES = [column.code for column in _TIME_COLUMNS]

_COMPONENTS = ("MCE", "MCC", "MCL", "MGHG")  # energy, congestion, losses and greenhouse gas
_DAY_AHEAD = ""  # Its prices are kept under the node's bare name.
# An LMP may be in any of these columns. Each implies a market, for a row that names none.
_MARKET_BY_PRICE_COLUMN = {
    "LMP": _DAY_AHEAD,
    "MW": _DAY_AHEAD,
    "PRC": FIFTEEN_MINUTE,
    "VALUE": FIVE_MINUTE,
}
_MARKET_BY_RUN_ID = {
    **dict.fromkeys(("DAM", "DAY_AHEAD_HOURLY"), _DAY_AHEAD),
    **dict.fromkeys(("HASP", "REAL_TIME_HOURLY"), HOUR_AHEAD),
    **dict.fromkeys(("RTPD", "FMM", "REAL_TIME_15_MIN"), FIFTEEN_MINUTE),
    **dict.fromkeys(("RTM", "RTD", "REAL_TIME_5_MIN"), FIVE_MINUTE),
}
_SECONDS_BY_MARKET = {FIFTEEN_MINUTE: 3 * FIVE_MINUTES, FIVE_MINUTE: FIVE_MINUTES}
_PRICE_COLUMNS = [_column(code, FieldKind.NUMBER) for code in _MARKET_BY_PRICE_COLUMN]

LMP_LAYOUT = Layout(
    "OASIS_LMP",
    "an OASIS download of LMPs",
    [*_TIME_COLUMNS, _DATE, _NODE, _LMP_TYPE, _MARKET, *_PRICE_COLUMNS],
    required_groups=[
        _TIME_CODES,
        [_NODE.code],
        [_LMP_TYPE.code, "LMP"],
        list(_MARKET_BY_PRICE_COLUMN),
    ],
    identifying_headings=[_LMP_TYPE.code, _LOCAL_START.code],
    allows_extra_columns=True,
    series_codes=[*_TIME_CODES, *_MARKET_BY_PRICE_COLUMN],
)
GAS_LAYOUT = Layout(
    "OASIS_GAS",
    "an OASIS download of gas prices",
    [_GMT_START, _LOCAL_START, _DATE, _HOUR, _REGION, _GAS],
    required_groups=[[*_START_CODES, _DATE.code], [_REGION.code], [_GAS.code]],
    identifying_headings=[_REGION.code],
    allows_extra_columns=True,
)
GHG_LAYOUT = Layout(
    "OASIS_GHG",
    "an OASIS download of allowance prices",
    [_GMT_START, _LOCAL_START, _DATE, _GHG],
    required_groups=[[*_START_CODES, _DATE.code], [_GHG.code]],
    identifying_headings=[_GHG.code, *_GHG.aliases],
    allows_extra_columns=True,
)


class _NodeAndMarket(NamedTuple):
    """This pair says whose prices a row gives."""

    node: str
    market: str


def read_lmps(tables: Sequence[Table], store: PendingStore) -> Iterable[LmpDay]:
    """Yield each node's LMPs for each day in the files, laid over those that are stored.

    Each market's prices differ, so each is kept as a node of its own.
    """
    series_by_key: dict[_NodeAndMarket, list[Series]] = {}
    for table in tables:
        for key, series in read_series(table, _lmp_format(table)).items():
            series_by_key.setdefault(key, []).append(series)
    reading = tables[0].reading
    if not series_by_key and not reading.problems:
        reading.warn_about_sheet(tables[0].sheet, "file.unread", "No row's LMP_TYPE is LMP.")
    for key, all_series in sorted(series_by_key.items()):
        hours = (divided for divided in divided_hours(all_series) if divided.seconds_read)
        for day, day_hours in groupby(hours, lambda divided: trade_day_of(divided.hour.start)):
            lmp_day = _with_prices(store, key, day, list(day_hours))
            yield lmp_day
            if partial_hours := lmp_day.partial_hours:
                reading.warn(
                    "file.part-hour",
                    f"{lmp_day.node}, {day}: {hours_text(partial_hours)} lacks some intervals. "
                    "Until they are imported, its price is the mean of the rest.",
                )


def _lmp_format(table: Table) -> SeriesFormat[_NodeAndMarket]:
    """Return how to read a table of LMPs, whose times are OASIS's in GMT or else gridstatus's."""
    price_code = next(code for code in _MARKET_BY_PRICE_COLUMN if code in table.columns)

    def node_and_market(row: Row) -> _NodeAndMarket:
        price_type = row.get(_LMP_TYPE.code, "LMP")
        if price_type in _COMPONENTS:
            raise SkipError("a part of the LMP, such as its congestion", expected=True)
        if price_type != "LMP":
            raise SkipError("its LMP_TYPE is neither LMP nor a known part of one")
        if run_id := row[_MARKET.code]:
            market = _MARKET_BY_RUN_ID.get(run_id, run_id)
        else:
            market = _MARKET_BY_PRICE_COLUMN[price_code]
        return _NodeAndMarket(row.required(_NODE.code), market)

    if _GMT_START.code in table.columns or _GMT_END.code in table.columns:
        times = TimeColumns(_GMT_START.code, _GMT_END.code, zone=UTC)
    else:
        times = TimeColumns(_LOCAL_START.code, _LOCAL_END.code, date=_DATE.code)
    return SeriesFormat(
        times,
        [Measure(price_code, "$/MWh")],
        key_codes=[_NODE.code, _LMP_TYPE.code, _MARKET.code],
        key_of=node_and_market,
        longest_of=lambda key: _SECONDS_BY_MARKET.get(key.market, HOUR_SECONDS),
        blank_is_missing=True,
    )


def _with_prices(
    store: PendingStore, key: _NodeAndMarket, day: date, hours: Sequence[DividedHour]
) -> LmpDay:
    """Return a node's stored day with these hours' prices, all cut into intervals of one length.

    Prices that name no market are day-ahead only if they are hourly.
    """
    market_count = HOUR_SECONDS // _SECONDS_BY_MARKET.get(key.market, HOUR_SECONDS)
    count = lcm(market_count, *(len(divided.values) for divided in hours))
    market = key.market
    if market == _DAY_AHEAD and count > 1:
        market = FIFTEEN_MINUTE if 4 % count == 0 else FIVE_MINUTE
        count = lcm(count, HOUR_SECONDS // _SECONDS_BY_MARKET[market])
    prices = {}
    for divided in hours:
        for part in range(count):
            price = divided.values[part * len(divided.values) // count]
            if price is not None:
                prices[divided.hour.start + HOUR * part / count] = price
    stored = store.current(LmpDay(node=market_node_name(key.node, market), day=day))
    if market == _DAY_AHEAD:
        return stored.with_prices({hour_at(start).ending: price for start, price in prices.items()})
    return stored.with_intervals(prices)


def read_daily_prices(tables: Sequence[Table]) -> list[PriceRow]:
    """Return a price for each day and region, from tables that are all of gas or all of GHG.

    Hourly rows repeat the day's price. Where they differ, the commonest is taken with a warning.
    """
    is_gas = tables[0].layout is GAS_LAYOUT
    price_code = _GAS.code if is_gas else _GHG.code
    # The key is a day and a region. Prices are by their start time, or else by their hour.
    prices_by_day: dict[tuple[date, str], dict[object, Decimal]] = {}

    def add_row(row: Row) -> None:
        start = _interval_start(row) if any(row[code] for code in _START_CODES) else None
        day = trade_day_of(start) if start else row.required(_DATE.code)
        region = row.required(_REGION.code) if is_gas else ""
        price = row.required(price_code)
        start_or_hour = start or row.get(_HOUR.code)
        row.claim((price_code, day, region, start_or_hour), price_code)
        prices_by_day.setdefault((day, region), {})[start_or_hour] = price

    for table in tables:
        table.for_each_row(add_row)
    price_rows = []
    mixed_days = []
    for (day, region), prices in prices_by_day.items():
        counts = Counter(prices.values())
        if len(counts) > 1:
            mixed_days.append(day)
        price = _commonest_price(counts)
        row = PriceRow(day, region, gas=price) if is_gas else PriceRow(day, region, ghg=price)
        price_rows.append(row)
    if mixed_days:
        tables[0].reading.warn(
            "file.mixed-prices",
            f"{tables[0].sheet}: the price changes within {pluralize(len(mixed_days), 'day')}, "
            f"first on {min(mixed_days)}. The price of most of each day's hours was taken.",
        )
    return price_rows


def _commonest_price(counts: Counter[Decimal]) -> Decimal:
    """Return the price with the highest count, and the lowest price of those that tie."""
    return max(sorted(counts), key=lambda price: counts[price])


def _interval_start(row: Row) -> datetime:
    """Return a row's start in UTC, from OASIS's GMT column or else gridstatus's local one."""
    if _GMT_START.code not in row:
        return row.instant(_LOCAL_START.code)
    clock: datetime = row.required(_GMT_START.code)
    return clock.replace(tzinfo=clock.tzinfo or UTC).astimezone(UTC)
