"""This module plots a day's limits, and lets the user drag the PMin and PMax lines."""

from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

from core.costs.priced_day import PricedDay
from core.model.stage import Stage
from core.model.trade_day import hours_text
from core.model.wording import mw_text, rounded
from core.workspace.cards import LimitDrag
from desktopapp.charts.day import limits_chart
from desktopapp.widgets.chart import ChartLine, step_points
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.theme import colours

if TYPE_CHECKING:
    from desktopapp.widgets.canvas import Canvas

_GRAB_DISTANCE_PX = 8
_SMALL_RANGE_MW = 30  # A level whose range is smaller than this is dragged in tenths of a MW.


class _Grab(NamedTuple):
    """A grab records which line the mouse button went down on, and where."""

    limit: str  # It is "pmin" or "pmax".
    pixel: QPointF


class _PointerReader(NamedTuple):
    """A pointer reader converts positions on the canvas to one level's hours and MW."""

    canvas: "Canvas"
    day: PricedDay
    stage: Stage

    def hour_index_at(self, pixel: QPointF) -> int:
        """Return the index of the hour under a pixel, or of the nearest hour."""
        x, _ = self.canvas.value_at(pixel)
        return min(max(int(x), 0), len(self.day.hours) - 1)

    def limit_near(self, pixel: QPointF) -> str | None:
        """Return "pmin" or "pmax" for the nearer line, or None if neither is near enough."""
        limits = self.day.limits[self.stage.config_id][self.hour_index_at(pixel)]
        distances = {}
        for limit in ("pmax", "pmin"):
            line_y = self.canvas.pixel_at(0, float(getattr(limits, limit))).y()
            distances[limit] = abs(line_y - pixel.y())
        nearest = min(distances, key=lambda limit: distances[limit])
        return nearest if distances[nearest] <= _GRAB_DISTANCE_PX else None

    def drag_to(self, grab: _Grab, pixel: QPointF) -> LimitDrag:
        """Return the hours from the grab to a pixel, and its MW within the registered range."""
        first, last = sorted([self.hour_index_at(grab.pixel), self.hour_index_at(pixel)])
        pmin = self.stage.pmin or Decimal(0)
        pmax = self.stage.pmax or Decimal(0)
        decimal_places = 1 if pmax - pmin < _SMALL_RANGE_MW else 0
        _, y = self.canvas.value_at(pixel)
        output = rounded(Decimal(y), decimal_places)
        return LimitDrag(grab.limit, self.day.hours[first : last + 1], min(max(output, pmin), pmax))


class LimitsPlot(Plot):
    """This plot shows one level's net PMin and PMax, and signals when a line has been dragged."""

    dragged = Signal(object)  # It carries a Drag.

    def __init__(self) -> None:
        super().__init__("Limits")
        self._draggable: tuple[PricedDay, Stage] | None = None
        self._grab: _Grab | None = None

    def present(self, day: PricedDay, stage: Stage, *, can_drag: bool) -> None:
        """Plot a level's limits. The chart is built once, when it is first needed."""
        self._draggable = (day, stage) if can_drag else None
        self._base_chart = cache(partial(limits_chart, day, stage))
        self.title = day.resource.level_label(stage.config_id)
        self.draw_later(self._base_chart)

    def make_canvas(self) -> "Canvas":
        """Create the canvas, and watch its mouse events."""
        canvas = super().make_canvas()
        canvas.viewport().installEventFilter(self)
        return canvas

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and self._draggable and self.canvas:
            day, stage = self._draggable
            self._handle_mouse(_PointerReader(self.canvas, day, stage), event)
        return False

    def _handle_mouse(self, pointer: _PointerReader, event: QMouseEvent) -> None:
        """Grab, move or drop a line. With none grabbed, show by the cursor whether one is near."""
        pixel = event.position()
        is_press = event.type() == QEvent.Type.MouseButtonPress
        if is_press and event.button() == Qt.MouseButton.LeftButton:
            limit = pointer.limit_near(pixel)
            self._grab = _Grab(limit, pixel) if limit else None
        elif self._grab is None:
            is_near = pointer.limit_near(pixel) is not None
            cursor = Qt.CursorShape.SizeVerCursor if is_near else Qt.CursorShape.ArrowCursor
            pointer.canvas.viewport().setCursor(cursor)
        elif event.type() == QEvent.Type.MouseButtonRelease:
            drag = pointer.drag_to(self._grab, pixel)
            distance = (pixel - self._grab.pixel).manhattanLength()
            self._grab = None
            self.draw(self._base_chart())
            if distance > _GRAB_DISTANCE_PX / 2:  # Anything shorter was only a click.
                self.dragged.emit(drag)
        else:
            self._preview_drag(pointer.day, pointer.drag_to(self._grab, pixel), event)

    def _preview_drag(self, day: PricedDay, drag: LimitDrag, event: QMouseEvent) -> None:
        """Draw a guide line where the limit would land, and give its hours and MW in a tooltip."""
        start = day.hours.index(drag.hours[0])
        end = day.hours.index(drag.hours[-1]) + 1
        guide = ChartLine("", step_points([(start, end, drag.mw)]), colours().text, width=3)
        chart = self._base_chart()
        self.draw(replace(chart, lines=[*chart.lines, guide]))
        self.draw_now()
        text = f"{hours_text(drag.hours)}: {mw_text(drag.mw)}"
        QToolTip.showText(event.globalPosition().toPoint(), text)
