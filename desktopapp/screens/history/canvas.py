"""This module draws a history's hours and curves, and lets the user drag a limit."""

from decimal import Decimal
from typing import Any

import numpy as np
import pyqtgraph
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGraphicsItem

from core.model.wording import number_text
from desktopapp.charts.history import HistoryChart, LimitFlag, Scatter
from desktopapp.widgets.canvas import Canvas
from desktopapp.widgets.decimal_mark import localised
from desktopapp.widgets.theme import colours, tint

_REACH_PIXELS = 10  # A press this near the end of a curve takes hold of its limit.
_MIN_DRAG_PIXELS = 3
# Dots are solid up to this many hours, and fainter as they crowd, so that their density shows.
_UNCROWDED_HOURS = 150
_FAINTEST_DOT = 0.13
_STRONGEST_DOT = 0.6


class HistoryCanvas(Canvas):
    """This canvas shows a history chart. A limit is dragged by its flag or its curve's end."""

    limit_dragged = Signal(object, object)  # It carries the LimitFlag, and the MW it was left at.

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Hours and fitted curves")
        self.setMinimumSize(300, 160)
        self._scatters: list[Scatter] = []
        self._scatter_items: list[Any] = []
        self._flag_items: dict[LimitFlag, Any] = {}
        self._ends = pyqtgraph.ScatterPlotItem(size=10)
        self._ends.setZValue(1)
        self._guide = pyqtgraph.InfiniteLine()
        self._guide.hide()
        self.addItem(self._ends)
        self.addItem(self._guide)
        self._held: LimitFlag | None = None
        self._pressed_at = QPointF()

    def present(self, chart: HistoryChart) -> None:
        """Draw a chart in place of the last one."""
        self.draw(chart.curves, chart.x_extent, chart.y_extent)
        self._draw_scatters(chart.scatters)
        self._draw_flags(chart.flags)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held = self._flag_at(event.position())
            self._pressed_at = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Move the flag that is held, or else show by the pointer whether one can be taken."""
        flag = self._held
        if flag is None:
            is_on_flag = self._flag_at(event.position()) is not None
            shapes = Qt.CursorShape
            self.viewport().setCursor(shapes.SizeHorCursor if is_on_flag else shapes.ArrowCursor)
            return
        mw = self._dragged_mw(flag, event.position())
        self._place_flag(flag, mw)
        self._guide.setPen(pyqtgraph.mkPen(flag.colour, width=self.devicePixelRatioF()))
        self._guide.setValue(float(mw))
        self._guide.show()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        flag, self._held = self._held, None
        if flag is None:
            return
        self._guide.hide()
        self._place_flag(flag, flag.mw)  # It stays here if the new limit is refused.
        mw = self._dragged_mw(flag, event.position())
        if mw != flag.mw:
            self.limit_dragged.emit(flag, mw)

    def _dragged_mw(self, flag: LimitFlag, pixel: QPointF) -> Decimal:
        """Return the whole MW to which a flag has been dragged. A mere click does not move it."""
        if abs(pixel.x() - self._pressed_at.x()) < _MIN_DRAG_PIXELS:
            return flag.mw
        moved = self.value_at(pixel)[0] - self.value_at(self._pressed_at)[0]
        left, right = self.viewRange()[0]
        return Decimal(round(min(max(float(flag.mw) + moved, left), right)))

    def _flag_at(self, pixel: QPointF) -> LimitFlag | None:
        """Return the flag under a position, or else the one whose curve ends within reach of it."""
        for flag in reversed(self._flag_items):
            if self._flag_box(flag).contains(pixel):
                return flag

        def distance(flag: LimitFlag) -> float:
            return (self.pixel_at(float(flag.mw), flag.y) - pixel).manhattanLength()

        within_reach = [flag for flag in self._flag_items if distance(flag) <= _REACH_PIXELS]
        return min(within_reach, key=distance, default=None)

    def _flag_box(self, flag: LimitFlag) -> QRectF:
        box = self._flag_items[flag].textItem.sceneBoundingRect()
        return QRectF(self.mapFromScene(box).boundingRect())

    def _draw_scatters(self, scatters: list[Scatter]) -> None:
        """Draw the hours, unless they are the ones already drawn, as they are after a drag."""
        is_as_drawn = len(scatters) == len(self._scatters)
        if is_as_drawn and all(map(_is_same, scatters, self._scatters)):
            return
        self._scatters = scatters
        for item in self._scatter_items:
            self.removeItem(item)
        self._scatter_items = []
        for depth, scatter in enumerate(scatters, start=1):
            crowding = max(1, len(scatter.x) / _UNCROWDED_HOURS) ** 0.5
            brush = tint(scatter.colour, max(_FAINTEST_DOT, _STRONGEST_DOT / crowding))
            is_known = np.isfinite(scatter.y)
            item = pyqtgraph.ScatterPlotItem(
                scatter.x[is_known], scatter.y[is_known], size=4, pen=None, brush=brush
            )
            item.setZValue(-depth)
            # The dots are kept as a picture, so that a drag over them does not draw each again.
            item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
            self.addItem(item)
            self._scatter_items.append(item)

    def _draw_flags(self, flags: list[LimitFlag]) -> None:
        """Put each PMin's flag above its curve and each PMax's below, since they may coincide."""
        for item in self._flag_items.values():
            self.removeItem(item)
        self._flag_items = {}
        base = colours().base
        for flag in flags:
            anchor = (0.1, -0.4) if flag.is_pmax else (0.9, 1.4)
            item = pyqtgraph.TextItem(color=base, fill=flag.colour, anchor=anchor)
            item.textItem.document().setDocumentMargin(2)
            item.setZValue(2)
            self.addItem(item)
            self._flag_items[flag] = item
            self._place_flag(flag, flag.mw)
        outline = pyqtgraph.mkPen(base, width=1.5)
        self._ends.setData(
            [{"pos": (float(flag.mw), flag.y), "brush": flag.colour} for flag in flags], pen=outline
        )

    def _place_flag(self, flag: LimitFlag, mw: Decimal) -> None:
        item = self._flag_items[flag]
        item.setText(f"{'PMax' if flag.is_pmax else 'PMin'} {localised(number_text(mw))}")
        item.setPos(float(mw), flag.y)


def _is_same(first: Scatter, second: Scatter) -> bool:
    return (
        first.colour == second.colour
        and np.array_equal(first.x, second.x, equal_nan=True)
        and np.array_equal(first.y, second.y, equal_nan=True)
    )
