"""The menu items that open another store, or go back to a backup of this one."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from core.model.errors import InputError
from core.workspace.locations import default_store
from core.workspace.stores import Address
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.dialogs import TaskDialog, file_to_write, files_to_open, form
from desktopapp.widgets.entries import text_box
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import caption, hint
from desktopapp.window.restoring import ask_restore

_KINDS = "Stagecard store (*.stagecard)"


class StoresMenu(QMenu):
    chosen = Signal(object)  # with an Address, or None for the demo

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__("&Store", window)
        self._window = window
        self.demo = action(self, "Open the &demo", lambda: self.chosen.emit(None))
        self.addAction(action(self, "&Open…", self._ask, QKeySequence.StandardKey.Open))
        self.addAction(action(self, "&New…", self._create))
        self.addAction(action(self, "Open &my own", partial(self._open, Address(default_store()))))
        self.addAction(self.demo)
        self.addAction(
            action(
                self, "&Restore a backup…", session.attempt(partial(ask_restore, session, window))
            )
        )
        self.addSeparator()
        for each in map(Address.of, Preferences().recent_stores):
            if each.server or (each.file and each.file.exists()):
                reopen = partial(self._ask, str(each)) if each.server else partial(self._open, each)
                self.addAction(action(self, caption(str(each)), reopen))

    def _ask(self, written: str = "") -> None:
        where = text_box("Store", written, "A file, or postgresql://user@host/database")
        password, picked = text_box("Password"), list[Address]()
        password.setEchoMode(QLineEdit.EchoMode.Password)

        def browse() -> None:
            for path in files_to_open(dialog, "Open a store", _KINDS):
                where.setText(str(path))
                dialog.ok.click()

        def read() -> None:
            address = Address.of(where.text().strip()).with_password(password.text())
            if address.file and not address.file.is_file():
                raise InputError("There is no such file. To start a store, use Store › New.")
            picked.append(address)

        dialog = TaskDialog(self._window, "Open a store", "Open", read)
        dialog.setMinimumWidth(560)
        advice = hint("Only a PostgreSQL store needs a password. It is never saved.")
        if dialog.run(form(where, password), advice, row(button("Browse…", browse), STRETCH)):
            self._open(picked[0])

    def _create(self) -> None:
        if path := file_to_write(self._window, "New store", "Plants.stagecard", _KINDS):
            self._open(Address(path))

    def _open(self, address: Address) -> None:
        self.chosen.emit(address)
