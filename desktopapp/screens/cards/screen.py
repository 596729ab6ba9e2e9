"""The tabs of a day's outage cards."""

from PySide6.QtWidgets import QTabWidget

from desktopapp.desk.desk import Desk
from desktopapp.screens.cards.all_cards_page import AllCardsPage
from desktopapp.screens.cards.card_bar import CardBar
from desktopapp.screens.cards.details_page import DetailsPage
from desktopapp.screens.cards.hours_page import HoursPage
from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.screens.cards.temperatures_page import TemperaturesPage


class CardsScreen(QTabWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Views of the cards")
        self.tasks = CardTasks(desk, self)
        self.addTab(HoursPage(desk, self.tasks), "Hours")
        self.addTab(DetailsPage(desk), "Details and spans")
        self.addTab(AllCardsPage(desk), "All cards")
        self.addTab(TemperaturesPage(desk), "Temperatures")
        self.setCornerWidget(CardBar(desk, self.tasks))
