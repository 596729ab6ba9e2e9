"""This module keeps what the window remembers between runs. None of it is in the store."""

from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow, QSplitter

from core.workspace.locations import data_folder
from desktopapp.widgets.theme import Appearance

_MAX_RECENT_STORES = 8


class Preferences:
    """Preferences are read from and written to window.ini in the data folder."""

    def __init__(self) -> None:
        self._settings = QSettings(str(data_folder() / "window.ini"), QSettings.Format.IniFormat)

    @property
    def appearance(self) -> Appearance:
        """Return the chosen appearance, or the system's if no valid one is saved."""
        saved = self._settings.value("appearance")
        return next((option for option in Appearance if option == saved), Appearance.SYSTEM)

    @appearance.setter
    def appearance(self, appearance: Appearance) -> None:
        self._settings.setValue("appearance", appearance.value)

    @property
    def folder(self) -> Path:
        """Return the folder in which file dialogs start."""
        return Path(str(self._settings.value("folder", str(Path.home()))))

    @folder.setter
    def folder(self, folder: Path) -> None:
        self._settings.setValue("folder", str(folder))

    @property
    def resource_id(self) -> str:
        """Return the ID of the resource that was last in view, or "" if there is none."""
        return str(self._settings.value("resource", ""))

    @resource_id.setter
    def resource_id(self, resource_id: str) -> None:
        self._settings.setValue("resource", resource_id)

    @property
    def last_spoke_to(self) -> str:
        """Return who answered at CAISO in the last call that was logged here."""
        return str(self._settings.value("spoke_to", ""))

    @last_spoke_to.setter
    def last_spoke_to(self, name: str) -> None:
        self._settings.setValue("spoke_to", name)

    def answer_about(self, file_names: Sequence[str], question: str) -> str:
        """Return the last answer to a question if it was about any of these files, or else ""."""
        names = str(self._settings.value(f"answers/{question}/files", "")).split("/")
        is_same = any(name in names for name in file_names)
        return str(self._settings.value(f"answers/{question}/answer", "")) if is_same else ""

    def set_answer_about(self, file_names: Sequence[str], question: str, answer: str) -> None:
        self._settings.setValue(f"answers/{question}/files", "/".join(file_names))
        self._settings.setValue(f"answers/{question}/answer", answer)

    @property
    def findings_height(self) -> int | None:
        """Return the height in pixels that the user dragged the findings to, if they have."""
        return self._pixels("findings_height")

    @findings_height.setter
    def findings_height(self, height: int | None) -> None:
        self._settings.setValue("findings_height", height)

    @property
    def fleet_width(self) -> int | None:
        """Return the width in pixels that the user dragged the fleet list to, if they have."""
        return self._pixels("fleet_width")

    @fleet_width.setter
    def fleet_width(self, width: int | None) -> None:
        self._settings.setValue("fleet_width", width)

    def _pixels(self, key: str) -> int | None:
        saved = str(self._settings.value(key, ""))
        return int(saved) if saved.isdecimal() else None

    @property
    def recent_stores(self) -> list[str]:
        """Return the addresses of the stores opened lately, newest first."""
        return str(self._settings.value("recent", "")).splitlines()

    @recent_stores.setter
    def recent_stores(self, addresses: list[str]) -> None:
        self._settings.setValue("recent", "\n".join(addresses[:_MAX_RECENT_STORES]))

    def add_recent_store(self, address: str) -> None:
        """Put a store at the top of the recent list, where each appears only once."""
        self.recent_stores = list(dict.fromkeys([address, *self.recent_stores]))

    def fleet_columns(self, row_kind: str) -> list[str] | None:
        """Return the names of the fields that the user picked for the fleet table, if they have."""
        saved = self._settings.value(f"fleet_columns/{row_kind}")
        return None if saved is None else str(saved).splitlines()

    def set_fleet_columns(self, row_kind: str, names: list[str]) -> None:
        self._settings.setValue(f"fleet_columns/{row_kind}", "\n".join(names))

    def new_request(self, subject: str) -> str:
        """Return what was entered for a change request that is not stored yet, or ""."""
        return str(self._settings.value(_new_request_key(subject), ""))

    def set_new_request(self, subject: str, text: str) -> None:
        if text:
            self._settings.setValue(_new_request_key(subject), text)
        else:
            self._settings.remove(_new_request_key(subject))

    def save_layout(self, window: QMainWindow) -> None:
        """Save a window's position and size, and the sizes in each of its named splitters."""
        self._settings.setValue("geometry", window.saveGeometry())
        for splitter in window.findChildren(QSplitter):
            if splitter.objectName():
                self._settings.setValue(f"splits/{splitter.objectName()}", splitter.saveState())

    def restore_geometry(self, window: QMainWindow) -> None:
        """Give a window its saved position and size, if there are any."""
        geometry = self._settings.value("geometry")
        if isinstance(geometry, QByteArray):
            window.restoreGeometry(geometry)

    def restore_sizes(self, splitter: QSplitter) -> None:
        """Give a splitter the sizes saved under its name, if there are any."""
        state = self._settings.value(f"splits/{splitter.objectName()}")
        if isinstance(state, QByteArray):
            gap = splitter.handleWidth()  # The saved state would bring back an earlier release's.
            splitter.restoreState(state)
            splitter.setHandleWidth(gap)


def _new_request_key(subject: str) -> str:
    # A subject names a store and any number of plants, so it is no fit key as it stands.
    return f"new_requests/{sha256(subject.encode(errors='replace')).hexdigest()[:16]}"
