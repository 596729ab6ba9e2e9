"""This module makes clicks and keys outside the grids wait for the entries that are being saved."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session

_INPUT_EVENTS = (QEvent.Type.MouseButtonPress, QEvent.Type.KeyPress, QEvent.Type.Wheel)


class InputGate(QObject):
    """The gate holds back input for any control but a grid, until the queue is empty.

    A tab or a drop-down list would otherwise replace the sheet that the entries are waiting for.
    A command such as Undo waits too, since it may be disabled until they are saved.
    """

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._entries = session.entries
        self._entries.changed.connect(self._watch_if_needed)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # An event that is not spontaneous is one that a child has passed up to its parent.
        is_input = event.type() in _INPUT_EVENTS and event.spontaneous()
        is_outside = is_input and isinstance(watched, QWidget) and not _is_in_grid(watched)
        if is_outside or _is_command_key(event):
            self._entries.wait()
        return False

    def _watch_if_needed(self) -> None:
        """Watch the application's events only while entries wait, since that slows it down."""
        application = QApplication.instance()
        assert application is not None
        if self._entries.waiting:
            application.installEventFilter(self)
        else:
            application.removeEventFilter(self)


def _is_command_key(event: QEvent) -> bool:
    """Return whether Qt is about to look for the shortcut of Ctrl and a letter."""
    if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
        return False
    modifiers = event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
    is_letter = Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
    return is_letter and modifiers == Qt.KeyboardModifier.ControlModifier


def _is_in_grid(widget: QWidget | None) -> bool:
    while widget is not None and not isinstance(widget, Grid):
        widget = widget.parentWidget()
    return widget is not None
