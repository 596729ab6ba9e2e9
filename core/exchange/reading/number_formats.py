"""This module tells whether a cell's number format shows it as a percentage, or in another unit."""

import re
from typing import NamedTuple

from core.exchange.reading.units import PERCENT, parse_unit

# These are text in quotes, an escaped character, a space as wide as one, and a colour or locale.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_UNITS_SHOWN = (PERCENT, "kW", "kWh", "GW", "GWh")


class ShownUnit(NamedTuple):
    """A format shows a cell's number with this unit, after multiplying it by `scale`."""

    unit: str
    scale: float = 1


AS_PERCENTAGE = ShownUnit(PERCENT, 100)


def shown_unit(number_format: str) -> ShownUnit | None:
    """Return the unit that a format such as 0.0% or 0 "kW" shows, or None for any usual format."""
    for_positive_numbers = number_format.partition(";")[0]
    digits = _LITERAL.sub("", for_positive_numbers)
    if PERCENT in digits:
        return AS_PERCENTAGE
    literals = "".join(
        quoted + escaped for quoted, escaped in _LITERAL.findall(for_positive_numbers)
    )
    unit = parse_unit(literals)
    if unit not in _UNITS_SHOWN:
        return None
    thousands = len(digits.strip()) - len(digits.strip().rstrip(","))  # Each last comma divides.
    return ShownUnit(unit, 1000**-thousands)
