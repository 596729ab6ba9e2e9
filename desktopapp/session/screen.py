"""This module holds the base class of the screens that have several pages."""

from PySide6.QtWidgets import QTabWidget

from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.icons import BADGE_SIZE


class Screen(QTabWidget):
    """A screen has a tab for each of its pages.

    It starts empty, so that the window can open without waiting for the pages' modules to load.
    """

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(documentMode=True, iconSize=BADGE_SIZE)
        self.setAccessibleName(name)
        self.session = session

    def make_pages(self) -> dict[str, Page]:
        """Import the pages' modules, and return a new page for each tab title."""
        raise NotImplementedError

    def add_pages(self) -> None:
        """Create the pages, and add a tab for each."""
        for title, page in self.make_pages().items():
            self.addTab(page, title)

    def choose_page(self, title: str) -> None:
        """Choose the tab that has this title. The screen must have its pages."""
        titles = [self.tabText(index) for index in range(self.count())]
        self.setCurrentIndex(titles.index(title))
