"""Collects garbage on the GUI thread only: on another, it could destroy widgets there."""

import gc

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from desktopapp.widgets.background import is_working

_YOUNG, _ROUNDS = 20_000, 20


class Collector(QTimer):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=1000)
        gc.disable()
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        if is_working():  # what the work has made is in use, and too much to look through
            return
        young, rounds, _ = gc.get_count()
        # Looking through everything holds the window, so it waits until the user is elsewhere.
        if rounds >= _ROUNDS and QApplication.activeWindow() is None:
            gc.collect()
        elif young > _YOUNG:
            gc.collect(0)
