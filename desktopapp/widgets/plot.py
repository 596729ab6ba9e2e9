"""A chart with its legend, or in its place what to do to get one."""

from collections.abc import Callable
from functools import cache
from threading import Thread
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QStackedLayout, QWidget
from shiboken6 import isValid

from desktopapp.widgets.chart import Chart
from desktopapp.widgets.layouts import column
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.preloading import preloading
from desktopapp.widgets.text import hint

if TYPE_CHECKING:
    from desktopapp.widgets.canvas import Canvas

_MILLISECONDS_TO_SETTLE, _MILLISECONDS_BETWEEN = 60, 15


class _Easel(QObject):
    """Draws plots one at a time, once the keys pause: each takes as long as all of an edit."""

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self._waiting: list[Plot] = []
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._draw_next)

    def queue(self, plot: "Plot") -> None:
        self._waiting += [plot] * (plot not in self._waiting)
        self._timer.start(_MILLISECONDS_TO_SETTLE)

    def _draw_next(self) -> None:
        if not load_plotting().is_alive() and isValid(plot := self._waiting.pop(0)):
            plot.draw_now()
        if self._waiting:
            self._timer.start(_MILLISECONDS_BETWEEN)


_easel = cache(_Easel)


def load_plotting() -> Thread:
    """pyqtgraph takes a third as long to load as all the rest."""
    return preloading("desktopapp.widgets.canvas")


class Plot(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self._chart, self.title, self._titled = Chart("", ""), name, ""
        self._make: Callable[[], Chart] | None = None
        self.canvas: Canvas | None = None
        self._legend, self._advice, self._faces = Legend(), hint(), QStackedLayout()
        self._advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._advice.setFrameShape(QFrame.Shape.StyledPanel)
        self._advice.setMargin(12)
        self.setLayout(layout := column(self._legend))
        layout.addLayout(self._faces, 1)
        self._faces.addWidget(self._advice)  # last, or it is shown as a window of its own
        self.setMinimumSize(200, 130)

    def draw(self, chart: Chart) -> None:
        """Its legend changes at once, and the picture when the keys pause."""
        self._present(chart)
        _easel().queue(self)

    def follow(self, make: Callable[[], Chart]) -> None:
        """As `draw`, beside a grid in which each key counts: even the chart is made later."""
        self._make = make
        if self.title != self._titled:  # it may say what the figures leave out
            self._present(make())
        _easel().queue(self)

    @property
    def chart(self) -> Chart:
        if self._make:
            self._present(self._make())
        return self._chart

    def draw_now(self) -> None:
        chart = self.chart
        if (across := chart.x_range or chart.extent(0)) and (up := chart.extent(1)):
            self.canvas = self.canvas or self.make_canvas()
            self.canvas.draw(chart, across, up)
            self._faces.setCurrentWidget(self.canvas)

    def make_canvas(self) -> "Canvas":
        from desktopapp.widgets.canvas import Canvas

        self._faces.addWidget(canvas := Canvas())
        return canvas

    def _present(self, chart: Chart) -> None:
        self._chart, self._make, has_data = chart, None, chart.extent(1) is not None
        self._titled = self.title
        self._legend.present(self.title, chart.legend() if has_data else ())
        self._advice.setText("" if has_data else chart.if_empty)
        if not has_data:
            self._faces.setCurrentWidget(self._advice)
