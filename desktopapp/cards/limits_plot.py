"""The plot of a day's limits, whose lines can be dragged."""

from dataclasses import dataclass
from decimal import Decimal

import pyqtgraph
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

from core.costs.day_costs import PricedDay
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.model.wording import mw, rounded
from desktopapp.cards.charts import limits_chart
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.theme import colours

_REACH = 8  # pixels
_SMALL_RANGE = 30  # MW; under it, a drag moves in tenths


@dataclass(frozen=True, slots=True)
class Drag:
    limit: str  # pmin or pmax
    hours: tuple[Hour, ...]
    mw: Decimal


class LimitsPlot(Plot):
    dragged = Signal(object)  # with a Drag

    def __init__(self) -> None:
        super().__init__("Limits")
        self._shown: tuple[PricedDay, Stage] | None = None
        self._held: tuple[str, QPointF] | None = None
        self._guide = pyqtgraph.PlotCurveItem()
        self.canvas.addItem(self._guide)
        self.canvas.viewport().installEventFilter(self)

    def present(self, day: PricedDay, stage: Stage, *, can_drag: bool) -> None:
        self._shown = (day, stage) if can_drag and None not in (stage.pmin, stage.pmax) else None
        self.draw(limits_chart(day, stage))

    def pixel_of(self, hours: float, megawatts: float) -> QPointF:
        scene = self.canvas.getViewBox().mapViewToScene(QPointF(hours, megawatts))
        return QPointF(self.canvas.mapFromScene(scene))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or self._shown is None:
            return False
        kind, at = event.type(), event.position()
        if kind == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            self._held = (limit, at) if (limit := self._limit_near(at)) else None
        elif self._held is None:
            shape = (
                Qt.CursorShape.SizeVerCursor if self._limit_near(at) else Qt.CursorShape.ArrowCursor
            )
            self.canvas.viewport().setCursor(shape)
        elif kind == QEvent.Type.MouseButtonRelease:
            drag, has_moved = self._drag_to(at), (at - self._held[1]).manhattanLength() > _REACH / 2
            self._held = None
            self._guide.setData([], [])
            if has_moved:
                self.dragged.emit(drag)
        else:
            drag, hours = self._drag_to(at), self._shown[0].hours
            across = hours.index(drag.hours[0]), hours.index(drag.hours[-1]) + 1
            self._guide.setData(
                [*across], [float(drag.mw)] * 2, pen=pyqtgraph.mkPen(colours().text, width=3)
            )
            QToolTip.showText(
                event.globalPosition().toPoint(), f"{hours_text(drag.hours)}: {mw(drag.mw)}"
            )
        return False

    def _value_at(self, pixel: QPointF) -> tuple[int, float]:
        """The hour's position in the day, and the MW."""
        assert self._shown is not None
        point = self.canvas.getViewBox().mapSceneToView(self.canvas.mapToScene(pixel.toPoint()))
        return min(max(int(point.x()), 0), len(self._shown[0].hours) - 1), point.y()

    def _limit_near(self, pixel: QPointF) -> str | None:
        assert self._shown is not None
        (day, stage), (position, _) = self._shown, self._value_at(pixel)
        limits = day.limits[stage.config_id][position]
        distance, limit = min(
            (abs(self.pixel_of(position, float(getattr(limits, name))).y() - pixel.y()), name)
            for name in ("pmax", "pmin")
        )
        return limit if distance <= _REACH else None

    def _drag_to(self, pixel: QPointF) -> Drag:
        assert self._shown is not None
        assert self._held is not None
        (day, stage), (limit, began) = self._shown, self._held
        position, value = self._value_at(pixel)
        first, last = sorted((self._value_at(began)[0], position))
        pmin, pmax = stage.pmin or Decimal(0), stage.pmax or Decimal(0)
        snapped = rounded(Decimal(value), int(pmax - pmin < _SMALL_RANGE))
        return Drag(limit, day.hours[first : last + 1], min(max(snapped, pmin), pmax))
