"""Looks after the store while the window is open: others' edits come in, and backups are made."""

from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from core.model.edit import Entry
from core.model.errors import StoreError
from desktopapp.desk.desk import Desk
from desktopapp.desk.grid.editor import CellEditor
from desktopapp.widgets.notes import Level

_MILLISECONDS_A_LOOK, _LOOKS_A_BACKUP = 500, 600


class StoreWatch(QObject):
    def __init__(self, desk: Desk, window: QWidget) -> None:
        super().__init__(window)
        self._desk, self._window, self._looks = desk, window, count()
        self._worker = ThreadPoolExecutor(2)  # so that a slow server or disk cannot hold the window
        self._latest: Future[Entry | None] | None = None
        self._backup: Future[None] | None = None
        desk.workspace.safekeeping.take_over_backups()
        self._timer = QTimer(self, interval=_MILLISECONDS_A_LOOK)
        self._timer.timeout.connect(self._look)
        self._timer.start()
        desk.saved.connect(self._forget)

    def stop(self) -> None:
        self._timer.stop()
        self._worker.shutdown()

    def _forget(self) -> None:
        self._latest = None

    def _look(self) -> None:
        workspace, answer = self._desk.workspace, self._latest
        try:
            if self._backup and self._backup.done():
                backup, self._backup = self._backup, None
                backup.result()
            if answer is None or answer.done():
                self._latest = self._worker.submit(workspace.latest_edit)
                if answer and answer.result() != self._desk.seen and not self._is_busy:
                    self._desk.catch_up()
        except StoreError as error:
            self._desk.announce(str(error), Level.WARNING)
        if next(self._looks) % _LOOKS_A_BACKUP == 0 and self._backup is None:
            self._backup = self._worker.submit(workspace.safekeeping.back_up_if_due)

    @property
    def _is_busy(self) -> bool:
        """What is being typed started from what was on screen, and a conflict must be noticed."""
        is_typing = any(each.spot for each in self._window.findChildren(CellEditor))
        return is_typing or QApplication.activeModalWidget() is not None
