"""This module holds the text box that opens over a cell while the user types in it."""

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from desktopapp.session.grid.movement import ARROW_DIRECTIONS, enter_or_tab_direction
from desktopapp.session.grid.sheet import Cell, CellPosition

# Switching to another window, or opening a menu, does not end the entry.
_TEMPORARY_FOCUS_LOSS = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


class CellEditor(QLineEdit):
    """A cell editor takes one cell's text, and signals how the user ended the entry."""

    entered = Signal(object)  # It carries the Direction of the next cell.
    fill_requested = Signal()  # Ctrl+Enter asks for the text to go in every selected cell.
    focus_lost = Signal()
    cancelled = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.position: CellPosition | None = None  # This is the cell being edited, if there is one.
        self._side_arrows_end_entry = False
        self.hide()

    def open(self, position: CellPosition, cell: Cell, box: QRect, *, replacing: bool) -> None:
        """Show the editor in `box`: empty if `replacing`, and otherwise with the cell's text.

        As in Excel, Left and Right leave a cell that is being replaced, but move within the text
        of one that is being amended. F2 switches between the two.
        """
        self.position = position
        self._side_arrows_end_entry = replacing
        completer = QCompleter(
            cell.choices, self, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive
        )
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        self.setCompleter(completer)
        self.setText("" if replacing else cell.text)
        self.setModified(replacing)
        self.setGeometry(box)
        self.show()
        self.setFocus()

    def event(self, event: QEvent) -> bool:
        """Handle each key press first, before Qt takes Tab for a move to the next widget."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            self.keyPressEvent(event)
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        direction = enter_or_tab_direction(event)
        arrow = ARROW_DIRECTIONS.get(event.key())
        if direction and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.fill_requested.emit()
        elif direction:
            self.entered.emit(direction)
        elif arrow and (arrow.rows or self._side_arrows_end_entry):
            self.entered.emit(arrow)
        elif event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        elif event.key() == Qt.Key.Key_F2:
            self._side_arrows_end_entry = not self._side_arrows_end_entry
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _TEMPORARY_FOCUS_LOSS:
            self.focus_lost.emit()


def is_typed_character(event: QKeyEvent) -> bool:
    """Return whether a key press types a visible character, and is not a shortcut."""
    has_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    has_alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
    is_shortcut = has_control != has_alt  # The two together are AltGr, which types characters.
    return bool(event.text().strip()) and event.text().isprintable() and not is_shortcut
