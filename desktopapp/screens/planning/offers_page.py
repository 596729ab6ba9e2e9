"""The day's energy offers, and what CAISO would generate or mitigate in one hour."""

from collections.abc import Sequence
from dataclasses import replace

from core.costs.energy_bid import BidStep, span_of
from core.costs.explanation import result_text
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.plan import Offer, PlanHour
from core.model.stage import Stage
from core.model.wording import mw
from core.planning.adequacy import obliged_hours
from core.planning.offers import (
    MitigatedStep,
    competitive_price,
    generated_bids,
    mitigation,
)
from core.planning.schedule import Schedule
from desktopapp.charts.series import stage_colour
from desktopapp.screens.planning.page import PlanningPage
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.actions import button
from desktopapp.widgets.chart import Chart, Line, steps
from desktopapp.widgets.entries import Choice, Entries
from desktopapp.widgets.layouts import STRETCH, column, panel, row, split
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, label, title
from desktopapp.widgets.theme import colours

_OUTPUT = replace(fields_of(PlanHour)["mw"], label="at")


class OffersPage(PlanningPage):
    def build(self) -> None:
        session = self.session
        self._offers, self._generated, self._mitigated = (
            Grid(session, n) for n in ("Offers", "Generated bid", "Mitigation")
        )
        self._hour = Choice("Hour")
        self._market = Choice("Market", fields_of(Offer)["market"].choices.items())
        self._competitive = Choice("Competitive run", width=8)
        self._output = Entries([_OUTPUT])
        self._plot, self._obligation, self._floor = Plot("Offers"), hint(), hint()
        for signal in (
            self._hour.activated,
            self._market.activated,
            self._competitive.activated,
            self._output.edited,
        ):
            signal.connect(self.reconsider)
        self._start = button(
            "Start from the default energy bid", session.attempt(self._offer_defaults)
        )
        advice = hint(
            "A row is one step. With no day-ahead offer, a configuration offers its default "
            "energy bid."
        )
        left = column(
            (self._offers, 3),
            row((advice, 1), self._start),
            title("The bid that CAISO would generate: at cost, with no markup"),
            self._obligation,
            (self._generated, 2),
        )
        right = column(
            row(label("Show"), self._market, self._hour, STRETCH),
            (self._plot, 3),
            title("Mitigation what-if (nothing here is stored)"),
            row(label("Competitive run"), self._competitive, self._output),
            self._floor,
            (self._mitigated, 2),
        )
        self.setLayout(column(split("offers", (panel(left), 660), (panel(right), 440)), margin=6))

    def present(self, schedule: Schedule) -> None:
        resource, plan, stages = schedule.day.resource, schedule.plan, schedule.operation.stages
        sheet = ListSheet(
            Offer,
            plan.offers,
            lambda text, rows: self.save(text, replace(plan, offers=rows)),
            lambda place: self.holds(place) and place.row is not None,
            [level_field(resource, "Configuration", "")] if resource.msg else [],
        )
        self._offers.present(sheet)
        self._start.setVisible(not plan.offers)
        self._hour.offer(enumerate(map(str, schedule.day.hours)))
        self._competitive.offer(enumerate(each.label for each in stages))
        position, market = self._hour.value, self._market.value
        offered = {
            s: own
            for s in stages
            if (own := schedule.offered(s, schedule.day.hours[position], market))
        }
        lowered = self._mitigate(schedule, offered)
        self._mitigated.present(
            FixedSheet(
                ("Offer", "Default bid", "Mitigated"),
                (
                    [
                        amount_cell(s.offer),
                        amount_cell(s.default_bid),
                        amount_cell(s.mitigated, Tone.STRONG),
                    ]
                    for _, s in lowered
                ),
                (_name(*each) for each in lowered),
            )
        )
        self._plot.draw(_chart(schedule, offered, lowered))
        self._show_generated(schedule, position, market)

    def holds(self, place: Place) -> bool:
        return place.table == Area.OFFERS

    def turn_to(self, place: Place) -> None:
        if place.hours:
            self._hour.value = self.day.hours.index(place.hours[0])
            self.invalidate()

    def _show_generated(self, schedule: Schedule, position: int, market: str) -> None:
        obliged = obliged_hours(schedule)[position]
        bids = generated_bids(schedule, position, obliged, market)
        self._generated.present(
            FixedSheet(
                ["Price ($/MWh)"],
                ([amount_cell(s.price)] for _, s in bids),
                (_name(*each) for each in bids),
            )
        )
        hour = schedule.day.hours[position]
        if not obliged.to_reach:
            self._obligation.setText(f"None: nothing must be offered for RA in {hour}.")
        elif schedule.day.resource.use_limited:
            self._obligation.setText("None: the draft tariff exempts use-limited resources.")
        else:
            self._obligation.setText(
                f"{'' if bids else 'None. '}RA requires {mw(obliged.to_reach)} in {hour}."
            )

    def _mitigate(
        self, schedule: Schedule, offered: dict[Stage, list[BidStep]]
    ) -> list[tuple[Stage, MitigatedStep]]:
        stages = schedule.operation.stages
        try:
            output = self._output.values()["mw"]
            if output is None or not stages:
                raise InputError("Give the MW that the run without local constraints dispatched.")
            floor = competitive_price(offered.get(stages[self._competitive.value], []), output)
        except InputError as error:
            self._floor.setText(str(error))
            return []
        self._floor.setText(f"Its last price, {result_text(floor)}, is the floor.")
        hour = schedule.day.hours[self._hour.value]
        return mitigation(schedule, hour, floor, self._market.value)

    def _offer_defaults(self) -> None:
        self.session.make(self.session.workspace.plans.default_offers(self.draft, self.day.day))


def _name(stage: Stage, step: BidStep | MitigatedStep) -> str:
    span = span_of(step.low, step.high)
    return f"{stage.label}: {span}" if stage.config_id else span


def _chart(
    schedule: Schedule,
    offered: dict[Stage, list[BidStep]],
    lowered: Sequence[tuple[Stage, MitigatedStep]],
) -> Chart:
    resource, theme = schedule.day.resource, colours()
    chart = Chart("Output (MW)", "$/MWh", "Enter offers, or a heat rate curve and prices.")
    for stage, default in zip(schedule.operation.stages, schedule.default_bids, strict=True):
        own = offered.get(stage, [])
        cut = (
            step
            for each, step in lowered
            if each is stage and step.mitigated.value != step.offer.value
        )
        chart.lines += [
            Line(
                "Default bid",
                steps((s.low, s.high, s.price.value) for s in default),
                theme.muted,
                dashed=True,
                width=1,
            ),
            Line(
                stage.label if resource.msg else "Offer",
                steps((s.low, s.high, s.price.value) for s in own),
                stage_colour(resource, stage),
            ),
            Line(
                "Mitigated",
                steps((s.low, s.high, s.mitigated.value) for s in cut),
                theme.change,
                dashed=True,
                width=3,
            ),
        ]
    return chart
