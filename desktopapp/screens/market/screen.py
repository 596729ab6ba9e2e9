"""This module assembles the tabs of the Market screen."""

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session


class MarketScreen(Screen):
    """This screen shows whether a plant can run a plan, and what it owes the market."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Parts of the market")

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.screens.market.adequacy_page import AdequacyPage
        from desktopapp.screens.market.offers_page import OffersPage
        from desktopapp.screens.market.plan_page import PlanPage
        from desktopapp.screens.market.use_limits_page import UseLimitsPage

        return {
            "Day plan": PlanPage(self.session),
            "Offers": OffersPage(self.session),
            "Resource adequacy": AdequacyPage(self.session),
            "Use limits": UseLimitsPage(self.session),
        }
