"""This module holds the fill handle: the small square at the corner of a grid's selection."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QTableView, QWidget

from desktopapp.session.grid.sheet import CellPosition
from desktopapp.widgets.theme import colours

_SQUARE_SIZE = 6  # pixels
_GRAB_RADIUS = 5  # pixels


class FillHandle(QWidget):
    """The user drags a fill handle to continue the selected values into further cells."""

    # Each signal carries the row and column that the pointer is over.
    dragged = Signal(object)
    dropped = Signal(object)

    def __init__(self, view: QTableView) -> None:
        super().__init__(view.viewport())
        self._view = view
        self.setAccessibleName("Fill handle")
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.resize(2 * _GRAB_RADIUS, 2 * _GRAB_RADIUS)
        self.hide()

    def show_at(self, position: CellPosition) -> None:
        """Show the handle on the bottom right corner of a cell."""
        box = self._view.visualRect(self._view.model().index(*position))
        self.move(box.bottomRight() - QPoint(_GRAB_RADIUS + 1, _GRAB_RADIUS + 1))
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().base))
            painter.setBrush(QColor(colours().accent))
            painter.drawRect(2, 2, _SQUARE_SIZE, _SQUARE_SIZE)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Keep the press from reaching the grid, which would change the selection."""
        event.accept()

    mouseDoubleClickEvent = mousePressEvent

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.dragged.emit(self._cell_under_pointer(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.dropped.emit(self._cell_under_pointer(event))

    def _cell_under_pointer(self, event: QMouseEvent) -> CellPosition:
        """Return the cell that the pointer is over or, past the grid's edge, the nearest one."""
        point = self.mapToParent(event.position().toPoint())
        row = self._view.rowAt(max(point.y(), 0))
        column = self._view.columnAt(max(point.x(), 0))
        if row < 0:
            row = self._view.model().rowCount() - 1
        if column < 0:
            column = self._view.model().columnCount() - 1
        return row, column
