"""This module edits the day's energy offers, and shows what CAISO would generate or mitigate."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from core.costs.energy_bid import BidStep, mw_range_text
from core.costs.explanation import result_text
from core.model.adequacy import must_offer_exemption
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.place import Place, WindowTable
from core.model.plan import Offer, PlanHour
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.model.wording import mw_text
from core.planning.adequacy import hourly_obligations
from core.planning.offers import (
    MitigatedStep,
    competitive_price,
    generated_bids,
    is_exempt_from_generated_bids,
    mitigated_offers,
)
from core.planning.schedule import Schedule
from desktopapp.charts.series import stage_colour
from desktopapp.screens.market.page import PlanningPage
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.actions import button
from desktopapp.widgets.chart import Chart, ChartLine, Point, step_points
from desktopapp.widgets.inputs import DropDown, FieldForm
from desktopapp.widgets.layouts import STRETCH, column, make_splitter, panel, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, label, title
from desktopapp.widgets.theme import colours

_COMPETITIVE_OUTPUT_FIELD = replace(fields_of(PlanHour)["mw"], label="at")


class OffersPage(PlanningPage):
    """This page lists the day's offers, and examines those of one hour in one market.

    The mitigation what-if asks for the competitive run: the stage and MW that CAISO would
    dispatch if there were no local constraints.
    """

    def build(self) -> None:
        session = self.session
        self._offers_grid = Grid(session, "Offers")
        self._generated_grid = Grid(session, "Generated bid")
        self._mitigation_grid = Grid(session, "Mitigation")
        self._hour = DropDown("Hour")  # Its value is the hour's index in the day.
        self._market = DropDown("Market", fields_of(Offer)["market"].choices.items())
        self._competitive_stage = DropDown("Competitive run", width=8)
        self._competitive_output = FieldForm([_COMPETITIVE_OUTPUT_FIELD])
        self._plot = Plot("Offers")
        self._obligation_hint = hint()
        self._floor_hint = hint()
        for choice in (self._hour, self._market, self._competitive_stage):
            choice.activated.connect(self.finish_editing_and_refresh)
        self._competitive_output.edited.connect(self.finish_editing_and_refresh)
        self._defaults_button = button(
            "Start from the default energy bid", session.handler_for(self._save_default_offers)
        )
        advice = hint(
            "A row is one step. With no day-ahead offer, a configuration offers its default "
            "energy bid."
        )
        left = column(
            (self._offers_grid, 3),
            row((advice, 1), self._defaults_button),
            title("The bid that CAISO would generate: at cost, with no markup"),
            self._obligation_hint,
            (self._generated_grid, 2),
        )
        right = column(
            row(label("Show"), self._market, self._hour, STRETCH),
            (self._plot, 3),
            title("Mitigation what-if (nothing here is stored)"),
            row(label("Competitive run"), self._competitive_stage, self._competitive_output),
            self._floor_hint,
            (self._mitigation_grid, 2),
        )
        self.setLayout(
            column(make_splitter("offers", (panel(left), 660), (panel(right), 440)), margin=6)
        )

    def present(self, schedule: Schedule) -> None:
        stages = schedule.operation.stages
        self._offers_grid.present(self._offers_sheet(schedule))
        self._defaults_button.setVisible(not schedule.plan.offers)
        self._hour.set_options(enumerate(str(hour) for hour in schedule.day.hours))
        self._competitive_stage.set_options(enumerate(stage.label for stage in stages))
        hour_index = self._hour.value
        hour = schedule.day.hours[hour_index]
        market = self._market.value
        offers_by_stage = {}
        for stage in stages:
            if offer_steps := schedule.offer_steps(stage, hour, market):
                offers_by_stage[stage] = offer_steps
        mitigated_steps = self._run_mitigation(schedule, offers_by_stage)
        self._mitigation_grid.present(_mitigation_sheet(mitigated_steps))
        self._plot.draw(_offers_chart(schedule, hour, market, offers_by_stage, mitigated_steps))
        self._show_generated_bid(schedule, hour_index, market)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the day's offers."""
        return place.table == WindowTable.OFFERS

    def prepare_to_show(self, place: Place) -> None:
        """Show the first hour that a finding is about."""
        if place.hours:
            self._hour.value = self.priced_day.hours.index(place.hours[0])
            self.invalidate()

    def _offers_sheet(self, schedule: Schedule) -> ListSheet:
        """Return a sheet with a row for each step of the plan's offers."""
        resource = schedule.day.resource
        plan = schedule.plan

        def save(undo_label: str, rows: tuple[Offer, ...]) -> None:
            self.save_plan(undo_label, replace(plan, offers=rows))

        def is_about_a_row(place: Place) -> bool:
            return self.shows_place(place) and place.row is not None

        leading_fields = [level_field(resource, "Configuration", "")] if resource.msg else []
        return ListSheet(Offer, plan.offers, save, is_about_a_row, leading_fields)

    def _show_generated_bid(self, schedule: Schedule, hour_index: int, market: str) -> None:
        """Show the bid that CAISO would generate to meet an hour's RA obligation, or why none."""
        obligation = hourly_obligations(schedule)[hour_index]
        bids = generated_bids(schedule, hour_index, obligation, market)
        rows = [[amount_cell(step.price)] for _, step in bids]
        names = [_step_name(stage, step) for stage, step in bids]
        self._generated_grid.present(FixedSheet(["Price ($/MWh)"], rows, names))
        hour = schedule.day.hours[hour_index]
        resource = schedule.day.resource
        if exemption := must_offer_exemption(resource):
            text = f"None. {exemption}"
        elif not obligation.required_mw:
            text = f"None: nothing must be offered for RA in {hour}."
        elif is_exempt_from_generated_bids(resource):
            text = "None: the draft tariff exempts use-limited, wind, solar and storage resources."
        else:
            prefix = "" if bids else "None. "
            text = f"{prefix}RA requires {mw_text(obligation.required_mw)} in {hour}."
        self._obligation_hint.setText(text)

    def _run_mitigation(
        self, schedule: Schedule, offers_by_stage: Mapping[Stage, list[BidStep]]
    ) -> list[tuple[Stage, MitigatedStep]]:
        """Show the competitive run's price floor, and return the steps as mitigation leaves them.

        If the competitive run cannot be priced, show why and return no steps.
        """
        stages = schedule.operation.stages
        try:
            output = self._competitive_output.values()["mw"]
            if output is None or not stages:
                raise InputError("Give the MW that the run without local constraints dispatched.")
            stage = stages[self._competitive_stage.value]
            floor = competitive_price(offers_by_stage.get(stage, []), output)
        except InputError as error:
            self._floor_hint.setText(str(error))
            return []
        self._floor_hint.setText(f"Its last price, {result_text(floor)}, is the floor.")
        hour = schedule.day.hours[self._hour.value]
        return mitigated_offers(schedule, hour, floor, self._market.value)

    def _save_default_offers(self) -> None:
        """Save each stage's default energy bid as the day's offers."""
        self.session.save_edit(
            self.session.workspace.plans.edit_to_offer_default_bid(self.draft, self.priced_day.day)
        )


def _step_name(stage: Stage, step: BidStep | MitigatedStep) -> str:
    """Return a step's MW range, led by the label of its configuration if it has one."""
    mw_range = mw_range_text(step.low, step.high)
    return f"{stage.label}: {mw_range}" if stage.config_id else mw_range


def _mitigation_sheet(mitigated_steps: Sequence[tuple[Stage, MitigatedStep]]) -> FixedSheet:
    rows = [
        [
            amount_cell(step.offer),
            amount_cell(step.default_bid),
            amount_cell(step.mitigated, Tone.STRONG),
        ]
        for _, step in mitigated_steps
    ]
    names = [_step_name(stage, step) for stage, step in mitigated_steps]
    return FixedSheet(("Offer", "Default bid", "Mitigated"), rows, names)


def _offers_chart(
    schedule: Schedule,
    hour: Hour,
    market: str,
    offers_by_stage: Mapping[Stage, list[BidStep]],
    mitigated_steps: Sequence[tuple[Stage, MitigatedStep]],
) -> Chart:
    """Return a chart of each stage's default bid, its offer, and the steps that are mitigated."""
    resource = schedule.day.resource
    theme = colours()
    chart = Chart("Output (MW)", "$/MWh", "Enter offers, or a heat rate curve and prices.")
    for stage in schedule.operation.stages:
        default_bid = schedule.day.in_market(market).energy_bid(stage, hour)
        offer_name = stage.label if resource.msg else "Offer"
        offer_points = _price_points(offers_by_stage.get(stage, []))
        mitigated_points = step_points(
            (step.low, step.high, step.mitigated.value)
            for step_stage, step in mitigated_steps
            if step_stage is stage and step.mitigated.value != step.offer.value
        )
        chart.lines += [
            ChartLine("Default bid", _price_points(default_bid), theme.muted, dashed=True, width=1),
            ChartLine(offer_name, offer_points, stage_colour(resource, stage)),
            ChartLine("Mitigated", mitigated_points, theme.change, dashed=True, width=3),
        ]
    return chart


def _price_points(bid: Iterable[BidStep]) -> list[Point]:
    """Return the points of a line that holds each step's price across its MW range."""
    return step_points((step.low, step.high, step.price.value) for step in bid)
