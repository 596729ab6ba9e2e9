"""The tabs of a registration."""

from desktopapp.desk.desk import Desk
from desktopapp.desk.page import Page
from desktopapp.desk.screen import Screen


class RegistrationScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Parts of the registration")

    def make_pages(self) -> dict[str, Page]:
        from desktopapp.screens.registration.configurations import ConfigurationsPage
        from desktopapp.screens.registration.plant import PlantPage
        from desktopapp.screens.registration.review_page import ReviewPage
        from desktopapp.screens.registration.revisions_page import RevisionsPage
        from desktopapp.screens.registration.stage_pages import (
            CurvesPage,
            EnergyBidPage,
            RegionsPage,
        )
        from desktopapp.screens.registration.transitions import TransitionsPage

        return {
            "Plant": PlantPage(self.desk),
            "Configurations": ConfigurationsPage(self.desk),
            "Transitions": TransitionsPage(self.desk),
            "Curves": CurvesPage(self.desk),
            "Entered bid": EnergyBidPage(self.desk),
            "Regions and services": RegionsPage(self.desk),
            "Change review": ReviewPage(self.desk),
            "Revisions": RevisionsPage(self.desk),
        }
