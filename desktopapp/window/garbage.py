"""Collects garbage on the GUI thread only: on another, it could destroy widgets there."""

import gc

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from desktopapp.widgets.background import is_working

_MS_A_ROUND, ROUNDS_BETWEEN_FULL = 500, 1200


class Collector(QTimer):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=_MS_A_ROUND)
        gc.disable()
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        if is_working():  # what the work has made is in use, and too much to look through
            return
        # Looking through everything holds the window, so it waits until the user is elsewhere.
        if gc.get_count()[1] >= ROUNDS_BETWEEN_FULL and QApplication.activeWindow() is None:
            gc.collect()
        else:  # whatever Python's count says: a cache that frees as it fills keeps that low
            gc.collect(0)
