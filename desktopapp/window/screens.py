"""The screens, over the findings on the resource in view."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QListWidget, QTabWidget, QWidget

from core.model.place import Place
from desktopapp.screens.cards.screen import CardsScreen
from desktopapp.screens.costs.screen import CostsScreen
from desktopapp.screens.planning.screen import PlanningScreen
from desktopapp.screens.prices.page import PricesPage
from desktopapp.screens.registration.screen import RegistrationScreen
from desktopapp.screens.today.page import TodayPage
from desktopapp.session.findings import FindingsPanel
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.actions import action
from desktopapp.widgets.icons import BADGE, blank_icon
from desktopapp.widgets.layouts import column, split
from desktopapp.widgets.notes import weightiest
from desktopapp.widgets.text import title
from desktopapp.widgets.theme import colours

_TITLE_MARGIN = 24
_MS_TO_PAINT, _MS_BETWEEN_SCREENS = 300, 10


class Screens(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.tabs = QTabWidget(iconSize=BADGE)
        self.tabs.setAccessibleName("Screens")
        self.today = TodayPage(session)
        self.tabs.addTab(self.today, "Today")
        self.tabs.addTab(RegistrationScreen(session), "Registration")
        self.tabs.addTab(cards := CardsScreen(session), "Outage cards")
        self.tabs.addTab(CostsScreen(session), "Costs")
        self.tabs.addTab(PlanningScreen(session), "Day plan")
        self.tabs.addTab(PricesPage(session), "Prices")
        self.tabs.setCurrentIndex(0 if session.workspace.fleet()[1:] else 1)
        self.card_tasks = tasks = cards.tasks
        self.today.card_actions = [*tasks.quick[:2], tasks.export, tasks.submit, tasks.send]
        self._title = title()
        self._title.setContentsMargins(0, 0, 6, 4)
        self.tabs.setCornerWidget(self._title)
        self.findings = FindingsPanel(session)
        self.setLayout(column(split("findings", (self.tabs, 600), (self.findings, 70), down=True)))

        self.jumps = [
            action(self, self.tabs.tabText(n), partial(self._turn_to, n), f"Ctrl+{n}")
            for n in range(self.tabs.count())
        ]
        self.jumps += [
            action(self, "Next ta&b", partial(self._step, 1), "Ctrl+PgDown"),
            action(self, "Previous tab", partial(self._step, -1), "Ctrl+PgUp"),
            action(self, "Next confi&guration", partial(self._step_level, 1), "Alt+PgDown"),
            action(self, "Previous configuration", partial(self._step_level, -1), "Alt+PgUp"),
            action(self, "Ne&xt grid", self.focus_grid, "F6"),
            action(self, "Next &finding", self.findings.go_to_next, "F8"),
            action(self, "Apply its &remedy", self.findings.mend_current, "Ctrl+."),
        ]
        self._marks: object = None
        self._unfilled = self.findChildren(Screen)
        self._list_pages()
        for tabs in (self.tabs, *self._unfilled):
            tabs.tabBarClicked.connect(lambda: QTimer.singleShot(0, self, self._start_typing))
        self.tabs.currentChanged.connect(self._follow)
        session.jumped.connect(self._go_to)
        session.changed.connect(self._follow)
        self._follow()

    @property
    def manual_page(self) -> str:
        return next((page.manual for page in self._pages if page.isVisible()), Page.manual)

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(_MS_TO_PAINT, self, self._fill_next)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow()

    def focus_grid(self) -> None:
        """Puts the keys in the first grid or list in view or, from one of them, in the next."""
        grids: list[QWidget] = [*self.findChildren(Grid)]
        grids.sort(key=lambda each: each.mapTo(self, QPoint()).manhattanLength())
        grids = [each for each in (*grids, *self.findChildren(QListWidget)) if each.isVisible()]
        after = next((n + 1 for n, each in enumerate(grids) if each.hasFocus()), 0)
        if grids:
            grids[after % len(grids)].setFocus(Qt.FocusReason.TabFocusReason)

    def _fill(self) -> None:
        while self._unfilled:
            self._fill_next()

    def _fill_next(self) -> None:
        """Unless they are needed sooner, screens get their pages in turn, after Today's paint."""
        if self._unfilled:
            self._unfilled.pop(0).fill()
            self._list_pages()
            self._mark_tabs()
            QTimer.singleShot(_MS_BETWEEN_SCREENS, self, self._fill_next)

    def _list_pages(self) -> None:
        self._pages = self.findChildren(Page)
        self._tab_pages = [
            (tabs, n, [p for p in self._pages if (tab := tabs.widget(n)) and tab.isAncestorOf(p)])
            for tabs in self.findChildren(QTabWidget)
            for n in range(tabs.count())
        ]

    def _turn_to(self, screen: int) -> None:
        if self._session.settle():
            self.tabs.setCurrentIndex(screen)
            self._start_typing()

    def _step(self, step: int) -> None:
        if isinstance(tabs := self.tabs.currentWidget(), QTabWidget) and self._session.settle():
            tabs.setCurrentIndex((tabs.currentIndex() + step) % tabs.count())
            self._start_typing()

    def _step_level(self, step: int) -> None:
        for bar in (each for each in self.findChildren(StageBar) if each.isVisible()):
            bar.setCurrentIndex((bar.currentIndex() + step) % bar.count())

    def _start_typing(self) -> None:
        self.setFocus()
        self.focus_grid()

    def _go_to(self, place: Place) -> None:
        self._fill()
        if page := next((page for page in self._pages if page.holds(place)), None):
            page.go_to(place)

    def _follow(self) -> None:
        """Names the resource, and marks each tab that has something to look at."""
        is_on_fleet, draft = self.tabs.currentWidget() is self.today, self._session.draft
        if not is_on_fleet:
            self._fill()
        self.findings.setHidden(is_on_fleet)
        name = "  ·  ".join(dict.fromkeys((draft.label, draft.id))) if draft else ""
        room = self.width() - self.tabs.tabBar().sizeHint().width() - _TITLE_MARGIN
        name = self._title.fontMetrics().elidedText(name, Qt.TextElideMode.ElideLeft, max(0, room))
        self._title.setText("" if is_on_fleet else name)
        marks = colours(), [(each.place, each.level) for each in self._session.notes]
        if marks != self._marks:
            self._marks = marks
            self._mark_tabs()

    def _mark_tabs(self) -> None:
        for tabs, index, pages in self._tab_pages:
            level = weightiest(note for page in pages for note in page.notes())
            wanted = level.icon if level else blank_icon()
            if tabs.tabIcon(index).cacheKey() != wanted.cacheKey():
                tabs.setTabIcon(index, wanted)
