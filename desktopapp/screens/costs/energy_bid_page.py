"""The steps from average heat rate to the default energy bid."""

from dataclasses import replace

from core.costs.amount import Amount
from core.costs.energy_bid import BidStep, default_energy_bid
from core.model.place import in_table
from core.model.resource import Resource
from core.model.wording import plain, rounded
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

_RATES = ("Average at start", "Average at end", "Incremental", "Capped", "Non-falling")


class EnergyBidPage(Page):
    manual = "costs.md"

    def build(self) -> None:
        self._stages = StageBar(self.session)
        self._grid = Grid(self.session, "Steps of the bid")
        self._rates, self._bid = Plot("Rates"), Plot("Price")
        self._prices, self._advice = PriceStrip(), hint()
        below = row((self._advice, 1), button("Enter a curve", self._go_to_entered))
        plots = row((self._rates, 1), (self._bid, 1))
        self.setLayout(
            column(self._prices, self._stages, (self._grid, 2), below, (plots, 3), margin=6)
        )

    def refresh(self, draft: Resource) -> None:
        resource = self.day.resource
        self._stage = self._stages.present(resource, resource.stages or (resource,), ())
        inputs = self.day.inputs(self._stage)
        bid = default_energy_bid(inputs)
        rates = [
            f"{name}\n({rate.unit})"
            for name, rate in zip(_RATES, bid[0].rates if bid else (), strict=False)
        ]
        spans = (f"{plain(step.low)} to {plain(step.high)} MW" for step in bid)
        self._grid.present(FixedSheet([*rates, "Price\n($/MWh)"], map(_cells, bid), spans))
        self._prices.present_prices(self.day, (step.price for step in bid))
        self._rates.draw(rates_chart(inputs))
        self._bid.draw(bid_chart(inputs))
        share = plain(self.day.parameters.deb_cap_below_percent)
        self._advice.setText(
            "An entered curve is in use, in place of the variable cost option."
            if self._stage.deb
            else f"The variable cost option (Tariff 39.7.1.1). Up to {share}% of PMax an "
            "incremental rate is capped at the higher of its two averages; then none may fall."
        )

    def _go_to_entered(self) -> None:
        self.session.jumped.emit(in_table(self.day.resource, self._stage, "deb", 0, "from_mw"))


def _cells(step: BidStep) -> list[Cell]:
    return [*map(_rate, step.rates), amount_cell(step.price, Tone.STRONG)]


def _rate(rate: Amount) -> Cell:
    cell = amount_cell(rate)
    return cell if rate.value is None else replace(cell, text=plain(rounded(rate.value)))
