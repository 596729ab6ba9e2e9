"""The transition matrix, one value at a time, beside its diagram and best routes."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QTabBar

from core.model.configuration import Transition
from core.model.fields import fields_of
from core.model.graph import State, unreachable
from core.model.place import Place
from core.model.resource import Resource
from core.model.routes import Route, best_route, minutes_of
from core.model.wording import dollars, plain
from desktopapp.charts.diagram import Drawing
from desktopapp.screens.registration.diagram import Diagram
from desktopapp.screens.registration.matrix import MatrixSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.layouts import column, panel, split
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.text import hint, label
from desktopapp.widgets.theme import colours

_VALUES = [each for each in fields_of(Transition).values() if not each.required]


class TransitionsPage(Page):
    def build(self) -> None:
        session = self.session
        self._values = QTabBar(expanding=False, drawBase=False)
        self._values.setAccessibleName("Value shown")
        for field in _VALUES:
            self._values.addTab(field.heading.removeprefix("Transition ").capitalize())
        self._values.currentChanged.connect(self.reconsider)
        self._grid, self._advice = Grid(session, "Transition matrix"), hint()
        self._grid.moved.connect(self._follow_column)
        self._diagram = Diagram()
        self._legend = Legend()
        self._routes = label(wrap=True)
        self._diagram.picked.connect(lambda config: session.turn_to(config=config))
        self._states: list[State] = []
        matrix = panel(column(self._values, (self._grid, 1), self._advice))
        self._picture = panel(column(self._legend, (self._diagram, 1), self._routes))
        self.setLayout(column(split("transitions", (matrix, 690), (self._picture, 420)), margin=6))

    def refresh(self, draft: Resource) -> None:
        sheet = MatrixSheet(self.session, draft, _VALUES[self._values.currentIndex()])
        self._states = sheet.states
        self._grid.present(sheet)
        self._advice.setText(
            "Type a value to add a transition. Space adds or removes one; ✓ is one with no value "
            "here. A matrix pasted from Excel with its headings is placed by name."
            if draft.configurations
            else "Only a multi-stage plant has transitions. Add its configurations first."
        )
        self._picture.setVisible(bool(draft.configurations))
        if draft.configurations:
            self._draw(draft)

    def holds(self, place: Place) -> bool:
        return place.table == "transitions"

    def turn_to(self, place: Place) -> None:
        if place.field in _VALUES:
            self._values.setCurrentIndex(_VALUES.index(place.field))

    def _follow_column(self, _: int, column: int) -> None:
        if config := self._states[column]:
            self.session.turn_to(config=config)

    def _draw(self, draft: Resource) -> None:
        largest = max(draft.configurations, key=lambda each: each.pmax or 0)
        goal = draft.configuration(self.session.focus.config) or largest
        day = self.session.workspace.registrations.priced(
            replace(draft, msg=True), self.session.focus.day
        )
        fastest = best_route(draft, goal.id, partial(minutes_of, draft))
        cheapest = best_route(draft, goal.id, lambda move: day.cost_of(move).in_use.value)
        routes = (each.moves if each else () for each in (fastest, cheapest))
        drawing = Drawing(draft, goal.id, *routes)
        self._diagram.draw(drawing)
        theme = colours()
        keys = [("━", theme.accent, "Fastest"), ("┅", theme.of_series(1), "Cheapest")]
        self._legend.present(f"To {goal.label}", [*keys, ("▒", theme.change, "RA path")])

        def told(route: Route | None, amount: Callable[[Decimal], str], lacking: str) -> str:
            if route is None:
                return (
                    "no way leads there" if goal in unreachable(draft) else f"{lacking} is missing"
                )
            return (
                f"{' → '.join(['Off', *map(draft.label_of, route.configs)])}, {amount(route.total)}"
            )

        self._routes.setText(
            f"Fastest: {told(fastest, lambda minutes: f'{plain(minutes)} min', 'a time')}\n"
            f"Cheapest: {told(cheapest, dollars, 'a price or start-up data')}\n"
            f"From a hot start, at the prices of {day.day}."
        )
