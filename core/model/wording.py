"""How numbers, dates and lists read, the same in every message, cell and file."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ANY_SIZE = Context(prec=200, rounding=ROUND_HALF_UP)


def rounded(value: Decimal, places: int = 2) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), context=_ANY_SIZE)


def plain(value: Decimal | int) -> str:
    """Every digit, with no exponent, separator or trailing zero."""
    if "E" in (text := str(value).upper()):
        text = f"{Decimal(value):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def grouped(value: float) -> str:
    """For an axis: thousands separators, and no binary noise."""
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def mw(value: Decimal | int) -> str:
    return f"{plain(value)} MW"


def cents(value: Decimal) -> str:
    return f"{rounded(value):,f}"


def dollars(value: Decimal) -> str:
    return f"-${cents(-value)}" if value < 0 else f"${cents(value)}"


def weekday_and_date(day: date) -> str:
    return f"{WEEKDAYS[day.weekday()]} {day.isoformat()}"


def month_name(day: date) -> str:
    return f"{MONTHS[day.month - 1]} {day.year}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    *rest, last = list(items) or [""]
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def first_few(items: Sequence[str], most: int, conjunction: str = "and") -> str:
    """Such as 'A, B and 3 more'."""
    more = [f"{len(items) - most:,} more"] if len(items) > most else []
    return listed([*items[:most], *more], conjunction)


def mid_sentence(label: str) -> str:
    """A label without its opening capital, unless that belongs to a name such as PMin or RA."""
    first_word = label.partition(" ")[0]
    return label[:1].lower() + label[1:] if first_word[1:].islower() else label
