"""This module holds a grid that is only as tall as its rows, for a table that is usually short."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QScrollArea, QSizePolicy

from desktopapp.session.grid.sheet import Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session

_MIN_ROWS = 2


class FittedGrid(Grid):
    """A fitted grid grows with its rows, and scrolls past `max_rows` or when room runs out."""

    def __init__(self, session: Session, name: str, max_rows: int = 13) -> None:
        super().__init__(session, name)
        self._max_rows = max_rows
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        self.horizontalScrollBar().rangeChanged.connect(lambda: self.updateGeometry())

    def present(self, sheet: Sheet) -> None:
        before = self.sheet
        super().present(sheet)
        if len(sheet.rows) != len(before.rows) or sheet.columns != before.columns:
            self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self._height_for(self._max_rows))

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), self._height_for(_MIN_ROWS))

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Scroll into view when reached by a key or a finding, so that typing is in sight."""
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.TabFocusReason:
            ancestor = self.parentWidget()
            while ancestor and not isinstance(ancestor, QScrollArea):
                ancestor = ancestor.parentWidget()
            if isinstance(ancestor, QScrollArea):
                ancestor.ensureWidgetVisible(self, 0, 0)

    def _height_for(self, max_rows: int) -> int:
        """Return the height that shows the headings and up to this many rows."""
        row_count = min(len(self.sheet.rows), max_rows)
        height = row_count * self.verticalHeader().defaultSectionSize() + 2 * self.frameWidth()
        height += self.horizontalHeader().sizeHint().height()
        if self.horizontalScrollBar().maximum():
            height += self.horizontalScrollBar().sizeHint().height()
        return height
