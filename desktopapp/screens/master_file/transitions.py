"""This module edits the transition matrix, beside its diagram and the best routes from Off."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QTabBar

from core.model.configuration import Configuration, Transition
from core.model.fields import Field, fields_of
from core.model.graph import State, unreachable_configurations
from core.model.other_columns import is_other_field
from core.model.place import Place
from core.model.resource import Resource
from core.model.routes import Route, best_route, move_minutes
from core.model.wording import dollars, number_text
from desktopapp.charts.diagram import DiagramDrawing
from desktopapp.screens.master_file.diagram import DiagramWidget
from desktopapp.screens.master_file.matrix import MatrixSheet
from desktopapp.screens.master_file.transition_list import TransitionListSheet
from desktopapp.session.grid.sheet import Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.reference_marks import MARK, has_marks, marks_note
from desktopapp.widgets.layouts import column, make_splitter, panel
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.text import hint, label
from desktopapp.widgets.theme import colours

# These are a transition's fields apart from its two ends, which are the required ones.
_VALUE_FIELDS = [field for field in fields_of(Transition).values() if not field.required]
_LIST_TAB = len(_VALUE_FIELDS)
_MATRIX_ADVICE = (
    "Type a value to add a transition. Space adds or removes one; ✓ is one with no value here. "
    "A pasted matrix with headings, or a list with From and To, is placed by name."
)
_LIST_ADVICE = "Type or paste in the + row. From and To take a configuration's name or its ID."


class TransitionsPage(Page):
    """This page shows the matrix for one transition field at a time, or a list with them all."""

    def build(self) -> None:
        session = self.session
        self._field_tabs = QTabBar(expanding=False, drawBase=False)
        self._field_tabs.setAccessibleName("Value shown")
        for title in (*map(_tab_title, _VALUE_FIELDS), "List"):
            self._field_tabs.addTab(title)
        self._field_tabs.currentChanged.connect(self.finish_editing_and_refresh)
        self._grid = Grid(session, "Transition matrix")
        self._advice = hint()
        self._grid.cursor_moved.connect(self._select_configuration_under_cursor)
        self._diagram = DiagramWidget()
        self._legend = Legend()
        self._routes_label = label(wrap=True)
        self._diagram.configuration_clicked.connect(
            lambda config: session.change_focus(config=config)
        )
        self._column_states: list[State] = []
        self._marks_note = marks_note()
        matrix = panel(column(self._field_tabs, (self._grid, 1), self._marks_note, self._advice))
        self._diagram_panel = panel(column(self._legend, (self._diagram, 1), self._routes_label))
        splitter = make_splitter("transitions", (matrix, 690), (self._diagram_panel, 420))
        self.setLayout(column(splitter, margin=6))

    def refresh(self, draft: Resource) -> None:
        tab = self._field_tabs.currentIndex()
        sheet: Sheet
        if tab == _LIST_TAB:
            sheet = TransitionListSheet(self.session, draft)
            self._column_states = []
            advice = _LIST_ADVICE
        else:
            sheet = MatrixSheet(self.session, draft, _VALUE_FIELDS[tab])
            self._column_states = sheet.states
            advice = _MATRIX_ADVICE
        sheet.subject = tab
        self._grid.present(sheet)
        self._show_marks()
        if not draft.configurations:
            advice = "Only a multi-stage plant has transitions. Add its configurations first."
        self._advice.setText(advice)
        self._diagram_panel.setVisible(bool(draft.configurations))
        if draft.configurations:
            self._show_routes(draft)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the transitions."""
        return place.table == "transitions"

    def prepare_to_show(self, place: Place) -> None:
        """Show the matrix of the field that a finding is about."""
        if place.field in _VALUE_FIELDS:
            self._field_tabs.setCurrentIndex(_VALUE_FIELDS.index(place.field))
        elif place.field and is_other_field(place.field.name):
            self._field_tabs.setCurrentIndex(_LIST_TAB)

    def _show_marks(self) -> None:
        """Mark the tab of each field that is reference only."""
        columns = self.session.workspace.registrations.template_columns()
        marks = [columns.is_reference_only(Transition, field) for field in _VALUE_FIELDS]
        for tab, (field, is_marked) in enumerate(zip(_VALUE_FIELDS, marks, strict=True)):
            self._field_tabs.setTabText(tab, _tab_title(field) + (MARK if is_marked else ""))
        self._marks_note.setVisible(any(marks) or has_marks(self._grid.sheet))

    def _select_configuration_under_cursor(self, _row: int, column: int) -> None:
        if self._column_states and (config := self._column_states[column]):
            self.session.select_configuration(config)

    def _show_routes(self, draft: Resource) -> None:
        """Draw and describe the best routes to the selected configuration, or else the largest."""
        focus = self.session.focus
        largest = max(draft.configurations, key=lambda configuration: configuration.pmax or 0)
        goal = draft.configuration(focus.config) or largest
        # The configurations are priced even if the plant is not yet marked as multi-stage.
        day = self.session.workspace.registrations.price_draft(replace(draft, msg=True), focus.day)
        fastest = best_route(draft, goal.id, partial(move_minutes, draft))
        cheapest = best_route(draft, goal.id, lambda move: day.move_cost(move).in_use.value)
        fastest_moves = fastest.moves if fastest else ()
        cheapest_moves = cheapest.moves if cheapest else ()
        self._diagram.present(DiagramDrawing(draft, goal.id, fastest_moves, cheapest_moves))
        theme = colours()
        legend_keys = [
            ("━", theme.accent, "Fastest"),
            ("┅", theme.series_colour(1), "Cheapest"),
            ("▒", theme.change, "RA path"),
        ]
        self._legend.present(f"To {goal.label}", legend_keys)
        fastest_text = _describe_route(draft, goal, fastest, _minutes_text, "a time")
        cheapest_text = _describe_route(draft, goal, cheapest, dollars, "a price or start-up data")
        self._routes_label.setText(
            f"Fastest: {fastest_text}\n"
            f"Cheapest: {cheapest_text}\n"
            f"From a hot start, at the prices of {day.day}."
        )


def _tab_title(field: Field) -> str:
    return field.heading.removeprefix("Transition ").capitalize()


def _describe_route(
    draft: Resource,
    goal: Configuration,
    route: Route | None,
    format_total: Callable[[Decimal], str],
    missing_input: str,
) -> str:
    """Return a route's states and its total or, given no route, why there is none."""
    if route is None:
        return (
            "no way leads there"
            if goal in unreachable_configurations(draft)
            else f"{missing_input} is missing"
        )
    states = ["Off", *(draft.level_label(config) for config in route.configs)]
    return f"{' → '.join(states)}, {format_total(route.total)}"


def _minutes_text(minutes: Decimal) -> str:
    return f"{number_text(minutes)} min"
