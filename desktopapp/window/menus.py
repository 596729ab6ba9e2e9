"""This module builds the menu bar and the toolbar."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton, QWidget

from desktopapp.screens.costs.prices.download import show_download_dialog
from desktopapp.screens.costs.report import write_cost_report
from desktopapp.screens.fleet.panel import FleetPanel
from desktopapp.screens.manual.about import show_about
from desktopapp.screens.outages.day.tasks import CardTasks
from desktopapp.screens.settings.dialog import edit_settings
from desktopapp.session.session import Session
from desktopapp.session.sources import edit_sources
from desktopapp.widgets.actions import Shortcut, action
from desktopapp.widgets.icons import icon
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import escape_ampersands, tooltip
from desktopapp.widgets.theme import Appearance, apply_appearance
from desktopapp.window.deadline_alert import DeadlineAlert
from desktopapp.window.exporting import ExportTasks
from desktopapp.window.importing import choose_and_import, choose_and_reconcile
from desktopapp.window.outage_entry import new_outage, trip_or_return
from desktopapp.window.plant_history import choose_and_fit
from desktopapp.window.screens import Screens
from desktopapp.window.stores import StoresMenu
from desktopapp.window.toolbar import MainToolbar
from desktopapp.window.trade_date import TradeDatePicker

_StandardKey = QKeySequence.StandardKey
_SEPARATOR = None


class Menus(QObject):
    """This object fills a window's menu bar and toolbar, and keeps Undo and Redo up to date."""

    def __init__(
        self, window: QMainWindow, session: Session, fleet: FleetPanel, screens: Screens
    ) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self.stores = StoresMenu(session, window)
        self.import_files = self._task_action(
            "&Import…", partial(choose_and_import, session, window), "Ctrl+I", picture="import"
        )
        self.fit_history = self._task_action(
            "Fit a plant to its &history…", partial(choose_and_fit, session, window)
        )
        self._outage_actions = [
            self._task_action(
                "New &outage…", partial(new_outage, session, window), "Ctrl+Shift+O", picture="add"
            ),
            self._task_action(
                "&Trip or return…",
                partial(trip_or_return, session, window),
                "Ctrl+U",
                picture="trip",
            ),
        ]
        self._outage_actions[1].setIconText("Trip or return")
        self._export_menu = self._build_export_menu(screens.card_tasks)
        date_picker = TradeDatePicker(session)
        self._deadline_alert = DeadlineAlert(session)
        self._undo = self._task_action(
            "&Undo", session.history.undo, _StandardKey.Undo, picture="undo"
        )
        self._redo = self._task_action(
            "&Redo", session.history.redo, _StandardKey.Redo, "Ctrl+Y", picture="redo"
        )

        self._add_file_menu()
        self._add_edit_menu(fleet)
        self._add_menu(
            "&Outages",
            *self._outage_actions,
            _SEPARATOR,
            screens.today.prepare_action,
            screens.today.handover_action,
            _SEPARATOR,
            *screens.card_tasks.menu_actions,
        )
        self._add_master_file_menu(fleet)
        self._add_costs_menu()
        self._add_view_menu(fleet, screens, date_picker)
        self._add_help_menu(screens)
        self._add_toolbar(date_picker)
        session.history.changed.connect(self._update_actions)
        session.changed.connect(self._update_actions)
        self._update_actions()

    def _task_action(
        self, text: str, task: Callable[[], object], *keys: Shortcut, picture: str = ""
    ) -> QAction:
        """Return an action that enters any open cell, runs the task, and shows any refusal."""
        return action(self._window, text, self._session.handler_for(task), *keys, icon_name=picture)

    def _resource_action(self, text: str, task: Callable[[], object], *keys: Shortcut) -> QAction:
        """Return an action that first opens the highlighted resource, and then runs the task."""

        def open_and_run() -> None:
            self._session.focus_on_highlight()
            task()

        return self._task_action(text, open_and_run, *keys)

    def _add_menu(self, title: str, *items: QAction | QMenu | None) -> None:
        _add_items(self._window.menuBar().addMenu(title), items)

    def _add_file_menu(self) -> None:
        session = self._session
        window = self._window
        import_report = partial(choose_and_import, session, window, all_resources=True)
        self._add_menu(
            "&File",
            self.import_files,
            self._task_action("Import a &whole public outage report…", import_report),
            self._export_menu,
            _SEPARATOR,
            self.stores,
            _SEPARATOR,
            action(window, "E&xit", window.close, _StandardKey.Quit),
        )

    def _add_edit_menu(self, fleet: FleetPanel) -> None:
        open_settings = partial(edit_settings, self._session, self._window)
        settings = self._task_action("&Settings…", open_settings, "Ctrl+,")
        self._add_menu("&Edit", self._undo, self._redo, _SEPARATOR, fleet.find_resource, settings)

    def _add_master_file_menu(self, fleet: FleetPanel) -> None:
        reconcile = self._task_action(
            "Reconcile a download from C&AISO…",
            partial(choose_and_reconcile, self._session, self._window),
        )
        self._session.reconciling_requested.connect(reconcile.trigger)
        self._add_menu(
            "&Master File",
            fleet.new_resource,
            fleet.new_plant,
            self.fit_history,
            _SEPARATOR,
            *fleet.selection_actions,
            _SEPARATOR,
            fleet.show_missing,
            reconcile,
        )

    def _add_costs_menu(self) -> None:
        download = partial(show_download_dialog, self._session, self._window)
        self._session.price_download_requested.connect(download)
        open_sources = partial(edit_sources, self._session, self._window)
        self._add_menu(
            "&Costs",
            self._task_action("&Download prices…", download),
            self._task_action("Nodes and &locations…", open_sources),
        )

    def _add_view_menu(
        self, fleet: FleetPanel, screens: Screens, date_picker: TradeDatePicker
    ) -> None:
        def toggle_fleet() -> None:
            fleet.setHidden(fleet.isVisible())

        self._add_menu(
            "&View",
            *screens.navigation_actions,
            self._deadline_alert.go_action,
            _SEPARATOR,
            *date_picker.date_actions,
            _SEPARATOR,
            action(self._window, "Show or hide the f&leet list", toggle_fleet, "Ctrl+L"),
            self._build_appearance_menu(),
        )

    def _add_help_menu(self, screens: Screens) -> None:
        def show_help_for_page() -> None:
            self._show_help(screens.manual_page, screens.manual_topic)

        window = self._window
        self._add_menu(
            "&Help",
            action(window, "Help for this &page", show_help_for_page, "F1"),
            action(window, "&Tutorial", partial(self._show_help, "tutorial.md")),
            action(window, "&Glossary", partial(self._show_help, "glossary.md")),
            action(window, "&Rules", partial(self._show_help, "rules.md")),
            action(window, "&Keyboard shortcuts", partial(self._show_help, "keys.md")),
            _SEPARATOR,
            action(window, "&About Stagecard", partial(show_about, window)),
        )

    def _show_help(self, page: str, topic: str = "") -> None:
        """Open the manual at a page, which is given by its file name. There is one help window."""
        from desktopapp.screens.manual.window import HelpWindow

        help_window = self._window.findChild(HelpWindow) or HelpWindow(self._window)
        help_window.open_at(page, topic)

    def _build_export_menu(self, card_tasks: CardTasks) -> QMenu:
        tasks = ExportTasks(self._session, self._window)
        export_cost_report = partial(write_cost_report, self._session, self._window)
        menu = QMenu("&Export", self._window)
        menu.setIcon(icon("export"))
        items = (
            card_tasks.export,
            card_tasks.change_points,
            _SEPARATOR,
            self._resource_action(
                "&Template for this resource…", tasks.export_template, "Ctrl+Shift+E"
            ),
            self._resource_action("Into a copy of my &workbook…", tasks.fill_users_template),
            self._task_action("Template for the &fleet…", tasks.export_fleet_template),
            self._resource_action("&Submission package…", tasks.export_package),
            _SEPARATOR,
            self._resource_action("C&ost report…", export_cost_report),
            self._task_action("&Prices…", tasks.export_prices),
            _SEPARATOR,
            self._task_action("Column &mapping…", tasks.export_mapping),
        )
        _add_items(menu, items)
        return menu

    def _build_appearance_menu(self) -> QMenu:
        """Return the menu that chooses light colours, dark ones or the system's."""

        def set_appearance(appearance: Appearance) -> None:
            Preferences().appearance = appearance
            apply_appearance(appearance)

        menu = QMenu("&Appearance", self._window)
        group = QActionGroup(menu)
        for appearance in Appearance:
            item = action(menu, f"&{appearance}", partial(set_appearance, appearance))
            group.addAction(item)
            item.setCheckable(True)
            item.setChecked(appearance is Preferences().appearance)
        _add_items(menu, group.actions())
        return menu

    def _add_toolbar(self, date_picker: QWidget) -> None:
        """Add the toolbar: the commonest commands on the left, the date on the right."""
        toolbar = MainToolbar()
        self._window.addToolBar(toolbar)
        export_action = self._export_menu.menuAction()
        toolbar.addActions([self.import_files, export_action, self._undo, self._redo])
        for item in (self._undo, self._redo):
            # These show only their icons, or a narrow window would have no room for the date.
            item.setPriority(QAction.Priority.LowPriority)
        toolbar.addSeparator()
        toolbar.addActions(self._outage_actions)
        export_button = toolbar.widgetForAction(export_action)
        assert isinstance(export_button, QToolButton)
        export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        toolbar.addWidget(self._deadline_alert)
        toolbar.addWidget(date_picker)

    def _update_actions(self) -> None:
        """Enable the actions that can act now, and name the steps of Undo and Redo."""
        history = self._session.history
        self._export_menu.setEnabled(self._session.draft is not None)
        for outage_action in self._outage_actions:
            outage_action.setEnabled(self._session.draft is not None)
        for item, verb, steps in (
            (self._undo, "Undo", history.done),
            (self._redo, "Redo", history.undone),
        ):
            item.setEnabled(bool(steps))
            item.setText(
                f"&{verb} {escape_ampersands(steps[-1].edit.label)}" if steps else f"&{verb}"
            )
            item.setIconText(verb)
            plain_text = item.text().removeprefix("&").replace("&&", "&")
            item.setToolTip(tooltip(plain_text))


def _add_items(menu: QMenu, items: Sequence[QAction | QMenu | None]) -> None:
    """Add actions and submenus to a menu, with a separator for each None."""
    for item in items:
        if isinstance(item, QMenu):
            menu.addMenu(item)
        elif item:
            menu.addAction(item)
        else:
            menu.addSeparator()
