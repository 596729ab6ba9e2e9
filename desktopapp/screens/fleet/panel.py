"""The fleet list, with its search box and buttons."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLineEdit, QWidget

from desktopapp.screens.fleet.tasks import FleetTasks
from desktopapp.screens.fleet.tree import FleetTree
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.layouts import STRETCH, column, row

_Keys = QKeySequence.StandardKey


class FleetPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.tree = session, FleetTree(session)
        self._shown = session.focus.resource_id
        self._search = QLineEdit(clearButtonEnabled=True)
        self._search.setAccessibleName("Search")
        self._search.setPlaceholderText("Search by name or ID")
        self._search.textChanged.connect(self.tree.search)
        self._search.returnPressed.connect(self.tree.choose_first_match)

        tasks, run = FleetTasks(session, self), session.attempt
        self.new = action(self, "&New resource…", run(tasks.new_resource), _Keys.New, picture="add")
        self.new.setIconText("New")
        self.wizard = action(
            self, "New &multi-stage plant…", run(tasks.new_plant), "Ctrl+M", picture="stages"
        )
        self.on_chosen = [
            action(self, "New &configuration", run(tasks.new_configuration), "Ctrl+Shift+N"),
            action(self, "D&uplicate…", run(tasks.duplicate), picture="duplicate"),
            action(self, "&Rename…", run(tasks.rename), "F2", picture="rename"),
            action(self, "&Delete…", run(tasks.delete), "Del", picture="delete"),
        ]
        for keyed in self.on_chosen[2:]:  # in a grid, these keys belong to the cell
            keyed.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.missing = action(self, "&What is missing…", run(tasks.show_missing))
        self.find_resource = action(self, "&Find", self._start_search, _Keys.Find)
        self.tree.addActions([self.new, self.wizard, *self.on_chosen])
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        buttons = (
            tool_button(self.new, with_text=True),
            tool_button(self.wizard),
            STRETCH,
            *map(tool_button, self.on_chosen[1:]),
        )
        self.setLayout(column(self._search, (self.tree, 1), row(*buttons)))
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        for each in (*self.on_chosen, self.missing):
            each.setEnabled(self._session.draft is not None)
        current = self.tree.currentItem()
        if self._shown != self._session.focus.resource_id and current and current.isHidden():
            self._search.clear()  # it would hide the resource that has just come into view
        self._shown = self._session.focus.resource_id

    def _start_search(self) -> None:
        self._search.setFocus()
        self._search.selectAll()
