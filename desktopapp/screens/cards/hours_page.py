"""A card's hours, beside the limits and costs that they lead to."""

from dataclasses import replace
from enum import Enum

from core.model.card import DRAFT, SERVICES, Card
from core.model.fields import fields_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import clock_text, hours_text
from core.outages.deadline import report_due
from core.outages.hourly import entry_for_net, with_hours
from desktopapp.charts.day import cost_chart
from desktopapp.desk.desk import Desk
from desktopapp.desk.grid.view import Grid
from desktopapp.desk.page import Page
from desktopapp.desk.stage_bar import StageBar
from desktopapp.screens.cards.hour_columns import (
    HourColumn,
    cost_columns,
    entry_columns,
    lowest_columns,
    net_columns,
)
from desktopapp.screens.cards.hour_sheet import HourSheet
from desktopapp.screens.cards.limits_plot import Drag, LimitsPlot
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.widgets.actions import push_button
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, column, panel, row, split
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import label, title

_NATURE = fields_of(Card)["nature"]
_RATES = ("ramp_rate", *SERVICES)


class View(Enum):
    AVAILABLE = "PMax as available MW"
    CURTAILMENT = "PMax as curtailment"
    SIDE_BY_SIDE = "Every level side by side"
    RATES = "Unit, ramp and services"


class HoursPage(Page):
    manual = "cards.md"

    def __init__(self, desk: Desk, tasks: CardTasks) -> None:
        super().__init__(desk)
        self._tasks = tasks

    def build(self) -> None:
        self._stages, self._grid = StageBar(self.desk), Grid(self.desk, "Hours")
        self._view = Choice("Columns", ((each, each.value) for each in View))
        self._view.activated.connect(self.reconsider)
        self._nature, self._due = Choice(_NATURE.label, width=16), title()
        self._nature.activated.connect(self.desk.attempt(self._set_nature))
        self._limits, self._costs = LimitsPlot(), Plot("Minimum load cost")
        self._limits.dragged.connect(self._drop)
        grid = panel(column(row((self._stages, 99), STRETCH, self._view), (self._grid, 1)))
        quick = row(*map(push_button, self._tasks.quick))
        nature = row(label(_NATURE.label), (self._nature, 1), self._due)
        plots = panel(column(quick, nature, (self._limits, 1), (self._costs, 1)))
        self.setLayout(column(split("hours", (grid, 660), (plots, 440)), margin=6))

    def refresh(self, draft: Resource) -> None:
        opened = OpenCard.on(self.desk)
        day, card, resource = opened.day, opened.card, opened.day.resource
        self._stage = stage = self._stages.present(resource, resource.levels, self.notes())
        codes = dict.fromkeys(("", *_NATURE.choices, *day.parameters.other_natures, card.nature))
        self._nature.offer((code, _NATURE.text(code) or "Not given") for code in codes)
        self._nature.value = card.nature
        self._nature.setEnabled(not opened.is_locked)
        due = report_due(resource, card, day.parameters) if card.state == DRAFT else None
        self._due.setText(
            f"Report by {clock_text(due).partition(' ')[2]}" if due and not card.reported else ""
        )
        self._grid.present(HourSheet(opened, self._columns(opened, stage)))
        self._limits.present(day, stage, can_drag=not opened.is_locked)
        self._costs.draw(cost_chart(day, stage))

    def holds(self, place: Place) -> bool:
        return place.card is not None and bool(place.hours)

    def turn_to(self, place: Place) -> None:
        needs_rates = place.field is not None and place.field.name in ("unit", *_RATES)
        if needs_rates != (self._view.value is View.RATES):
            self._view.value = View.RATES if needs_rates else View.AVAILABLE
            self.invalidate()
        self.desk.turn_to(
            resource_id=place.resource, day=place.day, config=place.config, card_key=place.card
        )

    def _columns(self, opened: OpenCard, stage: Stage) -> list[HourColumn]:
        day, view = opened.day, self._view.value
        if view is View.RATES:
            return entry_columns(opened, stage, ("unit", *_RATES)) + lowest_columns(
                day, stage, _RATES
            )
        names = ("pmin", "curtailment" if view is View.CURTAILMENT else "pmax", "reason")
        if view is View.SIDE_BY_SIDE and len(day.resource.levels) > 1:
            return [
                each
                for level in day.resource.levels
                for each in entry_columns(
                    opened, level, names, day.resource.label_of(level.config_id)
                )
            ]
        return (
            entry_columns(opened, stage, names) + net_columns(day, stage) + cost_columns(day, stage)
        )

    def _set_nature(self) -> None:
        nature, opened = self._nature.value, OpenCard.on(self.desk)
        self._nature.value = opened.card.nature  # until the change is accepted
        opened.save("Set nature of work", replace(opened.card, nature=nature))

    def _drop(self, drag: Drag) -> None:
        def save() -> None:
            opened = OpenCard.on(self.desk)
            values = {
                (self._stage.config_id, h): entry_for_net(
                    opened.day.limits, opened.card, self._stage, h, drag.limit, drag.mw
                )
                for h in drag.hours
            }
            opened.save(f"Drag {hours_text(drag.hours)}", with_hours(opened.card, values))

        self.desk.attempt(save)()
