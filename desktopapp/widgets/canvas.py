"""Draws a chart with pyqtgraph."""

from itertools import pairwise, zip_longest
from typing import Any

import pyqtgraph
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QFrame, QSizePolicy

from core.model.wording import grouped
from desktopapp.widgets.chart import Chart, Line, as_float, padded
from desktopapp.widgets.theme import colours, tint

_SIDES = ("bottom", "left")


class _Axis(pyqtgraph.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [grouped(value) for value in values]


class Canvas(pyqtgraph.PlotWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in _SIDES}, enableMenu=False)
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
        self._drawn: dict[object, object] = {}
        self.addItem(self._boxes)
        self.addItem(self._dots)

    def draw(self, chart: Chart, across: tuple[float, float], up: tuple[float, float]) -> None:
        if self._is_new("axes", (chart.x_label, chart.y_label, colours())):
            self._style_axes(chart)
        if self._is_new("ticks", (chart.x_ticks, chart.y_ticks)):
            for side, ticks in zip(_SIDES, (chart.x_ticks, chart.y_ticks), strict=True):
                self.getAxis(side).setTicks(None if ticks is None else [ticks])
        if self._is_new("range", (across, up)):
            self.setRange(xRange=chart.x_range or padded(*across), yRange=padded(*up), padding=0)
        if self._is_new("boxes", chart.boxes):
            self._draw_boxes(chart)
        self._draw_lines([line for line in chart.lines if any(None not in p for p in line.points)])

    def pixel_of(self, x: float, y: float) -> QPointF:
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(x, y))))

    def value_at(self, pixel: QPointF) -> tuple[float, float]:
        point = self.getViewBox().mapSceneToView(self.mapToScene(pixel.toPoint()))
        return point.x(), point.y()

    def _is_new(self, part: object, value: object) -> bool:
        """Redrawing is slow, so only the parts that have changed are."""
        is_new, self._drawn[part] = self._drawn.get(part) != value, value
        return is_new

    def _style_axes(self, chart: Chart) -> None:
        theme = colours()
        self.setBackground(theme.base)
        for side, text in zip(_SIDES, (chart.x_label, chart.y_label), strict=True):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, hideOverlappingLabels=False)
            axis.setTickDensity(1.3 if side == "left" else 1)
            axis.setPen(theme.muted)
            axis.setTextPen(theme.muted)
            axis.setLabel(text, color=theme.muted)

    def _draw_boxes(self, chart: Chart) -> None:
        self._boxes.setVisible(bool(chart.boxes))
        if chart.boxes:
            edges = ([float(edge) for edge in (*box.across, *box.up)] for box in chart.boxes)
            x0, x1, y0, y1 = map(list, zip(*edges, strict=True))
            brushes = [tint(box.colour, box.strength) for box in chart.boxes]
            self._boxes.setOpts(x0=x0, x1=x1, y0=y0, y1=y1, brushes=brushes)

    def _draw_lines(self, lines: list[Line]) -> None:
        while len(self._curves) < len(lines):
            self._curves.append(pyqtgraph.PlotCurveItem(connect="finite"))
            self.addItem(self._curves[-1])
        for number, (curve, line) in enumerate(zip_longest(self._curves, lines)):
            curve.setVisible(line is not None)
            if line and self._is_new(number, line):
                xs, ys = ([as_float(point[axis]) for point in line.points] for axis in (0, 1))
                pen = _pen(line, self.devicePixelRatioF())
                curve.setData(xs, ys, pen=pen, antialias=not _is_stepped(line))
        dots = [
            {"pos": (float(x), float(y)), "brush": line.colour}
            for line in lines
            for x, y in (line.points if line.dots else ())
            if x is not None and y is not None
        ]
        if self._is_new("dots", dots):
            self._dots.setData([dict(each) for each in dots])


def _is_stepped(line: Line) -> bool:
    return all(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(line.points))


def _pen(line: Line, scale: float) -> Any:
    """Its width is in the screen's own pixels, which Qt does not scale."""
    style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
    return pyqtgraph.mkPen(line.colour, width=line.width * scale, style=style)
