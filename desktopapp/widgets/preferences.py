"""What the window remembers between runs. None of it is the user's data."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow, QSplitter

from core.workspace.locations import data_folder
from desktopapp.widgets.theme import Appearance

_MOST_RECENT = 8


class Preferences:
    def __init__(self) -> None:
        self._file = QSettings(str(data_folder() / "window.ini"), QSettings.Format.IniFormat)

    @property
    def appearance(self) -> Appearance:
        saved = self._file.value("appearance")
        return next((each for each in Appearance if each == saved), Appearance.SYSTEM)

    @appearance.setter
    def appearance(self, chosen: Appearance) -> None:
        self._file.setValue("appearance", chosen.value)

    @property
    def folder(self) -> Path:
        return Path(str(self._file.value("folder", str(Path.home()))))

    @folder.setter
    def folder(self, chosen: Path) -> None:
        self._file.setValue("folder", str(chosen))

    @property
    def resource_id(self) -> str:
        return str(self._file.value("resource", ""))

    @resource_id.setter
    def resource_id(self, chosen: str) -> None:
        self._file.setValue("resource", chosen)

    @property
    def recent_stores(self) -> list[str]:
        return str(self._file.value("recent", "")).splitlines()

    def add_recent_store(self, address: str) -> None:
        texts = list(dict.fromkeys([address, *self.recent_stores]))
        self._file.setValue("recent", "\n".join(texts[:_MOST_RECENT]))

    def save_layout(self, window: QMainWindow) -> None:
        self._file.setValue("geometry", window.saveGeometry())
        for splitter in window.findChildren(QSplitter):
            if splitter.objectName():
                self._file.setValue(f"splits/{splitter.objectName()}", splitter.saveState())

    def restore_geometry(self, window: QMainWindow) -> None:
        if isinstance(geometry := self._file.value("geometry"), QByteArray):
            window.restoreGeometry(geometry)

    def restore_sizes(self, splitter: QSplitter) -> None:
        if isinstance(state := self._file.value(f"splits/{splitter.objectName()}"), QByteArray):
            splitter.restoreState(state)
