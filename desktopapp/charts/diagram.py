"""This module draws a plant's configurations as boxes, and the moves between them as arrows."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from core.model.graph import (
    OFF,
    Move,
    State,
    allowed_moves,
    dead_ends,
    ra_path,
    unreachable_configurations,
)
from core.model.resource import Resource
from core.model.wording import number_text
from desktopapp.charts.diagram_layout import DiagramLayout, states_by_size
from desktopapp.widgets.theme import Colours

_ARROWHEAD_DEGREES = 28  # on each side of the shaft
_MIN_MOVES_TO_FADE = 30  # With this many arrows, those that are not highlighted are drawn paler.


class StateBox(NamedTuple):
    """A state box holds the texts that the diagram shows for Off or for one configuration."""

    state: State
    name: str
    limits: str = ""
    fault: str = ""  # It says that the plant cannot get here from Off, or back, or either.


class DiagramDrawing(NamedTuple):
    """A diagram drawing shows a plant's states and moves, with at most one route highlighted.

    Two drawings are equal if they look the same.
    """

    boxes: tuple[StateBox, ...]  # They go from the bottom up.
    moves: tuple[Move, ...]
    route: tuple[Move, ...]

    @classmethod
    def for_resource(cls, resource: Resource, route: Iterable[Move] = ()) -> "DiagramDrawing":
        """Return a plant's drawing. A move of the route that is not allowed is not drawn."""
        faults = _faults(resource)
        boxes = tuple(
            _state_box(resource, state, faults.get(state, "")) for state in states_by_size(resource)
        )
        moves = tuple(allowed_moves(resource))
        return cls(boxes, moves, tuple(move for move in route if move in moves))

    def layout(self, area: QRectF) -> DiagramLayout:
        return DiagramLayout([box.state for box in self.boxes], self.moves, area)

    def paint(self, painter: QPainter, area: QRectF, theme: Colours) -> None:
        """Draw the arrows, then the highlighted route over them, and then the boxes."""
        layout = self.layout(area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        is_faded = self.route and len(self.moves) >= _MIN_MOVES_TO_FADE
        colour = _halfway(theme.muted, theme.line) if is_faded else QColor(theme.muted)
        for move in self.moves:
            if move not in self.route:
                _paint_arrow(painter, layout.arrow(move), colour, 1)
        for move in self.route:
            _paint_arrow(painter, layout.arrow(move), QColor(theme.accent), 2.5)
        for box in self.boxes:
            rect = layout.boxes[box.state]
            painter.setPen(self._border_pen(box, theme))
            painter.setBrush(QColor(theme.window))
            painter.drawRoundedRect(rect, 4, 4)
            text = _fit_box_text(painter, rect, box.name, box.fault or box.limits)
            painter.setPen(QColor(theme.error if box.fault else theme.text))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
            painter.drawText(rect, flags, text)

    def _border_pen(self, box: StateBox, theme: Colours) -> QPen:
        """Return the pen for a box's border: dashed for a fault, and bold on the route."""
        if box.fault:
            return QPen(QColor(theme.error), 2, Qt.PenStyle.DashLine)
        if any(box.state in move for move in self.route):
            return QPen(QColor(theme.accent), 2, Qt.PenStyle.SolidLine)
        return QPen(QColor(theme.muted), 1, Qt.PenStyle.SolidLine)


def ra_moves(resource: Resource) -> list[Move]:
    """Return the moves along the resource adequacy (RA) path, whether or not they are allowed."""
    return list(pairwise([OFF, *(config.id for config in ra_path(resource))]))


def _faults(resource: Resource) -> dict[State, str]:
    """Return a label for each configuration that is a dead end, is unreachable, or is both."""
    faults: dict[State, str] = {config.id: "dead end" for config in dead_ends(resource)}
    for config in unreachable_configurations(resource):
        faults[config.id] = "cut off" if config.id in faults else "unreachable"
    return faults


def _state_box(resource: Resource, state: State, fault: str) -> StateBox:
    config = resource.configuration(state)
    if config is None:
        return StateBox(OFF, "Off")
    name = f"{config.label} (RA)" if config.ra_default else config.label
    limits = ["?" if mw is None else number_text(mw) for mw in (config.pmin, config.pmax)]
    return StateBox(state, name, f"{'–'.join(limits)} MW", fault)


def _fit_box_text(painter: QPainter, box: QRectF, name: str, detail: str) -> str:
    """Return a name and a detail on two lines, or on one if the box is too low for two.

    The detail is dropped if it does not fit. A name that is still too long keeps both its ends,
    since configurations' IDs begin alike, and their names often end alike.
    """
    metrics = painter.fontMetrics()
    width = int(box.width()) - 8
    name = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, width)
    separator = "\n" if box.height() >= 2 * metrics.height() else "   "
    text = f"{name}{separator}{detail}"
    fits = all(metrics.horizontalAdvance(line) <= width for line in text.splitlines())
    return text if detail and fits else name


def _halfway(first: str, second: str) -> QColor:
    """Return the mean of two colours. It is opaque, so arrows that share a lane do not darken."""
    one = QColor(first)
    other = QColor(second)
    return QColor(
        (one.red() + other.red()) // 2,
        (one.green() + other.green()) // 2,
        (one.blue() + other.blue()) // 2,
    )


def _paint_arrow(painter: QPainter, path: QPainterPath, colour: QColor, width: float) -> None:
    """Stroke a path that ends in a straight line, and put a filled arrowhead at its end."""
    painter.strokePath(path, QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
    tip = path.currentPosition()
    backward_angle = path.angleAtPercent(1) + 180
    head = QPainterPath(tip)
    for spread in (-_ARROWHEAD_DEGREES, _ARROWHEAD_DEGREES):
        head.lineTo(tip + QLineF.fromPolar(5 + width * 1.5, backward_angle + spread).p2())
    painter.fillPath(head, colour)
