"""The plot of a day's limits, whose lines can be dragged."""

from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

from core.costs.day_costs import PricedDay
from core.model.stage import Stage
from core.model.trade_day import hours_text
from core.model.wording import mw, rounded
from core.workspace.cards import Drag
from desktopapp.charts.day import limits_chart
from desktopapp.widgets.chart import Line, steps
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.theme import colours

if TYPE_CHECKING:
    from desktopapp.widgets.canvas import Canvas

_REACH = 8  # pixels
_SMALL_RANGE = 30  # MW; under it, a drag moves in tenths


class _Handles(NamedTuple):
    """Reads the pointer's position as hours and MW."""

    canvas: "Canvas"
    day: PricedDay
    stage: Stage

    def position(self, pixel: QPointF) -> int:
        return min(max(int(self.canvas.value_at(pixel)[0]), 0), len(self.day.hours) - 1)

    def limit_near(self, pixel: QPointF) -> str | None:
        limits = self.day.limits[self.stage.config_id][self.position(pixel)]
        distance, limit = min(
            (abs(self.canvas.pixel_of(0, float(getattr(limits, name))).y() - pixel.y()), name)
            for name in ("pmax", "pmin")
        )
        return limit if distance <= _REACH else None

    def drag(self, limit: str, began: QPointF, pixel: QPointF) -> Drag:
        first, last = sorted(map(self.position, (began, pixel)))
        pmin, pmax = self.stage.pmin or Decimal(0), self.stage.pmax or Decimal(0)
        snapped = rounded(Decimal(self.canvas.value_at(pixel)[1]), int(pmax - pmin < _SMALL_RANGE))
        return Drag(limit, self.day.hours[first : last + 1], min(max(snapped, pmin), pmax))


class LimitsPlot(Plot):
    dragged = Signal(object)  # with a Drag

    def __init__(self) -> None:
        super().__init__("Limits")
        self._draggable: tuple[PricedDay, Stage] | None = None
        self._held: tuple[str, QPointF] | None = None

    def present(self, day: PricedDay, stage: Stage, *, can_drag: bool) -> None:
        self._draggable = (day, stage) if can_drag else None
        self._at_rest = cache(partial(limits_chart, day, stage))
        self.title = day.resource.label_of(stage.config_id)
        self.follow(self._at_rest)

    def make_canvas(self) -> "Canvas":
        canvas = super().make_canvas()
        canvas.viewport().installEventFilter(self)
        return canvas

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and self._draggable and self.canvas:
            self._track(_Handles(self.canvas, *self._draggable), event)
        return False

    def _track(self, handles: _Handles, event: QMouseEvent) -> None:
        kind, at = event.type(), event.position()
        if kind == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            self._held = (limit, at) if (limit := handles.limit_near(at)) else None
        elif self._held is None:
            shapes = Qt.CursorShape
            handles.canvas.viewport().setCursor(
                shapes.SizeVerCursor if handles.limit_near(at) else shapes.ArrowCursor
            )
        elif kind == QEvent.Type.MouseButtonRelease:
            drag = handles.drag(*self._held, at)
            distance = (at - self._held[1]).manhattanLength()
            self._held = None
            self.draw(self._at_rest())
            if distance > _REACH / 2:
                self.dragged.emit(drag)
        else:
            drag, hours = handles.drag(*self._held, at), handles.day.hours
            span = hours.index(drag.hours[0]), hours.index(drag.hours[-1]) + 1, drag.mw
            guide = Line("", steps([span]), colours().text, width=3)
            self.draw(replace(self._at_rest(), lines=[*self._at_rest().lines, guide]))
            self.draw_now()
            QToolTip.showText(
                event.globalPosition().toPoint(), f"{hours_text(drag.hours)}: {mw(drag.mw)}"
            )
