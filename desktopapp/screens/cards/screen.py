"""This module assembles the tabs and the toolbar of the Outage cards screen."""

from PySide6.QtCore import QTimer

from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.layouts import panel, row

_PREBUILD_DELAY_MS = 1500


class CardsScreen(Screen):
    """This screen has a tab for each view of the day's cards, and buttons beside the tabs."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Views of the cards")
        self.tasks = CardTasks(session, self)
        submit_button = tool_button(self.tasks.export_and_submit, with_text=True)
        submit_button.setAutoRaise(False)
        # The width is fixed so that nothing moves when the count of cards comes and goes.
        text_width = self.fontMetrics().horizontalAdvance("Export and submit 00 cards")
        submit_button.setFixedWidth(text_width + 40)
        buttons = [tool_button(action, with_text=True) for action in self.tasks.toolbar_actions]
        toolbar = panel(row(*buttons, submit_button))
        toolbar.setContentsMargins(0, 1, 6, 1)
        self.setCornerWidget(toolbar)

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.screens.cards.day_page import DayPage
        from desktopapp.screens.cards.details_page import DetailsPage
        from desktopapp.screens.cards.temperatures_page import TemperaturesPage

        day_page = DayPage(self.session, self.tasks)
        details_page = DetailsPage(self.session, self.tasks)
        # The day page is the slowest to build and the likeliest to be opened next.
        QTimer.singleShot(_PREBUILD_DELAY_MS, day_page, day_page.ensure_built)
        self.tasks.details_requested.connect(lambda: self.setCurrentWidget(details_page))
        self.tasks.published_requested.connect(details_page.show_published)
        return {
            "Day sheet": day_page,
            "Details and spans": details_page,
            "Temperatures": TemperaturesPage(self.session),
        }
