"""The tabs of a day's plan."""

from PySide6.QtWidgets import QTabWidget

from desktopapp.desk.desk import Desk
from desktopapp.screens.planning.adequacy_page import AdequacyPage
from desktopapp.screens.planning.after_page import AfterPage
from desktopapp.screens.planning.offers_page import OffersPage
from desktopapp.screens.planning.plan_page import PlanPage
from desktopapp.screens.planning.use_limits_page import UseLimitsPage


class PlanningScreen(QTabWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Parts of the day plan")
        self.addTab(PlanPage(desk), "Plan and recovery")
        self.addTab(AfterPage(desk), "After the day")
        self.addTab(OffersPage(desk), "Offers")
        self.addTab(AdequacyPage(desk), "Resource adequacy")
        self.addTab(UseLimitsPage(desk), "Use limits")
