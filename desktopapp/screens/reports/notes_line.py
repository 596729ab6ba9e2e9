"""This module shows a report's first note, with a button that opens them all."""

from collections.abc import Sequence

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from core.model.wording import pluralize
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import show_reading_dialog
from desktopapp.widgets.layouts import row
from desktopapp.widgets.text import hint


class NotesLine(QWidget):
    """The line gives the first note whole, and counts all that say what was assumed or left out."""

    def __init__(self) -> None:
        super().__init__()
        self._notes: Sequence[str] = ()
        self._text = hint()
        self._button = button("", self._show_all)
        self.setLayout(row((self._text, 1), self._button))

    def present(self, notes: Sequence[str]) -> None:
        self._notes = notes
        self._text.setText(notes[0] if notes else "")
        self._button.setText(f"Read {pluralize(len(notes), 'note')}…")
        self._button.setEnabled(bool(notes))

    def _show_all(self) -> None:
        text = QPlainTextEdit("\n\n".join(self._notes), readOnly=True, tabChangesFocus=True)
        text.setAccessibleName("Notes")
        show_reading_dialog(self, "What was assumed or left out", (text, 1))
