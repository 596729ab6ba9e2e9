"""This module passes the session's messages and warnings to whatever shows them."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, Signal

from core.model.errors import StagecardError
from desktopapp.session.saving import entry_requests
from desktopapp.widgets.notes import NoteLevel


class Announcer(QObject):
    """An announcer emits a passing message for the banner, and lasting warnings about the store."""

    announced = Signal(str, object)  # It carries a message and its level. "" removes the last one.
    offered = Signal(object)  # It carries a BannerOffer, which goes with the last message.
    warnings_changed = Signal()  # The list in `warnings` has changed.

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []  # They are about the store, and last as long as their causes.
        self._error_count = 0
        self._keeps_message = False

    def announce(self, text: str, level: NoteLevel = NoteLevel.DONE) -> None:
        """Show a message in the window's banner, or remove the last one if `text` is empty."""
        if requests := entry_requests.get():  # It is about an edit that is not saved yet.
            requests[-1].messages.append((text, level))
            return
        if level is NoteLevel.ERROR:
            self._error_count += 1
        keeps_message = self._keeps_message
        self._keeps_message = False
        if text or not keeps_message:
            self.announced.emit(text, level)

    def note_failed_entry(self) -> None:
        """Count an error and clear the banner, since the `UnsavedBar` gives the reason."""
        self._error_count += 1
        self.announced.emit("", NoteLevel.DONE)

    def keep_message(self) -> None:
        """Keep the present message on screen if the very next announcement would remove it.

        A click elsewhere drops a refused entry, and would otherwise also remove the reason.
        """
        self._keeps_message = True

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Catch a StagecardError from the `with` block, and show it in the window."""
        try:
            yield
        except StagecardError as error:
            self.announce(str(error), NoteLevel.ERROR)

    def set_warnings(self, warnings: list[str]) -> None:
        """Replace the lasting warnings about the store, and announce those that are new."""
        if warnings == self.warnings:
            return
        new_warnings = [warning for warning in warnings if warning not in self.warnings]
        self.warnings = warnings
        self.warnings_changed.emit()
        if new_warnings:
            self.announce(" ".join(new_warnings), NoteLevel.WARNING)
