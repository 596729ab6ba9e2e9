"""This module shows prices with their cents, so that the digits of a column line up."""

from dataclasses import replace
from decimal import Decimal

from core.model.wording import cents_text, number_text, rounded
from desktopapp.session.grid.sheet import Cell


def price_text(price: Decimal) -> str:
    """Return a price to the cent, or in full if that would round it."""
    # A typed -0 is shown as 0.
    return cents_text(price or Decimal(0)) if price == rounded(price) else number_text(price)


def with_cents(cell: Cell) -> Cell:
    """Return a cell that shows its cents if it holds dollars. It is edited and copied as before."""
    if cell.text and cell.field and cell.field.unit.startswith("$"):
        return replace(cell, display_text=price_text(Decimal(cell.text)))
    return cell
