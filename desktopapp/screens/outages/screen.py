"""This module assembles the tabs of the Outages screen."""

from typing import TYPE_CHECKING

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import reveal

if TYPE_CHECKING:
    from desktopapp.screens.outages.page import OutagesPage


class OutagesScreen(Screen):
    """This screen shows the fleet's outages over any period, and not those of one trade day."""

    _list_page: "OutagesPage"

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Views of the outages")
        session.outage_requested.connect(self._show_outage)

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.outages.audit_page import AuditPage
        from desktopapp.screens.outages.page import OutagesPage

        self._list_page = OutagesPage(self.session)
        return {"List and timeline": self._list_page, "Audit trail": AuditPage(self.session)}

    def _show_outage(self, resource_id: str, key: str) -> None:
        reveal(self)  # The window gives a screen its pages before it shows it.
        reveal(self._list_page)
        self._list_page.show_outage(resource_id, key)
