"""This module shows what raising PMin does to cost, with what-if values that are never stored."""

from decimal import Decimal

from PySide6.QtWidgets import QFormLayout

from core.costs.bid_listing import listed_bids
from core.costs.priced_day import PricedDay
from core.costs.rerate import (
    CostAtPMin,
    cost_at_pmin,
    rerate_cost_for_day,
    rerate_runs,
    with_what_if_prices,
)
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.model.wording import mw_text, number_text
from desktopapp.charts.energy_bid import bid_chart
from desktopapp.screens.costs.bid_chooser import BidChooser
from desktopapp.screens.costs.commitment_page import why_no_costs
from desktopapp.session.amounts import amount_cell
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.page import Page
from desktopapp.session.price_cells import price_text
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.inputs import FieldForm
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.price_strip import PriceStrip
from desktopapp.widgets.sections import ContentOrNotice, section, stacked_sections
from desktopapp.widgets.text import hint, title

_WHAT_IF_FIELDS = [
    fields_of(Segment)["pmin"],
    fields_of(PriceRow)["gas"],
    fields_of(PriceRow)["ghg"],
]
_MIN_ADDED_WIDTH = 250  # pixels
_COST_WIDTH = 130  # It allows for the margins of the other columns.
_COMPARISON_ROWS = (
    "PMin (MW)",
    "Base cost ($/h)",
    "Re-rate part ($/h)",
    "Minimum load cost ($/h)",
    "Per MWh at PMin ($)",
    "Total at PMax ($/h)",
)


class ReratePage(Page):
    """This page compares one stage's costs at its registered PMin and at a higher one."""

    manual_page = "costs.md"

    def applies_to(self, resource: Resource) -> bool:
        return not resource.is_storage

    def build(self) -> None:
        self._stage_bar = StageBar(self.session)
        self._last_stage_key: tuple[str, str | None] | None = None
        self._prices = PriceStrip()
        self._plot = Plot("Price at each output")
        self._what_if = FieldForm(_WHAT_IF_FIELDS)
        self._banner = Banner()
        self._bid_chooser = BidChooser()
        self._bid_chooser.activated.connect(self.invalidate)
        self._what_if.edited.connect(self.invalidate)
        self._comparison_grid = FittedGrid(self.session, "Before and after")
        self._added_grid = FittedGrid(self.session, "Added over the day")
        self._added_note = hint()
        what_if_advice = hint("Try other values here. They are not saved.")
        self._comparison = section(title("Cost before and after"), self._comparison_grid, STRETCH)
        what_if = section(
            title("What if PMin is raised"), self._what_if, what_if_advice, self._banner, STRETCH
        )
        self._added = section(
            title("What this day's re-rates add"), self._added_grid, self._added_note, STRETCH
        )
        trial = Columns((what_if, 270), (self._comparison, 350))
        self._tables = Columns((trial, 640), (self._added, _MIN_ADDED_WIDTH))
        sections = stacked_sections(self._tables, (self._plot, 1))
        choices = row(self._stage_bar, self._bid_chooser.labelled, STRETCH)
        self._content = ContentOrNotice(section(choices, self._prices, (sections, 1)))
        self.setLayout(column(self._content, margin=6))

    def refresh(self, draft: Resource) -> None:
        resource = self.priced_day.resource
        self._content.set_notice("" if self.priced_day.min_load_costs else why_no_costs(resource))
        self._offer_fuel_prices(resource.burns_gas)
        stage = self._stage_bar.present(resource, resource.stages or (resource,), ())
        stage_key = (draft.id, stage.config_id)
        if stage_key != self._last_stage_key:
            self._last_stage_key = stage_key
            self._what_if.clear("pmin")  # It was meant for another stage.
        highest_pmin, highest_hour = _highest_pmin(self.priced_day, stage)
        bids = listed_bids(self.priced_day, stage)
        bid = self._bid_chooser.present(
            bids, next(bid for bid in bids if highest_hour in bid.hours)
        )
        market_day = self.priced_day.in_market(bid.key.market)
        hour = bid.hours[0]
        placeholders = {
            name: price_text(quote.value) for name, quote in market_day.prices.quotes.items()
        }
        placeholders["pmin"] = f"{number_text(highest_pmin)}, the day's highest"
        self._what_if.set_placeholders(placeholders)
        try:
            day, pmin = self._read_what_if(market_day, stage, highest_pmin)
            costs = [
                cost_at_pmin(day, stage.config_id, stage.pmin or Decimal(0), hour),
                cost_at_pmin(day, stage.config_id, pmin, hour),
            ]
            self._banner.clear()
        except InputError as error:
            day = market_day
            pmin = Decimal(0)
            costs = []
            self._banner.show_message(str(error), NoteLevel.WARNING)
        self._comparison_grid.present(_comparison_sheet(costs))
        self._comparison.setVisible(bool(costs))
        self._show_added_costs(day)
        self._prices.present_prices(day, (cost.at_pmax for cost in costs))
        self._plot.draw(bid_chart(day.cost_inputs(stage, hour), pmin))

    def _offer_fuel_prices(self, burns_gas: bool) -> None:
        """Show the boxes for gas and allowance prices only if they can change the plant's cost."""
        layout = self._what_if.layout()
        assert isinstance(layout, QFormLayout)
        for name in ("gas", "ghg"):
            layout.setRowVisible(self._what_if.boxes[name], burns_gas)
            if not burns_gas:
                self._what_if.clear(name)

    def _show_added_costs(self, day: PricedDay) -> None:
        """Show what each re-rated stage adds to the day's cost, or say that none is re-rated."""
        sheet = _added_cost_sheet(day)
        self._added_grid.present(sheet)
        self._added_grid.setVisible(bool(sheet.rows))
        rows = [f"{name.text} {sheet.cell(n, 0).text}" for n, name in enumerate(sheet.rows)]
        widest = max(map(self.fontMetrics().horizontalAdvance, rows), default=0)
        self._tables.set_needed_width(self._added, max(_MIN_ADDED_WIDTH, widest + _COST_WIDTH))
        if not sheet.rows:
            note = "No card raises PMin on this day, in any hour that the plant can run."
        elif len(sheet.rows) == 1:
            note = "This is the added cost if the plant runs in all of those hours."
        else:
            note = (
                "Each is the added cost if that configuration runs in all of its hours. Only one "
                "runs at a time, so do not add them up."
            )
        self._added_note.setText(note)

    def _read_what_if(
        self, day: PricedDay, stage: Stage, default_pmin: Decimal
    ) -> tuple[PricedDay, Decimal]:
        """Return the day at the what-if prices, and the what-if PMin, or raise InputError."""
        if stage.pmin is None or stage.pmax is None or stage.config_id not in day.min_load_costs:
            raise InputError("Enter PMin and PMax under Master File to see what a re-rate costs.")
        values = self._what_if.values()
        pmin = values.pop("pmin")
        if pmin is None:
            pmin = default_pmin
        elif not stage.pmin <= pmin <= stage.pmax:
            raise InputError(f"Try a PMin from {number_text(stage.pmin)} to {mw_text(stage.pmax)}.")
        return with_what_if_prices(day, **values), pmin


def _highest_pmin(day: PricedDay, stage: Stage) -> tuple[Decimal, Hour]:
    """Return a stage's highest PMin while it can run, and the first hour that has it.

    If it never can run, that is its registered PMin.
    """
    pmins = [
        (time_slice.pmin or Decimal(0), hour_limits.hour)
        for hour_limits in day.limits[stage.config_id]
        for time_slice in hour_limits.slices
        if time_slice.available
    ]
    registered = stage.pmin or Decimal(0), day.hours[0]
    return max(pmins, key=lambda pmin_and_hour: pmin_and_hour[0], default=registered)


def _comparison_sheet(costs: list[CostAtPMin]) -> FixedSheet:
    """Return a sheet of the registered and re-rated costs side by side, or an empty one."""
    columns = [_comparison_column(cost) for cost in costs]
    rows = zip(*columns, strict=True)
    return FixedSheet(("Registered", "Re-rated"), rows, _COMPARISON_ROWS if costs else ())


def _comparison_column(cost: CostAtPMin) -> list[Cell]:
    return [
        Cell(number_text(cost.pmin), is_number=True),
        amount_cell(cost.hourly.base),
        amount_cell(cost.hourly.rerate),
        amount_cell(cost.hourly.total, Tone.STRONG),
        amount_cell(cost.per_mwh) if cost.per_mwh else Cell(),
        amount_cell(cost.at_pmax),
    ]


def _added_cost_sheet(day: PricedDay) -> FixedSheet:
    """Return a sheet of each stage's re-rated hours, and what they add to its cost for the day."""
    rows = []
    labels = []
    for config in day.min_load_costs:
        if hours := [hour for run in rerate_runs(day, config) for hour in run.hours]:
            rows.append([Cell(hours_text(hours)), amount_cell(rerate_cost_for_day(day, config))])
            labels.append(day.resource.level_label(config))
    return FixedSheet(("Re-rated hours", "Added cost ($)"), rows, labels)
