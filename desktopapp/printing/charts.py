"""This module draws a chart with a plain QPainter, for a PDF.

The screens use pyqtgraph, but that needs a widget, which a worker thread cannot have.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from core.model.wording import axis_number_text
from desktopapp.widgets.chart import Chart, Coordinate, as_float, padded_range
from desktopapp.widgets.theme import LIGHT, tint

_Align = Qt.AlignmentFlag
_MOST_TICK_STEPS = 6


@dataclass(frozen=True)
class _PlotFrame:
    """A plot frame is the rectangle inside the axes, with the range of data that it shows."""

    rect: QRectF
    x_min: float
    x_max: float
    y_min: float
    y_max: float

    def position(self, x: Coordinate, y: Coordinate) -> QPointF:
        """Return where a data point is drawn."""
        x_share = (as_float(x) - self.x_min) / (self.x_max - self.x_min)
        y_share = (as_float(y) - self.y_min) / (self.y_max - self.y_min)
        return QPointF(
            self.rect.left() + x_share * self.rect.width(),
            self.rect.bottom() - y_share * self.rect.height(),
        )


def paint_chart(chart: Chart, painter: QPainter, area: QRectF) -> None:
    """Draw a chart's axes, boxes and lines in an area, or its message if it has no data."""
    x_extent = chart.x_range or chart.extent(0)
    y_extent = chart.extent(1)
    painter.setPen(QColor(LIGHT.muted))
    if x_extent is None or y_extent is None:
        painter.drawText(area, _Align.AlignCenter, chart.empty_message)
        return
    x_min, x_max = chart.x_range or padded_range(*x_extent)
    y_min, y_max = padded_range(*y_extent)
    rect = area.adjusted(48, 4, -8, -30)  # This leaves room for the axes' labels.
    frame = _PlotFrame(rect, x_min, x_max, y_min, y_max)
    painter.drawText(area, _Align.AlignBottom | _Align.AlignHCenter, chart.x_label)
    _paint_axes(chart, painter, frame)
    _paint_data(chart, painter, frame)


def paint_bar_chart(chart: Chart, painter: QPainter, area: QRectF) -> None:
    """Draw a chart of solid boxes that rise from 0, with room for however long its numbers are."""
    x_extent, y_extent = chart.x_range or chart.extent(0), chart.extent(1)
    if x_extent is None or y_extent is None:
        return
    y_max = y_extent[1] * 1.04
    y_ticks = _round_ticks(0, y_max)
    label_width = max(painter.fontMetrics().horizontalAdvance(text) for _, text in y_ticks)
    rect = area.adjusted(label_width + 8, 6, 0, -30 if chart.x_label else -16)
    frame = _PlotFrame(rect, *x_extent, 0, y_max)
    painter.setPen(QColor(LIGHT.muted))
    under_axis = QRectF(rect.left(), area.top(), rect.width(), area.height())
    painter.drawText(under_axis, _Align.AlignBottom | _Align.AlignHCenter, chart.x_label)
    _paint_axes(chart, painter, frame)
    _paint_data(chart, painter, frame)


def _paint_axes(chart: Chart, painter: QPainter, frame: _PlotFrame) -> None:
    """Draw both axes' tick labels, the horizontal grid lines and the border."""
    for x, text in chart.x_ticks or _round_ticks(frame.x_min, frame.x_max):
        centre = frame.position(x, frame.y_min).x()
        label_area = QRectF(centre - 30, frame.rect.bottom(), 60, 16)
        painter.drawText(label_area, _Align.AlignCenter, text)
    for y, text in _round_ticks(frame.y_min, frame.y_max):
        left_end = frame.position(frame.x_min, y)
        right_end = frame.position(frame.x_max, y)
        painter.setPen(QColor(LIGHT.muted))
        label_area = QRectF(0, left_end.y() - 8, frame.rect.left() - 4, 16)
        painter.drawText(label_area, _Align.AlignRight | _Align.AlignVCenter, text)
        painter.setPen(QPen(QColor(LIGHT.line), 0.5))
        painter.drawLine(QLineF(left_end, right_end))
    painter.drawRect(frame.rect)


def _paint_data(chart: Chart, painter: QPainter, frame: _PlotFrame) -> None:
    """Draw the shaded boxes, and the lines over them. A point with None leaves a gap."""
    for box in chart.boxes:
        corner = frame.position(box.x_span[0], box.y_span[0])
        opposite_corner = frame.position(box.x_span[1], box.y_span[1])
        rect = QRectF(corner, opposite_corner).normalized()
        painter.fillRect(rect, tint(box.colour, box.opacity))
    for line in chart.lines:
        style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
        painter.setPen(QPen(QColor(line.colour), line.width, style))
        for start, end in pairwise(line.points):
            if None not in start and None not in end:
                painter.drawLine(QLineF(frame.position(*start), frame.position(*end)))


def _round_ticks(low: float, high: float) -> list[tuple[float, str]]:
    """Return labelled ticks from low to high, at a step of 1, 2 or 5 times a power of ten."""
    span = high - low
    power = 10.0 ** floor(log10(span / _MOST_TICK_STEPS))
    round_steps = [factor * power for factor in (1, 2, 5, 10)]
    step = next(step for step in round_steps if span / step <= _MOST_TICK_STEPS)
    values = [index * step for index in range(ceil(low / step), floor(high / step) + 1)]
    return [(value, axis_number_text(value)) for value in values]
