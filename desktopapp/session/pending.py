"""What an edit would change, for a dialog that shows it first."""

from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from core.model.edit import Edit
from core.workspace.import_changes import changed_lines
from desktopapp.session.grid.sheet import Cell, FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.icons import BADGE
from desktopapp.widgets.layouts import column
from desktopapp.widgets.text import title

MOST_LINES = 300


class PendingChanges(QWidget):
    def __init__(self, session: Session, after: str) -> None:
        super().__init__()
        self._session, self._headings = session, ("What", "Now", after)
        self._title, self._grid = title(), Grid(session, "What will change")
        self.setLayout(column(self._title, self._grid))

    def present(self, edit: Edit) -> None:
        found = changed_lines(edit, self._session.workspace.parameters())
        lines = [*islice(found, MOST_LINES + 1)]
        more = f": the first {MOST_LINES}" * (len(lines) > MOST_LINES)
        self._title.setText(f"What will change{more}" if lines else "Nothing will change")
        cells = ([*map(Cell, each[1:])] for each in lines[:MOST_LINES])
        sheet = FixedSheet(self._headings, cells, (e.owner or " " for e in lines[:MOST_LINES]))
        sheet.wrapping = (0, 1, 2)
        self._grid.present(sheet)


def remarks_list(name: str) -> QListWidget:
    made = QListWidget()
    made.setWordWrap(True)
    made.setSpacing(2)
    made.setIconSize(BADGE)
    made.setAccessibleName(name)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    made.setTextElideMode(Qt.TextElideMode.ElideNone)
    return made
