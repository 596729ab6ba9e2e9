"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from core.exchange.reading.conventions import EITHER_WAY, Conventions, evident_decimal_mark

_LARGEST = Decimal("1e12")
_MOST_PLACES = 30
_AS_SHOWN = "%.15g"  # the digits that Excel shows, without binary noise
_NUMBER = re.compile(
    r"(?P<open>\()?(?P<sign>[-+]?)\$?(?P<late_sign>-?)(?P<digits>[0-9.,]*[0-9]\.?)"
    r"(?P<exponent>e[-+]?[0-9]{1,9})?\$?(?(open)\))",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]{1,2})?")
_ACCOUNTING_ZERO = re.compile(r"\$[-–]\?*|[-–]\$")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'](?=\d{3}(?!\d))")


def parse_number(raw: object, conventions: Conventions, unit: str = "") -> Decimal:
    if isinstance(raw, int | float) and math.isfinite(raw):
        value = Decimal(_AS_SHOWN % raw)
    elif isinstance(raw, str):
        value = _from_text(raw, conventions, unit)
    else:
        raise ValueError(f"'{raw}' is not a number")
    if value.copy_abs() >= _LARGEST or int(value.as_tuple().exponent) < -_MOST_PLACES:
        raise ValueError(f"'{raw}' is out of any usable range")
    return value or Decimal(0)


def ordinary_numbers(cells: Iterable[object]) -> Iterator[tuple[float, Decimal]]:
    """Those that are plainly in range, each as `parse_number` reads it, and far sooner."""
    floats = [each for each in cells if type(each) is float and 1e-9 < each < 1e9]
    return zip(floats, map(Decimal, map(_AS_SHOWN.__mod__, floats)), strict=True)


def parse_whole(raw: object, conventions: Conventions) -> int:
    value = parse_number(raw, conventions)
    if value != int(value):
        raise ValueError(f"'{raw}' is not a whole number")
    return int(value)


def _from_text(raw: str, conventions: Conventions, unit: str) -> Decimal:
    if _PLAIN.fullmatch(raw):
        return Decimal(raw)  # the same as below, and many times faster
    text = raw.strip().lower().removesuffix(unit.lower()).replace("−", "-")
    text = re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", _SPACED_THOUSANDS.sub("", text))
    if _ACCOUNTING_ZERO.fullmatch(text):
        return Decimal(0)
    found = _NUMBER.fullmatch(text)
    if not found:
        raise ValueError(f"'{raw}' is not a number")
    digits = found["digits"]
    point = evident_decimal_mark(digits) or "."
    if EITHER_WAY.fullmatch(digits):
        mark = digits[-4]
        is_decimal = conventions.is_decimal_mark(mark)
        if is_decimal is None:
            readings = f"{digits.replace(mark, '')} or {digits.replace(mark, '.')}"
            raise ValueError(f"'{raw}' could be {readings}; write it as one of those")
        point = mark if is_decimal else _other(mark)

    whole, _, fraction = digits.partition(point)
    comma = re.escape(_other(point))
    if not re.fullmatch(rf"\d*|\d{{1,3}}({comma}\d{{3}})+", whole) or not f"0{fraction}".isdigit():
        raise ValueError(f"'{raw}' is not a number")
    sign = "-" if found["open"] or found["late_sign"] or found["sign"] == "-" else ""
    return Decimal(f"{sign}0{whole.replace(_other(point), '')}.{fraction}{found['exponent'] or ''}")


def _other(mark: str) -> str:
    return "," if mark == "." else "."
