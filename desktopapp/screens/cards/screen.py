"""The tabs of a day's outage cards."""

from PySide6.QtCore import QTimer

from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.layouts import panel, row

_MS_UNTIL_IDLE = 1500


class CardsScreen(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Views of the cards")
        self.tasks = tasks = CardTasks(session, self)
        send = tool_button(tasks.send, with_text=True)
        send.setAutoRaise(False)
        send.setFixedWidth(self.fontMetrics().horizontalAdvance("Export and submit 00 cards") + 40)
        buttons = panel(row(*(tool_button(each, with_text=True) for each in tasks.quick), send))
        buttons.setContentsMargins(0, 1, 6, 1)
        self.setCornerWidget(buttons)

    def make_pages(self) -> dict[str, Page]:
        from desktopapp.screens.cards.day_page import DayPage
        from desktopapp.screens.cards.details_page import DetailsPage
        from desktopapp.screens.cards.temperatures_page import TemperaturesPage

        sheet, details = DayPage(self.session, self.tasks), DetailsPage(self.session, self.tasks)
        QTimer.singleShot(_MS_UNTIL_IDLE, sheet, sheet.build_now)  # it is the largest, and next
        self.tasks.details_wanted.connect(lambda: self.setCurrentWidget(details))
        return {
            "Day sheet": sheet,
            "Details and spans": details,
            "Temperatures": TemperaturesPage(self.session),
        }
