"""This module holds the base class of the screens that have several pages."""

from core.model.resource import Resource
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.tabs import BadgedTabs


class Screen(BadgedTabs):
    """A screen has a tab for each of its pages.

    It starts empty, so that the window can open without waiting for the pages' modules to load.
    """

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(name)
        self.setDocumentMode(True)
        self.session = session
        self._pages: dict[str, Page] = {}

    def make_pages(self) -> dict[str, Page]:
        """Import the pages' modules, and return a new page for each tab title."""
        raise NotImplementedError

    def add_pages(self) -> None:
        """Create the pages, and add a tab for each."""
        self._pages = self.make_pages()
        for title, page in self._pages.items():
            self.addTab(page, title)
        self.session.changed.connect(self._update_tabs)
        self._update_tabs()

    def choose_page(self, title: str) -> None:
        """Choose the page that `make_pages` gave this title. The screen must have its pages."""
        self.setCurrentWidget(self._pages[title])

    def step_page(self, step: int) -> None:
        """Move to the next (1) or previous (-1) tab that is shown, going round at either end."""
        shown = [index for index in range(self.count()) if self.isTabVisible(index)]
        self.setCurrentIndex(shown[(shown.index(self.currentIndex()) + step) % len(shown)])

    def _update_tabs(self) -> None:
        """Show and name the tabs as suits the resource in view."""
        draft = self.session.draft
        if draft is None:
            return
        for index, (given_title, page) in enumerate(self._pages.items()):
            # Each of these calls lays the tabs out again, even if it changes nothing.
            title = page.title_for(draft) or given_title
            if self.tabText(index) != title:
                self.setTabText(index, title)
            needs_tab = self._needs_tab(page, draft)
            if self.isTabVisible(index) != needs_tab:
                if not needs_tab and index == self.currentIndex():
                    self.step_page(-1 if index else 1)
                self.setTabVisible(index, needs_tab)

    def _needs_tab(self, page: Page, draft: Resource) -> bool:
        """Return whether a page applies to the resource, or else is where a finding is fixed."""
        return page.applies_to(draft) or any(
            page.shows_place(finding.place) for finding in self.session.findings
        )
