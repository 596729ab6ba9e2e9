"""The transition matrix, showing one of a transition's values at a time."""

from PySide6.QtWidgets import QTabBar

from core.model.configuration import Transition
from core.model.fields import fields_of
from core.model.resource import Resource
from core.rules.finding import Place
from desktopapp.desk import Desk
from desktopapp.registration.matrix import MatrixSheet
from desktopapp.widgets.grid.view import Grid
from desktopapp.widgets.layouts import column
from desktopapp.widgets.page import Page
from desktopapp.widgets.text import hint

_VALUES = [each for each in fields_of(Transition).values() if not each.required]


class TransitionsPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._values = QTabBar(expanding=False, drawBase=False)
        self._values.setAccessibleName("Value shown")
        for field in _VALUES:
            self._values.addTab(field.heading)
        self._values.currentChanged.connect(self.reconsider)
        self._grid, self._advice = Grid(desk, "Transition matrix"), hint()
        self.setLayout(column(self._values, (self._grid, 1), self._advice, margin=6))

    def refresh(self, draft: Resource) -> None:
        self._grid.present(MatrixSheet(self.desk, draft, _VALUES[self._values.currentIndex()]))
        self._advice.setText(
            "Type a value to add a transition. Space adds or removes one; ✓ is one with no value "
            "here. A matrix pasted from Excel with its headings is placed by name."
            if draft.configurations
            else "Only a multi-stage plant has transitions. Add its configurations first."
        )

    def holds(self, place: Place) -> bool:
        return place.table == "transitions"

    def go_to(self, place: Place) -> None:
        if place.field in _VALUES:
            self._values.setCurrentIndex(_VALUES.index(place.field))
        super().go_to(place)
