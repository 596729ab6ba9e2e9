"""This module assembles the tabs and the buttons of the Outages screen."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QToolButton

from desktopapp.screens.outages.day.tasks import CardTasks
from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.layouts import panel, reveal, row

if TYPE_CHECKING:
    from desktopapp.screens.outages.page import OutagesPage

_PREBUILD_DELAY_MS = 1500
_GAPS_WIDTH = 16


class OutagesScreen(Screen):
    """This screen shows what is limited and when: one plant's day, or the fleet over a period."""

    _list_page: "OutagesPage"
    _day_pages: tuple[Page, ...] = ()

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Views of the outages")
        self.tasks = CardTasks(session, self)
        submit_button = tool_button(self.tasks.export_and_submit, with_text=True)
        submit_button.setAutoRaise(False)
        # The width is fixed so that nothing moves when the count of cards comes and goes.
        text_width = self.fontMetrics().horizontalAdvance("Export and submit 00 cards")
        submit_button.setFixedWidth(text_width + 40)
        buttons = [tool_button(action, with_text=True) for action in self.tasks.toolbar_actions]
        self._task_buttons = panel(row(*buttons))
        self._more_button = QToolButton()
        self._more_button.setText("More")
        self._more_button.setToolTip("Copy a day, read a forecast, or set a range.")
        self._more_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self._more_button)
        menu.addActions(self.tasks.toolbar_actions)
        self._more_button.setMenu(menu)
        self._submit_width = submit_button.width()
        self._day_buttons = panel(row(self._task_buttons, self._more_button, submit_button))
        self._day_buttons.setContentsMargins(0, 1, 6, 1)
        self.setCornerWidget(self._day_buttons)
        self.currentChanged.connect(self._show_day_buttons)
        self.tasks.day_requested.connect(self._show_day)
        session.outage_requested.connect(self._show_outage)

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.outages.audit_page import AuditPage
        from desktopapp.screens.outages.day.day_page import DayPage
        from desktopapp.screens.outages.day.details_page import DetailsPage
        from desktopapp.screens.outages.page import OutagesPage

        day_page = DayPage(self.session, self.tasks)
        details_page = DetailsPage(self.session, self.tasks)
        self._day_pages = (day_page, details_page)
        self._list_page = OutagesPage(self.session)
        # The day page is the slowest to build and the likeliest to be opened next.
        QTimer.singleShot(_PREBUILD_DELAY_MS, day_page, day_page.ensure_built)
        self.tasks.details_requested.connect(lambda: self.setCurrentWidget(details_page))
        self.tasks.published_requested.connect(details_page.show_published)
        return {
            "Day sheet": day_page,
            "Card details": details_page,
            "List and timeline": self._list_page,
            "Audit trail": AuditPage(self.session),
        }

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_day_buttons()
        super().resizeEvent(event)

    def _show_day_buttons(self) -> None:
        """Show the day's buttons on its pages, with some in a menu if they would cover a tab."""
        widths = self.tabBar().sizeHint().width() + self._task_buttons.sizeHint().width()
        has_room = widths + self._submit_width + _GAPS_WIDTH <= self.width()
        self._task_buttons.setVisible(has_room)
        self._more_button.setVisible(not has_room)
        self._day_buttons.setVisible(self.currentWidget() in self._day_pages)

    def _show_day(self) -> None:
        """Show this screen, on the day sheet unless another page of the day is in front."""
        reveal(self)  # The window gives a screen its pages before it shows it.
        if self.currentWidget() not in self._day_pages:
            self.setCurrentIndex(0)

    def _show_outage(self, resource_id: str, key: str) -> None:
        reveal(self)
        reveal(self._list_page)
        self._list_page.show_outage(resource_id, key)
