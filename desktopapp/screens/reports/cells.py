"""This module makes the cells of the reports' tables."""

from collections.abc import Callable
from decimal import Decimal

from core.model.wording import number_text, rounded
from desktopapp.session.grid.sheet import Cell, Tone

Opener = Callable[[], object]
_MAX_NAME_LENGTH = 18


def number_cell(
    value: Decimal | int | None, places: int = 0, on_open: Opener | None = None
) -> Cell:
    """Return a number, shown to so many places and copied to two. With `on_open` it is a link."""
    if value is None:
        return Cell()
    return Cell(
        number_text(rounded(Decimal(value))),
        display_text=grouped_text(value, places),
        tone=Tone.LINK if on_open else Tone.PLAIN,
        is_number=True,
        on_open=on_open,
    )


def difference_cell(value: Decimal | int, places: int = 0, on_open: Opener | None = None) -> Cell:
    """Return a difference with its sign. One of zero is muted."""
    plain_tone = Tone.STRONG if value else Tone.MUTED
    return Cell(
        number_text(rounded(Decimal(value))),
        display_text=("+" if value > 0 else "") + grouped_text(value, places),
        tone=Tone.LINK if on_open else plain_tone,
        is_number=True,
        on_open=on_open,
    )


def link_cell(text: str, on_open: Opener, tip: str = "", *, is_number: bool = False) -> Cell:
    """Return text that opens something when it is clicked."""
    return Cell(
        text, tone=Tone.LINK, is_number=is_number, get_tooltip=lambda: tip or text, on_open=on_open
    )


def plant_cell(name: str) -> Cell:
    """Return a plant's name, shortened in its middle since its end often tells units apart."""
    return Cell(name, display_text=short_name(name), get_tooltip=lambda: name)


def short_name(name: str) -> str:
    return name if len(name) <= _MAX_NAME_LENGTH else f"{name[: _MAX_NAME_LENGTH - 7]}…{name[-6:]}"


def grouped_text(value: Decimal | int, places: int = 0) -> str:
    """Return a number with thousands separators. One that would round to 0 keeps two places."""
    shown = rounded(Decimal(value), places)
    return f"{rounded(Decimal(value)) if value and not shown else shown:,f}"
