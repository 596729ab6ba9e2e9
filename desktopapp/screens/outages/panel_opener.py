"""This module opens the selected card's panel without disturbing the click that selected it."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QWidget

_COVER_SIZE = 24


class PanelOpener(QWidget):
    """This shows a hidden panel, which moves the views beside it, once the mouse button is up.

    The second half of a double click would then land on another bar, or on one of the panel's
    buttons. So this invisible widget lies under the pointer for a moment, and takes it.
    """

    double_clicked = Signal()

    def __init__(self, page: QWidget, panel: QWidget, views: Iterable[QAbstractScrollArea]) -> None:
        super().__init__(page)
        self._page = page
        self._panel = panel
        self._is_button_down = False
        self._is_waiting = False
        self.resize(_COVER_SIZE, _COVER_SIZE)
        self.hide()
        for view in views:
            view.viewport().installEventFilter(self)

    def open(self) -> None:
        """Show the panel now or, during a click or a drag, when that ends."""
        if self._is_button_down:
            self._is_waiting = self._panel.isHidden()
        else:
            self._panel.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        is_press = event.type() == QEvent.Type.MouseButtonPress
        if is_press and event.button() == Qt.MouseButton.LeftButton:
            self._is_button_down = True
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._is_button_down = False
            if self._is_waiting:
                self._is_waiting = False
                self._cover(event.globalPosition().toPoint())
                QTimer.singleShot(0, self, self._panel.show)  # The view takes the release first.
        return False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.hide()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.hide()
        self.double_clicked.emit()

    def _cover(self, point_on_screen: QPoint) -> None:
        self.move(self._page.mapFromGlobal(point_on_screen) - self.rect().center())
        self.raise_()
        self.show()
        QTimer.singleShot(QApplication.doubleClickInterval(), self, self.hide)
