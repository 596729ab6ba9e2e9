"""This module holds a row of controls that wraps, so that a narrow page never scrolls sideways."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtWidgets import QLayout, QLayoutItem, QWidget

from desktopapp.widgets.layouts import STRETCH

_GAP = 6


class WrappingRow(QLayout):
    """This layout puts widgets from left to right, and begins a new line when one does not fit.

    The widgets that follow a STRETCH go to the right-hand end of their line.
    """

    def __init__(self, widgets: Sequence[QWidget | None]) -> None:
        super().__init__()
        self.setContentsMargins(0, 0, 0, 0)
        self._items: list[QLayoutItem] = []
        self._on_right = widgets[widgets.index(STRETCH) :] if STRETCH in widgets else ()
        for widget in widgets:
            if widget:
                self.addWidget(widget)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if index < len(self._items) else None

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((box.bottom() + 1 for _, box in self._place(width)), default=0)

    def sizeHint(self) -> QSize:
        """Return the size of the largest widget, which is all that the row cannot do without."""
        size = QSize(0, 0)
        for item in self._items:
            size = size.expandedTo(item.sizeHint())
        return size

    def setGeometry(self, rect: QRect) -> None:
        super().setGeometry(rect)
        placed = list(self._place(rect.width()))
        for item, box in placed:
            shift = 0
            if item.widget() in self._on_right:
                line_end = max(other.right() for _, other in placed if other.top() == box.top())
                shift = rect.width() - 1 - line_end
            item.setGeometry(box.translated(rect.left() + shift, rect.top()))

    def _place(self, width: int) -> Iterator[tuple[QLayoutItem, QRect]]:
        """Yield each visible item with its box, in a row of this width."""
        line_height = self.sizeHint().height()
        corner = QPoint(0, 0)
        for item in self._items:
            if item.isEmpty():
                continue
            size = QSize(item.sizeHint().width(), line_height)
            if corner.x() and corner.x() + size.width() > width:
                corner = QPoint(0, corner.y() + line_height + _GAP)
            yield item, QRect(corner, size)
            corner += QPoint(size.width() + _GAP, 0)
