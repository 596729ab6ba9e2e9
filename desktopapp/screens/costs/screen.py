"""This module assembles the tabs of the Costs screen."""

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session


class CostsScreen(Screen):
    """This screen has a tab for each view of the day's costs."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Views of the costs")

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.screens.costs.commitment_page import CommitmentPage
        from desktopapp.screens.costs.energy_bid_page import DefaultEnergyBidPage
        from desktopapp.screens.costs.prices.page import PricesPage
        from desktopapp.screens.costs.rerate_page import ReratePage

        return {
            "Start-up and minimum load": CommitmentPage(self.session),
            "Default energy bid": DefaultEnergyBidPage(self.session),
            "Re-rate": ReratePage(self.session),
            "Prices": PricesPage(self.session),
        }
