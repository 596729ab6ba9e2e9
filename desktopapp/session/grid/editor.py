"""The box in which a cell is typed."""

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from desktopapp.session.grid.sheet import Cell, Spot

Key = Qt.Key
_ARROWS = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}
_PASSING = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


def step_of(event: QKeyEvent) -> Spot | None:
    """Where Enter or Tab moves to."""
    back = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
    if event.key() in (Key.Key_Return, Key.Key_Enter):
        return (-1 if back else 1, 0)
    if event.key() in (Key.Key_Tab, Key.Key_Backtab):
        return (0, -1 if back else 1)
    return None


class CellEditor(QLineEdit):
    entered = Signal(object)  # with the step to the next cell
    filled = Signal()  # Ctrl+Enter: into every selected cell
    left = Signal()
    abandoned = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.spot: Spot | None = None
        self._arrows_leave = False
        self.hide()

    def open(self, spot: Spot, cell: Cell, box: QRect, *, replacing: bool) -> None:
        """As in Excel, left and right leave a cell being replaced, not one being amended."""
        self.spot, self._arrows_leave = spot, replacing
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
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            self.keyPressEvent(event)  # before Qt takes Tab for a move to the next widget
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step, arrow = step_of(event), _ARROWS.get(Key(event.key()))
        if step and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.filled.emit()
        elif step or (arrow and (arrow[0] or self._arrows_leave)):
            self.entered.emit(step or arrow)
        elif event.key() == Key.Key_Escape:
            self.abandoned.emit()
        elif event.key() == Key.Key_F2:
            self._arrows_leave = not self._arrows_leave
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _PASSING:
            self.left.emit()
