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
    """This plot shows bars of energy: upright ones by month, or level ones named on the axis."""

    bar_clicked = Signal(int, str)  # It carries the month's position, and the cause's name.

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
            QToolTip.showText(event.globalPosition().toPoint(), self._tip(box) if box else "")
        elif box and event.type() == QEvent.Type.MouseButtonRelease:
            position = 0 if self.chart.y_ticks else _middle(box.x_span)
            self.bar_clicked.emit(position, self._name(box))
        return False

    def _box_at(self, pixel: QPointF) -> ChartBox | None:
        assert self.canvas is not None
        x, y = self.canvas.value_at(pixel)
        for box in self.chart.boxes:
            if box.x_span[0] < x <= box.x_span[1] and box.y_span[0] <= y <= box.y_span[1]:
                return box
        return None

    def _name(self, box: ChartBox) -> str:
        return box.name or dict(self.chart.y_ticks or ())[_middle(box.y_span)]

    def _tip(self, box: ChartBox) -> str:
        start, end = map(Decimal, box.x_span if self.chart.y_ticks else box.y_span)
        return tooltip(f"{self._name(box)}: {energy_text(end - start)} MWh")


def _middle(span: tuple[Decimal | float, Decimal | float]) -> int:
    """Return the whole number on which a bar is centred."""
    return round((float(span[0]) + float(span[1])) / 2)
