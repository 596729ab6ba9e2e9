"""This module builds the Database menu."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from core.model.errors import InputError, StagecardError
from core.workspace.locations import default_store_path
from core.workspace.stores import Address
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.dialogs import TaskDialog, ask_file_to_write, ask_files_to_open, form
from desktopapp.widgets.inputs import text_box
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import escape_ampersands, hint
from desktopapp.window.restoring import ask_restore

_FILE_TYPES = "Stagecard database (*.stagecard)"


class StoresMenu(QMenu):
    """This menu opens another store, or restores a backup of the one that is open."""

    chosen = Signal(object)  # It carries an Address, or None for the demo.

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__("Data&base", window)
        self._window = window
        self.demo = action(self, "Open the &demo", lambda: self.chosen.emit(None))
        self.addAction(action(self, "&Open…", self._ask_and_open, QKeySequence.StandardKey.Open))
        self.addAction(action(self, "&New…", self._create))
        self.addAction(
            action(
                self, "Open &my own database", partial(self._open, Address(default_store_path()))
            )
        )
        self.addAction(self.demo)
        self.addAction(
            action(
                self,
                "&Restore a backup…",
                session.handler_for(partial(ask_restore, session, window)),
            )
        )
        self.addSeparator()
        for address in _tidy_recent_stores():
            self._add_recent_store(address)

    def _add_recent_store(self, address: Address) -> None:
        """Add an item that reopens a store. One on a server first asks for its password."""
        text = escape_ampersands(str(address))
        if address.server:
            self.addAction(action(self, text, partial(self._ask_and_open, str(address))))
        elif address.file and address.file.exists():
            self.addAction(action(self, text, partial(self._open, address)))

    def _ask_and_open(self, suggestion: str = "") -> None:
        """Ask for a store's file or server address, and open it."""
        address_box = text_box("Database", suggestion, "A file, or postgresql://user@host/database")
        password = text_box("Password")
        picked: list[Address] = []
        password.setEchoMode(QLineEdit.EchoMode.Password)

        def browse() -> None:
            for path in ask_files_to_open(dialog, "Open a database", _FILE_TYPES):
                address_box.setText(str(path))
                dialog.ok_button.click()

        def check_address() -> None:
            address = Address.parse(address_box.text().strip()).with_password(password.text())
            if address.file and not address.file.is_file():
                raise InputError(
                    "There is no such file. To start a database, use File › Database › New."
                )
            picked.append(address)

        dialog = TaskDialog(self._window, "Open a database", "Open", check_address)
        dialog.setMinimumWidth(560)
        advice = hint("Only a PostgreSQL database needs a password. It is never saved.")
        if dialog.run(form(address_box, password), advice, row(button("Browse…", browse), STRETCH)):
            self._open(picked[0])

    def _create(self) -> None:
        """Ask for the file of a new store, and open it."""
        if path := ask_file_to_write(self._window, "New database", "Plants.stagecard", _FILE_TYPES):
            self._open(Address(path))

    def _open(self, address: Address) -> None:
        self.chosen.emit(address)


def _tidy_recent_stores() -> list[Address]:
    """Return the recent stores, and forget any text that is no address: it may hold a password."""
    preferences = Preferences()
    addresses = []
    for text in preferences.recent_stores:
        with suppress(StagecardError):
            addresses.append(Address.parse(text))
    preferences.recent_stores = [str(address) for address in addresses]
    return addresses
