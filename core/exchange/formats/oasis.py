"""LMPs, gas prices and allowance prices from CAISO's OASIS, as downloaded or through gridstatus."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal

from core.exchange.formats.references import Known
from core.exchange.reading.accounts import SkipError
from core.exchange.reading.layout import Layout
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.fields import Field, Kind
from core.model.lmp import FIFTEEN_MINUTE, FIVE_MINUTE, HOUR_AHEAD, LmpDay, node_in
from core.model.prices import PriceRow
from core.model.trade_day import day_of, hour_at, hours_text
from core.model.wording import counted


def _column(code: str, kind: Kind, *aliases: str) -> Field:
    blank = "" if kind is Kind.CODE else None
    return Field(code, code, aliases=aliases, name=code.lower(), kind=kind, blank=blank)


_START = _column("INTERVALSTARTTIME_GMT", Kind.INSTANT)
_LOCAL_START = _column("INTERVAL_START", Kind.INSTANT)
_DATE, _HOUR = _column("OPR_DT", Kind.DATE), _column("OPR_HR", Kind.CODE)
_NODE, _TYPE = _column("NODE", Kind.CODE, "Location"), _column("LMP_TYPE", Kind.CODE)
_MARKET = _column("MARKET_RUN_ID", Kind.CODE, "Market")
_REGION = _column("FUEL_REGION_ID", Kind.CODE)
_GAS = _column("PRC", Kind.NUMBER, "Price")
_GHG = _column("GHG_PRC_IDX", Kind.NUMBER, "GHG Allowance Price")
# The columns that a price may be in, each with the market that it implies where none is named.
_PRICE_COLUMNS = {"LMP": "", "MW": "", "PRC": FIFTEEN_MINUTE, "VALUE": FIVE_MINUTE}
_MARKETS = {
    **dict.fromkeys(("DAM", "DAY_AHEAD_HOURLY"), ""),
    **dict.fromkeys(("HASP", "REAL_TIME_HOURLY"), HOUR_AHEAD),
    **dict.fromkeys(("RTPD", "FMM", "REAL_TIME_15_MIN"), FIFTEEN_MINUTE),
    **dict.fromkeys(("RTM", "RTD", "REAL_TIME_5_MIN"), FIVE_MINUTE),
}
_STARTS = [_START.code, _LOCAL_START.code]

LMP_LAYOUT = Layout(
    "OASIS_LMP",
    "an OASIS download of LMPs",
    [
        *(_START, _LOCAL_START, _DATE, _NODE, _TYPE, _MARKET),
        *(_column(code, Kind.NUMBER) for code in _PRICE_COLUMNS),
    ],
    needs=[_STARTS, [_NODE.code], [_TYPE.code, "LMP"], list(_PRICE_COLUMNS)],
    telltales=[_TYPE.code, _LOCAL_START.code],
    has_extras=True,
)
GAS_LAYOUT = Layout(
    "OASIS_GAS",
    "an OASIS download of gas prices",
    [_START, _LOCAL_START, _DATE, _HOUR, _REGION, _GAS],
    needs=[[*_STARTS, _DATE.code], [_REGION.code], [_GAS.code]],
    telltales=[_REGION.code],
    has_extras=True,
)
GHG_LAYOUT = Layout(
    "OASIS_GHG",
    "an OASIS download of allowance prices",
    [_START, _LOCAL_START, _DATE, _GHG],
    needs=[[*_STARTS, _DATE.code], [_GHG.code]],
    telltales=[_GHG.code, *_GHG.aliases],
    has_extras=True,
)


def read_lmps(tables: Sequence[Table], known: Known) -> Iterable[LmpDay]:
    """Each market's prices differ, so each is kept as a node of its own."""
    days: dict[tuple[str, str, date], dict[datetime, Decimal]] = {}

    def add(row: Row) -> None:
        if _TYPE.code in row and row[_TYPE.code] != "LMP":
            raise SkipError("a part of the LMP, such as its congestion", expected=True)
        column, named = next(code for code in _PRICE_COLUMNS if code in row), row[_MARKET.code]
        market = _MARKETS.get(named, named) if named else _PRICE_COLUMNS[column]
        node, start, price = row.needed(_NODE.code), _start(row), row.needed(column)
        row.claim((node, market, start), column)
        days.setdefault((node, market, day_of(start)), {})[start] = price

    for table in tables:
        table.for_each_row(add)
    if not days and not tables[0].reading.problems:
        tables[0].reading.remark(tables[0].sheet, "file.unread", "No row's LMP_TYPE is LMP.")
    for (node, market, day), prices in sorted(days.items()):
        if not market and any(start.minute for start in prices):  # never the day-ahead market
            market = FIVE_MINUTE if any(start.minute % 15 for start in prices) else FIFTEEN_MINUTE
        stored = known.current(LmpDay(node=node_in(node, market), day=day))
        yield (priced := stored.with_intervals(prices) if market else _hourly(stored, prices))
        if partial := priced.partial_hours:
            tables[0].reading.warn(
                "file.part-hour",
                f"{priced.node}, {day}: {hours_text(partial)} lacks some intervals. Until they are "
                "imported, its price is the mean of the rest.",
            )


def _hourly(day: LmpDay, prices: dict[datetime, Decimal]) -> LmpDay:
    return day.with_prices({hour_at(start).ending: price for start, price in prices.items()})


def read_daily_prices(tables: Sequence[Table]) -> list[PriceRow]:
    """Hourly rows repeat the day's price. Where they do not, the commonest is taken."""
    field = _GAS if tables[0].layout is GAS_LAYOUT else _GHG
    seen: dict[tuple[date, str], dict[object, Decimal]] = {}

    def add(row: Row) -> None:
        start = _start(row) if any(row[code] for code in _STARTS) else None
        day = day_of(start) if start else row.needed(_DATE.code)
        region = row.needed(_REGION.code) if field is _GAS else ""
        price, when = row.needed(field.code), start or row.get(_HOUR.code)
        row.claim((field.code, day, region, when), field.code)
        seen.setdefault((day, region), {})[when] = price

    for table in tables:
        table.for_each_row(add)
    counts = {key: Counter(prices.values()) for key, prices in seen.items()}
    if mixed := [day for (day, _), prices in counts.items() if len(prices) > 1]:
        tables[0].reading.warn(
            "file.mixed-prices",
            f"{tables[0].sheet}: the price changes within {counted(len(mixed), 'day')}, first on "
            f"{min(mixed)}. The price of most of each day's hours was taken.",
        )
    commonest = {key: max(sorted(each), key=each.__getitem__) for key, each in counts.items()}
    return [
        PriceRow(*key, gas=p) if field is _GAS else PriceRow(*key, ghg=p)
        for key, p in commonest.items()
    ]


def _start(row: Row) -> datetime:
    if _START.code not in row:
        return row.instant(_LOCAL_START.code)
    clock: datetime = row.needed(_START.code)
    return clock.replace(tzinfo=clock.tzinfo or UTC).astimezone(UTC)
