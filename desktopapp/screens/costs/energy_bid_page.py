"""This module shows a stage's default energy bids, and edits those entered for the day."""

from collections.abc import Sequence
from dataclasses import replace

from core.costs.amount import Amount
from core.costs.bid_listing import ListedBid, listed_bids
from core.costs.energy_bid import BidStep
from core.costs.priced_day import PricedDay
from core.model.bids import DayBids
from core.model.dated_bids import DatedBidSegment, with_usual_codes
from core.model.peak import ON_PEAK
from core.model.place import Place, WindowTable, place_in_table
from core.model.resource import Resource
from core.model.trade_day import hours_text
from core.model.wording import number_text, rounded
from desktopapp.charts.energy_bid import bid_chart, rates_chart
from desktopapp.screens.costs.bid_chooser import BidChooser
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.price_strip import PriceStrip
from desktopapp.widgets.text import hint, label, title

_RATE_LABELS = ("Start avg.", "End avg.", "Incremental", "Capped", "Non-falling")


class DefaultEnergyBidPage(Page):
    """This page has the day's entered curves, and the steps and plots of the bid in use."""

    manual_page = "costs.md"

    def build(self) -> None:
        self._stage_bar = StageBar(self.session)
        self._grid = Grid(self.session, "Steps of the bid")
        self._rates_plot = Plot("Rates")
        self._bid_plot = Plot("Price")
        self._prices = PriceStrip()
        self._advice = hint()
        self._bid_chooser = BidChooser()
        self._bid_chooser.activated.connect(self.finish_editing_and_refresh)
        self._dated_grid = Grid(self.session, "Bids for the day")
        self._dated_advice = hint()
        in_use = column(
            row(label("In use for"), self._bid_chooser, STRETCH),
            (self._grid, 1),
            row((self._advice, 1), button("Enter an undated curve", self._go_to_entered_curve)),
        )
        dated = column(title("Entered for this day"), (self._dated_grid, 1), self._dated_advice)
        plots = row((self._rates_plot, 1), (self._bid_plot, 1))
        tables = row((in_use, 1), (dated, 1))
        self.setLayout(column(self._prices, self._stage_bar, (tables, 1), (plots, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        day = self.priced_day
        resource = day.resource
        self._stage = self._stage_bar.present(
            resource, resource.stages or (resource,), self.notes()
        )
        bids = listed_bids(day, self._stage)
        bid = self._bid_chooser.present(bids, bids[0])
        self._grid.present(_steps_sheet(bid.steps))
        self._dated_grid.present(self._dated_sheet(day))
        self._dated_advice.setText(_dated_advice(day))
        self._prices.present_prices(
            day.in_market(bid.key.market), (step.price for step in bid.steps)
        )
        self._rates_plot.draw(rates_chart(bid.inputs))
        self._bid_plot.draw(bid_chart(bid.inputs))
        self._advice.setText(_method_text(bid))

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the curves that are entered for the day."""
        return place.table == WindowTable.ENERGY_BIDS

    def _dated_sheet(self, day: PricedDay) -> ListSheet:
        """Return a sheet with a row for each step of the day's entered curves, of every stage."""
        bids = day.bids or DayBids(resource_id=day.resource.id, day=day.day)

        def save(undo_label: str, rows: tuple[DatedBidSegment, ...]) -> None:
            segments = tuple(with_usual_codes(segment) for segment in rows)
            self.session.save_document(undo_label, bids, replace(bids, energy_bids=segments))

        names_configs = day.resource.msg or any(segment.config for segment in bids.energy_bids)
        leading_fields = [level_field(day.resource, "Configuration", "")] if names_configs else []
        return ListSheet(DatedBidSegment, bids.energy_bids, save, self.shows_place, leading_fields)

    def _go_to_entered_curve(self) -> None:
        """Go to the first cell of the stage's entered bid, on the Registration screen."""
        self.session.place_requested.emit(
            place_in_table(self.priced_day.resource, self._stage, "deb", 0, "from_mw")
        )


def _method_text(bid: ListedBid) -> str:
    """Return which method gives a bid: an entered curve, or the stage's variable cost."""
    if bid.inputs.dated_bid:
        return "The curve that is entered for this day is in use."
    if bid.inputs.stage.deb:
        return "The undated curve is in use, in place of the variable cost option."
    percent = number_text(bid.inputs.parameters.deb_cap_below_percent)
    return (
        f"The variable cost option (Draft tariff 39.7.1.1). Up to {percent}% of PMax an "
        "incremental rate is capped at the higher of its two averages; then none may fall."
    )


def _dated_advice(day: PricedDay) -> str:
    """Return how the entered rows are read, and which of the day's hours are on-peak."""
    on_peak = [hour for hour, peak in day.peaks.items() if peak == ON_PEAK]
    peak_text = f"On-peak is {hours_text(on_peak)}" if on_peak else "This whole day is off-peak"
    return f"A row is one step. A blank market or peak means both. {peak_text} (unconfirmed)."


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
