"""This module brings in other people's edits and makes backups while the window is open."""

from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from core.model.edit import JournalEntry
from core.model.errors import StoreError
from desktopapp.session.session import Session

_MS_BETWEEN_POLLS = 500
_POLLS_BETWEEN_BACKUP_CHECKS = 60


class StoreWatcher(QObject):
    """The watcher polls the store on other threads, so a slow one cannot freeze the window."""

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session = session
        self._poll_numbers = count()
        self._executor = ThreadPoolExecutor(2)
        self._latest_edit: Future[JournalEntry | None] | None = None
        self._backup: Future[None] | None = None
        self._has_edited = False
        self._failure = ""  # says why the store cannot be reached, while it cannot
        session.workspace.backups.disable_backup_before_writes()
        self._timer = QTimer(self, interval=_MS_BETWEEN_POLLS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        session.saved.connect(self._on_saved)
        self._show_warnings()

    def stop(self) -> None:
        """Stop polling, without waiting for a read or a backup that is under way."""
        self._timer.stop()
        self._executor.shutdown(wait=False, cancel_futures=True)

    def _on_saved(self) -> None:
        """Put off the next poll, since the user's own edit has just brought in everyone else's."""
        self._latest_edit = None  # An answer that is on its way dates from before the edit.
        self._has_edited = True
        if self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        """Act on the last poll's answer, ask for the latest edit again, and back up if due."""
        if self._session.entries.waiting:  # Their results will bring in any other edits.
            return
        workspace = self._session.workspace
        answer = self._latest_edit
        if answer is None or answer.done():
            self._latest_edit = self._executor.submit(workspace.latest_edit)
            if answer:
                self._handle_answer(answer)
        is_backup_check_due = next(self._poll_numbers) % _POLLS_BETWEEN_BACKUP_CHECKS == 0
        is_backing_up = self._backup is not None and not self._backup.done()
        if (is_backup_check_due or self._has_edited) and not is_backing_up:
            self._backup = self._executor.submit(workspace.backups.back_up_if_due)
            self._has_edited = False
        self._show_warnings()

    def _handle_answer(self, latest_edit: Future[JournalEntry | None]) -> None:
        """Refresh the window if someone else has edited, and note whether the store answered."""
        try:
            if (
                latest_edit.result() != self._session.latest_entry
                and not self._session.is_user_busy
            ):
                self._session.reload_later()
        except StoreError as error:
            self._failure = self._failure or f"The database is out of reach. {error}"
        else:
            if self._failure:
                self._failure = ""
                self._session.announce("The database can be reached again.")

    def _show_warnings(self) -> None:
        failures = [self._failure] if self._failure else []
        self._session.set_warnings([*failures, *self._session.workspace.warnings])
