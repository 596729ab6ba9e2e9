"""This module collects garbage on the GUI thread only.

Python would collect on whichever thread happens to be running, and could destroy widgets there.
"""

import gc

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from desktopapp.widgets.background import is_background_work_running

_MS_BETWEEN_COLLECTIONS = 500
COLLECTIONS_BETWEEN_FULL = 1200
MAX_OBJECTS_TO_SCAN = 100_000


class GarbageCollector(QTimer):
    """This timer takes the place of Python's automatic garbage collection."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=_MS_BETWEEN_COLLECTIONS)
        gc.disable()
        self._has_frozen_objects = False
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        """Collect the newest objects or, when that is due and nobody is waiting, all of them."""
        if is_background_work_running():  # Background work is still using what it has made.
            return
        new_objects, collections_since_full, _ = gc.get_count()
        is_full_due = self._has_frozen_objects or collections_since_full >= COLLECTIONS_BETWEEN_FULL
        # A full collection freezes the window, so it waits until the user is in another program.
        if is_full_due and QApplication.activeWindow() is None:
            self._has_frozen_objects = False
            gc.unfreeze()
            gc.collect()
        elif new_objects > MAX_OBJECTS_TO_SCAN:
            # Reading a large file leaves this many. They wait for the next full collection.
            self._has_frozen_objects = True
            gc.freeze()
        else:
            # This runs however low the count is, since each object that is freed lowers it.
            gc.collect(0)
