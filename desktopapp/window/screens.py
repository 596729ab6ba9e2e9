"""This module lays out the screens' tabs above the findings, and moves between them."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QListWidget, QWidget

from core.model.place import Place
from desktopapp.screens.costs.screen import CostsScreen
from desktopapp.screens.market.screen import MarketScreen
from desktopapp.screens.master_file.screen import MasterFileScreen
from desktopapp.screens.outages.screen import OutagesScreen
from desktopapp.screens.reports.screen import ReportsScreen
from desktopapp.screens.today.page import TodayPage
from desktopapp.session.findings import FindingsPanel
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.actions import action
from desktopapp.widgets.layouts import column
from desktopapp.widgets.notes import most_severe_level
from desktopapp.widgets.tabs import BadgedTabs
from desktopapp.widgets.text import title
from desktopapp.widgets.theme import colours
from desktopapp.window.findings_splitter import FindingsSplitter

_TITLE_MARGIN = 24
_MS_FOR_FIRST_PAINT = 300
_MS_BETWEEN_SCREENS = 10


class _Tab(NamedTuple):
    """A tab is one position in a row of tabs, with all the pages that lie under it."""

    tab_widget: BadgedTabs
    position: int
    pages: list[Page]


class Screens(QWidget):
    """This widget holds a tab for each screen, above the findings on the resource in view."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.tabs = BadgedTabs("Screens")
        self.today = TodayPage(session)
        self.tabs.addTab(self.today, "Today")
        self._outages = OutagesScreen(session)
        self._master_file = MasterFileScreen(session)
        self._costs = CostsScreen(session)
        self.tabs.addTab(self._outages, "Outages")
        self.tabs.addTab(self._master_file, "Master File")
        self.tabs.addTab(self._costs, "Costs")
        self.tabs.addTab(MarketScreen(session), "Market")
        self.tabs.addTab(ReportsScreen(session), "Reports")
        # A fleet opens on Today, and a single resource on its registration.
        if len(session.workspace.fleet()) <= 1:
            self.tabs.setCurrentWidget(self._master_file)
        tasks = self._outages.tasks
        self.card_tasks = tasks
        self.today.card_actions = [
            *tasks.toolbar_actions[:2],
            tasks.export,
            tasks.submit,
            tasks.export_and_submit,
        ]
        self._title = title()
        self._title.setContentsMargins(0, 0, 6, 4)
        self.tabs.setCornerWidget(self._title)
        self.findings = FindingsPanel(session)
        self.setLayout(column(FindingsSplitter(self.tabs, self.findings)))

        self.navigation_actions = self._build_navigation_actions()
        self._badges_drawn_for: object = None
        self._empty_screens = self.findChildren(Screen)
        self._find_pages()
        for tabs in (self.tabs, *self._empty_screens):
            tabs.tabBarClicked.connect(lambda: QTimer.singleShot(0, self, self._focus_first_grid))
        self.tabs.currentChanged.connect(self._refresh)
        session.place_requested.connect(self._go_to_place)
        session.changed.connect(self._refresh)
        session.highlight_changed.connect(self._refresh)
        self._refresh()

    @property
    def manual_page(self) -> str:
        """Return the file name of the manual's page for what is in view."""
        return next(
            (page.manual_page for page in self._pages if page.isVisible()), Page.manual_page
        )

    @property
    def manual_topic(self) -> str:
        """Return the title of the tab in view if an earlier tab has the same help, or else ""."""
        screen = self.tabs.currentWidget()
        if not isinstance(screen, Screen):
            return ""
        earlier_pages = [self.today, *map(screen.widget, range(screen.currentIndex()))]
        earlier_help = [page.manual_page for page in earlier_pages if isinstance(page, Page)]
        if self.manual_page not in earlier_help:
            return ""
        return screen.tabText(screen.currentIndex())

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(_MS_FOR_FIRST_PAINT, self, self._fill_next_screen)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def focus_next_grid(self) -> None:
        """Give the keyboard to the next grid or list in view, or to the first if none has it."""
        grids = self.findChildren(Grid)
        grids.sort(key=lambda grid: grid.mapTo(self, QPoint()).manhattanLength())
        own_views = [view for page in self._pages if page.isVisible() for view in page.key_views()]
        views: list[QWidget] = [*grids, *own_views, *self.findChildren(QListWidget)]
        visible = [view for view in views if view.isVisible()]
        if visible:
            current = next((index for index, view in enumerate(visible) if view.hasFocus()), -1)
            visible[(current + 1) % len(visible)].setFocus(Qt.FocusReason.TabFocusReason)

    def _build_navigation_actions(self) -> list[QAction | None]:
        """Return the View menu's actions for moving about, with None for each separator."""
        screen_actions = [
            action(
                self, self.tabs.tabText(index), partial(self._show_screen, index), f"Ctrl+{index}"
            )
            for index in range(self.tabs.count())
        ]
        page_actions = [
            action(self, page_title, partial(self._show_page, screen, page_title), key)
            for screen, page_title, key in (
                (self._outages, "List and timeline", "Ctrl+6"),
                (self._outages, "Day sheet", "Ctrl+7"),
                (self._costs, "Prices", "Ctrl+8"),
                (self._master_file, "Fleet table", "Ctrl+Shift+F"),
            )
        ]
        return [
            *screen_actions,
            None,
            *page_actions,
            None,
            action(self, "Next ta&b", partial(self._step_tab, 1), "Ctrl+PgDown"),
            action(self, "Previous tab", partial(self._step_tab, -1), "Ctrl+PgUp"),
            action(self, "Next confi&guration", partial(self._step_stage, 1), "Alt+PgDown"),
            action(self, "Previous configuration", partial(self._step_stage, -1), "Alt+PgUp"),
            action(self, "Ne&xt table or list", self.focus_next_grid, "F6"),
            None,
            action(self, "Next &finding", self.findings.go_to_next, "F8"),
            action(
                self, "Apply the finding's &remedy", self.findings.apply_current_remedy, "Ctrl+."
            ),
        ]

    def _fill_all_screens(self) -> None:
        while self._empty_screens:
            self._fill_next_screen()

    def _fill_next_screen(self) -> None:
        """Give the next empty screen its pages, and schedule the one after it.

        The screens start empty so that Today can be painted without waiting for them.
        """
        if self._empty_screens:
            self._empty_screens.pop(0).add_pages()
            self._find_pages()
            self._update_badges()
            QTimer.singleShot(_MS_BETWEEN_SCREENS, self, self._fill_next_screen)

    def _find_pages(self) -> None:
        """List the pages that exist so far, and the tabs that each lies under."""
        self._pages = self.findChildren(Page)
        self._all_tabs = []
        for tab_widget in self.findChildren(BadgedTabs):
            for position in range(tab_widget.count()):
                content = tab_widget.widget(position)
                pages = [page for page in self._pages if content and content.isAncestorOf(page)]
                self._all_tabs.append(_Tab(tab_widget, position, pages))

    def _show_screen(self, index: int) -> None:
        """Show the screen at this index, unless an open cell holds an entry that is refused."""
        if self._session.leave_cell():
            self.tabs.setCurrentIndex(index)
            self._focus_first_grid()

    def _show_page(self, screen: Screen, page_title: str) -> None:
        if self._session.leave_cell():
            self._fill_all_screens()
            screen.choose_page(page_title)
            self._show_screen(self.tabs.indexOf(screen))

    def _step_tab(self, step: int) -> None:
        """Move to the next (1) or previous (-1) tab of the screen in view."""
        screen = self.tabs.currentWidget()
        if isinstance(screen, Screen) and self._session.leave_cell():
            screen.step_page(step)
            self._focus_first_grid()

    def _step_stage(self, step: int) -> None:
        """Move to the next (1) or previous (-1) configuration on the page in view."""
        for bar in self.findChildren(StageBar):
            if bar.isVisible():
                bar.step(step)

    def _focus_first_grid(self) -> None:
        self.setFocus()
        self.focus_next_grid()

    def _go_to_place(self, place: Place) -> None:
        """Show the page and the cell that a finding points at."""
        self._fill_all_screens()
        for page in self._pages:
            if page.shows_place(place):
                page.go_to(place)
                return

    def _refresh(self) -> None:
        """Name the resource in view, and put a badge on each tab that has something to look at."""
        is_on_today = self.tabs.currentWidget() is self.today
        if not is_on_today:
            self._fill_all_screens()
        page = self._session.page
        shows_fleet = is_on_today or (isinstance(page, Page) and not page.is_of_one_plant)
        self.findings.setHidden(shows_fleet)
        self._title.setText("" if shows_fleet else self._resource_title())
        badge_inputs = colours(), [(note.place, note.level) for note in self._session.notes]
        if badge_inputs != self._badges_drawn_for:
            self._badges_drawn_for = badge_inputs
            self._update_badges()

    def _resource_title(self) -> str:
        """Return the name and ID of the resource in view, or only its name if both do not fit."""
        draft = self._session.draft
        if not draft:
            return ""
        text = draft.id if draft.label == draft.id else f"{draft.label}  ·  {draft.id}"
        width = max(0, self.width() - self.tabs.tabBar().sizeHint().width() - _TITLE_MARGIN)
        metrics = self._title.fontMetrics()
        if metrics.horizontalAdvance(text) <= width:
            return text
        return metrics.elidedText(draft.label, Qt.TextElideMode.ElideMiddle, width)

    def _update_badges(self) -> None:
        """Give each tab the icon of the most serious finding or change on its pages."""
        for tab in self._all_tabs:
            level = most_severe_level(note for page in tab.pages for note in page.notes())
            tab.tab_widget.set_badge(tab.position, level)
