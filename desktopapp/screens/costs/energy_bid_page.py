"""This module shows the steps from a stage's average heat rates to its default energy bid."""

from collections.abc import Sequence
from dataclasses import replace

from core.costs.amount import Amount
from core.costs.energy_bid import BidStep, default_energy_bid
from core.model.place import place_in_table
from core.model.resource import Resource
from core.model.wording import number_text, rounded
from desktopapp.charts.energy_bid import bid_chart, rates_chart
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.price_strip import PriceStrip
from desktopapp.widgets.text import hint

_RATE_LABELS = ("Average at start", "Average at end", "Incremental", "Capped", "Non-falling")


class DefaultEnergyBidPage(Page):
    """This page lists one stage's default energy bid step by step, above plots of it."""

    manual_page = "costs.md"

    def build(self) -> None:
        self._stage_bar = StageBar(self.session)
        self._grid = Grid(self.session, "Steps of the bid")
        self._rates_plot = Plot("Rates")
        self._bid_plot = Plot("Price")
        self._prices = PriceStrip()
        self._advice = hint()
        advice_row = row((self._advice, 1), button("Enter a curve", self._go_to_entered_curve))
        plots = row((self._rates_plot, 1), (self._bid_plot, 1))
        self.setLayout(
            column(self._prices, self._stage_bar, (self._grid, 2), advice_row, (plots, 3), margin=6)
        )

    def refresh(self, draft: Resource) -> None:
        resource = self.priced_day.resource
        self._stage = self._stage_bar.present(resource, resource.stages or (resource,), ())
        inputs = self.priced_day.cost_inputs(self._stage)
        bid = default_energy_bid(inputs)
        self._grid.present(_steps_sheet(bid))
        self._prices.present_prices(self.priced_day, (step.price for step in bid))
        self._rates_plot.draw(rates_chart(inputs))
        self._bid_plot.draw(bid_chart(inputs))
        self._advice.setText(self._method_text())

    def _method_text(self) -> str:
        """Return which method gives the stage's bid: an entered curve, or its variable cost."""
        if self._stage.deb:
            return "An entered curve is in use, in place of the variable cost option."
        percent = number_text(self.priced_day.parameters.deb_cap_below_percent)
        return (
            f"The variable cost option (Tariff 39.7.1.1). Up to {percent}% of PMax an "
            "incremental rate is capped at the higher of its two averages; then none may fall."
        )

    def _go_to_entered_curve(self) -> None:
        """Go to the first cell of the stage's entered bid, on the Registration screen."""
        self.session.place_requested.emit(
            place_in_table(self.priced_day.resource, self._stage, "deb", 0, "from_mw")
        )


def _steps_sheet(bid: Sequence[BidStep]) -> FixedSheet:
    """Return a sheet with a row for each step: any rates that lead to its price, and the price."""
    first_rates = bid[0].rates if bid else ()
    rate_headings = [
        f"{label}\n({rate.unit})" for label, rate in zip(_RATE_LABELS, first_rates, strict=False)
    ]
    rows = []
    for step in bid:
        rate_cells = [_rate_cell(rate) for rate in step.rates]
        rows.append([*rate_cells, amount_cell(step.price, Tone.STRONG)])
    mw_ranges = [f"{number_text(step.low)} to {number_text(step.high)} MW" for step in bid]
    return FixedSheet([*rate_headings, "Price\n($/MWh)"], rows, mw_ranges)


def _rate_cell(rate: Amount) -> Cell:
    """Return a cell that shows a rate to two decimal places at most."""
    cell = amount_cell(rate)
    return cell if rate.value is None else replace(cell, text=number_text(rounded(rate.value)))
