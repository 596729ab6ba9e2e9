"""Draws a chart on paper. pyqtgraph needs a widget, which a worker thread cannot have."""

from itertools import pairwise
from math import ceil, floor, log10

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from core.model.wording import grouped
from desktopapp.widgets.chart import Chart, Figure, as_float, padded
from desktopapp.widgets.theme import LIGHT, tint

_Align = Qt.AlignmentFlag
_MOST_TICKS = 6


def paint_chart(chart: Chart, painter: QPainter, area: QRectF) -> None:
    across, up = chart.x_range or chart.extent(0), chart.extent(1)
    painter.setPen(QColor(LIGHT.muted))
    if across is None or up is None:
        painter.drawText(area, _Align.AlignCenter, chart.if_empty)
        return
    (left, right), (low, high) = chart.x_range or padded(*across), padded(*up)
    frame = area.adjusted(48, 4, -8, -30)

    def point(x: Figure, y: Figure) -> QPointF:
        along = (as_float(x) - left) / (right - left)
        above = (as_float(y) - low) / (high - low)
        return QPointF(
            frame.left() + along * frame.width(), frame.bottom() - above * frame.height()
        )

    painter.drawText(area, _Align.AlignBottom | _Align.AlignHCenter, chart.x_label)
    for x, text in chart.x_ticks or _ticks(left, right):
        painter.drawText(
            QRectF(point(x, low).x() - 30, frame.bottom(), 60, 16), _Align.AlignCenter, text
        )
    for y, text in _ticks(low, high):
        painter.setPen(QColor(LIGHT.muted))
        box = QRectF(0, point(left, y).y() - 8, frame.left() - 4, 16)
        painter.drawText(box, _Align.AlignRight | _Align.AlignVCenter, text)
        painter.setPen(QPen(QColor(LIGHT.line), 0.5))
        painter.drawLine(QLineF(point(left, y), point(right, y)))
    painter.drawRect(frame)
    for each in chart.boxes:
        corners = (point(x, y) for x, y in zip(each.across, each.up, strict=True))
        painter.fillRect(QRectF(*corners).normalized(), tint(each.colour, each.strength))
    for line in chart.lines:
        style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
        painter.setPen(QPen(QColor(line.colour), line.width, style))
        for start, end in pairwise(line.points):
            if None not in (*start, *end):
                painter.drawLine(QLineF(point(*start), point(*end)))


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    power = 10.0 ** floor(log10((high - low) / _MOST_TICKS))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= _MOST_TICKS)
    return [(n * step, grouped(n * step)) for n in range(ceil(low / step), floor(high / step) + 1)]
