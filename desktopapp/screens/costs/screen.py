"""The tabs of a day's costs."""

from PySide6.QtWidgets import QTabWidget

from desktopapp.desk.desk import Desk
from desktopapp.screens.costs.commitment_page import CommitmentPage
from desktopapp.screens.costs.energy_bid_page import EnergyBidPage
from desktopapp.screens.costs.rerate_page import ReratePage


class CostsScreen(QTabWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Views of the costs")
        self.addTab(CommitmentPage(desk), "Costs, bids and caps")
        self.addTab(EnergyBidPage(desk), "Default energy bid")
        self.addTab(ReratePage(desk), "Re-rate")
