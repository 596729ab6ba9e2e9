"""This module lays out the fleet list with its search box and buttons."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QLineEdit, QMenu, QToolButton, QWidget

from desktopapp.screens.fleet.tasks import FleetTasks
from desktopapp.screens.fleet.tree import FleetTree
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.layouts import STRETCH, column, row


class FleetPanel(QWidget):
    """This panel lists the fleet, and owns the actions on resources that the menus also show."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.tree = FleetTree(session)
        self._last_resource_id = session.focus.resource_id
        self._search = QLineEdit(clearButtonEnabled=True)
        self._search.setAccessibleName("Search")
        self._search.setPlaceholderText("Search by name or ID")
        self._search.textChanged.connect(self.tree.filter_rows)
        self._search.returnPressed.connect(self.tree.select_first_match)

        tasks = FleetTasks(session, self)
        attempt = session.handler_for
        standard_keys = QKeySequence.StandardKey
        self.new_resource = action(
            self,
            "&New resource…",
            attempt(tasks.create_resource),
            standard_keys.New,
            icon_name="add",
        )
        self.new_resource.setIconText("New")
        self.new_plant = action(
            self,
            "New &multi-stage plant…",
            attempt(tasks.create_plant),
            "Ctrl+M",
            icon_name="stages",
        )
        new_configuration = action(
            self, "New &configuration", attempt(tasks.add_configuration), "Ctrl+Shift+N"
        )
        duplicate = action(self, "D&uplicate…", attempt(tasks.duplicate), icon_name="duplicate")
        rename = action(self, "&Rename…", attempt(tasks.rename), "F2", icon_name="rename")
        delete = action(self, "&Delete…", attempt(tasks.delete), "Del", icon_name="delete")
        self.selection_actions = [new_configuration, duplicate, rename, delete]
        # F2 and Del work only while the list has the focus. In a grid, they belong to the cell.
        rename.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        delete.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.show_missing = action(self, "&What is missing…", attempt(tasks.show_missing_values))
        self.find_resource = action(self, "&Find…", self._start_search, standard_keys.Find)
        self.tree.addActions([self.new_resource, self.new_plant, *self.selection_actions])
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        self.new_resource.setToolTip("Add a resource (Ctrl+N). The arrow offers more.")
        for command in (duplicate, rename, delete):
            command.setToolTip(f"{command.iconText()} the selected plant or configuration")
        buttons = _button_row(
            self.new_resource, [self.new_plant, new_configuration], [duplicate, rename, delete]
        )
        self.setLayout(column(self._search, (self.tree, 1), buttons))
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        """Enable the actions that need a resource, and clear a search that hides a new one."""
        for resource_action in (*self.selection_actions, self.show_missing):
            resource_action.setEnabled(self._session.draft is not None)
        current_item = self.tree.currentItem()
        has_switched = self._last_resource_id != self._session.focus.resource_id
        if has_switched and current_item and current_item.isHidden():
            self._search.clear()
        self._last_resource_id = self._session.focus.resource_id

    def _start_search(self) -> None:
        """Start a search of the page in view if it has one, and otherwise of the fleet."""
        page = self._session.page
        if isinstance(page, Page) and page.start_search():
            return
        self.show()
        self._search.setFocus()
        self._search.selectAll()


def _button_row(new: QAction, more_new: list[QAction], others: list[QAction]) -> QBoxLayout:
    """Return a labelled button whose arrow offers `more_new`, and an icon for each other."""
    new_button = tool_button(new, with_text=True)
    menu = QMenu(new_button)
    menu.addActions([new, *more_new])
    new_button.setMenu(menu)
    new_button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
    layout = row(new_button, STRETCH, *map(tool_button, others))
    layout.setSpacing(2)
    return layout
