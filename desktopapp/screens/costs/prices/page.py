"""This module shows the price list, beside the prices in force and a plot of their history."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent

from core.costs.priced_day import PricedDay
from core.model.fields import fields_of
from core.model.ordering import natural_order
from core.model.place import Place, WindowTable
from core.model.prices import PRICE_NAMES, PriceRow
from core.model.resource import REGISTERED, Resource
from core.model.wording import first_few, number_text, pluralize
from desktopapp.screens.costs.prices.download import show_download_dialog
from desktopapp.screens.costs.prices.projection import show_projection_dialog
from desktopapp.screens.costs.prices.sheet import PriceSheet
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.price_cells import price_text
from desktopapp.widgets.actions import button
from desktopapp.widgets.chart import Chart, ChartLine, Point, Ticks, step_points
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.sections import stacked_sections
from desktopapp.widgets.text import hint, label, title
from desktopapp.widgets.theme import colours

_FIELDS = fields_of(PriceRow)
# A projected price is not offered by itself, because it is plotted with the actual one.
_PLOTTABLE_PRICES = [name for name in PRICE_NAMES if not name.startswith("projected")]
_MAX_REGIONS_PLOTTED = 8
_DATE_TICK_COUNT = 2  # More would overlap in a narrow plot.
_ADVICE = (
    "Type or paste prices in the + row, import a file, or click Download. A price holds until a "
    "later row replaces it, and a region's own price comes before a general one."
)
_MIN_HEIGHT = 240  # pixels, of the list and of the plot
_ROWS_IN_VIEW = 15  # A small window shows about this many prices.


class PricesPage(Page):
    """The Prices page edits the price list, and shows which prices apply on the trade day."""

    manual_page = "costs.md"

    def build(self) -> None:
        session = self.session
        self._price_list = Grid(session, "Price list")
        self._has_been_shown = False
        self._in_force = FittedGrid(session, "Prices in force")
        self._region_filter = DropDown("Fuel region")
        self._region_filter.activated.connect(self.finish_editing_and_refresh)
        plot_options = [(name, _FIELDS[name].label) for name in _PLOTTABLE_PRICES]
        self._plotted_price = DropDown("Plot", plot_options)
        self._plotted_price.activated.connect(self.finish_editing_and_refresh)
        self._in_force_title = title()
        self._plot = Plot("History")
        self._lmp_summary = hint()
        advice = hint(_ADVICE)
        project = button(
            "Work out projected gas…",
            session.handler_for(lambda: show_projection_dialog(session, self)),
        )
        download = button(
            "Download…", session.handler_for(lambda: show_download_dialog(session, self))
        )
        toolbar = row(label("Fuel region"), self._region_filter, STRETCH, download, project)
        left = column(toolbar, (self._price_list, 1), advice)
        right = column(
            self._in_force_title,
            self._in_force,
            row(label("Plot"), self._plotted_price, STRETCH),
            (self._plot, 1),
            self._lmp_summary,
        )
        self._price_list.setMinimumHeight(_MIN_HEIGHT)
        self._plot.setMinimumHeight(_MIN_HEIGHT)
        columns = Columns((panel(left), 750), (panel(right), 330))
        self.setLayout(column(stacked_sections((columns, 1)), margin=6))

    def showEvent(self, event: QShowEvent) -> None:
        """Keep the list at its end, as the findings pane may return and take a row's room."""
        super().showEvent(event)
        bar = self._price_list.verticalScrollBar()
        if 0 < bar.maximum() == bar.value():
            QTimer.singleShot(0, self._price_list, self._price_list.scrollToBottom)

    def refresh(self, draft: Resource) -> None:
        prices = self.session.workspace.prices
        plant_region = self.priced_day.resource.fuel_region
        price_rows = prices.rows()
        regions = sorted(
            {price_row.region for price_row in price_rows if price_row.region}, key=natural_order
        )
        self._region_filter.set_options([(None, "All"), *((region, region) for region in regions)])
        chosen_region = self._region_filter.value
        if chosen_region is not None:
            # A row with no region applies to every region, so it is always listed.
            price_rows = [
                price_row for price_row in price_rows if price_row.region in ("", chosen_region)
            ]
        self._price_list.present(PriceSheet(self.session, price_rows, chosen_region or ""))
        if not self._has_been_shown and len(price_rows) > _ROWS_IN_VIEW:
            # The latest prices, and the row for a new one, are at the end.
            self._price_list.select_rows([len(price_rows)], range(1))
            QTimer.singleShot(0, self._price_list, self._price_list.scrollToBottom)
        self._has_been_shown = True

        in_region = f" in {plant_region}" if plant_region else ""
        self._in_force_title.setText(f"In force on {self.priced_day.day}{in_region}")
        self._in_force.present(_prices_in_force_sheet(self.priced_day))
        self._plot.draw(
            _history_chart(price_rows, self._plotted_price.value, self.priced_day.day, plant_region)
        )
        nodes = [
            f"{node} ({pluralize(len(days), 'day')})" for node, days in prices.lmp_days().items()
        ]
        summary = f"The database has LMPs for {first_few(nodes, 2)}." if nodes else ""
        self._lmp_summary.setText(summary)

    def shows_place(self, place: Place) -> bool:
        return place.table == WindowTable.PRICES


def _prices_in_force_sheet(day: PricedDay) -> FixedSheet:
    """Return a sheet with each price that applies on a day, and the date that it comes from."""
    names = [
        name
        for name in PRICE_NAMES
        if name in day.prices.quotes or _may_need_price(day.resource, name)
    ]
    cells = [_price_and_date_cells(day, name) for name in names]
    row_names = [_FIELDS[name].heading for name in names]
    if quote := day.prices.real_time_ghg:
        index = names.index("ghg")
        unit = _FIELDS["ghg"].unit
        row_names[index : index + 1] = [f"GHG, day-ahead ({unit})", f"GHG, real-time ({unit})"]
        cells.insert(index + 1, [_price_cell(quote.value), Cell(str(quote.day))])
    return FixedSheet(("Price", "Dated"), cells, row_names)


def _may_need_price(resource: Resource, price_name: str) -> bool:
    """Return whether a price is worth a row even when it is missing."""
    if price_name.endswith("gas") and not resource.burns_gas:
        return False
    if price_name.startswith("projected"):
        return REGISTERED in (resource.min_load_basis, resource.start_basis)
    return True


def _price_and_date_cells(day: PricedDay, price_name: str) -> list[Cell]:
    """Return the cells for one price on a day. The date has a warning if the price is stale."""
    quote = day.prices.quotes.get(price_name)
    if quote is None:
        return [Cell("none", tone=Tone.MUTED, is_number=True), Cell()]
    price_cell = _price_cell(quote.value)
    if day.prices.age_in_days(price_name) > day.parameters.stale_price_days:
        return [price_cell, Cell(f"{quote.day}, stale", badge_level=NoteLevel.WARNING)]
    return [price_cell, Cell(str(quote.day))]


def _price_cell(price: Decimal) -> Cell:
    return Cell(number_text(price), display_text=price_text(price), is_number=True)


def _history_chart(
    price_rows: Sequence[PriceRow], price_name: str, trade_day: date, plant_region: str
) -> Chart:
    """Return a chart of one price over time, with an actual and a projected line for each region.

    The plant's own region comes first. A date is plotted as its ordinal number.
    """
    chart = Chart("Date", _FIELDS[price_name].unit, "No such price is entered yet.")
    regions = sorted(
        {price_row.region for price_row in price_rows},
        key=lambda region: (region != plant_region, region),
    )
    last_day = max([trade_day, *(price_row.day for price_row in price_rows)])
    for index, region in enumerate(regions[:_MAX_REGIONS_PLOTTED]):
        region_rows = [price_row for price_row in price_rows if price_row.region == region]
        line_name = region or "Every region"
        colour = colours().series_colour(index)
        actual = _price_points(region_rows, price_name, last_day)
        projected = _price_points(region_rows, f"projected_{price_name}", last_day)
        chart.lines.append(ChartLine(line_name, actual, colour))
        chart.lines.append(ChartLine(f"{line_name}, projected", projected, colour, dashed=True))
    if x_extent := chart.extent(0):
        chart.x_range = x_extent
        chart.x_ticks = _date_ticks(*x_extent)
    return chart


def _price_points(price_rows: Sequence[PriceRow], field_name: str, last_day: date) -> list[Point]:
    """Return a stepped line that holds each price until the next, and the last through `last_day`.

    The line is empty if there is no such field, as for most projected prices.
    """
    price_changes = []
    for price_row in price_rows:
        price = getattr(price_row, field_name, None)
        if price is not None:
            price_changes.append((price_row.day.toordinal(), price))
    price_changes.append((last_day.toordinal() + 1, None))
    return step_points((start, end, price) for (start, price), (end, _) in pairwise(price_changes))


def _date_ticks(first_ordinal: float, last_ordinal: float) -> Ticks:
    """Return a few evenly spread ticks, each labelled with a date and set in its middle."""
    shares = [(index + 0.5) / _DATE_TICK_COUNT for index in range(_DATE_TICK_COUNT)]
    ordinals = {int(first_ordinal + (last_ordinal - first_ordinal) * share) for share in shares}
    return [(ordinal + 0.5, str(date.fromordinal(ordinal))) for ordinal in sorted(ordinals)]
