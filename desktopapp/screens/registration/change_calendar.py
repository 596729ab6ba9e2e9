"""Months side by side, showing how a change's earliest date is reached."""

from datetime import date

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from core.changes.review import Review
from core.changes.timeline import CalendarDay, calendar_days
from core.model.trade_day import DAY, month_after
from core.model.wording import WEEKDAYS, month_name, weekday_and_date
from desktopapp.widgets.legend import Key
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours, tint

_MONTHS, _ROWS, _COLUMNS = 3, 8, 7.4  # a title, weekdays and six weeks; a week and a gap
_Align = Qt.AlignmentFlag


def calendar_keys() -> list[Key]:
    theme = colours()
    return [
        ("▒", theme.accent, "Notice, counted"),
        ("█", theme.good, "Earliest"),
        ("☐", theme.text, "Wanted"),
        ("▁", theme.change, "Spacing or lock"),
        ("▨", theme.error, "Freeze"),
        ("H", theme.warning, "Holiday"),
    ]


class ChangeCalendar(QWidget):
    picked = Signal(object)  # with a date

    def __init__(self) -> None:
        super().__init__(accessibleName="Calendar of the change")
        self.setMinimumSize(380, 170)
        self._review: Review | None = None
        self._days: list[CalendarDay] = []

    def present(self, review: Review) -> None:
        first = review.submit.replace(day=1)
        self._review = review
        self._days = calendar_days(review, first, month_after(first, _MONTHS) - DAY)
        self.update()

    def box_of(self, day: date) -> QRectF:
        first = self._days[0].day
        month = (day.year - first.year) * 12 + day.month - first.month
        week = (day.day - 1 + day.replace(day=1).weekday()) // 7
        return self._cell(month, week + 2, day.weekday())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().base))
            for month, first in enumerate(each.day for each in self._days if each.day.day == 1):
                painter.setPen(QColor(colours().text))
                heading = self._cell(month, 0, 0).united(self._cell(month, 0, 6))
                painter.drawText(heading, _Align.AlignCenter, month_name(first))
                painter.setPen(QColor(colours().muted))
                for column, name in enumerate(WEEKDAYS):
                    painter.drawText(self._cell(month, 1, column), _Align.AlignCenter, name[:2])
            for each in self._days:
                self._paint_day(painter, each)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for each in self._days:
            if self.box_of(each.day).contains(event.position()):
                self.picked.emit(each.day)
                return

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            for each in self._days:
                if self.box_of(each.day).contains(event.pos()):
                    QToolTip.showText(event.globalPos(), _tip(each), self)
        return super().event(event)

    def _cell(self, month: int, row: int, column: int) -> QRectF:
        width, height = self.width() / (_MONTHS * _COLUMNS), self.height() / _ROWS
        return QRectF((month * _COLUMNS + 0.2 + column) * width, row * height, width, height)

    def _paint_day(self, painter: QPainter, shown: CalendarDay) -> None:
        assert self._review is not None
        theme, box = colours(), self.box_of(shown.day).adjusted(1, 1, -1, -1)
        is_earliest = shown.day == self._review.earliest
        if is_earliest or shown.count is not None:
            painter.fillRect(box, QColor(theme.good) if is_earliest else tint(theme.accent, 0.2))
        if shown.is_frozen:
            painter.fillRect(box, QBrush(tint(theme.error, 0.6), Qt.BrushStyle.BDiagPattern))
        if shown.is_held:
            painter.fillRect(box.adjusted(0, box.height() - 2, 0, 0), QColor(theme.change))
        if shown.day == self._review.wanted:
            painter.setPen(QPen(QColor(theme.text), 2))
            painter.drawRect(box)
        ink = theme.base if is_earliest else theme.text if shown.is_business_day else theme.muted
        painter.setPen(QColor(theme.warning if shown.holiday and not is_earliest else ink))
        painter.drawText(
            box.adjusted(2, 0, 0, -2), _Align.AlignLeft | _Align.AlignBottom, str(shown.day.day)
        )
        metrics = self.fontMetrics()
        has_room = (
            box.height() > 1.45 * metrics.height()
            or box.width() > metrics.horizontalAdvance("0000")
        )
        corner = "H" if shown.holiday else "" if shown.count is None else str(shown.count)
        if corner and has_room:
            small = self.font()
            small.setPointSizeF(small.pointSizeF() * 0.72)
            painter.setFont(small)
            painter.setPen(
                QColor(ink if is_earliest else theme.warning if shown.holiday else theme.accent)
            )
            painter.drawText(box.adjusted(0, 0, -1, 0), _Align.AlignRight | _Align.AlignTop, corner)
            painter.setFont(self.font())


def _tip(shown: CalendarDay) -> str:
    return tooltip(
        weekday_and_date(shown.day),
        shown.holiday,
        "" if shown.count is None else f"Day {shown.count} of the notice.",
        "In a Master File freeze." if shown.is_frozen else "",
        "Too soon after the last change." if shown.is_held else "",
        "Click to ask for this effective date.",
    )
