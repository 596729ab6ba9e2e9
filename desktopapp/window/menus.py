"""The menu bar and the toolbar."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.screens.costs.report import write_cost_report
from desktopapp.screens.fleet.panel import FleetPanel
from desktopapp.screens.manual.about import show_about
from desktopapp.screens.prices.download import ask_download
from desktopapp.screens.settings.dialog import edit_settings
from desktopapp.session.session import Session
from desktopapp.session.sources import edit_sources
from desktopapp.widgets.actions import Keys, action
from desktopapp.widgets.icons import icon
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import caption, tooltip
from desktopapp.widgets.theme import Appearance, apply_appearance
from desktopapp.window.exporting import Exports
from desktopapp.window.importing import choose_and_import
from desktopapp.window.screens import Screens
from desktopapp.window.stores import StoresMenu
from desktopapp.window.trade_date import TradeDatePicker

_Keys = QKeySequence.StandardKey
_SEPARATOR = None


class Menus(QObject):
    def __init__(
        self, window: QMainWindow, session: Session, fleet: FleetPanel, screens: Screens
    ) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self.stores = StoresMenu(session, window)
        importing = partial(choose_and_import, session, window)
        self.import_files = self._task("&Import…", importing, "Ctrl+I", picture="import")
        import_all = self._task("Import a &whole public outage report…", partial(importing, True))
        self._export, dates = self._export_menu(screens.card_tasks), TradeDatePicker(session)
        self._undo = self._task("&Undo", session.history.undo, _Keys.Undo, picture="undo")
        self._redo = self._task("&Redo", session.history.redo, _Keys.Redo, "Ctrl+Y", picture="redo")
        leave = action(window, "E&xit", window.close, _Keys.Quit)

        self._menu(
            "&File",
            self.import_files,
            import_all,
            self._task("&Download prices…", partial(ask_download, session, window)),
            self._export,
            _SEPARATOR,
            self.stores,
            _SEPARATOR,
            leave,
        )
        settings = self._task("&Settings…", partial(edit_settings, session, window), "Ctrl+,")
        self._menu("&Edit", self._undo, self._redo, _SEPARATOR, settings)
        sources = self._task("Nodes and &locations…", partial(edit_sources, session, window))
        self._menu(
            "&Resource",
            *(fleet.new, fleet.wizard, *fleet.on_chosen, _SEPARATOR),
            *(fleet.missing, sources, fleet.find_resource),
        )
        self._menu("&Card", screens.today.prepare, *screens.card_tasks.all)
        listed = action(
            window, "Show or hide the f&leet", lambda: fleet.setHidden(fleet.isVisible()), "Ctrl+L"
        )
        fleet.find_resource.triggered.connect(fleet.show)
        self._menu(
            "&View",
            *screens.jumps,
            _SEPARATOR,
            *dates.steps,
            _SEPARATOR,
            listed,
            self._appearance_menu(),
        )
        self._menu(
            "&Help",
            action(window, "For this &screen", lambda: self._help(screens.manual_page), "F1"),
            action(window, "&Rules", partial(self._help, "rules.md")),
            action(window, "&Keys", partial(self._help, "keys.md")),
            _SEPARATOR,
            action(window, "&About Stagecard", partial(show_about, window)),
        )
        self._add_toolbar(dates)
        session.history.changed.connect(self._follow)
        session.changed.connect(self._follow)
        self._follow()

    def _task(
        self, text: str, run: Callable[[], object], *keys: Keys, picture: str = ""
    ) -> QAction:
        return action(self._window, text, self._session.attempt(run), *keys, picture=picture)

    def _on_highlighted(self, run: Callable[[], object]) -> Callable[[], None]:
        def turned() -> None:
            self._session.turn_to_highlighted()
            run()

        return turned

    def _menu(self, title: str, *items: QAction | QMenu | None) -> None:
        _fill(self._window.menuBar().addMenu(title), items)

    def _help(self, page: str) -> None:
        from desktopapp.screens.manual.window import HelpWindow

        HelpWindow(self._window, page).show()

    def _export_menu(self, cards: CardTasks) -> QMenu:
        exports = Exports(self._session, self._window)
        menu = QMenu("&Export", self._window)
        menu.setIcon(icon("export"))
        items = (
            cards.export,
            cards.points,
            self._task(
                "&Template for this resource…",
                self._on_highlighted(exports.template),
                "Ctrl+Shift+E",
            ),
            self._task("Into a copy of my &workbook…", self._on_highlighted(exports.own_template)),
            self._task("Template for the &fleet…", exports.fleet_template),
            self._task("&Submission package…", self._on_highlighted(exports.package)),
            self._task(
                "C&ost report…",
                self._on_highlighted(partial(write_cost_report, self._session, self._window)),
            ),
            self._task("&Prices…", exports.prices),
            self._task("Column &mapping…", exports.mapping),
        )
        return _fill(menu, items)

    def _appearance_menu(self) -> QMenu:
        def adopt(appearance: Appearance) -> None:
            Preferences().appearance = appearance
            apply_appearance(appearance)

        menu = QMenu("&Appearance", self._window)
        group = QActionGroup(menu)
        for appearance in Appearance:
            item = group.addAction(action(menu, f"&{appearance}", partial(adopt, appearance)))
            item.setCheckable(True)
            item.setChecked(appearance is Preferences().appearance)
        return _fill(menu, group.actions())

    def _add_toolbar(self, dates: QWidget) -> None:
        bar = self._window.addToolBar("Toolbar")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(16, 16))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addActions([self.import_files, self._export.menuAction(), self._undo, self._redo])
        export = bar.widgetForAction(self._export.menuAction())
        assert isinstance(export, QToolButton)
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        bar.addWidget(dates)

    def _follow(self) -> None:
        history = self._session.history
        self._export.setEnabled(self._session.draft is not None)
        for item, verb, steps in (
            (self._undo, "Undo", history.done),
            (self._redo, "Redo", history.undone),
        ):
            item.setEnabled(bool(steps))
            item.setText(f"&{verb} {caption(steps[-1].edit.label)}" if steps else f"&{verb}")
            item.setIconText(verb)
            item.setToolTip(tooltip(item.text()[1:].replace("&&", "&")))


def _fill(menu: QMenu, items: Sequence[QAction | QMenu | None]) -> QMenu:
    for item in items:
        if isinstance(item, QMenu):
            menu.addMenu(item)
        elif item:
            menu.addAction(item)
        else:
            menu.addSeparator()
    return menu
