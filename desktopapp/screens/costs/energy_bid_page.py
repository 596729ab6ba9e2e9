"""This module shows the default energy bid in use, and edits the bids that are entered."""

from collections.abc import Sequence
from dataclasses import replace

from core.costs.amount import Amount
from core.costs.bid_listing import ListedBid, listed_bids
from core.costs.energy_bid import BidStep, mw_range_text
from core.costs.priced_day import PricedDay
from core.model.peak import ON_PEAK
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import hours_text
from core.model.wording import number_text, rounded
from desktopapp.charts.energy_bid import bid_chart, draft_bid_line
from desktopapp.screens.costs.bid_chooser import BidChooser
from desktopapp.screens.costs.dated_bid_sheet import DatedBidSheet
from desktopapp.session.amounts import amount_cell
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.page import Page
from desktopapp.session.reference_marks import has_marks, marks_note
from desktopapp.session.stage_bar import StageBar
from desktopapp.session.stage_table import StageTableSheet
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.price_strip import PriceStrip
from desktopapp.widgets.sections import ContentOrNotice, section, stacked_sections
from desktopapp.widgets.text import hint, title

_RATE_LABELS = ("Average\nat start", "Average\nat end", "Incremental", "Capped", "As used")
_STANDING_TABLE = "deb"  # A stage keeps its standing bid in this attribute.


class DefaultEnergyBidPage(Page):
    """This page says which bid is in use, above the bid for the day and the standing bid."""

    manual_page = "costs.md"

    def build(self) -> None:
        session = self.session
        self._stage_bar = StageBar(session)
        self._bid_chooser = BidChooser()
        self._bid_chooser.activated.connect(self.finish_editing_and_refresh)
        self._prices = PriceStrip()
        self._in_use_title = title()
        self._steps_grid = FittedGrid(session, "Steps of the bid")
        self._method = hint()
        self._dated_title = title()
        self._dated_grid = FittedGrid(session, "Bids for the day")
        self._dated_advice = hint()
        self._standing_grid = FittedGrid(session, "Standing bid")
        self._standing_advice = hint()
        self._marks_note = marks_note()
        self._standing_section = section(
            title("Standing bid, in the Master File"),
            self._standing_grid,
            self._standing_advice,
            self._marks_note,
            STRETCH,
        )
        self._plot = Plot("Price at each output")
        dated = section(self._dated_title, self._dated_grid, self._dated_advice, STRETCH)
        sections = stacked_sections(
            section(self._in_use_title, self._steps_grid, self._method),
            Columns((dated, 540), (self._standing_section, 320)),
            (self._plot, 1),
        )
        choices = row(self._stage_bar, self._bid_chooser.labelled, STRETCH)
        self._content = ContentOrNotice(section(choices, self._prices, (sections, 1)))
        self.setLayout(column(self._content, margin=6))

    def refresh(self, draft: Resource) -> None:
        day = self.priced_day
        stages = _listed_stages(draft, day.resource)
        stage = self._stage_bar.present(draft, stages, self.notes())
        config = stage.config_id
        self._content.set_notice(
            f"Register {draft.label} under Master File to see its default energy bid."
            if draft.limits_only and not (draft.deb or day.dated_curves or self.notes())
            else ""
        )
        self._dated_title.setText(f"Entered for {day.day} only")
        self._dated_grid.present(DatedBidSheet(self.session, day, stage))
        self._dated_advice.setText(_dated_advice(day))
        draft_stage = draft.stage(config)
        self._standing_section.setVisible(draft_stage is not None)
        if draft_stage:
            self._show_standing_bid(draft_stage, day)
        self._show_bid_in_use(day, config)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about a standing bid, or one that is entered for the day."""
        return place.table in (WindowTable.ENERGY_BIDS, _STANDING_TABLE)

    def prepare_to_show(self, place: Place) -> None:
        """Show the stage whose standing bid a finding is about."""
        if place.table == _STANDING_TABLE:
            self.session.change_focus(config=place.config)

    def _show_bid_in_use(self, day: PricedDay, config: str | None) -> None:
        """Show a stage's bid on the day, or the draft's if only the draft has that stage."""
        is_in_effect = day.resource.stage(config) is not None
        if not is_in_effect:
            day = self.session.workspace.registrations.price_draft(self.draft, day.day)
        stage = day.resource.stage(config)
        assert stage is not None
        bids = listed_bids(day, stage)
        bid = self._bid_chooser.present(bids, bids[0])
        source, method = _source_and_method(bid)
        self._in_use_title.setText(f"{'In use' if is_in_effect else 'Draft only'}: {source}")
        self._method.setText(method)
        self._steps_grid.present(_steps_sheet(bid.steps))
        self._steps_grid.setVisible(bool(bid.steps))
        self._prices.present_prices(
            day.in_market(bid.key.market), (step.price for step in bid.steps)
        )
        chart = bid_chart(bid.inputs)
        draft_stage = self.draft.stage(config)
        if draft_stage and draft_stage.deb != stage.deb:
            chart.lines.append(draft_bid_line(draft_stage))
        self._plot.draw(chart)

    def _show_standing_bid(self, stage: Stage, day: PricedDay) -> None:
        """Show the draft's standing bid, and say whether it is the one that the day uses."""
        sheet = StageTableSheet(self.session, self.draft, stage, _STANDING_TABLE)
        sheet.subject = stage.config_id or ""
        self._standing_grid.present(sheet)
        self._marks_note.setVisible(has_marks(sheet))
        stage_in_effect = day.resource.stage(stage.config_id)
        if stage_in_effect and stage_in_effect.deb == stage.deb:
            advice = "A standing bid replaces the calculated one, unless a day has its own."
        else:
            advice = (
                f"This table is your draft, which is not in effect on {day.day}. It is used once "
                "CAISO accepts it in a change request, from that request's effective date."
            )
        self._standing_advice.setText(advice)


def _listed_stages(draft: Resource, in_effect: Resource) -> list[Stage]:
    """Return the draft's stages, and then any that only the day's registration has.

    A multi-stage plant needs no bid of its own, so it is listed only if it has one.
    """
    stages: list[Stage] = list(draft.configurations)
    if draft.deb or not (draft.msg and stages):
        stages.insert(0, draft)
    listed_ids = {stage.config_id for stage in stages}
    return stages + [stage for stage in in_effect.stages if stage.config_id not in listed_ids]


def _source_and_method(bid: ListedBid) -> tuple[str, str]:
    """Return a few words on where a bid comes from, and a sentence or two that explain it."""
    inputs = bid.inputs
    if inputs.dated_bid:
        return "the bid entered for this day", "It comes before a standing or calculated bid."
    if inputs.stage.deb:
        return "the standing bid", "It comes before the calculated bid."
    if not bid.steps and inputs.resource.is_storage:
        return "no bid", "Stagecard does not calculate a battery's bid. Enter one below."
    curve = "heat rate curve" if inputs.resource.burns_gas else "average cost curve"
    if not bid.steps:
        return "no bid", f"Enter a bid below, or complete the {curve} under Master File."
    percent = number_text(inputs.parameters.deb_cap_below_percent)
    return f"the bid calculated from the {curve}", (
        f"This is the variable cost option (Draft tariff 39.7.1.1). Up to {percent}% of PMax, an "
        "incremental rate is capped at the higher of its two averages. No rate may then fall."
    )


def _dated_advice(day: PricedDay) -> str:
    """Return how the entered rows are read, and which of the day's hours are on-peak."""
    on_peak = [hour for hour, peak in day.peaks.items() if peak == ON_PEAK]
    peak_text = f"On-peak is {hours_text(on_peak)}" if on_peak else "This whole day is off-peak"
    return f"Each row is one step. A blank market or peak means both. {peak_text} (unconfirmed)."


def _steps_sheet(bid: Sequence[BidStep]) -> FixedSheet:
    """Return a sheet with a row for each step: its price, and any rates that lead to it."""
    first_rates = bid[0].rates if bid else ()
    rate_headings = [
        f"{label}\n({rate.unit})" for label, rate in zip(_RATE_LABELS, first_rates, strict=False)
    ]
    rows = []
    for step in bid:
        rate_cells = [_rate_cell(rate) for rate in step.rates]
        rows.append([amount_cell(step.price, Tone.STRONG), *rate_cells])
    mw_ranges = [mw_range_text(step.low, step.high) for step in bid]
    return FixedSheet(["Price\n($/MWh)", *rate_headings], rows, mw_ranges)


def _rate_cell(rate: Amount) -> Cell:
    """Return a cell that shows a rate to two decimal places at most."""
    cell = amount_cell(rate)
    return cell if rate.value is None else replace(cell, text=number_text(rounded(rate.value)))
