"""This module formats numbers, dates and lists the same way for every message, cell and file."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# The precision is high so that even a huge number can be rounded without an error.
_ROUNDING_CONTEXT = Context(prec=200, rounding=ROUND_HALF_UP)


def rounded(value: Decimal, places: int = 2) -> Decimal:
    """Return the value rounded to so many decimal places, with a half going away from zero."""
    return value.quantize(Decimal(1).scaleb(-places), context=_ROUNDING_CONTEXT)


def number_text(value: Decimal | int) -> str:
    """Return every digit of a number, with no exponent, separator or trailing decimal zero."""
    text = str(value).upper()
    if "E" in text:
        text = f"{Decimal(value):f}"
    return _without_trailing_zeros(text)


def axis_number_text(value: float) -> str:
    """Return a chart axis label, with thousands separators and at most six decimal places."""
    return _without_trailing_zeros(f"{value:,.6f}")


def _without_trailing_zeros(text: str) -> str:
    """Return a number's text without the zeros that end its decimals, or a bare decimal point."""
    return text.rstrip("0").rstrip(".") if "." in text else text


def mw_text(value: Decimal | int) -> str:
    """Return text such as "12.5 MW"."""
    return f"{number_text(value)} MW"


def mwh_text(value: Decimal | int) -> str:
    """Return text such as "400 MWh"."""
    return f"{number_text(value)} MWh"


def cents_text(value: Decimal) -> str:
    """Return money to the cent with no dollar sign, such as "1,234.50"."""
    return f"{rounded(value):,f}"


def dollars(value: Decimal) -> str:
    """Return money to the cent with a dollar sign, such as "$1,234.50" or "-$3.00"."""
    return f"-${cents_text(-value)}" if value < 0 else f"${cents_text(value)}"


def duration_text(total_minutes: int) -> str:
    """Return a length of time as "5 min", "2 h 5 min" or, from two days on, "3 days"."""
    hours, minutes = divmod(total_minutes, 60)
    if hours >= 48:
        return f"{hours // 24:,} days"
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def weekday_and_date(day: date) -> str:
    """Return text such as "Wed 2026-07-15"."""
    return f"{WEEKDAYS[day.weekday()]} {day.isoformat()}"


def month_text(day: date) -> str:
    """Return the day's month and year, such as "Jul 2026"."""
    return f"{MONTHS[day.month - 1]} {day.year}"


def pluralize(count: int, noun: str, plural: str = "") -> str:
    """Return text such as "1 card" or "3 cards". Give `plural` if adding an s is wrong."""
    if count != 1:
        noun = plural or f"{noun}s"
    return f"{count:,} {noun}"


def list_text(items: Iterable[str], conjunction: str = "and") -> str:
    """Return the items as in a sentence, such as "A, B and C", or "" if there are none."""
    texts = list(items)
    if not texts:
        return ""
    if len(texts) == 1:
        return texts[0]
    return f"{', '.join(texts[:-1])} {conjunction} {texts[-1]}"


def quantity_text(value: Decimal, unit: str) -> str:
    """Return a number with its unit and nothing rounded away, such as "$0.005" or "40 MMBtu"."""
    sign = "-" if value < 0 else ""
    digits = f"{abs(Decimal(value)).normalize():,f}"
    return f"{sign}${digits}{unit[1:]}" if unit.startswith("$") else f"{sign}{digits} {unit}"


def first_few(items: Sequence[str], max_shown: int, conjunction: str = "and") -> str:
    """Return the first items and a count of the rest, such as "A, B and 3 more"."""
    shown = list(items[:max_shown])
    if len(items) > max_shown:
        shown.append(f"{len(items) - max_shown:,} more")
    return list_text(shown, conjunction)


def uncapitalize(label: str) -> str:
    """Return a label without its opening capital, unless that is part of a name such as PMin."""
    first_word = label.partition(" ")[0]
    is_ordinary_word = first_word[1:].islower()
    return label[:1].lower() + label[1:] if is_ordinary_word else label
