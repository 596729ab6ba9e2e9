"""The small square at the corner of a selection, which is dragged to continue it."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QTableView, QWidget

from desktopapp.session.grid.sheet import Spot
from desktopapp.widgets.theme import colours

_SIDE, _REACH = 6, 5  # pixels


class FillHandle(QWidget):
    dragged = Signal(object)  # with the cell that it is over
    dropped = Signal(object)

    def __init__(self, view: QTableView) -> None:
        super().__init__(view.viewport())
        self._view = view
        self.setAccessibleName("Fill handle")
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.resize(2 * _REACH, 2 * _REACH)
        self.hide()

    def sit_on(self, corner: Spot | None) -> None:
        if corner:
            box = self._view.visualRect(self._view.model().index(*corner))
            self.move(box.bottomRight() - QPoint(_REACH + 1, _REACH + 1))
        self.setVisible(corner is not None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().base))
            painter.setBrush(QColor(colours().accent))
            painter.drawRect(2, 2, _SIDE, _SIDE)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    mouseDoubleClickEvent = mousePressEvent

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.dragged.emit(self._cell_under(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.dropped.emit(self._cell_under(event))

    def _cell_under(self, event: QMouseEvent) -> Spot:
        """Past the grid's edge, the nearest."""
        view, point = self._view, self.mapToParent(event.position().toPoint())
        row, column = view.rowAt(max(point.y(), 0)), view.columnAt(max(point.x(), 0))
        last_row, last_column = view.model().rowCount() - 1, view.model().columnCount() - 1
        return last_row if row < 0 else row, last_column if column < 0 else column
