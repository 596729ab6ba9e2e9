"""This module edits the day's energy offers, and shows what CAISO would generate or mitigate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.costs.energy_bid import BidStep, mw_range_text
from core.costs.explanation import result_text
from core.model.adequacy import must_offer_exemption, must_offer_note
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.place import Place, WindowTable
from core.model.plan import Offer, PlanHour
from core.model.stage import Stage
from core.model.wording import mw_text
from core.planning.adequacy import HourObligation, hourly_obligations, substitutes_note
from core.planning.offers import (
    MitigatedStep,
    competitive_price,
    generated_bids,
    highest_offered_mw,
    is_exempt_from_generated_bids,
    is_obligation_met,
    mitigated_offers,
)
from core.planning.schedule import Schedule
from desktopapp.charts.offers import must_offer_chart, offers_chart
from desktopapp.screens.market.must_offer import MustOfferSheet
from desktopapp.screens.market.page import PlanningPage
from desktopapp.session.amounts import amount_cell
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.price_cells import with_cents
from desktopapp.widgets.actions import button
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.inputs import DropDown, FieldForm
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.sections import section, stacked_sections
from desktopapp.widgets.text import hint, label, title

_COMPETITIVE_OUTPUT_FIELD = replace(fields_of(PlanHour)["mw"], label="at")


class OffersPage(PlanningPage):
    """This page lists the day's offers, and examines those of one hour in one market.

    The mitigation what-if asks for the competitive run: the stage and MW that CAISO would
    dispatch if there were no local constraints.
    """

    def build(self) -> None:
        session = self.session
        self._offers_grid = FittedGrid(session, "Offers", max_rows=10)
        self._generated_grid = FittedGrid(session, "Generated bid")
        self._mitigation_grid = FittedGrid(session, "Mitigation")
        self._hour = DropDown("Hour")  # Its value is the hour's index in the day.
        self._market = DropDown("Market", fields_of(Offer)["market"].choices.items())
        self._competitive_stage = DropDown("Competitive run", width=8)
        self._competitive_output = FieldForm([_COMPETITIVE_OUTPUT_FIELD])
        self._plot = Plot("Offers at each output")
        self._must_offer_grid = FittedGrid(session, "Obligation by hour", max_rows=8)
        self._must_offer_title = title()
        self._must_offer_note = hint()
        self._generated_title = title()
        self._mitigation_title = title()
        self._obligation_hint = hint()
        self._floor_hint = hint()
        self._refusal = hint()
        for choice in (self._hour, self._market, self._competitive_stage):
            choice.activated.connect(self.finish_editing_and_refresh)
        self._competitive_output.edited.connect(self.finish_editing_and_refresh)
        self._defaults_button = button(
            "Start from the default energy bid", session.handler_for(self._save_default_offers)
        )
        self._lay_out()

    def _lay_out(self) -> None:
        advice = hint(
            "Type or paste a row for each step. With no day-ahead offer, the default energy bid "
            "is offered."
        )
        self._offers_section = section(
            title("Your offers"),
            self._offers_grid,
            row((advice, 1), self._defaults_button),
            STRETCH,
        )
        self._hour_choice = panel(row(title("Market and hour"), self._market, self._hour, STRETCH))
        self._generated_section = section(
            self._generated_title, self._obligation_hint, self._generated_grid
        )
        self._mitigation_section = section(
            self._mitigation_title,
            row(label("Competitive run"), self._competitive_stage, (self._competitive_output, 1)),
            self._floor_hint,
            self._mitigation_grid,
        )
        results = section(
            section(self._must_offer_title, self._must_offer_grid, self._must_offer_note),
            self._hour_choice,
            self._generated_section,
            self._mitigation_section,
            self._refusal,
            STRETCH,
        )
        for part in (self._hour_choice, self._generated_section, self._mitigation_section):
            part.setContentsMargins(0, 6, 0, 0)
        tables = Columns((self._offers_section, 630), (results, 430))
        self.setLayout(column(stacked_sections(tables, (self._plot, 1)), margin=6))

    def present(self, schedule: Schedule) -> None:
        stages = schedule.operation.stages
        obligations = hourly_obligations(schedule)
        self._show_obligation(schedule, obligations)
        refusal = self.why_cannot_plan
        for part in (self._offers_section, self._hour_choice):
            part.setVisible(not refusal)
        self._plot.setVisible(bool(schedule.day.ra_obligation) or not refusal)
        self._refusal.setText(f"{refusal} No offers can be entered here.")
        self._refusal.setVisible(bool(refusal))
        self._generated_section.setVisible(bool(schedule.day.ra_obligation) and not refusal)
        self._mitigation_section.setVisible(not refusal)
        self._competitive_stage.setVisible(len(stages) > 1)
        self._offers_grid.present(self._offers_sheet(schedule))
        self._defaults_button.setVisible(not schedule.plan.offers)
        self._hour.set_options(enumerate(str(hour) for hour in schedule.day.hours))
        self._competitive_stage.set_options(enumerate(stage.label for stage in stages))
        self._competitive_stage.widen_to_options(8, 20)
        hour_index = self._hour.value
        hour = schedule.day.hours[hour_index]
        market = self._market.value
        offers_by_stage = {}
        for stage in stages:
            if offer_steps := schedule.offer_steps(stage, hour, market):
                offers_by_stage[stage] = offer_steps
        mitigated_steps = self._run_mitigation(schedule, offers_by_stage)
        self._mitigation_grid.present(_mitigation_sheet(mitigated_steps))
        self._mitigation_grid.setVisible(bool(mitigated_steps))
        self._mitigation_title.setText(f"What if CAISO mitigates {hour}")
        if refusal:
            self._plot.title = "Hour by hour"
            self._plot.draw(must_offer_chart(schedule, obligations))
        else:
            self._plot.title = self._plot.accessibleName()
            self._plot.draw(offers_chart(schedule, hour, market, offers_by_stage, mitigated_steps))
        self._show_generated_bid(schedule, hour_index, obligations[hour_index], market)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the day's offers, or its hours that are short of RA."""
        if place.table == WindowTable.ADEQUACY:
            return bool(place.hours)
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
            return place.table == WindowTable.OFFERS and place.row is not None

        leading_fields = [level_field(resource, "Configuration", "")] if resource.msg else []
        return _OffersSheet(Offer, plan.offers, save, is_about_a_row, leading_fields)

    def _show_obligation(self, schedule: Schedule, obligations: Sequence[HourObligation]) -> None:
        """Show what is left to offer for resource adequacy through the day."""
        day = schedule.day
        self._must_offer_grid.present(MustOfferSheet(day.hours, obligations))
        self._must_offer_grid.setVisible(bool(day.ra_obligation))
        if day.ra_obligation:
            heading = f"What you must offer, for {mw_text(day.ra_obligation)} of RA"
            note = f"{must_offer_note(day.resource)} {substitutes_note(day)}".strip()
        else:
            heading = "No RA obligation this month"
            note = "If you have sold capacity, enter the contracts under Resource adequacy."
        self._must_offer_title.setText(heading)
        self._must_offer_note.setText(note)
        self._must_offer_note.setVisible(bool(note))

    def _show_generated_bid(
        self, schedule: Schedule, hour_index: int, obligation: HourObligation, market: str
    ) -> None:
        """Show the bid that CAISO would generate to meet an hour's RA obligation, or why none."""
        bids = generated_bids(schedule, hour_index, obligation, market)
        rows = [[amount_cell(step.price)] for _, step in bids]
        names = [_step_name(stage, step) for stage, step in bids]
        self._generated_grid.present(FixedSheet(["Price ($/MWh)"], rows, names))
        hour = schedule.day.hours[hour_index]
        self._generated_grid.setVisible(bool(bids))
        self._generated_title.setText(f"The bid that CAISO would generate in {hour}")
        resource = schedule.day.resource
        required = f"RA requires {mw_text(obligation.required_mw)} in {hour}"
        if exemption := must_offer_exemption(resource):
            text = f"There is none. {exemption}"
        elif not obligation.required_mw:
            text = f"There is none, because nothing must be offered for RA in {hour}."
        elif is_exempt_from_generated_bids(resource):
            text = (
                "There is none. The draft tariff exempts use-limited, wind, solar and storage "
                "resources."
            )
        elif bids:
            text = f"{required}. CAISO would bid what you have not offered, at cost with no markup."
        elif is_obligation_met(
            highest_offered_mw(schedule, hour_index, market).values(), obligation
        ):
            text = f"There is none. {required}, and what you offer or schedule covers that."
        else:
            text = f"{required}, but no bid could be worked out for what you have not offered."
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
                raise InputError(
                    "Type the MW that CAISO would dispatch if there were no local constraints, to "
                    "see how far your offers would be lowered. Nothing here is saved."
                )
            stage = stages[self._competitive_stage.value]
            floor = competitive_price(offers_by_stage.get(stage, []), output)
        except InputError as error:
            self._floor_hint.setText(str(error))
            return []
        self._floor_hint.setText(
            f"No offer is lowered below that run's price, {result_text(floor)}."
        )
        hour = schedule.day.hours[self._hour.value]
        return mitigated_offers(schedule, hour, floor, self._market.value)

    def _save_default_offers(self) -> None:
        """Save each stage's default energy bid as the day's offers."""
        self.session.save_edit(
            self.session.workspace.plans.edit_to_offer_default_bid(self.draft, self.priced_day.day)
        )


class _OffersSheet(ListSheet):
    def cell(self, row: int, column: int) -> Cell:
        return with_cents(super().cell(row, column))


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
