"""The menu items that open another store."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from core.workspace.demo import open_demo
from core.workspace.locations import default_store
from core.workspace.workspace import Workspace
from desktopapp.preferences import Preferences
from desktopapp.widgets.actions import action
from desktopapp.widgets.dialogs import file_to_write, files_to_open
from desktopapp.widgets.text import caption

Opener = Callable[[], Workspace]
_KINDS = "Stagecard store (*.stagecard)"


class StoresMenu(QMenu):
    chosen = Signal(object)  # with an Opener

    def __init__(self, window: QWidget) -> None:
        super().__init__("&Store", window)
        self._window = window
        self.demo = action(self, "Open the &demo", lambda: self.chosen.emit(open_demo))
        self.addAction(action(self, "&Open…", self._browse, QKeySequence.StandardKey.Open))
        self.addAction(action(self, "&New…", self._create))
        self.addAction(action(self, "Open &my own", partial(self._open, default_store())))
        self.addAction(self.demo)
        self.addSeparator()
        for path in filter(Path.exists, Preferences().recent_stores):
            self.addAction(action(self, caption(str(path)), partial(self._open, path)))

    def _browse(self) -> None:
        for path in files_to_open(self._window, "Open a store", _KINDS):
            self._open(path)

    def _create(self) -> None:
        if path := file_to_write(self._window, "New store", "Plants.stagecard", _KINDS):
            self._open(path)

    def _open(self, path: Path) -> None:
        self.chosen.emit(partial(Workspace, path))
