"""Looks after the store while the window is open: others' edits come in, and backups are made."""

from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from core.model.edit import Entry
from core.model.errors import StoreError
from desktopapp.session.grid.editor import CellEditor
from desktopapp.session.session import Session
from desktopapp.widgets.background import is_working

_MILLISECONDS_A_LOOK, _LOOKS_A_BACKUP = 500, 60


class StoreWatch(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window, self._looks = session, window, count()
        self._worker = ThreadPoolExecutor(2)  # so that a slow server or disk cannot hold the window
        self._latest: Future[Entry | None] | None = None
        self._backup: Future[None] | None = None
        self._has_edited, self._failure = False, ""
        session.workspace.safekeeping.take_over_backups()
        self._timer = QTimer(self, interval=_MILLISECONDS_A_LOOK)
        self._timer.timeout.connect(self._look)
        self._timer.start()
        session.saved.connect(self._note_edit)
        self._warn()

    def stop(self) -> None:
        """What is under way ends by itself, and the window does not wait for it."""
        self._timer.stop()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _note_edit(self) -> None:
        self._latest, self._has_edited = None, True  # an answer on its way is from before the edit
        if self._timer.isActive():
            self._timer.start()  # each edit brings others' in, so the next look can wait

    def _look(self) -> None:
        workspace, answer = self._session.workspace, self._latest
        if answer is None or answer.done():
            self._latest = self._worker.submit(workspace.latest_edit)
            if answer:
                self._hear(answer)
        is_time = next(self._looks) % _LOOKS_A_BACKUP == 0 or self._has_edited
        if is_time and (self._backup is None or self._backup.done()):
            self._backup = self._worker.submit(workspace.safekeeping.back_up_if_due)
            self._has_edited = False
        self._warn()

    def _hear(self, answer: Future[Entry | None]) -> None:
        try:
            if answer.result() != self._session.seen and not self._is_busy:
                self._session.catch_up()
        except StoreError as error:
            self._failure = self._failure or f"The store is out of reach. {error}"
        else:
            if self._failure:
                self._failure = ""
                self._session.announce("The store can be reached again.")

    def _warn(self) -> None:
        self._session.warn([*filter(None, [self._failure]), *self._session.workspace.warnings])

    @property
    def _is_busy(self) -> bool:
        """What is being typed started from what was on screen, and a conflict must be noticed."""
        is_typing = any(each.spot for each in self._window.findChildren(CellEditor))
        return is_typing or is_working() or QApplication.activeModalWidget() is not None
