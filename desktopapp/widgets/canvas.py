"""This module draws a chart with pyqtgraph, which is slow to import, so it is imported late."""

from itertools import pairwise
from typing import Any

import pyqtgraph
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QFrame, QSizePolicy

from core.model.wording import axis_number_text
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, Ticks, as_float, padded_range
from desktopapp.widgets.theme import colours, tint

_NAME_MARGIN = 14  # pixels


class _GroupedAxis(pyqtgraph.AxisItem):  # type: ignore[misc]
    """This axis writes its numbers with thousands separators."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [axis_number_text(value) for value in values]


class Canvas(pyqtgraph.PlotWidget):  # type: ignore[misc]
    """A canvas draws one chart at a time, which the user cannot pan or zoom."""

    def __init__(self) -> None:
        axes = {side: _GroupedAxis(side) for side in ("bottom", "left")}
        super().__init__(axisItems=axes, enableMenu=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.disableAutoRange()
        self.showGrid(x=False, y=True, alpha=0.15)
        self.getPlotItem().layout.setContentsMargins(4, 8, 14, 6)
        self._boxes = pyqtgraph.BarGraphItem(x0=[0], x1=[0], y0=[0], y1=[0], pen=(0, 0, 0, 0))
        self._dots = pyqtgraph.ScatterPlotItem(size=7, pen=None)
        self._curves: list[Any] = []
        self.addItem(self._boxes)
        self.addItem(self._dots)

    def draw(
        self, chart: Chart, x_extent: tuple[float, float], y_extent: tuple[float, float]
    ) -> None:
        """Draw a chart in place of the last one. Each extent is a lowest and a highest value."""
        self.setBackground(colours().base)
        self._set_up_axis("bottom", chart.x_label, chart.x_ticks, tick_density=1)
        self._set_up_axis("left", chart.y_label, chart.y_ticks, tick_density=1.3)
        self._make_room_for_names(chart)
        self.setRange(
            xRange=chart.x_range or padded_range(*x_extent),
            yRange=padded_range(*y_extent),
            padding=0,
        )
        self._draw_boxes(chart.boxes)
        self._draw_lines(chart.drawn_lines)
        self._draw_dots(chart.drawn_lines)

    def pixel_at(self, x: float, y: float) -> QPointF:
        """Return the position in the widget at which the chart's point (x, y) is drawn."""
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(x, y))))

    def value_at(self, pixel: QPointF) -> tuple[float, float]:
        """Return the chart's x and y at a position in the widget."""
        point = self.getViewBox().mapSceneToView(self.mapToScene(pixel.toPoint()))
        return point.x(), point.y()

    def _set_up_axis(self, side: str, label: str, ticks: Ticks | None, tick_density: float) -> None:
        """Style and label one axis. If `ticks` is None, pyqtgraph chooses them."""
        colour = colours().muted
        axis = self.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=1, hideOverlappingLabels=False)
        axis.setTickDensity(tick_density)
        axis.setPen(colour)
        axis.setTextPen(colour)
        axis.setLabel(label, color=colour)
        axis.setTicks(None if ticks is None else [ticks])

    def _make_room_for_names(self, chart: Chart) -> None:
        """Widen the left axis to its longest name, since pyqtgraph drops one that does not fit."""
        width = None  # The axis finds its own width for numbers.
        if chart.y_ticks:
            metrics = self.fontMetrics()
            width = max(metrics.horizontalAdvance(name) for _, name in chart.y_ticks) + _NAME_MARGIN
            if chart.y_label:
                width += metrics.height()
        self.getAxis("left").setWidth(width)

    def _draw_boxes(self, boxes: list[ChartBox]) -> None:
        self._boxes.setVisible(bool(boxes))
        if boxes:
            self._boxes.setOpts(
                x0=[float(box.x_span[0]) for box in boxes],
                x1=[float(box.x_span[1]) for box in boxes],
                y0=[float(box.y_span[0]) for box in boxes],
                y1=[float(box.y_span[1]) for box in boxes],
                brushes=[tint(box.colour, box.opacity) for box in boxes],
            )

    def _draw_lines(self, lines: list[ChartLine]) -> None:
        """Draw each line on a curve item, adding items as needed and hiding those left over."""
        while len(self._curves) < len(lines):
            curve = pyqtgraph.PlotCurveItem(connect="finite")
            self._curves.append(curve)
            self.addItem(curve)
        for curve, line in zip(self._curves, lines, strict=False):
            curve.setData(
                [as_float(x) for x, _ in line.points],
                [as_float(y) for _, y in line.points],
                pen=_pen_for(line, self.devicePixelRatioF()),
                antialias=not _is_stepped(line),
            )
            curve.setVisible(True)
        for curve in self._curves[len(lines) :]:
            curve.setVisible(False)

    def _draw_dots(self, lines: list[ChartLine]) -> None:
        """Draw a dot on each point of the lines that ask for dots."""
        dots = [
            {"pos": point, "brush": line.colour}
            for line in lines
            if line.dots
            for point in line.drawn_points
        ]
        self._dots.setData(dots)


def _is_stepped(line: ChartLine) -> bool:
    """Return whether every part of a line is horizontal or vertical."""
    return all(x1 == x2 or y1 == y2 for (x1, y1), (x2, y2) in pairwise(line.points))


def _pen_for(line: ChartLine, pixel_ratio: float) -> Any:
    """Return a line's pen. Its width is scaled here, because Qt takes it as device pixels."""
    style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
    return pyqtgraph.mkPen(line.colour, width=line.width * pixel_ratio, style=style)
