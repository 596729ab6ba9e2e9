"""A part of the window that follows the desk, and does no work while it is out of view."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from core.model.resource import Resource
from core.rules.finding import Place
from desktopapp.desk import Desk
from desktopapp.widgets.grid.view import Grid
from desktopapp.widgets.layouts import reveal
from desktopapp.widgets.notes import Note


class Page(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._is_stale = True
        desk.changed.connect(self.invalidate)

    def refresh(self, draft: Resource) -> None:
        raise NotImplementedError

    def holds(self, place: Place) -> bool:
        """Whether a finding with this place is mended here."""
        return False

    def notes(self) -> list[Note]:
        return [note for note in self.desk.notes if self.holds(note.place)]

    def go_to(self, place: Place) -> None:
        reveal(self)
        for grid in self.findChildren(Grid):
            if grid.isVisible() and grid.go_to(place):
                return

    def invalidate(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self._catch_up()

    def reconsider(self) -> None:
        """For a control that changes what the page shows."""
        self.desk.settle()
        self.invalidate()

    def showEvent(self, event: QShowEvent) -> None:
        self.desk.page = self
        self._catch_up()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.invalidate()

    def _catch_up(self) -> None:
        if self._is_stale and self.desk.draft:
            self._is_stale = False
            self.refresh(self.desk.draft)
