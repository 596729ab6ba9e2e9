"""This module parses numbers as people and spreadsheets write them."""

import math
import re
from decimal import Decimal

from core.exchange.reading.conventions import (
    AMBIGUOUS_NUMBER,
    Conventions,
    evident_decimal_mark,
    other_mark,
)
from core.exchange.reading.sheet import Quantity

_TOO_LARGE = Decimal("1e12")
_MAX_DECIMAL_PLACES = 30
_NUMBER = re.compile(
    r"(?:\$(?=\())?(?P<open>\()?(?P<sign>[-+]?)\$?(?P<late_sign>-?)(?P<digits>[0-9.,]*[0-9]\.?)"
    r"(?P<exponent>e[-+]?[0-9]{1,9})?\$?(?(open)\)\$?|(?P<last_sign>-?))",
    re.IGNORECASE,
)
_ACCOUNTING_ZERO = re.compile(r"\$[-–]\?*|[-–]\$")
_DASH_AS_MINUS = re.compile(r"–(?=\$?[\d.])")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'](?=\d{3}(?!\d))")
_SPACE_NOT_BETWEEN_DIGITS = re.compile(r"(?<!\d)\s+|\s+(?!\d)")


def parse_number(raw: object, conventions: Conventions, unit: str = "") -> Decimal:
    """Return a cell's number, or raise ValueError. Text may end with `unit`, as in '12.5 MW'."""
    if isinstance(raw, Quantity) and raw.unit == unit:
        raw = raw.value
    if isinstance(raw, int | float) and math.isfinite(raw):
        value = Decimal(f"{raw:.15g}")  # These are the digits that Excel shows, without noise.
    elif isinstance(raw, str):
        value = _parse_number_text(raw, conventions, unit)
    else:
        raise _not_a_number(raw, unit)
    decimal_places = -int(value.as_tuple().exponent)
    if value.copy_abs() >= _TOO_LARGE or decimal_places > _MAX_DECIMAL_PLACES:
        raise ValueError(f"'{raw}' is out of any usable range")
    return value or Decimal(0)  # This turns -0 and 0.00 into 0.


def parse_whole(raw: object, conventions: Conventions) -> int:
    """Return a cell's whole number, or raise ValueError."""
    value = parse_number(raw, conventions)
    if value != int(value):
        raise ValueError(f"'{raw}' is not a whole number")
    return int(value)


def _parse_number_text(raw: str, conventions: Conventions, unit: str) -> Decimal:
    """Return the number in text such as '$1,234.50', '1.234,5', '(12)' or '1 200 MW'."""
    text = raw.strip().lower().removesuffix(unit.lower()).replace("−", "-")
    text = _DASH_AS_MINUS.sub("-", text)
    text = _SPACED_THOUSANDS.sub("", text)
    text = _SPACE_NOT_BETWEEN_DIGITS.sub("", text)
    if _ACCOUNTING_ZERO.fullmatch(text):
        return Decimal(0)
    match = _NUMBER.fullmatch(text)
    if not match or (match["last_sign"] and (match["sign"] or match["late_sign"])):
        raise _not_a_number(raw, unit)

    decimal_mark = _decimal_mark(raw, match["digits"], conventions)
    thousands_mark = other_mark(decimal_mark)
    whole, _, fraction = match["digits"].partition(decimal_mark)
    is_whole_valid = re.fullmatch(rf"\d*|\d{{1,3}}([{thousands_mark}]\d{{3}})+", whole)
    is_fraction_valid = not fraction or fraction.isdigit()
    if not is_whole_valid or not is_fraction_valid:
        raise ValueError(f"'{raw}' is not a number")

    # These are (5), $-5, 5- and -5.
    is_negative = match["open"] or match["late_sign"] or match["last_sign"] or match["sign"] == "-"
    sign = "-" if is_negative else ""
    exponent = match["exponent"] or ""
    return Decimal(f"{sign}0{whole.replace(thousands_mark, '')}.{fraction}{exponent}")


def _not_a_number(raw: object, unit: str) -> ValueError:
    """Return the error for a cell that is no number in this unit. It names a percentage as one."""
    wanted = f"a number of {unit}" if unit else "a plain number"
    if re.fullmatch(r"[-+\d.,\s]+%\s*", str(raw)):
        return ValueError(f"'{raw}' is a percentage, and not {wanted}")
    return ValueError(f"'{raw}' is not {wanted if isinstance(raw, Quantity) else 'a number'}")


def _decimal_mark(raw: str, digits: str, conventions: Conventions) -> str:
    """Return the decimal mark for these digits, or raise ValueError if it cannot be known."""
    if not AMBIGUOUS_NUMBER.fullmatch(digits):
        return evident_decimal_mark(digits) or "."
    mark = digits[-4]
    is_decimal = conventions.is_decimal_mark(mark)
    if is_decimal is None:
        readings = f"{digits.replace(mark, '')} or {digits.replace(mark, '.')}"
        raise ValueError(f"'{raw}' could be {readings}; write it as one of those")
    return mark if is_decimal else other_mark(mark)
