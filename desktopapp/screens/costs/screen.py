"""The tabs of a day's costs."""

from desktopapp.desk.desk import Desk
from desktopapp.desk.page import Page
from desktopapp.desk.screen import Screen


class CostsScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Views of the costs")

    def make_pages(self) -> dict[str, Page]:
        from desktopapp.screens.costs.commitment_page import CommitmentPage
        from desktopapp.screens.costs.energy_bid_page import EnergyBidPage
        from desktopapp.screens.costs.rerate_page import ReratePage

        return {
            "Costs, bids and caps": CommitmentPage(self.desk),
            "Default energy bid": EnergyBidPage(self.desk),
            "Re-rate": ReratePage(self.desk),
        }
