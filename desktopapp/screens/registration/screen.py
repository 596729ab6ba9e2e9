"""The tabs of a registration."""

from PySide6.QtWidgets import QTabWidget

from desktopapp.desk.desk import Desk
from desktopapp.screens.registration.configurations import ConfigurationsPage
from desktopapp.screens.registration.plant import PlantPage
from desktopapp.screens.registration.review_page import ReviewPage
from desktopapp.screens.registration.revisions_page import RevisionsPage
from desktopapp.screens.registration.stage_pages import CurvesPage, EnergyBidPage, RegionsPage
from desktopapp.screens.registration.transitions import TransitionsPage


class RegistrationScreen(QTabWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Parts of the registration")
        self.addTab(PlantPage(desk), "Plant")
        self.addTab(ConfigurationsPage(desk), "Configurations")
        self.addTab(TransitionsPage(desk), "Transitions")
        self.addTab(CurvesPage(desk), "Curves")
        self.addTab(EnergyBidPage(desk), "Entered bid")
        self.addTab(RegionsPage(desk), "Regions and services")
        self.addTab(ReviewPage(desk), "Change review")
        self.addTab(RevisionsPage(desk), "Revisions")
