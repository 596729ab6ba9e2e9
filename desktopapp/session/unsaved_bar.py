"""This module shows the entries that could not be saved, until they are retried or discarded."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.layouts import row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import label, tooltip
from desktopapp.widgets.theme import tint

_MAX_ENTRIES_IN_TOOLTIP = 20


class UnsavedBar(QWidget):
    """The bar names the entry that failed last, and why. It is hidden while there is none."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.reason = ""
        self._icon = QLabel()
        self._text = label(wrap=True)
        buttons = [
            self._add_command("Retry", session.retry_failed_entries, "F9"),
            self._add_command("Discard", self._discard, "Shift+F9"),
        ]
        self.setLayout(row(self._icon, (self._text, 1), *buttons, margin=3))
        session.entries.changed.connect(self._refresh)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(NoteLevel.ERROR.colour, 0.18))

    def _add_command(self, text: str, run: Callable[[], object], shortcut: str) -> QPushButton:
        """Return a button that leaves the keyboard in the grid, and has a shortcut."""
        self.addAction(action(self, text, run, shortcut))
        command_button = button(text, run)
        command_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        command_button.setToolTip(f"{text} every entry that is not saved ({shortcut})")
        return command_button

    def _discard(self) -> None:
        self._session.entries.discard(self._session.entries.failed)
        self._session.announce("")

    def _refresh(self) -> None:
        failed = self._session.entries.failed
        if not failed:
            self.reason = ""
            self.hide()
            return
        others = f", and {len(failed) - 1} more" if len(failed) > 1 else ""
        self._icon.setPixmap(NoteLevel.ERROR.icon.pixmap(16))
        # Of several that one failure stopped, the first is named.
        named = next(entry for entry in failed if entry.error is failed[-1].error)
        self.reason = str(named.error)
        subject, reason = _without_repeats(named.description, self.reason)
        self._text.setText(f"Not saved: {subject}{others}. {reason}")
        self.setAccessibleName(self._text.text())
        lines = (f"{entry.description}: {entry.error}" for entry in failed)
        self.setToolTip(tooltip(*list(lines)[:_MAX_ENTRIES_IN_TOOLTIP]))
        self.show()


def _without_repeats(description: str, reason: str) -> tuple[str, str]:
    """Return an entry's description and its error, so that they name its cell and text once."""
    cell, _, problem = reason.partition(": ")
    text, names_cell, place = description.partition(f" in {cell} (")
    if not (problem and names_cell):
        return description, reason
    subject = f"{cell} ({place}" if text in problem else description
    return subject, problem[0].upper() + problem[1:]
