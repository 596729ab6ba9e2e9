"""This module reads a grid's cells, and clicks and drags in it, as a user does."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from desktopapp.session.grid.fill_handle import FillHandle
from tests.desktopapp.gestures import LEFT, PLAIN, move_held, words


class GridOnScreen:
    def __init__(self, view):
        self.view, self._model = view, view.model()

    @property
    def rows(self):
        return self._headings(Qt.Orientation.Vertical, self._model.rowCount())

    @property
    def columns(self):
        return self._headings(Qt.Orientation.Horizontal, self._model.columnCount())

    @property
    def current(self):
        index = self.view.currentIndex()
        return self.rows[index.row()], self.columns[index.column()]

    def text(self, row, column=""):
        return self._index(row, column).data()

    def tip(self, row, column=""):
        return self._index(row, column).data(Qt.ItemDataRole.ToolTipRole)

    def column(self, column):
        return [self.text(row, column) for row in range(len(self.rows))]

    def click(self, row, column="", held=PLAIN):
        QTest.mouseClick(self.view.viewport(), LEFT, held, self._point(row, column))

    def double_click(self, row, column=""):
        self.click(row, column)
        QTest.mouseDClick(self.view.viewport(), LEFT, PLAIN, self._point(row, column))

    def select(self, first, last):
        self.click(*first)
        self.click(*last, Qt.KeyboardModifier.ShiftModifier)

    def drag(self, first, last):
        viewport = self.view.viewport()
        QTest.mousePress(viewport, LEFT, PLAIN, self._point(*first))
        move_held(viewport, self._point(*last))
        QTest.mouseRelease(viewport, LEFT, PLAIN, self._point(*last))

    def drag_handle_to(self, row, column):
        (handle,) = (w for w in self.view.viewport().children() if isinstance(w, FillHandle))
        assert handle.isVisible()
        target = handle.mapFromParent(self._point(row, column))
        QTest.mousePress(handle, LEFT)
        move_held(handle, target)
        QTest.mouseRelease(handle, LEFT, PLAIN, target)

    def _point(self, row, column):
        self.view.scrollTo(index := self._index(row, column))
        box = self.view.visualRect(index)
        return QPoint(box.left() + 8, box.center().y())

    def _index(self, row, column):
        row = row if isinstance(row, int) else self.rows.index(row)
        return self._model.index(
            row, column if isinstance(column, int) else self.columns.index(column)
        )

    def _headings(self, orientation, count):
        return [words(self._model.headerData(n, orientation)) for n in range(count)]


class ToDoOnScreen(GridOnScreen):
    """Today's list, whose rows are counted without the titles of its sections."""

    @property
    def rows(self):
        return [""] * len(self._item_rows())

    @property
    def lines(self):
        """Return each title, and each other row's plant, from top to bottom."""
        items, rows = self._item_rows(), range(self._model.rowCount())
        return [self._model.index(row, 1 if row in items else 0).data() for row in rows]

    def _item_rows(self):
        return [n for n, heading in enumerate(self.view.sheet.rows) if not heading.is_section]

    def _index(self, row, column):
        return super()._index(self._item_rows()[row], column)
