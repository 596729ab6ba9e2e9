"""This module holds the text boxes that open over a cell while the user types in it."""

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from desktopapp.session.grid.movement import ARROW_DIRECTIONS, enter_or_tab_direction
from desktopapp.session.grid.sheet import Cell, CellPosition
from desktopapp.widgets.inputs import LongTextBox, is_line_break

# Switching to another window, or opening a menu, does not end the entry.
_TEMPORARY_FOCUS_LOSS = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)

_MIN_LINES = 2
_MAX_LINES = 8


class CellEditor(QObject):
    """A cell editor takes one cell's text, and signals how the user ended the entry."""

    entered = Signal(object)  # It carries the Direction of the next cell.
    fill_requested = Signal()  # Ctrl+Enter asks for the text to go in every selected cell.
    focus_lost = Signal()
    cancelled = Signal()

    def __init__(self, viewport: QWidget) -> None:
        super().__init__(viewport)
        self.position: CellPosition | None = None  # This is the cell being edited, if there is one.
        self._viewport = viewport
        self._cell_rect = QRect()
        self._side_arrows_end_entry = False
        self._line_box = QLineEdit(viewport)
        self._line_box.hide()
        self._line_box.installEventFilter(self)
        self._long_box: LongTextBox | None = None  # It is made when first needed.
        self.box: QLineEdit | LongTextBox = self._line_box

    @property
    def is_modified(self) -> bool:
        """Return whether there is an entry to save, even if it is the same as the cell's text."""
        if isinstance(self.box, LongTextBox):
            return self.box.document().isModified()
        return self.box.isModified()

    def open(self, position: CellPosition, cell: Cell, rect: QRect, *, replacing: bool) -> None:
        """Show a box over `rect`: empty if `replacing`, and otherwise with the cell's text.

        As in Excel, Left and Right leave a cell that is being replaced, but move within the text
        of one that is being amended. F2 switches between the two.
        """
        self.position = position
        self._side_arrows_end_entry = replacing
        self.box = self._get_long_box() if cell.field and cell.field.multiline else self._line_box
        completer = QCompleter(
            cell.choices, self, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive
        )
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        self._line_box.setCompleter(completer)
        self.box.setText("" if replacing else cell.text)
        self._line_box.setModified(replacing)
        self.place_over(rect)
        self.box.show()
        self._fit_to_text()
        self.box.setFocus()

    def place_over(self, cell_rect: QRect) -> None:
        self._cell_rect = cell_rect
        self.box.setGeometry(cell_rect)
        self._fit_to_text()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Handle each key press first, before Qt takes Tab for a move to the next widget."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            self.take_key(event)
            event.accept()
            return True
        if (
            isinstance(event, QFocusEvent)
            and event.type() == QEvent.Type.FocusOut
            and event.reason() not in _TEMPORARY_FOCUS_LOSS
        ):
            self.focus_lost.emit()
        return False

    def take_key(self, event: QKeyEvent) -> None:
        direction = enter_or_tab_direction(event)
        arrow = ARROW_DIRECTIONS.get(event.key())
        if self._moves_between_lines(event):
            self.box.keyPressEvent(event)
        elif direction and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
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
            self.box.keyPressEvent(event)

    def _moves_between_lines(self, event: QKeyEvent) -> bool:
        """Return whether a key begins a line of a long text, or moves within one that has two."""
        if self.box is self._line_box:
            return False
        return is_line_break(event) or (event.key() in ARROW_DIRECTIONS and "\n" in self.box.text())

    def _get_long_box(self) -> LongTextBox:
        if self._long_box is None:
            self._long_box = LongTextBox(self._viewport)
            self._long_box.installEventFilter(self)
            self._long_box.textChanged.connect(self._fit_to_text)
        return self._long_box

    def _fit_to_text(self) -> None:
        """Make a long text's box as tall as its lines, keeping it within the grid."""
        if isinstance(self.box, LongTextBox):
            line_count = min(max(self.box.document().lineCount(), _MIN_LINES), _MAX_LINES)
            height = max(self.box.height_for_lines(line_count), self._cell_rect.height())
            height = min(height, self._viewport.height())
            top = max(0, min(self._cell_rect.top(), self._viewport.height() - height))
            self.box.setGeometry(self._cell_rect.left(), top, self._cell_rect.width(), height)


def is_typed_character(event: QKeyEvent) -> bool:
    """Return whether a key press types a visible character, and is not a shortcut."""
    has_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    has_alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
    is_shortcut = has_control != has_alt  # The two together are AltGr, which types characters.
    return bool(event.text().strip()) and event.text().isprintable() and not is_shortcut
