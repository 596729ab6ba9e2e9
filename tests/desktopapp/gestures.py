"""This module holds the mouse's and the keyboard's basics, and counts a user's actions."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_MODIFIER_KEYS = (Qt.Key.Key_Control, Qt.Key.Key_Shift, Qt.Key.Key_Alt)
TYPED_KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


def words(text):
    return " ".join(text.replace("&", "").replace("…", "").split())


def move_held(widget, point):
    where = QPointF(point), QPointF(widget.mapToGlobal(point))
    move = QMouseEvent(QEvent.Type.MouseMove, *where, Qt.MouseButton.NoButton, LEFT, PLAIN)
    QApplication.sendEvent(widget, move)


class Actions(QObject):
    """This counts clicks, drags, chords and typed fields. Enter or Tab ends a field for free."""

    def __init__(self):
        super().__init__()
        self.count, self._is_typing = 0, False

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Shortcut:  # A key that is a shortcut is never pressed.
            self.count, self._is_typing = self.count + 1, False
        is_press = event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.KeyPress)
        if not is_press or not isinstance(watched, QWidget):
            return False
        if not event.spontaneous():  # the same press, passed up to a parent
            return False
        is_key = event.type() == QEvent.Type.KeyPress
        if is_key and event.key() in _MODIFIER_KEYS:
            return False
        is_plain = is_key and not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
        is_text = is_plain and event.text().isprintable() and event.text() != ""
        ends_field = is_plain and event.key() in TYPED_KEYS.values()
        self.count += not (self._is_typing and (is_text or ends_field))
        self._is_typing = is_text
        return False
