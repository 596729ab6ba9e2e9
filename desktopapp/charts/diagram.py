"""The transition matrix as a diagram."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from core.model.graph import OFF, Move, State, dead_ends, moves, ra_path, unreachable
from core.model.resource import Resource
from core.model.wording import plain
from desktopapp.charts.diagram_layout import DiagramLayout
from desktopapp.widgets.theme import Colours, tint


class Drawing(NamedTuple):
    resource: Resource
    chosen: State = OFF
    fastest: Sequence[Move] = ()
    cheapest: Sequence[Move] = ()

    def paint(self, painter: QPainter, area: QRectF, theme: Colours) -> None:
        layout = DiagramLayout.of(self.resource, area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        allowed = moves(self.resource)
        path = [each.id for each in ra_path(self.resource)]
        for step in zip([OFF, *path], path, strict=False):
            if step in allowed:
                painter.strokePath(layout.arrow(step), QPen(tint(theme.change, 0.3), 9))
        for move in allowed:
            _arrow(painter, layout.arrow(move), QPen(QColor(theme.muted), 1))
        for move in self.fastest:
            _arrow(painter, layout.arrow(move), QPen(QColor(theme.accent), 4))
        for move in self.cheapest:
            dotted = QPen(QColor(theme.of_series(1)), 2.5, Qt.PenStyle.DotLine)
            _arrow(painter, layout.arrow(move), dotted)
        faults = self.faults()
        for state, box in layout.boxes.items():
            self._box(painter, box, state, faults.get(state, ""), theme)

    def faults(self) -> dict[State, str]:
        found: dict[State, str] = {each.id: "dead end" for each in dead_ends(self.resource)}
        for each in unreachable(self.resource):
            found[each.id] = "cut off" if each.id in found else "unreachable"
        return found

    def _box(
        self, painter: QPainter, box: QRectF, state: State, fault: str, theme: Colours
    ) -> None:
        is_chosen = state is not OFF and state == self.chosen
        ink = theme.error if fault else theme.accent if is_chosen else theme.muted
        style = Qt.PenStyle.DashLine if fault else Qt.PenStyle.SolidLine
        painter.setPen(QPen(QColor(ink), 2 if is_chosen or fault else 1, style))
        painter.setBrush(QColor(theme.window))
        painter.drawRoundedRect(box, 5, 5)
        name, detail = "Off", ""
        if each := self.resource.configuration(state):
            ends = ("?" if mw is None else plain(mw) for mw in (each.pmin, each.pmax))
            name = each.label + (" (RA)" if each.ra_default else "")
            detail = fault or f"{'–'.join(ends)} MW"
        metrics, width = painter.fontMetrics(), int(box.width()) - 8
        is_tall = box.height() >= 2 * metrics.height()
        room = width - (0 if is_tall else metrics.horizontalAdvance(f"  {detail}"))
        if room < width / 4:
            detail, room = "", width
        name = metrics.elidedText(name, Qt.TextElideMode.ElideLeft, room)
        painter.setPen(QColor(theme.error if fault else theme.text))
        text = ("\n" if is_tall else "  ").join(filter(None, (name, detail)))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _arrow(painter: QPainter, path: QPainterPath, pen: QPen) -> None:
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.strokePath(path, pen)
    tip, size = path.pointAtPercent(1), 6 + pen.widthF() * 1.3
    back = QLineF(tip, path.pointAtPercent(0.93)).angle()
    head = QPainterPath(tip)
    for turn in (-26, 26):
        head.lineTo(tip + QLineF.fromPolar(size, back + turn).p2())
    painter.fillPath(head, pen.color())
