"""This module assembles the tabs of the Registration screen."""

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session

_FLEET_TABLE = "Fleet table"


class RegistrationScreen(Screen):
    """This screen has a tab for each part of the draft, and for its change requests."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Parts of the registration")

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.screens.registration.configurations import ConfigurationsPage
        from desktopapp.screens.registration.fleet_table.page import FleetTablePage
        from desktopapp.screens.registration.plant import PlantPage
        from desktopapp.screens.registration.requests.page import RequestsPage
        from desktopapp.screens.registration.stage_pages import (
            CurvesPage,
            EnteredBidPage,
            RegionsPage,
        )
        from desktopapp.screens.registration.transitions import TransitionsPage

        return {
            "Plant": PlantPage(self.session),
            "Configurations": ConfigurationsPage(self.session),
            "Transitions": TransitionsPage(self.session),
            "Curves": CurvesPage(self.session),
            "Entered bid": EnteredBidPage(self.session),
            "Regions and services": RegionsPage(self.session),
            "Change requests": RequestsPage(self.session),
            _FLEET_TABLE: FleetTablePage(self.session),
        }

    def show_fleet_table(self) -> None:
        """Choose the fleet table's tab. The screen must have its pages."""
        titles = [self.tabText(index) for index in range(self.count())]
        self.setCurrentIndex(titles.index(_FLEET_TABLE))
