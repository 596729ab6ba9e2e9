"""This module lets numbers be shown, typed and copied as Excel on this computer writes them."""

from PySide6.QtCore import QLocale

_SWAP_POINT_AND_COMMA = str.maketrans(".,", ",.")


def decimal_mark() -> str:
    """Return this computer's decimal mark, which is a comma or else a point."""
    return "," if QLocale().decimalPoint() == "," else "."


def localised(number: str) -> str:
    """Return a number such as "1,234.5" as this computer writes it, which may be "1.234,5"."""
    return number.translate(_SWAP_POINT_AND_COMMA) if decimal_mark() == "," else number
