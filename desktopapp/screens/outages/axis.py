"""This module draws what all of a timeline's rows share: the calendar, now, and the MW out."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from math import ceil

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from core.model.trade_day import DAY, date_range, midnight, month_start_after, now
from core.model.wording import MONTHS, WEEKDAYS, month_text
from core.outages.losses import Loss
from desktopapp.screens.outages.timeline_layout import TimeScale
from desktopapp.widgets.theme import colours, tint

_SATURDAY = 5
_MIN_DAY_WIDTH_FOR_WEEKS = 3
_MIN_DAY_WIDTH_FOR_WEEKENDS = 12


def draw_calendar(painter: QPainter, scale: TimeScale, heading: QRectF, bottom: float) -> None:
    """Draw the months above their days, weeks or nothing, with lines and weekends down the rows."""
    theme = colours()
    period = scale.period
    metrics = painter.fontMetrics()
    days = date_range(period.first, period.last)
    line_height = heading.height() / 2
    painter.fillRect(heading, QColor(theme.window))
    painter.fillRect(QRectF(0, heading.bottom() - 1, heading.width(), 1), QColor(theme.line))

    def mark(first: date, stop: date, texts: Sequence[str], line: int) -> None:
        """Draw a line at a day, and the longest of the texts that fits before the next mark."""
        left, right = round(scale.x_of(midnight(first))), scale.x_of(midnight(stop))
        top = heading.top() + line * line_height
        painter.fillRect(QRectF(left, top, 1, bottom - top), tint(theme.line, 0.55 if line else 1))
        fitting = (text for text in texts if metrics.horizontalAdvance(text) + 4 <= right - left)
        painter.setPen(QColor(theme.muted if line else theme.text))
        box = QRectF(left + 3, top, right - left, line_height)
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, next(fitting, ""))

    if scale.day_width >= _MIN_DAY_WIDTH_FOR_WEEKENDS:
        for day in days:
            if day.weekday() >= _SATURDAY:
                left = scale.x_of(midnight(day))
                weekend = QRectF(left, heading.bottom(), scale.day_width, bottom - heading.bottom())
                painter.fillRect(weekend, QColor(theme.read_only))
    # Either every day has its weekday or none has, though "Fri 1" would fit sooner than the rest.
    has_room_for_weekdays = scale.day_width >= metrics.horizontalAdvance("Wed 00") + 4
    for day in days:
        if has_room_for_weekdays:
            mark(day, day + DAY, (f"{WEEKDAYS[day.weekday()]} {day.day}", str(day.day)), 1)
        elif scale.day_width >= metrics.horizontalAdvance("00") + 4:
            mark(day, day + DAY, (str(day.day),), 1)
        elif scale.day_width >= _MIN_DAY_WIDTH_FOR_WEEKS and day.weekday() == 0:
            mark(day, day + 7 * DAY, (f"Mon {day.day}", str(day.day)), 1)
        if day.day == 1 or day == period.first:
            month = MONTHS[day.month - 1]
            has_year = day.month == 1 or scale.day_width >= _MIN_DAY_WIDTH_FOR_WEEKS
            texts = (month_text(day), month) if has_year else (month,)
            mark(day, month_start_after(day), texts, 0)


def draw_now(painter: QPainter, scale: TimeScale, top: float, bottom: float) -> None:
    """Draw a line at the present moment, with a pointer at its top, if that is in the period."""
    if not scale.period.start <= now() < scale.period.end:
        return
    x = round(scale.x_of(now())) + 0.5
    colour = QColor(colours().error)
    painter.setPen(QPen(colour, 1))
    painter.setBrush(colour)
    painter.drawLine(QPointF(x, top), QPointF(x, bottom))
    painter.drawPolygon([QPointF(x - 3, top - 2), QPointF(x + 3, top - 2), QPointF(x, top + 3)])


def most_mw_by_pixel(losses: Sequence[Loss], scale: TimeScale) -> list[Decimal]:
    """Return the most MW out in the time that each pixel stands for, so that no peak is lost."""
    most = [Decimal(0)] * ceil(scale.right - scale.left)
    for loss in losses:
        first = int(scale.x_of(loss.start) - scale.left)
        for pixel in range(first, ceil(scale.x_of(loss.end) - scale.left)):
            most[pixel] = max(most[pixel], loss.mw)
    return most


def draw_mw_out(
    painter: QPainter, box: QRectF, mw_by_pixel: Sequence[Decimal], is_whole: bool
) -> None:
    """Draw the MW out as a stepped line, which is dotted until every plant is counted."""
    peak = max(mw_by_pixel, default=0)
    if not peak:
        return
    points = [box.bottomLeft()]
    for pixel, mw in enumerate([*mw_by_pixel, Decimal(0)]):
        y = box.bottom() - float(mw / peak) * box.height()
        if y != points[-1].y():
            points += [QPointF(box.left() + pixel, points[-1].y()), QPointF(box.left() + pixel, y)]
    colour = colours().series_colour(1)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tint(colour, 0.2))
    painter.drawPolygon(QPolygonF(points))
    painter.setPen(
        QPen(QColor(colour), 1, Qt.PenStyle.SolidLine if is_whole else Qt.PenStyle.DotLine)
    )
    painter.drawPolyline(QPolygonF(points))
