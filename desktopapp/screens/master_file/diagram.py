"""This module shows the transition diagram, with one route highlighted and described."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from enum import Enum
from functools import partial

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from core.costs.priced_day import PricedDay
from core.model.configuration import Configuration
from core.model.graph import Move, allowed_moves, unreachable_configurations
from core.model.resource import Resource
from core.model.routes import Measure, best_route, move_minutes
from core.model.wording import dollars, list_text, number_text
from desktopapp.charts.diagram import DiagramDrawing, ra_moves
from desktopapp.screens.master_file.transition_values import move_name, route_name
from desktopapp.widgets.decimal_mark import localised
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.text import label, title
from desktopapp.widgets.theme import colours

_LEAST_LINES_PER_STATE = 1.65
_MARGIN = 6  # pixels


class RouteChoice(Enum):
    """A route choice says what the diagram highlights."""

    FASTEST = "Fastest route"
    CHEAPEST = "Cheapest route"
    RA_PATH = "Resource adequacy path"
    SELECTED = "Selected transition"


class DiagramWidget(QWidget):
    """This widget draws a box for each configuration, and an arrow for each transition."""

    configuration_clicked = Signal(str)  # It carries the configuration's ID.

    def __init__(self) -> None:
        super().__init__(accessibleName="Transition diagram")
        self.setToolTip("Click a configuration to see the route to it.")
        self.drawing = DiagramDrawing.for_resource(Resource())
        self.setMinimumWidth(240)

    def present(self, drawing: DiagramDrawing) -> None:
        """Show a drawing, and describe its faulty configurations for a screen reader."""
        if drawing == self.drawing:
            return
        self.drawing = drawing
        faults = [f"{box.name}: {box.fault}." for box in drawing.boxes if box.fault]
        self.setAccessibleDescription(" ".join(faults))
        row_height = _LEAST_LINES_PER_STATE * self.fontMetrics().height()
        self.setMinimumHeight(round(row_height * len(drawing.boxes)))
        self.update()

    @property
    def drawing_area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_MARGIN, 0, -_MARGIN, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().line))
            painter.setBrush(QColor(colours().base))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            self.drawing.paint(painter, self.drawing_area, colours())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for state, box in self.drawing.layout(self.drawing_area).boxes.items():
            if state is not None and box.contains(event.position()):
                self.configuration_clicked.emit(state)


class RoutePanel(QWidget):
    """This panel has the diagram, a choice of which route it highlights, and that route's total."""

    def __init__(self) -> None:
        super().__init__()
        self.choice = DropDown("Route shown", [(choice, choice.value) for choice in RouteChoice])
        self.diagram = DiagramWidget()
        self._description = label(wrap=True)
        heading = row((title("Diagram"), 1), self.choice)
        self.setLayout(column(heading, (self.diagram, 1), self._description))

    @property
    def shows_selected_move(self) -> bool:
        return self.choice.value is RouteChoice.SELECTED

    def present(self, day: PricedDay, config_id: str | None, selected: Move | None) -> None:
        """Show the chosen route. A best route leads to this configuration, or else the largest."""
        draft = day.resource
        largest = max(draft.configurations, key=lambda configuration: configuration.pmax or 0)
        goal = draft.configuration(config_id) or largest
        match self.choice.value:
            case RouteChoice.FASTEST:
                moves, text = _fastest_route(draft, goal)
            case RouteChoice.CHEAPEST:
                moves, text = _cheapest_route(day, goal)
            case RouteChoice.RA_PATH:
                moves, text = _ra_route(draft)
            case _:
                moves, text = _selected_route(draft, selected)
        self.diagram.present(DiagramDrawing.for_resource(draft, moves))
        self._description.setText(text)


_DescribedRoute = tuple[Sequence[Move], str]  # These are a route's moves, and a sentence about it.


def _fastest_route(draft: Resource, goal: Configuration) -> _DescribedRoute:
    return _best_route(
        draft,
        goal,
        partial(move_minutes, draft),
        lambda minutes: f"takes {localised(number_text(minutes))} min from a hot start",
        "a start-up time or a transition time",
    )


def _cheapest_route(day: PricedDay, goal: Configuration) -> _DescribedRoute:
    return _best_route(
        day.resource,
        goal,
        lambda move: day.move_cost(move).in_use.value,
        lambda cost: f"costs {localised(dollars(cost))} from a hot start on {day.day}",
        f"a registered cost, start-up data or a price for {day.day}",
    )


def _best_route(
    draft: Resource,
    goal: Configuration,
    measure: Measure,
    describe_total: Callable[[Decimal], str],
    needed_input: str,
) -> _DescribedRoute:
    """Return the route to a goal with the least total, or else no moves and the reason."""
    if goal in unreachable_configurations(draft):
        return (), f"No route leads from Off to {goal.label}."
    lengths: dict[Move, Decimal | None] = {
        (source, target): measure((source, target))
        for source, target in allowed_moves(draft)
        if target is not None
    }
    route = best_route(draft, goal.id, lengths.get)
    if route is None:
        return (), f"Every route to {goal.label} is missing {needed_input}."
    text = f"{route_name(draft, route.moves)} {describe_total(route.total)}."
    if None in lengths.values():
        text += f" Routes that are missing {needed_input} were not compared."
    return route.moves, text


def _ra_route(draft: Resource) -> _DescribedRoute:
    moves = ra_moves(draft)
    if not moves:
        return (), "This plant has no resource adequacy path. Enter one under Configurations."
    text = f"The path is {route_name(draft, moves)}."
    allowed = allowed_moves(draft)
    if barred := [move_name(draft, move) for move in moves if move not in allowed]:
        text += f" The matrix does not allow {list_text(barred, 'or')}."
    return moves, text


def _selected_route(draft: Resource, move: Move | None) -> _DescribedRoute:
    if move is None:
        return (), "Select a transition in the matrix."
    if move not in allowed_moves(draft):
        return (), f"The matrix does not allow {move_name(draft, move)}."
    return [move], f"{move_name(draft, move)} is highlighted."
