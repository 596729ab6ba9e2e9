"""The tabs of a day's plan."""

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session


class PlanningScreen(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Parts of the day plan")

    def make_pages(self) -> dict[str, Page]:
        from desktopapp.screens.planning.adequacy_page import AdequacyPage
        from desktopapp.screens.planning.after_page import AfterPage
        from desktopapp.screens.planning.offers_page import OffersPage
        from desktopapp.screens.planning.plan_page import PlanPage
        from desktopapp.screens.planning.use_limits_page import UseLimitsPage

        return {
            "Plan and recovery": PlanPage(self.session),
            "After the day": AfterPage(self.session),
            "Offers": OffersPage(self.session),
            "Resource adequacy": AdequacyPage(self.session),
            "Use limits": UseLimitsPage(self.session),
        }
