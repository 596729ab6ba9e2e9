"""This module draws a plant's configurations as boxes, and the moves between them as arrows."""

from collections.abc import Sequence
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
from desktopapp.charts.diagram_layout import DiagramLayout
from desktopapp.widgets.theme import Colours, tint

_ARROWHEAD_DEGREES = 26  # on each side of the shaft


class DiagramDrawing(NamedTuple):
    """A diagram drawing shows a plant's states: Off and each configuration.

    It may highlight one configuration, and the fastest and the cheapest route to it.
    """

    resource: Resource
    chosen: State = OFF  # Off is never highlighted.
    fastest: Sequence[Move] = ()
    cheapest: Sequence[Move] = ()

    def paint(self, painter: QPainter, area: QRectF, theme: Colours) -> None:
        """Draw the resource adequacy (RA) path as a band, then the arrows, and then the boxes."""
        layout = DiagramLayout.for_resource(self.resource, area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        moves = allowed_moves(self.resource)
        ra_states = [OFF, *(config.id for config in ra_path(self.resource))]
        for move in pairwise(ra_states):
            if move in moves:
                painter.strokePath(layout.arrow(move), QPen(tint(theme.change, 0.3), 9))
        for move in moves:
            _paint_arrow(painter, layout.arrow(move), QPen(QColor(theme.muted), 1))
        for move in self.fastest:
            _paint_arrow(painter, layout.arrow(move), QPen(QColor(theme.accent), 4))
        for move in self.cheapest:
            dotted = QPen(QColor(theme.series_colour(1)), 2.5, Qt.PenStyle.DotLine)
            _paint_arrow(painter, layout.arrow(move), dotted)
        faults = self.faults()
        for state, box in layout.boxes.items():
            fault = faults.get(state, "")
            painter.setPen(self._border_pen(state, fault, theme))
            painter.setBrush(QColor(theme.window))
            painter.drawRoundedRect(box, 5, 5)
            text = _fit_box_text(painter, box, *self._name_and_detail(state, fault))
            painter.setPen(QColor(theme.error if fault else theme.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def faults(self) -> dict[State, str]:
        """Return a label for each configuration that is a dead end, is unreachable, or is both."""
        faults: dict[State, str] = {config.id: "dead end" for config in dead_ends(self.resource)}
        for config in unreachable_configurations(self.resource):
            faults[config.id] = "cut off" if config.id in faults else "unreachable"
        return faults

    def _border_pen(self, state: State, fault: str, theme: Colours) -> QPen:
        """Return the pen for a box's border: dashed for a fault, and bold for the chosen state."""
        if fault:
            return QPen(QColor(theme.error), 2, Qt.PenStyle.DashLine)
        if state is not OFF and state == self.chosen:
            return QPen(QColor(theme.accent), 2, Qt.PenStyle.SolidLine)
        return QPen(QColor(theme.muted), 1, Qt.PenStyle.SolidLine)

    def _name_and_detail(self, state: State, fault: str) -> tuple[str, str]:
        """Return a box's two texts: its name, and its fault or else its MW range."""
        config = self.resource.configuration(state)
        if config is None:
            return "Off", ""
        name = f"{config.label} (RA)" if config.ra_default else config.label
        limits = ["?" if mw is None else number_text(mw) for mw in (config.pmin, config.pmax)]
        return name, fault or f"{'–'.join(limits)} MW"


def _fit_box_text(painter: QPainter, box: QRectF, name: str, detail: str) -> str:
    """Return a name and a detail on two lines, or on one if the box is too low for two.

    The name is shortened to fit. The detail is dropped if it would leave the name too little room.
    """
    metrics = painter.fontMetrics()
    width = int(box.width()) - 8
    fits_two_lines = box.height() >= 2 * metrics.height()
    name_width = width if fits_two_lines else width - metrics.horizontalAdvance(f"  {detail}")
    if name_width < width / 4:
        detail = ""
        name_width = width
    name = metrics.elidedText(name, Qt.TextElideMode.ElideLeft, name_width)
    separator = "\n" if fits_two_lines else "  "
    return separator.join(text for text in (name, detail) if text)


def _paint_arrow(painter: QPainter, path: QPainterPath, pen: QPen) -> None:
    """Stroke a path, and put a filled arrowhead at its end."""
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.strokePath(path, pen)
    tip = path.pointAtPercent(1)
    head_length = 6 + pen.widthF() * 1.3
    backward_angle = QLineF(tip, path.pointAtPercent(0.93)).angle()
    head = QPainterPath(tip)
    for spread in (-_ARROWHEAD_DEGREES, _ARROWHEAD_DEGREES):
        head.lineTo(tip + QLineF.fromPolar(head_length, backward_angle + spread).p2())
    painter.fillPath(head, pen.color())
