"""The tabs of a day's costs."""

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session


class CostsScreen(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Views of the costs")

    def make_pages(self) -> dict[str, Page]:
        from desktopapp.screens.costs.commitment_page import CommitmentPage
        from desktopapp.screens.costs.energy_bid_page import EnergyBidPage
        from desktopapp.screens.costs.rerate_page import ReratePage

        return {
            "Costs, bids and caps": CommitmentPage(self.session),
            "Default energy bid": EnergyBidPage(self.session),
            "Re-rate": ReratePage(self.session),
        }
