"""This module holds the main toolbar, which gives up its buttons' texts in a narrow window."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QToolBar

# This many characters hold the buttons with their texts, the trade date and some of a deadline.
_CHARACTERS_FOR_TEXTS = 165


class MainToolbar(QToolBar):
    """The toolbar always has room for the trade date, and for an urgent deadline."""

    def __init__(self) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(16, 16))
        self.toggleViewAction().setVisible(False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= _CHARACTERS_FOR_TEXTS * self.fontMetrics().horizontalAdvance("x")
        styles = Qt.ToolButtonStyle
        self.setToolButtonStyle(
            styles.ToolButtonTextBesideIcon if is_wide else styles.ToolButtonIconOnly
        )
