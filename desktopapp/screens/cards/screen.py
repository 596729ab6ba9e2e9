"""The tabs of a day's outage cards."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget

from desktopapp.desk.desk import Desk
from desktopapp.screens.cards.day_page import DayPage
from desktopapp.screens.cards.details_page import DetailsPage
from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.screens.cards.temperatures_page import TemperaturesPage
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.layouts import panel, row

_MS_UNTIL_IDLE = 1500


class CardsScreen(QTabWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Views of the cards")
        self.tasks = tasks = CardTasks(desk, self)
        self.addTab(sheet := DayPage(desk, tasks), "Day sheet")
        QTimer.singleShot(_MS_UNTIL_IDLE, sheet, sheet.build_now)  # it is the largest, and next
        self.addTab(details := DetailsPage(desk, tasks), "Details and spans")
        self.addTab(TemperaturesPage(desk), "Temperatures")
        tasks.details_wanted.connect(lambda: self.setCurrentWidget(details))
        send = tool_button(tasks.send, with_text=True)
        send.setAutoRaise(False)
        send.setFixedWidth(self.fontMetrics().horizontalAdvance("Export and submit 00 cards") + 40)
        buttons = panel(row(*(tool_button(each, with_text=True) for each in tasks.quick), send))
        buttons.setContentsMargins(0, 1, 6, 1)
        self.setCornerWidget(buttons)
