"""Dated prices, and the ones that apply to a trade date."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, NamedTuple

from core.model.curves import Number
from core.model.fields import Column, Kind, fields_of
from core.model.trade_day import month_after


@dataclass(frozen=True, slots=True)
class PriceRow:
    day: Annotated[
        date,
        Column(
            "DATE",
            "Date",
            help="A price holds from this date until a later row replaces it.",
            aliases=("Trade date",),
            required=True,
        ),
    ]
    region: Annotated[
        str,
        Column(
            "FUEL_REGION",
            "Fuel region",
            help="Blank for every region.",
            aliases=("FUEL_REGN", "Region"),
            kind=Kind.CODE,
            other_codes=True,
        ),
    ] = ""
    gas: Annotated[Number, Column("GAS", "Gas", "$/MMBtu", aliases=("Gas price",))] = None
    electricity: Annotated[
        Number, Column("ELECTRICITY", "Electricity", "$/MWh", "Prices auxiliary power in a start.")
    ] = None
    ghg: Annotated[Number, Column("GHG", "GHG allowance", "$/t")] = None
    gmc: Annotated[
        Number, Column("GMC", "GMC", "$/MWh", "Market services plus system operations charges.")
    ] = None
    segment_fee: Annotated[Number, Column("BID_SEGMENT_FEE", "Bid segment fee", "$")] = None
    projected_gas: Annotated[
        Number, Column("PROJECTED_GAS", "Projected gas", "$/MMBtu", "For registered cost caps.")
    ] = None
    projected_ghg: Annotated[
        Number, Column("PROJECTED_GHG", "Projected GHG", "$/t", "For registered cost caps.")
    ] = None


LAST_DAY_AVERAGED = 21  # of a month, for the next one's projected prices
PRICE_NAMES = tuple(name for name, f in fields_of(PriceRow).items() if f.kind is Kind.NUMBER)


class Quote(NamedTuple):
    value: Decimal
    day: date
    is_supposed: bool = False  # for a what-if


@dataclass(frozen=True, slots=True)
class DayPrices:
    day: date
    quotes: Mapping[str, Quote]  # by PriceRow attribute; a missing price has no entry

    def __hash__(self) -> int:
        return hash((self.day, frozenset(self.quotes.items())))

    def age_of(self, name: str) -> int:
        """In days. A projected price does not age until its month is over."""
        dated = self.quotes[name].day
        if name.startswith("projected"):
            last_month = month_after(dated, dated.day > LAST_DAY_AVERAGED)
            if month_after(self.day, 0) <= last_month:
                return 0
        return (self.day - dated).days


def prices_on(rows: Iterable[PriceRow], day: date, region: str) -> DayPrices:
    """Each price's latest value on or before the day, the region's own before the general one."""
    usable = [row for row in rows if row.day <= day and row.region in ("", region)]
    quotes = {}
    for row in sorted(usable, key=lambda row: (bool(row.region), row.day)):
        for name in PRICE_NAMES:
            if (value := getattr(row, name)) is not None:
                quotes[name] = Quote(value, row.day)
    return DayPrices(day, quotes)


def overlaid(earlier: PriceRow, later: PriceRow) -> PriceRow:
    """The later row, keeping the earlier one's prices where it has none."""
    kept = {name: getattr(earlier, name) for name in PRICE_NAMES if getattr(later, name) is None}
    return replace(later, **kept)
