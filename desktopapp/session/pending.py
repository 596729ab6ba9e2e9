"""This module holds the widgets with which a dialog previews an edit before it is saved."""

from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from core.model.edit import Edit
from core.workspace.import_changes import import_change_lines
from desktopapp.session.grid.sheet import FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.icons import BADGE_SIZE
from desktopapp.widgets.layouts import column
from desktopapp.widgets.text import title

MAX_PREVIEW_LINES = 300


class PendingChanges(QWidget):
    """This widget lists each value that an edit would change, as it is now and as it would be."""

    def __init__(self, session: Session, new_value_heading: str) -> None:
        super().__init__()
        self._session = session
        self._headings = ("What", "Now", new_value_heading)
        self._title = title()
        self._grid = Grid(session, "What will change")
        self.setLayout(column(self._title, self._grid))

    def present(self, edit: Edit) -> None:
        """List an edit's changes, or only the first of them if there are very many."""
        all_lines = import_change_lines(edit, self._session.workspace.parameters())
        # One extra shows whether there are more.
        lines = list(islice(all_lines, MAX_PREVIEW_LINES + 1))
        if len(lines) > MAX_PREVIEW_LINES:
            lines = lines[:MAX_PREVIEW_LINES]
            self._title.setText(f"What will change: the first {MAX_PREVIEW_LINES}")
        elif lines:
            self._title.setText("What will change")
        else:
            self._title.setText("Nothing will change")
        # A line's owner heads its row. A space stands in for none, or the headings would be hidden.
        row_names = [line.owner or " " for line in lines]
        cells = [texts for _owner, *texts in lines]
        sheet = FixedSheet(self._headings, cells, row_names)
        sheet.wrapped_columns = (0, 1, 2)
        self._grid.present(sheet)


def remarks_list(accessible_name: str) -> QListWidget:
    """Return an empty list for messages, each of which wraps and may have a badge."""
    widget = QListWidget()
    widget.setWordWrap(True)
    widget.setSpacing(2)
    widget.setIconSize(BADGE_SIZE)
    widget.setAccessibleName(accessible_name)
    widget.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    widget.setTextElideMode(Qt.TextElideMode.ElideNone)
    return widget
