"""A dialog of grids. As everywhere, each edit in it is saved at once and can be undone."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, Weighted, column, row


class LiveDialog(QDialog):
    def __init__(
        self, session: Session, parent: QWidget, title: str, width: int, height: int
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(width, height)
        self.session, self.banner = session, Banner()
        keys = QKeySequence.StandardKey
        self.addAction(action(self, "Undo", session.attempt(session.history.undo), keys.Undo))
        self.addAction(
            action(self, "Redo", session.attempt(session.history.redo), keys.Redo, "Ctrl+Y")
        )

    def run(self, follow: Callable[[], None], *parts: Weighted) -> None:
        """`follow` shows the store as it is, at first and after each edit."""
        close = row(STRETCH, button("Close", self.reject))
        self.setLayout(column(*parts, self.banner, close, margin=8))
        follow()
        self.session.changed.connect(follow)
        self.session.announced.connect(self.banner.say)
        fit_to_screen(self)
        try:
            self.exec()
        finally:
            self.session.changed.disconnect(follow)
            self.deleteLater()

    def reject(self) -> None:
        if self.session.settle():
            super().reject()
