"""A card's hours, beside the limits and costs that they lead to."""

from PySide6.QtWidgets import QCheckBox

from core.model.place import Place
from core.model.resource import Resource
from desktopapp.cards.card_bar import CardBar
from desktopapp.cards.charts import cost_chart, limits_chart
from desktopapp.cards.hour_columns import cost_columns, entry_columns, net_columns
from desktopapp.cards.hour_sheet import HourSheet
from desktopapp.cards.open_card import OpenCard
from desktopapp.widgets.grid.view import Grid
from desktopapp.widgets.layouts import column, panel, row, split
from desktopapp.widgets.page import Page
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.stage_bar import StageBar


class HoursPage(Page):
    def build(self) -> None:
        desk = self.desk
        self._cards, self._stages = CardBar(desk), StageBar(desk)
        self._grid = Grid(desk, "Hours")
        self._side_by_side = QCheckBox("Side by side")
        self._side_by_side.setToolTip("Enter the plant and every configuration in one grid.")
        self._side_by_side.toggled.connect(self.reconsider)
        self._limits, self._costs = Plot("Limits"), Plot("Minimum load cost")
        grid = panel(column(row((self._stages, 1), self._side_by_side), (self._grid, 1)))
        plots = panel(column((self._limits, 1), (self._costs, 1)))
        parts = split("hours", (grid, 660), (plots, 440))
        self.setLayout(column(self._cards, (parts, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        opened = OpenCard.on(self.desk)
        day, card, resource = opened.day, opened.card, opened.day.resource
        self._cards.present(opened)
        stage = self._stages.present(resource, resource.levels, self.notes())
        self._side_by_side.setVisible(len(resource.levels) > 1)
        if self._side_by_side.isChecked() and len(resource.levels) > 1:
            columns = [
                each
                for level in resource.levels
                for each in entry_columns(day, card, level, resource.label_of(level.config_id))
            ]
        else:
            columns = entry_columns(day, card, stage)
            columns += net_columns(day, stage) + cost_columns(day, stage)
        self._grid.present(HourSheet(opened, columns))
        self._limits.draw(limits_chart(day, stage))
        self._costs.draw(cost_chart(day, stage))

    def holds(self, place: Place) -> bool:
        return place.card is not None

    def turn_to(self, place: Place) -> None:
        self.desk.turn_to(config=place.config, card_key=place.card)
