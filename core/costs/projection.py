"""The projected gas price that caps registered costs (Tariff 39.6.1.6.1)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from core.costs.amount import Amount
from core.model.errors import InputError
from core.model.prices import LAST_DAY_AVERAGED

Closes = Sequence[tuple[date | None, Decimal]]
_UNIT = "$/MMBtu"


def projected_gas(futures: Closes, basis: Closes, transport: Decimal) -> Amount:
    """From next month's daily closes. A dated one counts only in the first 21 days of its month."""
    price = _mean("Henry Hub futures", futures) + _mean("basis swaps", basis)
    price += Amount(transport, "Intra-state transport", _UNIT)
    return price.named("Projected gas price", _UNIT, "Tariff 39.6.1.6.1")


def _mean(name: str, closes: Closes) -> Amount:
    if len({(day.year, day.month) for day, _ in closes if day}) > 1:
        raise InputError(f"The closes of {name} are from more than one month.")
    counted = [value for day, value in closes if day is None or day.day <= LAST_DAY_AVERAGED]
    if not counted:
        raise InputError(f"Give at least one close of {name} from the first 21 days of the month.")
    added = Amount(sum(counted, Decimal(0)), f"Sum of the closes of {name}", _UNIT)
    return (added / Amount(Decimal(len(counted)), f"Days of {name}")).named(
        f"Mean of {name}", _UNIT
    )
