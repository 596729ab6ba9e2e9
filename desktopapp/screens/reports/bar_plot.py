"""This module holds a plot whose bars name themselves under the pointer, and can be clicked."""

from decimal import Decimal
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

from core.reports.summary import energy_text
from desktopapp.widgets.chart import ChartBox
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import tooltip

if TYPE_CHECKING:
    from desktopapp.widgets.canvas import Canvas


class BarPlot(Plot):
    """This plot shows bars of energy, each centred on a whole number."""

    bar_clicked = Signal(int, str)  # It carries the bar's position, and the name of its part.

    def make_canvas(self) -> "Canvas":
        canvas = super().make_canvas()
        canvas.viewport().installEventFilter(self)
        return canvas

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or self.canvas is None:
            return False
        box = self._box_at(event.position())
        if event.type() == QEvent.Type.MouseMove:
            shape = Qt.CursorShape.PointingHandCursor if box else Qt.CursorShape.ArrowCursor
            self.canvas.viewport().setCursor(shape)
            QToolTip.showText(event.globalPosition().toPoint(), _describe(box) if box else "")
        elif box and event.type() == QEvent.Type.MouseButtonRelease:
            left, right = box.x_span
            self.bar_clicked.emit(round((float(left) + float(right)) / 2), box.name)
        return False

    def _box_at(self, pixel: QPointF) -> ChartBox | None:
        assert self.canvas is not None
        x, y = self.canvas.value_at(pixel)
        for box in self.chart.boxes:
            if box.x_span[0] <= x <= box.x_span[1] and box.y_span[0] <= y <= box.y_span[1]:
                return box
        return None


def _describe(box: ChartBox) -> str:
    bottom, top = map(Decimal, box.y_span)
    return tooltip(f"{box.name}: {energy_text(top - bottom)} MWh")
