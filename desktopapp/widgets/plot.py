"""This module holds the widget that shows a chart, and redraws it once the user pauses."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from threading import Thread
from typing import TYPE_CHECKING

from PySide6 import QtCore, QtGui, QtWidgets
from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QStackedLayout, QWidget
from shiboken6 import isValid

from desktopapp.widgets.chart import Chart
from desktopapp.widgets.layouts import column
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.preloading import preload_modules
from desktopapp.widgets.text import hint

if TYPE_CHECKING:
    from desktopapp.widgets.canvas import Canvas

_PAUSE_BEFORE_DRAWING_MS = 60
_PAUSE_BETWEEN_PLOTS_MS = 15


class _RedrawQueue(QObject):
    """The redraw queue draws plots one at a time once the keys pause, since drawing is slow."""

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self._waiting: list[Plot] = []
        # pyqtgraph must load on this thread: PySide makes each class on first use, and can crash if
        # two threads do so at once. It loads in steps, so that the window answers in between.
        self._loading_steps = [_load_qt_classes, _load_canvas]
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._draw_next)

    def add(self, plot: "Plot") -> None:
        """Queue a plot unless it is already waiting, and start the pause again."""
        if plot not in self._waiting:
            self._waiting.append(plot)
        self._timer.start(_PAUSE_BEFORE_DRAWING_MS)

    def _draw_next(self) -> None:
        """Take the next step in loading pyqtgraph or, once it is loaded, draw the first plot."""
        if self._loading_steps:
            if not preload_plotting().is_alive():
                self._loading_steps.pop(0)()
        else:
            plot = self._waiting.pop(0)
            if isValid(plot):  # Qt may have deleted it while it waited.
                plot.draw_now()
        if self._waiting:
            self._timer.start(_PAUSE_BETWEEN_PLOTS_MS)


@cache
def _redraw_queue() -> _RedrawQueue:
    """Return the one queue that all plots share."""
    return _RedrawQueue()


def preload_plotting() -> Thread:
    """Start importing numpy, which pyqtgraph needs, on another thread. Return the thread."""
    return preload_modules("numpy")


def _load_qt_classes() -> None:
    """Have PySide make all its classes, which is the first half of importing pyqtgraph."""
    for module in (QtCore, QtGui, QtWidgets):
        for name in dir(module):
            getattr(module, name)


def _load_canvas() -> None:
    import_module("desktopapp.widgets.canvas")


class Plot(QWidget):
    """A plot shows a chart under its legend or, if the chart is empty, advice on filling it."""

    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self.title = name
        self.canvas: Canvas | None = None  # It is created when there is first something to draw.
        self._chart = Chart("", "")
        self._pending_chart_builder: Callable[[], Chart] | None = None
        self._shown_title = ""
        self._legend = Legend()
        self._advice = hint()
        self._advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._advice.setFrameShape(QFrame.Shape.StyledPanel)
        self._advice.setMargin(12)
        self._stack = QStackedLayout()  # It shows either the advice or the canvas.
        layout = column(self._legend)
        self.setLayout(layout)
        layout.addLayout(self._stack, 1)
        # The stack must have a parent by now, or it would show the advice as a window of its own.
        self._stack.addWidget(self._advice)
        self.setMinimumWidth(200)
        self.setMinimumHeight(130)

    def setMinimumHeight(self, height: int) -> None:
        """Set the least height. A legend of more than two lines adds to it."""
        self._least_height = height
        self._make_room_for_legend()

    def resizeEvent(self, event: QtGui.QResizeEvent) -> None:
        self._make_room_for_legend()

    def _make_room_for_legend(self) -> None:
        legend_height = self._legend.heightForWidth(self.width())
        extra = max(0, legend_height - 2 * self.fontMetrics().lineSpacing())
        super().setMinimumHeight(self._least_height + extra)

    def draw(self, chart: Chart) -> None:
        """Show a chart's legend at once, and its picture when the keys pause."""
        self._set_chart(chart)
        _redraw_queue().add(self)

    def draw_later(self, build_chart: Callable[[], Chart]) -> None:
        """Build and show a chart when the keys pause, so that typing beside the plot stays quick.

        A new title is shown at once, because it may say what the figures leave out.
        """
        self._pending_chart_builder = build_chart
        if self.title != self._shown_title:
            self._set_chart(build_chart())
        _redraw_queue().add(self)

    @property
    def chart(self) -> Chart:
        """Return the latest chart, building it now if that was put off."""
        if self._pending_chart_builder:
            self._set_chart(self._pending_chart_builder())
        return self._chart

    def draw_now(self) -> None:
        """Draw the latest chart without waiting for a pause, unless it is empty."""
        chart = self.chart
        x_extent = chart.x_range or chart.extent(0)
        y_extent = chart.extent(1)
        if x_extent and y_extent:
            if self.canvas is None:
                self.canvas = self.make_canvas()
            self.canvas.draw(chart, x_extent, y_extent)
            self._stack.setCurrentWidget(self.canvas)

    def make_canvas(self) -> "Canvas":
        """Create the canvas and add it to the plot. This imports pyqtgraph if nothing has yet."""
        from desktopapp.widgets.canvas import Canvas

        canvas = Canvas()
        self._stack.addWidget(canvas)
        return canvas

    def _set_chart(self, chart: Chart) -> None:
        """Keep a chart to draw, and show the title, its legend and, if it is empty, its advice."""
        self._chart = chart
        self._pending_chart_builder = None
        self._shown_title = self.title
        has_data = chart.extent(1) is not None
        self._legend.present(self.title, chart.legend() if has_data else ())
        self._make_room_for_legend()
        self._advice.setText("" if has_data else chart.empty_message)
        if not has_data:
            self._stack.setCurrentWidget(self._advice)
