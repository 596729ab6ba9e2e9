"""Collects garbage on the GUI thread only: on another, it could destroy widgets there."""

import gc

from PySide6.QtCore import QObject, QTimer

from desktopapp.widgets.background import is_working

_YOUNG, _ROUNDS = 20_000, 20


class Collector(QTimer):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=1000)
        gc.disable()
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        young, middle, _ = gc.get_count()
        # While work is under way, what it has made is in use, and too much to look through.
        if young > _YOUNG and not is_working():
            gc.collect(0 if middle < _ROUNDS else 2)
