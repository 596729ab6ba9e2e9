"""This module assembles the tabs of the Master File screen."""

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session


class MasterFileScreen(Screen):
    """This screen has a tab for each part of the draft, and for its change requests."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Parts of the registration")

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.screens.master_file.configurations import ConfigurationsPage
        from desktopapp.screens.master_file.fleet_table.page import FleetTablePage
        from desktopapp.screens.master_file.plant import PlantPage
        from desktopapp.screens.master_file.requests.page import RequestsPage
        from desktopapp.screens.master_file.transitions import TransitionsPage

        return {
            "Plant": PlantPage(self.session),
            "Configurations": ConfigurationsPage(self.session),
            "Transitions": TransitionsPage(self.session),
            "Change requests": RequestsPage(self.session),
            "Fleet table": FleetTablePage(self.session),
        }
