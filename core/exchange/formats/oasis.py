"""Downloads from CAISO's OASIS: LMPs, gas prices and allowance prices."""

from collections import Counter
from collections.abc import Iterable
from datetime import UTC, date, datetime
from decimal import Decimal

from core.exchange.formats.references import Known
from core.exchange.reading.layout import Layout
from core.exchange.reading.table import Row, Table
from core.model.fields import Field, Kind
from core.model.lmp import LmpDay
from core.model.prices import PriceRow
from core.model.trade_day import day_of, hour_at
from core.model.wording import counted, rounded


def _column(code: str, kind: Kind) -> Field:
    return Field(code, code, name=code.lower(), kind=kind, blank="" if kind is Kind.CODE else None)


_START = _column("INTERVALSTARTTIME_GMT", Kind.INSTANT)
_DATE = _column("OPR_DT", Kind.DATE)
_NODE, _TYPE, _REGION = (
    _column(each, Kind.CODE) for each in ("NODE", "LMP_TYPE", "FUEL_REGION_ID")
)
_GAS, _GHG = (_column(each, Kind.NUMBER) for each in ("PRC", "GHG_PRC_IDX"))
# Each market has its own price column. Their prices differ, so each is kept as a node of its own.
_MARKETS = {"MW": "", "PRC": " (15-minute)", "VALUE": " (5-minute)"}
_WHEN = [_START.code, _DATE.code]

LMP_LAYOUT = Layout(
    "OASIS_LMP",
    "an OASIS download of LMPs",
    [_START, _DATE, _NODE, _TYPE, *(_column(code, Kind.NUMBER) for code in _MARKETS)],
    needs=[[_START.code], [_NODE.code], [_TYPE.code], list(_MARKETS)],
    telltales=[_TYPE.code],
    has_extras=True,
)
GAS_LAYOUT = Layout(
    "OASIS_GAS",
    "an OASIS download of gas prices",
    [_START, _DATE, _REGION, _GAS],
    needs=[_WHEN, [_REGION.code], [_GAS.code]],
    telltales=[_REGION.code],
    has_extras=True,
)
GHG_LAYOUT = Layout(
    "OASIS_GHG",
    "an OASIS download of allowance prices",
    [_START, _DATE, _GHG],
    needs=[_WHEN, [_GHG.code]],
    telltales=[_GHG.code],
    has_extras=True,
)


def read_lmps(table: Table, known: Known) -> Iterable[LmpDay]:
    """An hour's price is the mean of its intervals. Its parts (MCE, MCC, MCL) are not kept."""
    column = next(code for code in _MARKETS if code in table.columns)
    intervals: dict[tuple[str, date], dict[int, dict[datetime, Decimal]]] = {}

    def add(row: Row) -> None:
        if row[_TYPE.code] == "LMP":
            start, node = _start(row), row.needed(_NODE.code) + _MARKETS[column]
            hours = intervals.setdefault((node, day_of(start)), {})
            hours.setdefault(hour_at(start).ending, {})[start] = row.needed(column)

    table.for_each_row(add)
    if not intervals:
        table.reading.warn("file.unread", f"{table.sheet} has no row whose LMP_TYPE is LMP.")
    for (node, day), hours in intervals.items():
        means = {
            n: rounded(sum(each.values(), Decimal(0)) / len(each), 5) for n, each in hours.items()
        }
        yield known.current(LmpDay(node=node, day=day)).with_prices(means)


def read_daily_prices(table: Table) -> list[PriceRow]:
    """Hourly rows repeat the day's price. Where they do not, the commonest is taken."""
    field = _GAS if table.layout is GAS_LAYOUT else _GHG
    seen: dict[tuple[date, str], Counter[Decimal]] = {}

    def add(row: Row) -> None:
        day = day_of(_start(row)) if row[_START.code] else row.needed(_DATE.code)
        region = row.needed(_REGION.code) if field is _GAS else ""
        price = row.needed(field.code)
        seen.setdefault((day, region), Counter())[price] += 1

    table.for_each_row(add)
    if mixed := [day for (day, _), prices in seen.items() if len(prices) > 1]:
        table.reading.warn(
            "file.mixed-prices",
            f"{table.sheet}: the price changes within {counted(len(mixed), 'day')}, first on "
            f"{min(mixed)}. The price of most of each day's hours was taken.",
        )
    commonest = {key: max(sorted(each), key=each.__getitem__) for key, each in seen.items()}
    return [
        PriceRow(*key, gas=p) if field is _GAS else PriceRow(*key, ghg=p)
        for key, p in commonest.items()
    ]


def _start(row: Row) -> datetime:
    clock: datetime = row.needed(_START.code)
    return clock.replace(tzinfo=clock.tzinfo or UTC)
