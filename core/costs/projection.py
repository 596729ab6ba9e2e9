"""This module computes the projected gas price that caps registered costs (Tariff 39.6.1.6.1)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from core.costs.amount import Amount
from core.model.errors import InputError
from core.model.prices import LAST_DAY_AVERAGED

# Each closing price has its date, if that is known.
ClosingPrices = Sequence[tuple[date | None, Decimal]]
_UNIT = "$/MMBtu"


def projected_gas(futures: ClosingPrices, basis: ClosingPrices, transport: Decimal) -> Amount:
    """Return the mean futures price, plus the mean basis swap, plus transport.

    The closes are the daily closing prices of next month's contracts.
    """
    price = _mean_close("Henry Hub futures", futures) + _mean_close("basis swaps", basis)
    price += Amount(transport, "Intra-state transport", _UNIT)
    return price.named("Projected gas price", _UNIT, "Tariff 39.6.1.6.1")


def _mean_close(name: str, closes: ClosingPrices) -> Amount:
    """Return the mean of the closes that are undated or in the first 21 days of their month.

    Raises InputError if there are none, or if the closes are from more than one month.
    """
    months = {(day.year, day.month) for day, _ in closes if day}
    if len(months) > 1:
        raise InputError(f"The closes of {name} are from more than one month.")
    prices = [price for day, price in closes if day is None or day.day <= LAST_DAY_AVERAGED]
    if not prices:
        raise InputError(f"Give at least one close of {name} from the first 21 days of the month.")
    price_sum = Amount(sum(prices, Decimal(0)), f"Sum of the closes of {name}", _UNIT)
    day_count = Amount(Decimal(len(prices)), f"Days of {name}")
    return (price_sum / day_count).named(f"Mean of {name}", _UNIT)
