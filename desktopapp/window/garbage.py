"""Collects garbage on the GUI thread only: on another, it could destroy widgets there."""

import gc

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from desktopapp.widgets.background import is_working

_MS_A_ROUND, ROUNDS_BETWEEN_FULL = 500, 1200
MOST_LOOKED_THROUGH = 100_000  # objects


class Collector(QTimer):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=_MS_A_ROUND)
        gc.disable()
        self._has_set_aside = False
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        if is_working():  # what the work has made is in use, and too much to look through
            return
        young, rounds, _ = gc.get_count()
        # Looking through everything holds the window, so it waits until the user is elsewhere.
        is_due = self._has_set_aside or rounds >= ROUNDS_BETWEEN_FULL
        if is_due and QApplication.activeWindow() is None:
            self._has_set_aside = False
            gc.unfreeze()
            gc.collect()
        elif young > MOST_LOOKED_THROUGH:  # as after a large file has been read
            self._has_set_aside = True
            gc.freeze()
        else:  # however few Python counts: a cache that frees as it fills keeps that low
            gc.collect(0)
