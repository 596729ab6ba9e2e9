"""This module assembles the tabs of the Day plan screen."""

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session


class PlanningScreen(Screen):
    """This screen has a tab for each part of the plan for the resource and day in view."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Parts of the day plan")

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.screens.planning.adequacy_page import AdequacyPage
        from desktopapp.screens.planning.after_day_page import AfterDayPage
        from desktopapp.screens.planning.offers_page import OffersPage
        from desktopapp.screens.planning.plan_page import PlanPage
        from desktopapp.screens.planning.use_limits_page import UseLimitsPage

        return {
            "Plan and recovery": PlanPage(self.session),
            "After the day": AfterDayPage(self.session),
            "Offers": OffersPage(self.session),
            "Resource adequacy": AdequacyPage(self.session),
            "Use limits": UseLimitsPage(self.session),
        }
