"""This module assembles the tabs of the Reports screen."""

from typing import TYPE_CHECKING

from desktopapp.session.page import Page
from desktopapp.session.screen import Screen
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import reveal

if TYPE_CHECKING:
    from core.workspace.what_if import ComparedChanges
    from desktopapp.screens.reports.what_if_page import WhatIfPage


class ReportsScreen(Screen):
    """This screen gives figures for a period, and not for one trade day."""

    _what_if_page: "WhatIfPage"

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Reports")
        session.what_if_requested.connect(self._show_what_if)

    def make_pages(self) -> dict[str, Page]:
        """Return the pages by tab title. They are imported late, to keep the start quick."""
        from desktopapp.screens.reports.lost_page import LostPage
        from desktopapp.screens.reports.what_if_page import WhatIfPage

        self._what_if_page = WhatIfPage(self.session)
        return {
            "What was lost": LostPage(self.session),
            "What a change is worth": self._what_if_page,
        }

    def _show_what_if(self, changes: "ComparedChanges") -> None:
        # The window has filled every screen by now, since the request came from one of them.
        reveal(self._what_if_page)
        self._what_if_page.choose_changes(changes)
