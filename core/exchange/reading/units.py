"""This module notices a heading whose unit is not its field's, such as hours for minutes."""

import re

from core.model.fields import Field

_BRACKETED_ENDING = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
# For each of our units, this is a pattern for the others that measure the same thing.
_WRONG_UNITS = {
    "min": r"h|hrs?|hours?|d|days?|s|secs?|seconds?",
    "MW": r"kw|gw",
    "MWh": r"kwh|gwh",
    "MW/min": r"mw/(h|hr|hour|s|sec)|kw/.*",
    "Btu/kWh": r"mmbtu/mwh|[kg]j/[km]wh",
    "MMBtu": r"therms?|gj|btu",
    "$/MMBtu": r"\$/(therm|gj)",
    "$/MWh": r"(\$|c|¢|cents)/kwh",
    "t/MMBtu": r"(lbs?|kg)/.*|t/mwh",
}


def without_unit(heading: str) -> str:
    """Return a heading without a bracketed ending such as '(MW)' or '[h]'."""
    return _BRACKETED_ENDING.sub("", heading)


def wrong_unit(heading: str, field: Field) -> str | None:
    """Return the unit that ends a heading if it is known to be wrong for the field, or None."""
    match = _BRACKETED_ENDING.search(heading)
    wrong_units = _WRONG_UNITS.get(field.unit)
    if not match or not wrong_units:
        return None
    unit = match[1]
    return unit if re.fullmatch(wrong_units, unit.replace(" ", "").lower()) else None
