"""This module lets Undo and Redo reach the window from a box that has nothing of its own."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit, QWidget

from desktopapp.session.session import Session


class UndoKeys(QObject):
    """Qt's text boxes claim the keys for Undo and Redo always. This stops one that cannot use them.

    An open cell keeps them, as in Excel.
    """

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session = session
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch_focused_box)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return False
        if self._session.open_editors or not _cannot_use(watched, event):
            return False
        event.ignore()  # Qt then looks for a shortcut.
        return True

    def _watch_focused_box(self, _previous: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit | QPlainTextEdit):
            focused.installEventFilter(self)  # A second time does no harm.


def _cannot_use(box: QObject, key: QKeyEvent) -> bool:
    """Return whether a key is Undo or Redo, and the box has no such step."""
    assert isinstance(box, QLineEdit | QPlainTextEdit)
    steps = box.document() if isinstance(box, QPlainTextEdit) else box
    if key.matches(QKeySequence.StandardKey.Undo):
        return not steps.isUndoAvailable()
    is_ctrl_y = QKeySequence(key.keyCombination()) == QKeySequence("Ctrl+Y")
    is_redo = is_ctrl_y or key.matches(QKeySequence.StandardKey.Redo)
    return is_redo and not steps.isRedoAvailable()
