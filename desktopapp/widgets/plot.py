"""Draws a chart with pyqtgraph."""

from itertools import zip_longest
from typing import Any

import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QStackedLayout, QWidget

from core.model.wording import grouped
from desktopapp.widgets.chart import Chart, Line, as_float, padded
from desktopapp.widgets.layouts import column
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.text import hint
from desktopapp.widgets.theme import Colours, colours, tint

_SIDES = ("bottom", "left")


class _Axis(pyqtgraph.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [grouped(value) for value in values]


class Plot(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self.chart = Chart("", "")
        self._name = name
        self._theme: Colours | None = None
        self._legend = Legend()
        self._advice = hint()
        self._advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._advice.setFrameShape(QLabel.Shape.StyledPanel)
        self._advice.setMargin(12)
        self.canvas = pyqtgraph.PlotWidget(
            axisItems={side: _Axis(side) for side in _SIDES}, enableMenu=False
        )
        self.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setFrameShape(QLabel.Shape.StyledPanel)
        self.canvas.setMouseEnabled(x=False, y=False)
        self.canvas.hideButtons()
        self.canvas.disableAutoRange()
        self.canvas.showGrid(x=False, y=True, alpha=0.15)
        self.canvas.getPlotItem().layout.setContentsMargins(4, 8, 14, 6)
        self._boxes = pyqtgraph.BarGraphItem(x0=[0], x1=[0], y0=[0], y1=[0], pen=(0, 0, 0, 0))
        self._dots = pyqtgraph.ScatterPlotItem(size=7, pen=None)
        self._curves: list[Any] = []
        self.canvas.addItem(self._boxes)
        self.canvas.addItem(self._dots)
        self._faces = QStackedLayout()
        self._faces.addWidget(self.canvas)
        self._faces.addWidget(self._advice)
        layout = column(self._legend)
        layout.addLayout(self._faces, 1)
        self.setLayout(layout)
        self.setMinimumSize(200, 130)

    def draw(self, chart: Chart) -> None:
        if (chart, colours()) == (self.chart, self._theme):
            return
        restyle = (chart.x_label, chart.y_label) != (self.chart.x_label, self.chart.y_label)
        self.chart = chart
        if restyle or colours() != self._theme:
            self._style_axes()
        across, up = chart.x_range or chart.extent(0), chart.extent(1)
        self._legend.present(self._name, chart.legend() if up else ())
        self._advice.setText(chart.if_empty)
        self._faces.setCurrentWidget(self.canvas if up else self._advice)
        if across and up:
            self._draw_boxes()
            self._draw_lines()
            for side, ticks in zip(_SIDES, (chart.x_ticks, chart.y_ticks), strict=True):
                self.canvas.getAxis(side).setTicks(None if ticks is None else [ticks])
            self.canvas.setRange(
                xRange=chart.x_range or padded(*across), yRange=padded(*up), padding=0
            )

    def _style_axes(self) -> None:
        self._theme = theme = colours()
        self.canvas.setBackground(theme.base)
        for side, text in zip(_SIDES, (self.chart.x_label, self.chart.y_label), strict=True):
            axis = self.canvas.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, hideOverlappingLabels=False)
            axis.setTickDensity(1.3 if side == "left" else 1)
            axis.setPen(theme.muted)
            axis.setTextPen(theme.muted)
            axis.setLabel(text, color=theme.muted)

    def _draw_boxes(self) -> None:
        boxes = self.chart.boxes
        self._boxes.setVisible(bool(boxes))
        if boxes:
            edges = ([float(edge) for edge in (*box.across, *box.up)] for box in boxes)
            x0, x1, y0, y1 = map(list, zip(*edges, strict=True))
            brushes = [tint(box.colour, box.strength) for box in boxes]
            self._boxes.setOpts(x0=x0, x1=x1, y0=y0, y1=y1, brushes=brushes)

    def _draw_lines(self) -> None:
        lines = [line for line in self.chart.lines if any(None not in p for p in line.points)]
        while len(self._curves) < len(lines):
            self._curves.append(pyqtgraph.PlotCurveItem(connect="finite", antialias=True))
            self.canvas.addItem(self._curves[-1])
        for curve, line in zip_longest(self._curves, lines):
            curve.setVisible(line is not None)
            if line:
                xs, ys = ([as_float(point[axis]) for point in line.points] for axis in (0, 1))
                curve.setData(xs, ys, pen=_pen(line))
        self._dots.setData(
            [
                {"pos": (float(x), float(y)), "brush": line.colour}
                for line in lines
                for x, y in (line.points if line.dots else ())
                if x is not None and y is not None
            ]
        )


def _pen(line: Line) -> Any:
    style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
    return pyqtgraph.mkPen(line.colour, width=line.width, style=style)
