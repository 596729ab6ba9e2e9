"""This module recognises units of measure, and converts between those of one quantity."""

import re
from decimal import Decimal
from fractions import Fraction

PERCENT = "%"
_PLACES_KEPT = 9  # of a conversion that does not come out exactly
_TONNES_PER_POUND = Fraction("0.00045359237")
_GJ_PER_MMBTU = Fraction("1.05505585262")
# Each entry has the units of one quantity, with their sizes. Stagecard's own unit is the first.
_SIZES: list[dict[str, Fraction | int]] = [
    {"MW": 1, "kW": Fraction(1, 1000), "GW": 1000, "W": Fraction(1, 10**6)},
    {"MWh": 1, "kWh": Fraction(1, 1000), "GWh": 1000, "Wh": Fraction(1, 10**6)},
    {"min": 1, "s": Fraction(1, 60), "h": 60, "d": 1440},
    {"MW/min": 1, "MW/h": Fraction(1, 60), "MW/s": 60, "kW/min": Fraction(1, 1000)},
    {"Btu/kWh": 1, "MMBtu/MWh": 1000, "kJ/kWh": 1 / _GJ_PER_MMBTU, "GJ/MWh": 1000 / _GJ_PER_MMBTU},
    {"MMBtu": 1, "therm": Fraction(1, 10), "Btu": Fraction(1, 10**6), "GJ": 1 / _GJ_PER_MMBTU},
    {
        "MMBtu/h": 1,
        "therm/h": Fraction(1, 10),
        "Btu/h": Fraction(1, 10**6),
        "GJ/h": 1 / _GJ_PER_MMBTU,
    },
    {"$": 1, "k$": 1000, "¢": Fraction(1, 100)},
    {"$/h": 1, "$/min": 60, "k$/h": 1000},
    {"$/MWh": 1, "$/kWh": 1000, "¢/kWh": 10},
    {"$/MMBtu": 1, "$/therm": 10, "¢/therm": Fraction(1, 10), "$/GJ": _GJ_PER_MMBTU},
    {"$/t": 1, "$/kg": 1000, "$/lb": 1 / _TONNES_PER_POUND},
    {"t/MMBtu": 1, "kg/MMBtu": Fraction(1, 1000), "lb/MMBtu": _TONNES_PER_POUND},
]
# These are the spellings of each unit that may stand alone, or on either side of a slash.
_SPELLINGS = {
    "MW": "mw|mwe|megawatts?",
    "kW": "kw|kwe|kilowatts?",
    "GW": "gw|gigawatts?",
    "W": "w|watts?",
    "MWh": "mw-?h(rs?)?|megawatt-?hours?",
    "kWh": "kw-?h(rs?)?|kilowatt-?hours?",
    "GWh": "gwh",
    "Wh": "wh",
    "MVA": "mva",
    "MVAr": "mvar",
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "d": "d|days?",
    "Btu": "btus?",
    "MMBtu": "mmbtus?|dth|de[ck]atherms?",
    "therm": "therms?",
    "Mcf": "mcf",
    "kJ": "kj",
    "GJ": "gj",
    "$": r"\$|usd|us\$|dollars?",
    "k$": r"k\$|\$k|\$'?000s?|kusd",
    "¢": "¢|cents?",
    "t": "(t|mt|tons?|tonnes?|metrictons?)(co2e?)?",
    "kg": "kg(co2e?)?",
    "lb": "lbs?(co2e?)?",
    "°F": "(°|º|deg|degrees?)?f|fahrenheit",
    "°C": "(°|º|deg|degrees?)?c|celsius|centigrade",
    PERCENT: "%|pct|percent(age)?",
}
_PER = re.compile(r"/|\bper\b")
_EVENTS = ("start", "startup", "start-up", "transition", "segment")  # A cost for each is in $.


def parse_unit(text: str) -> str | None:
    """Return the usual spelling of the unit that a text names, such as '$/MWh', or else None."""
    parts = ["".join(part.split()).rstrip(".") for part in _PER.split(text.lower())]
    if len(parts) == 2 and parts[1] in _EVENTS:
        parts.pop()
    if len(parts) == 2 and parts[0] == "c":
        parts[0] = "¢"
    units = [_simple_unit(part) for part in parts]
    return "/".join(units) if all(units) else None


def _simple_unit(text: str) -> str:
    return next((unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, text)), "")


def can_convert(unit: str, target: str) -> bool:
    """Return whether two units, as `parse_unit` spells them, measure the same quantity."""
    return {unit, target} == {"°C", "°F"} or _factor(unit, target) is not None


def is_same_size(unit: str, target: str) -> bool:
    """Return whether a number in one unit is the same number in the other."""
    return _factor(unit, target) == 1


def usual_unit(unit: str) -> str:
    """Return Stagecard's own unit for the quantity that a unit measures, such as MWh for kWh."""
    return next((next(iter(sizes)) for sizes in _SIZES if unit in sizes), unit)


def convert(value: Decimal, unit: str, target: str) -> Decimal:
    """Return a value in the target unit, or raise ValueError if that measures something else."""
    if (unit, target) == ("°C", "°F"):
        return value * 9 / 5 + 32
    if (unit, target) == ("°F", "°C"):
        return _rounded((value - 32) * 5 / 9)
    factor = _factor(unit, target)
    if factor is None:
        raise ValueError(f"{unit} cannot be converted to {target}")
    return _rounded(value * factor.numerator / factor.denominator)


def _factor(unit: str, target: str) -> Fraction | None:
    """Return what to multiply by, or None. A bare $ stands for any price that is in dollars."""
    if unit == target or (unit == "$" and target.startswith("$/")):
        return Fraction(1)
    for sizes in _SIZES:
        if unit in sizes and target in sizes:
            return Fraction(sizes[unit]) / sizes[target]
    return None


def _rounded(value: Decimal) -> Decimal:
    """Return a value without an endless fraction, and without zeros at the end of its fraction."""
    return Decimal(f"{value:.{_PLACES_KEPT}f}".rstrip("0").rstrip("."))
