"""This module holds a dialog whose edits take effect at once, with no OK button."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from desktopapp.session.session import Session
from desktopapp.session.unsaved_bar import UnsavedBar
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, WeightedPart, column, row


class LiveDialog(QDialog):
    """A live dialog holds grids. As in the main window, each edit is saved and can be undone."""

    def __init__(
        self, session: Session, parent: QWidget, title: str, width: int, height: int
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(width, height)
        self.session = session
        self.banner = Banner()
        undo = session.handler_for(session.history.undo)
        redo = session.handler_for(session.history.redo)
        self.addAction(action(self, "Undo", undo, QKeySequence.StandardKey.Undo))
        self.addAction(action(self, "Redo", redo, QKeySequence.StandardKey.Redo, "Ctrl+Y"))

    def run(self, refresh: Callable[[], None], *parts: WeightedPart) -> None:
        """Show the parts until the user closes the dialog.

        `refresh` fills them from the store. It is called at the start and after each edit.
        """
        close_row = row(STRETCH, button("Close", self.reject))
        self.setLayout(column(*parts, UnsavedBar(self.session), self.banner, close_row, margin=8))
        refresh()
        self.session.changed.connect(refresh)
        self.session.announced.connect(self.banner.show_message)
        fit_to_screen(self)
        try:
            self.exec()
        finally:
            self.session.changed.disconnect(refresh)
            self.deleteLater()

    def reject(self) -> None:
        """Close the dialog, once all that was entered in it is saved."""
        if self.session.finish_editing():
            super().reject()
