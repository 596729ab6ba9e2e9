"""The price list, and the prices from it that apply on the trade date."""

from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.prices import PRICE_NAMES, DayPrices, PriceRow
from core.model.resource import Resource
from core.model.wording import plain
from desktopapp.prices.sheet import PriceSheet
from desktopapp.widgets.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.widgets.grid.view import Grid
from desktopapp.widgets.layouts import column, panel, split
from desktopapp.widgets.page import Page
from desktopapp.widgets.text import hint, title


class PricesPage(Page):
    manual = "costs.md"

    def build(self) -> None:
        desk = self.desk
        self._list, self._in_force = Grid(desk, "Price list"), Grid(desk, "Prices in force")
        self._heading = title()
        advice = hint(
            "Type or paste in the + row, or import a file. A price holds until a later row "
            "replaces it, and a region's own price comes before a general one."
        )
        parts = split(
            "prices",
            (panel(column((self._list, 1), advice)), 720),
            (panel(column(self._heading, self._in_force)), 380),
        )
        self.setLayout(column(parts, margin=6))

    def refresh(self, draft: Resource) -> None:
        self._list.present(PriceSheet(self.desk, self.desk.workspace.store.prices()))
        assert self.desk.priced is not None
        region = f" in {draft.fuel_region}" if draft.fuel_region else ""
        self._heading.setText(f"In force on {self.desk.focus.day}{region}")
        self._in_force.present(_in_force(self.desk.priced.prices))

    def holds(self, place: Place) -> bool:
        return place.table == Area.PRICES


def _in_force(prices: DayPrices) -> FixedSheet:
    cells = [
        [Cell(plain(quote.value), is_number=True), Cell(str(quote.day))]
        if (quote := prices.quotes.get(name))
        else [Cell("none", tone=Tone.MUTED, is_number=True), Cell()]
        for name in PRICE_NAMES
    ]
    names = (fields_of(PriceRow)[name].heading for name in PRICE_NAMES)
    return FixedSheet(("Price", "Dated"), cells, names)
