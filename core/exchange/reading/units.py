"""Notices a heading whose unit is not its field's, such as hours where minutes are meant."""

import re

from core.model.fields import Field

_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_OTHER_SCALES = {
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
    return _IN_BRACKETS.sub("", heading)


def wrong_unit(heading: str, field: Field) -> str | None:
    found, others = _IN_BRACKETS.search(heading), _OTHER_SCALES.get(field.unit)
    is_wrong = found and others and re.fullmatch(others, found[1].replace(" ", "").lower())
    return found[1] if found and is_wrong else None
