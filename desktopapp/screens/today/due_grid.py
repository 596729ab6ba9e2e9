"""This module draws what is due as a list to read, and not as a table of cells."""

from collections.abc import Iterable

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem, QTableView

from desktopapp.screens.today.due_sheet import NEED_COLUMN, NEXT_COLUMN, WHY_COLUMN
from desktopapp.session.grid.model import Index
from desktopapp.session.grid.painting import CellDelegate, text_colour, wrap_flags
from desktopapp.session.grid.sheet import Cell, CellPosition, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.theme import colours, tint

# These sizes are in pixels.
_SIDE_MARGIN = 10
_TOP_MARGIN = 6
_BADGE_WIDTH = 14
_BADGE_ROOM = 20
_BUTTON_PADDING = 10
_MIN_WHY_WIDTH = 160

_CENTRED = Qt.AlignmentFlag.AlignCenter.value


class _DueDelegate(CellDelegate):
    """This delegate draws a row as a need, a headline over its messages, and a button."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cell = self._model.cell((index.row(), index.column()))
        box = option.rect
        theme = colours()
        painter.fillRect(box, QColor(theme.read_only if cell.tone is Tone.TITLE else theme.base))
        if QStyle.StateFlag.State_Selected in option.state and cell.tone is not Tone.TITLE:
            painter.fillRect(box, tint(theme.accent))
        painter.fillRect(box.left(), box.bottom(), box.width(), 1, QColor(theme.line))
        is_current_row = self._view.hasFocus() and self._view.currentIndex().row() == index.row()
        if is_current_row and index.column() == NEED_COLUMN:
            painter.fillRect(box.left(), box.top(), 3, box.height() - 1, QColor(theme.accent))

        text_box = box.adjusted(_SIDE_MARGIN, _TOP_MARGIN, -_SIDE_MARGIN, 0)
        if cell.tone is Tone.TITLE:
            self._bold_font.draw_at(painter, theme.muted, cell.text, text_box.left(), box)
        elif index.column() == NEED_COLUMN:
            self._paint_need(painter, text_box, cell)
        elif index.column() == WHY_COLUMN:
            self._paint_why(painter, text_box, cell)
        elif cell.text:
            self._paint_step(painter, text_box, cell, is_button=index.column() == NEXT_COLUMN)
            if QStyle.StateFlag.State_HasFocus in option.state:  # Enter would take this step.
                painter.setPen(QPen(QColor(theme.accent), 1, Qt.PenStyle.DotLine))
                painter.drawRect(self._step_box(text_box).adjusted(-2, -2, 1, 1))

    def needed_height(self, position: CellPosition, column_width: int) -> int:
        line_height = self._plain_font.metrics.height()
        if self._model.sheet.rows[position[0]].is_section:
            return line_height + _TOP_MARGIN // 2
        _plant, _card, *messages = self._model.cell(position).lines
        width = column_width - 2 * _SIDE_MARGIN
        heights = (self._message_height(message, width) for message in messages)
        return line_height + sum(heights) + _TOP_MARGIN + 2

    def needed_width(self, column: int, rows: Iterable[int]) -> int:
        if column == WHY_COLUMN:
            return _MIN_WHY_WIDTH
        cells = [self._model.cell((row, column)) for row in rows]
        texts = [self._model.sheet.columns[column].sizing_text]
        if column == NEED_COLUMN:
            texts += [line for cell in cells for line in cell.lines]
            return max(map(self._bold_font.width, texts)) + _BADGE_ROOM + _SIDE_MARGIN
        texts += [cell.text for cell in cells]
        padding = 2 * _BUTTON_PADDING if column == NEXT_COLUMN else _SIDE_MARGIN
        return max(map(self._plain_font.width, texts)) + padding + _SIDE_MARGIN

    def _message_height(self, message: str, width: int) -> int:
        metrics = self._plain_font.metrics
        flags = wrap_flags(metrics, message, width)
        return metrics.boundingRect(QRect(0, 0, width, 0), flags, message).height()

    def _first_line(self, box: QRect) -> QRect:
        return QRect(box.left(), box.top(), box.width(), self._plain_font.metrics.height())

    def _step_box(self, box: QRect) -> QRect:
        """Return the box of a button or link, which is level with the row's first two lines."""
        line_height = self._plain_font.metrics.height()
        height = line_height + 2 * _TOP_MARGIN - 2
        top = box.top() + line_height - height // 2
        return QRect(box.left() - _SIDE_MARGIN + 2, top, box.width() + _SIDE_MARGIN, height)

    def _paint_need(self, painter: QPainter, box: QRect, cell: Cell) -> None:
        """Draw the badge and what is needed, with the time left under that."""
        need, time_left = cell.lines
        line = self._first_line(box)
        if cell.badge_level:
            badge_box = QRect(line.left(), line.top(), _BADGE_WIDTH, line.height())
            cell.badge_level.icon.paint(painter, badge_box)
        left = line.left() + _BADGE_ROOM
        self._bold_font.draw_at(painter, colours().text, need, left, line)
        line.translate(0, line.height())
        self._plain_font.draw_at(painter, text_colour(cell.tone), time_left, left, line)

    def _paint_why(self, painter: QPainter, box: QRect, cell: Cell) -> None:
        """Draw the plant and its card on one line, and then each message."""
        plant, card, *messages = cell.lines
        line = self._first_line(box)
        for font, text in ((self._bold_font, plant), (self._plain_font, card)):
            shown = font.metrics.elidedText(text, Qt.TextElideMode.ElideRight, line.width())
            font.draw_at(painter, colours().text, shown, line.left(), line)
            line.setLeft(line.left() + font.width(shown) + _SIDE_MARGIN)
        top = line.bottom() + 1
        for message in messages:
            height = self._message_height(message, box.width())
            flags = wrap_flags(self._plain_font.metrics, message, box.width())
            message_box = QRect(box.left(), top, box.width(), height) & box
            self._plain_font.draw_in(painter, colours().muted, message, message_box, flags)
            top += height

    def _paint_step(self, painter: QPainter, box: QRect, cell: Cell, is_button: bool) -> None:
        """Draw the row's next step as a button, or its other step as a link."""
        accent = colours().accent
        step_box = self._step_box(box)
        if is_button:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(tint(accent, 0.5), 1))
            painter.setBrush(tint(accent, 0.06))
            painter.drawRoundedRect(QRectF(step_box).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            painter.restore()
        self._plain_font.draw_in(painter, accent, cell.text, step_box, _CENTRED)


class DueGrid(Grid):
    """This grid shows a `DueSheet`, and selects whole rows."""

    delegate_type = _DueDelegate
    shows_column_headings = False

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        self.setShowGrid(False)
        self.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(Grid.ScrollMode.ScrollPerPixel)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.viewport().update()  # The cursor's mark is in the first column, whichever is current.

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Take a step only for a click level with its button, and not for one far below it."""
        point = event.position().toPoint()
        depth = point.y() - self.visualRect(self.indexAt(point)).top()
        if depth <= 2 * (self.fontMetrics().height() + _TOP_MARGIN):
            super().mouseReleaseEvent(event)
        else:
            QTableView.mouseReleaseEvent(self, event)
