"""The tabs of a day's plan."""

from desktopapp.desk.desk import Desk
from desktopapp.desk.page import Page
from desktopapp.desk.screen import Screen


class PlanningScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Parts of the day plan")

    def make_pages(self) -> dict[str, Page]:
        from desktopapp.screens.planning.adequacy_page import AdequacyPage
        from desktopapp.screens.planning.after_page import AfterPage
        from desktopapp.screens.planning.offers_page import OffersPage
        from desktopapp.screens.planning.plan_page import PlanPage
        from desktopapp.screens.planning.use_limits_page import UseLimitsPage

        return {
            "Plan and recovery": PlanPage(self.desk),
            "After the day": AfterPage(self.desk),
            "Offers": OffersPage(self.desk),
            "Resource adequacy": AdequacyPage(self.desk),
            "Use limits": UseLimitsPage(self.desk),
        }
