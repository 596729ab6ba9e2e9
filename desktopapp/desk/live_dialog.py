"""A dialog of grids. As everywhere, each edit in it is saved at once and can be undone."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from desktopapp.desk.desk import Desk
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, Weighted, column, row


class LiveDialog(QDialog):
    def __init__(self, desk: Desk, parent: QWidget, title: str, width: int, height: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(width, height)
        self.desk, self.banner = desk, Banner()
        keys = QKeySequence.StandardKey
        self.addAction(action(self, "Undo", desk.attempt(desk.history.undo), keys.Undo))
        self.addAction(action(self, "Redo", desk.attempt(desk.history.redo), keys.Redo, "Ctrl+Y"))

    def run(self, follow: Callable[[], None], *parts: Weighted) -> None:
        """`follow` shows the store as it is, at first and after each edit."""
        close = row(STRETCH, button("Close", self.reject))
        self.setLayout(column(*parts, self.banner, close, margin=8))
        follow()
        self.desk.changed.connect(follow)
        self.desk.announced.connect(self.banner.say)
        fit_to_screen(self)
        try:
            self.exec()
        finally:
            self.desk.changed.disconnect(follow)
            self.deleteLater()

    def reject(self) -> None:
        if self.desk.settle():
            super().reject()
