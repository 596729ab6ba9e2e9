"""This module reads a grid's cells, and clicks and drags in it, as a user does."""

import re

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
    """This reads a list of what is due, whose rows are counted without its sections' titles.

    "Need" and "Due" are the two lines of a row's first cell. "Plant" and "Why" share its second.
    """

    @property
    def rows(self):
        return [""] * len(self._item_rows())

    @property
    def lines(self):
        """Return each title, and each other row's plant, from top to bottom."""
        items = self._item_rows()
        return [
            self.text(items.index(row), "Plant")
            if row in items
            else self._model.index(row, 0).data()
            for row in range(self._model.rowCount())
        ]

    def text(self, row, column=""):
        text = super().text(row, column)
        if column in ("Need", "Due"):
            first, _, rest = text.partition("\n")
        elif column in ("Plant", "Why"):
            first, rest = re.split(" · |\n", text, maxsplit=1)
        else:
            return text
        return first if column in ("Need", "Plant") else rest

    def _item_rows(self):
        return [n for n, heading in enumerate(self.view.sheet.rows) if not heading.is_section]

    def _point(self, row, column):
        """Return a point that is level with the row's button."""
        point = super()._point(row, column)
        return QPoint(point.x(), self.view.visualRect(self._index(row, column)).top() + 20)

    def _index(self, row, column):
        column = {"Due": "Need", "Plant": "Why"}.get(column, column)
        return super()._index(self._item_rows()[row], column)
