"""A chart with its legend, or in its place what to do to get one."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from threading import Thread
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QStackedLayout, QWidget

from desktopapp.widgets.chart import Chart
from desktopapp.widgets.layouts import column
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.text import hint

if TYPE_CHECKING:
    from desktopapp.widgets.canvas import Canvas

# pyqtgraph takes a third as long to load as all the rest, so the window does not wait for it.
_loading = Thread(target=import_module, args=["desktopapp.widgets.canvas"])
_is_postponed = False
_MILLISECONDS_TO_PAINT, _MILLISECONDS_A_LOOK = 100, 30


@contextmanager
def plotting_postponed() -> Iterator[None]:
    """Plots made within stay blank until the window has been painted, and pyqtgraph loaded."""
    global _is_postponed
    _is_postponed = True
    yield
    QTimer.singleShot(_MILLISECONDS_TO_PAINT, _loading.start)


class Plot(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self.chart, self.title = Chart("", ""), name
        self.canvas: Canvas | None = None
        self._legend, self._advice, self._faces = Legend(), hint(), QStackedLayout()
        self._advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._advice.setFrameShape(QFrame.Shape.StyledPanel)
        self._advice.setMargin(12)
        self._faces.addWidget(self._advice)
        layout = column(self._legend)
        layout.addLayout(self._faces, 1)
        self.setLayout(layout)
        self.setMinimumSize(200, 130)

    def draw(self, chart: Chart) -> None:
        self.chart = chart
        across, up = chart.x_range or chart.extent(0), chart.extent(1)
        self._legend.present(self.title, chart.legend() if up else ())
        self._advice.setText("" if up else chart.if_empty)
        if not (across and up):
            self._faces.setCurrentWidget(self._advice)
        elif _is_postponed and (_loading.ident is None or _loading.is_alive()):
            QTimer.singleShot(_MILLISECONDS_A_LOOK, self, lambda: self.draw(self.chart))
        else:
            self.canvas = self.canvas or self.make_canvas()
            self.canvas.draw(chart, across, up)
            self._faces.setCurrentWidget(self.canvas)

    def make_canvas(self) -> "Canvas":
        from desktopapp.widgets.canvas import Canvas

        self._faces.addWidget(canvas := Canvas())
        return canvas
