"""This module reads LMPs, gas prices and GHG allowance prices from CAISO's OASIS site.

A file may be as OASIS gives it, or as the gridstatus library saves it.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal

from core.exchange.formats.references import PendingStore
from core.exchange.reading.layout import Layout
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.fields import Field, FieldKind
from core.model.lmp import FIFTEEN_MINUTE, FIVE_MINUTE, HOUR_AHEAD, LmpDay, market_node_name
from core.model.prices import PriceRow
from core.model.trade_day import hour_at, hours_text, trade_day_of
from core.model.wording import pluralize


def _column(code: str, kind: FieldKind, *aliases: str) -> Field:
    blank = "" if kind is FieldKind.CODE else None
    return Field(code, code, aliases=aliases, name=code.lower(), kind=kind, blank_value=blank)


_GMT_START = _column("INTERVALSTARTTIME_GMT", FieldKind.INSTANT)
_LOCAL_START = _column("INTERVAL_START", FieldKind.INSTANT)
_DATE = _column("OPR_DT", FieldKind.DATE)
_HOUR = _column("OPR_HR", FieldKind.CODE)
_NODE = _column("NODE", FieldKind.CODE, "Location")
_LMP_TYPE = _column("LMP_TYPE", FieldKind.CODE)
_MARKET = _column("MARKET_RUN_ID", FieldKind.CODE, "Market")
_REGION = _column("FUEL_REGION_ID", FieldKind.CODE)
_GAS = _column("PRC", FieldKind.NUMBER, "Price")
_GHG = _column("GHG_PRC_IDX", FieldKind.NUMBER, "GHG Allowance Price")
_START_CODES = [_GMT_START.code, _LOCAL_START.code]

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
_PRICE_COLUMNS = [_column(code, FieldKind.NUMBER) for code in _MARKET_BY_PRICE_COLUMN]

LMP_LAYOUT = Layout(
    "OASIS_LMP",
    "an OASIS download of LMPs",
    [_GMT_START, _LOCAL_START, _DATE, _NODE, _LMP_TYPE, _MARKET, *_PRICE_COLUMNS],
    required_groups=[
        _START_CODES,
        [_NODE.code],
        [_LMP_TYPE.code, "LMP"],
        list(_MARKET_BY_PRICE_COLUMN),
    ],
    identifying_headings=[_LMP_TYPE.code, _LOCAL_START.code],
    allows_extra_columns=True,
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


def read_lmps(tables: Sequence[Table], store: PendingStore) -> Iterable[LmpDay]:
    """Yield each node's LMPs for each day in the files, laid over those that are stored.

    Each market's prices differ, so each is kept as a node of its own.
    """
    # The key is a node, a market and a trade day. Prices are by the start of their interval.
    prices_by_day: dict[tuple[str, str, date], dict[datetime, Decimal]] = {}

    def add_row(row: Row) -> None:
        if _LMP_TYPE.code in row and row[_LMP_TYPE.code] != "LMP":
            raise SkipError("a part of the LMP, such as its congestion", expected=True)
        price_code = next(code for code in _MARKET_BY_PRICE_COLUMN if code in row)
        if run_id := row[_MARKET.code]:
            market = _MARKET_BY_RUN_ID.get(run_id, run_id)
        else:
            market = _MARKET_BY_PRICE_COLUMN[price_code]
        node = row.required(_NODE.code)
        start = _interval_start(row)
        price = row.required(price_code)
        row.claim((node, market, start), price_code)
        prices_by_day.setdefault((node, market, trade_day_of(start)), {})[start] = price

    for table in tables:
        table.for_each_row(add_row)
    reading = tables[0].reading
    if not prices_by_day and not reading.problems:
        reading.warn_about_sheet(tables[0].sheet, "file.unread", "No row's LMP_TYPE is LMP.")
    for (node, market, day), prices in sorted(prices_by_day.items()):
        if market == _DAY_AHEAD:
            market = _market_implied_by_starts(prices)
        stored = store.current(LmpDay(node=market_node_name(node, market), day=day))
        if market == _DAY_AHEAD:
            by_hour = {hour_at(start).ending: price for start, price in prices.items()}
            lmp_day = stored.with_prices(by_hour)
        else:
            lmp_day = stored.with_intervals(prices)
        yield lmp_day
        if partial_hours := lmp_day.partial_hours:
            reading.warn(
                "file.part-hour",
                f"{lmp_day.node}, {day}: {hours_text(partial_hours)} lacks some intervals. Until "
                "they are imported, its price is the mean of the rest.",
            )


def _market_implied_by_starts(starts: Collection[datetime]) -> str:
    """Return the market whose intervals start at these times. Day-ahead ones start on the hour."""
    if any(start.minute % 15 for start in starts):
        return FIVE_MINUTE
    if any(start.minute for start in starts):
        return FIFTEEN_MINUTE
    return _DAY_AHEAD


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
