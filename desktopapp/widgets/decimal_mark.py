"""Numbers in cells and boxes are shown, typed and copied as Excel on this computer has them."""

from PySide6.QtCore import QLocale

_SWAPPED = str.maketrans(".,", ",.")


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def localised(number: str) -> str:
    return number.translate(_SWAPPED) if decimal_mark() == "," else number
