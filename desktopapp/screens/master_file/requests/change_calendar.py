"""This module draws a calendar of how a registration change's earliest date is reached."""

from datetime import date

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from core.changes.review import ChangeReview
from core.changes.timeline import CalendarDay, calendar_days
from core.model.trade_day import DAY, month_start_after
from core.model.wording import WEEKDAYS, month_text, weekday_and_date
from desktopapp.widgets.legend import LegendEntry
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours, tint

_MONTH_COUNT = 3
_TITLE_ROW = 0
_WEEKDAY_ROW = 1
_FIRST_WEEK_ROW = 2
_ROW_COUNT = _FIRST_WEEK_ROW + 6  # A month touches six weeks at most.
_COLUMNS_PER_MONTH = 7.4  # This is a week, and a gap between months.
_Align = Qt.AlignmentFlag


def calendar_legend_keys() -> list[LegendEntry]:
    """Return the symbol, colour and meaning of each mark that the calendar uses."""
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
    """This widget shows three months side by side, from the month of the submission."""

    day_clicked = Signal(object)  # It carries a date.

    def __init__(self) -> None:
        super().__init__(accessibleName="Calendar of the change")
        self.setMinimumSize(380, 144)
        self._review: ChangeReview | None = None
        self._days: list[CalendarDay] = []

    def present(self, review: ChangeReview) -> None:
        """Show the notice period, waits and dates of a planned change."""
        first_day = review.submit_date.replace(day=1)
        last_day = month_start_after(first_day, _MONTH_COUNT) - DAY
        self._review = review
        self._days = calendar_days(review, first_day, last_day)
        self.update()

    def day_rect(self, day: date) -> QRectF:
        """Return the rectangle in which a day is drawn."""
        first_day = self._days[0].day
        month_index = (day.year - first_day.year) * 12 + day.month - first_day.month
        week_index = (day.day - 1 + day.replace(day=1).weekday()) // 7
        return self._cell_rect(month_index, _FIRST_WEEK_ROW + week_index, day.weekday())

    def paintEvent(self, event: QPaintEvent) -> None:
        month_starts = [entry.day for entry in self._days if entry.day.day == 1]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().base))
            for month_index, first_day in enumerate(month_starts):
                self._paint_month_headings(painter, month_index, first_day)
            for entry in self._days:
                self._paint_day(painter, entry)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for entry in self._days:
            if self.day_rect(entry.day).contains(event.position()):
                self.day_clicked.emit(entry.day)
                return

    def event(self, event: QEvent) -> bool:
        """Show the tooltip of the day under the pointer."""
        if isinstance(event, QHelpEvent):
            for entry in self._days:
                if self.day_rect(entry.day).contains(event.pos()):
                    QToolTip.showText(event.globalPos(), _day_tip(entry), self)
        return super().event(event)

    def _cell_rect(self, month_index: int, row: int, column: int) -> QRectF:
        width = self.width() / (_MONTH_COUNT * _COLUMNS_PER_MONTH)
        height = self.height() / _ROW_COUNT
        left = (month_index * _COLUMNS_PER_MONTH + 0.2 + column) * width
        return QRectF(left, row * height, width, height)

    def _paint_month_headings(self, painter: QPainter, month_index: int, first_day: date) -> None:
        """Paint a month's name, and the weekdays under it."""
        first_cell = self._cell_rect(month_index, _TITLE_ROW, 0)
        last_cell = self._cell_rect(month_index, _TITLE_ROW, 6)
        painter.setPen(QColor(colours().text))
        painter.drawText(first_cell.united(last_cell), _Align.AlignCenter, month_text(first_day))
        painter.setPen(QColor(colours().muted))
        for column, weekday in enumerate(WEEKDAYS):
            rect = self._cell_rect(month_index, _WEEKDAY_ROW, column)
            painter.drawText(rect, _Align.AlignCenter, weekday[:2])

    def _paint_day(self, painter: QPainter, entry: CalendarDay) -> None:
        """Paint a day's background and marks, its number, and the small label in its corner."""
        assert self._review is not None
        theme = colours()
        rect = self.day_rect(entry.day).adjusted(1, 1, -1, -1)
        is_earliest = entry.day == self._review.earliest
        if is_earliest:
            painter.fillRect(rect, QColor(theme.good))
        elif entry.notice_day_number is not None:
            painter.fillRect(rect, tint(theme.accent, 0.2))
        if entry.is_frozen:
            painter.fillRect(rect, QBrush(tint(theme.error, 0.6), Qt.BrushStyle.BDiagPattern))
        if entry.is_in_waiting_period:
            painter.fillRect(rect.adjusted(0, rect.height() - 2, 0, 0), QColor(theme.change))
        if entry.day == self._review.requested_date:
            painter.setPen(QPen(QColor(theme.text), 2))
            painter.drawRect(rect)

        number_colour, corner_colour = _text_colours(entry, is_earliest=is_earliest)
        painter.setPen(QColor(number_colour))
        bottom_left = _Align.AlignLeft | _Align.AlignBottom
        painter.drawText(rect.adjusted(2, 0, 0, -2), bottom_left, str(entry.day.day))
        if entry.holiday:
            self._paint_corner_label(painter, rect, "H", corner_colour)
        elif entry.notice_day_number is not None:
            self._paint_corner_label(painter, rect, str(entry.notice_day_number), corner_colour)

    def _paint_corner_label(self, painter: QPainter, rect: QRectF, text: str, colour: str) -> None:
        """Paint small text at the top right of a day, if it fits above or beside the number."""
        metrics = self.fontMetrics()
        fits_above = rect.height() > 1.45 * metrics.height()
        fits_beside = rect.width() > metrics.horizontalAdvance("0000")
        if not (fits_above or fits_beside):
            return
        small_font = self.font()
        small_font.setPointSizeF(small_font.pointSizeF() * 0.72)
        painter.setFont(small_font)
        painter.setPen(QColor(colour))
        painter.drawText(rect.adjusted(0, 0, -1, 0), _Align.AlignRight | _Align.AlignTop, text)
        painter.setFont(self.font())


def _text_colours(entry: CalendarDay, *, is_earliest: bool) -> tuple[str, str]:
    """Return the colours of a day's number and of the label in its corner."""
    theme = colours()
    if is_earliest:
        return theme.base, theme.base
    if entry.holiday:
        return theme.warning, theme.warning
    number_colour = theme.text if entry.is_business_day else theme.muted
    return number_colour, theme.accent


def _day_tip(entry: CalendarDay) -> str:
    return tooltip(
        weekday_and_date(entry.day),
        entry.holiday,
        "" if entry.notice_day_number is None else f"Day {entry.notice_day_number} of the notice.",
        "In a Master File freeze." if entry.is_frozen else "",
        "Too soon after the last change." if entry.is_in_waiting_period else "",
    )
