"""This module holds dated prices, and picks the ones that apply to a trade date."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, NamedTuple

from core.model.curves import Number
from core.model.fields import Column, FieldKind, fields_of
from core.model.trade_day import month_start_after


@dataclass(frozen=True, slots=True)
class PriceRow:
    """A price row holds the prices that were entered for one date and fuel region."""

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
            help="Leave this blank if the prices apply to every region.",
            aliases=("FUEL_REGN", "Region"),
            kind=FieldKind.CODE,
            allows_other_codes=True,
        ),
    ] = ""
    gas: Annotated[Number, Column("GAS", "Gas", "$/MMBtu", aliases=("Gas price",))] = None
    electricity: Annotated[
        Number,
        Column(
            "ELECTRICITY",
            "Electricity",
            "$/MWh",
            "The price of the auxiliary power that a start uses.",
        ),
    ] = None
    ghg: Annotated[Number, Column("GHG", "GHG allowance", "$/t")] = None
    gmc: Annotated[
        Number,
        Column(
            "GMC",
            "GMC",
            "$/MWh",
            "CAISO's grid management charge: market services plus system operations.",
        ),
    ] = None
    segment_fee: Annotated[Number, Column("BID_SEGMENT_FEE", "Bid segment fee", "$")] = None
    projected_gas: Annotated[
        Number,
        Column(
            "PROJECTED_GAS",
            "Projected gas",
            "$/MMBtu",
            "This price is used to work out the caps on registered costs.",
        ),
    ] = None
    projected_ghg: Annotated[
        Number,
        Column(
            "PROJECTED_GHG",
            "Projected GHG",
            "$/t",
            "This price is used to work out the caps on registered costs.",
        ),
    ] = None


# A month's prices are averaged up to this day of it, to project the next month's.
LAST_DAY_AVERAGED = 21
PRICE_NAMES = tuple(
    name for name, field in fields_of(PriceRow).items() if field.kind is FieldKind.NUMBER
)


class Quote(NamedTuple):
    """A quote is one price, with the date of the row that it came from."""

    value: Decimal
    day: date
    is_hypothetical: bool = False  # The user is trying this value in a what-if.


@dataclass(frozen=True, slots=True)
class DayPrices:
    """This holds the prices that apply to one trade day in one fuel region."""

    day: date
    quotes: Mapping[str, Quote]  # Keys are PriceRow attributes. A missing price has no entry.
    # The day-ahead market runs before the day's own allowance price exists, so `quotes` has an
    # earlier one. This is the day's own, if there are both.
    real_time_ghg: Quote | None = None

    def __hash__(self) -> int:
        return hash((self.day, frozenset(self.quotes.items())))

    def in_real_time(self) -> "DayPrices":
        """Return the prices as the real-time market has them, with the day's allowance price."""
        if self.real_time_ghg is None:
            return self
        return DayPrices(self.day, {**self.quotes, "ghg": self.real_time_ghg})

    def age_in_days(self, name: str) -> int:
        """Return how many days old the named price is on this day.

        A projected price does not age until the month that it is for is over. One that is dated
        after the averaging period is for the following month.
        """
        quoted_on = self.quotes[name].day
        if name.startswith("projected"):
            months_ahead = 1 if quoted_on.day > LAST_DAY_AVERAGED else 0
            projected_month = month_start_after(quoted_on, months_ahead)
            if self.day.replace(day=1) <= projected_month:
                return 0
        return (self.day - quoted_on).days


def prices_on(rows: Iterable[PriceRow], day: date, region: str) -> DayPrices:
    """Return each price's latest value on or before the day, for the day-ahead market.

    A value for the region is preferred to one for every region, even if it is older. The allowance
    price is that of the day before (unconfirmed), or the day's own if there is no earlier one.
    """
    usable = [row for row in rows if row.day <= day and row.region in ("", region)]
    # A later row overwrites an earlier one, so the region's rows are sorted last.
    usable.sort(key=lambda row: (row.region != "", row.day))
    quotes = {}
    for row in usable:
        for name in PRICE_NAMES:
            value = getattr(row, name)
            if value is not None:
                quotes[name] = Quote(value, row.day)
    earlier = [Quote(row.ghg, row.day) for row in usable if row.day < day and row.ghg is not None]
    if earlier and quotes["ghg"].day == day:
        return DayPrices(day, quotes | {"ghg": earlier[-1]}, real_time_ghg=quotes["ghg"])
    return DayPrices(day, quotes)


def prices_by_day(
    rows: Iterable[PriceRow], days: Iterable[date], region: str
) -> dict[date, DayPrices]:
    """Return what `prices_on` does for each of some days in order, in one pass over the rows."""
    waiting = [row for row in rows if row.region in ("", region)]
    waiting.sort(key=lambda row: row.day, reverse=True)
    latest: dict[tuple[str, str], PriceRow] = {}  # The key is a region and a price's name.
    prices = {}
    for day in days:
        while waiting and waiting[-1].day < day:
            row = waiting.pop()
            names = (name for name in PRICE_NAMES if getattr(row, name) is not None)
            latest.update({(row.region, name): row for name in names})
        # A day has at most one row for the region, and one for every region.
        prices[day] = prices_on([*set(latest.values()), *waiting[-2:]], day, region)
    return prices


def merge_price_rows(earlier: PriceRow, later: PriceRow) -> PriceRow:
    """Return the later row, with its blank prices filled in from the earlier one."""
    inherited = {
        name: getattr(earlier, name) for name in PRICE_NAMES if getattr(later, name) is None
    }
    return replace(later, **inherited)
