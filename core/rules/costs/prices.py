"""This module finds prices so far from the usual that a unit or a point is probably wrong."""

from decimal import Decimal
from typing import NamedTuple

from core.costs.amount import Origin
from core.costs.priced_day import PricedDay
from core.model.dated_bids import DatedBidSegment
from core.model.fields import fields_of
from core.model.place import Place, WindowTable
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.wording import quantity_text
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule


class _LikelyRange(NamedTuple):
    """This names a price in a sentence, and the parameters that hold its likely limits."""

    name: str
    lowest: str | None
    highest: str


_RANGES = {
    "gas": _LikelyRange("gas price", "lowest_gas_price", "highest_gas_price"),
    "projected_gas": _LikelyRange("projected gas price", "lowest_gas_price", "highest_gas_price"),
    "electricity": _LikelyRange("electricity price", "lowest_power_price", "highest_energy_cost"),
    "ghg": _LikelyRange("GHG allowance price", "lowest_ghg_price", "highest_ghg_price"),
    "projected_ghg": _LikelyRange("projected GHG price", "lowest_ghg_price", "highest_ghg_price"),
    "gmc": _LikelyRange("GMC", None, "highest_gmc"),
    "segment_fee": _LikelyRange("bid segment fee", None, "highest_segment_fee"),
}


@rule(
    "cost.unusual-price",
    WARNING,
    OUR_READING,
    "Each price that the plant's costs use, and a default energy bid that is entered for the day, "
    "is within the likely limits in Settings. Beyond them, a unit or a decimal point is more "
    "likely wrong.",
)
def unusual_price(day: PricedDay) -> Breaches:
    quotes = list(day.prices.quotes.items())
    if day.prices.real_time_ghg:
        quotes.append(("ghg", day.prices.real_time_ghg))
    for field, quote in quotes:
        name, lowest, highest = _RANGES[field]
        low = getattr(day.parameters, lowest) if lowest else Decimal(0)
        high = getattr(day.parameters, highest)
        if low <= quote.value <= high or not _is_used(day.resource, field):
            continue
        unit = fields_of(PriceRow)[field].unit
        side, limit = ("above", high) if quote.value > high else ("below", low)
        yield Breach(
            Origin(field, is_price=True, quote=quote).place_in(day.resource, day.day),
            f"The {name} of {quote.day} is {quantity_text(quote.value, unit)}, and one {side} "
            f"{quantity_text(limit, unit)} is unlikely. Check its decimal point and its unit.",
        )
    yield from _check_dated_bids(day)


def _is_used(resource: Resource, price: str) -> bool:
    """Return whether any of a resource's costs could read the named price."""
    if resource.is_storage or resource.limits_only:
        return False
    match price.removeprefix("projected_"):
        case "gas":
            return resource.burns_gas
        case "ghg":
            return bool(resource.ghg_obligation)
        case "electricity":
            return any(
                start.auxiliary_energy for stage in resource.stages for start in stage.starts
            )
    return True


def _check_dated_bids(day: PricedDay) -> Breaches:
    most = day.parameters.highest_energy_cost
    field = fields_of(DatedBidSegment)["price"]
    for curve in day.dated_curves:
        for row, segment in zip(curve.rows, curve.segments, strict=True):
            if segment.price is not None and segment.price > most:
                config = curve.key.config
                yield Breach(
                    Place(day.resource.id, config, WindowTable.ENERGY_BIDS, row, field, day.day),
                    f"A default energy bid of {quantity_text(segment.price, field.unit)} is "
                    f"unlikely. Few plants exceed {quantity_text(most, field.unit)}, so check the "
                    "number and its unit.",
                )
