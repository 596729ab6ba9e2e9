"""A screen with tabs of its own."""

from PySide6.QtWidgets import QTabWidget

from desktopapp.desk.desk import Desk
from desktopapp.desk.page import Page
from desktopapp.widgets.icons import BADGE


class Screen(QTabWidget):
    """It is empty until filled, so that a start need not wait for its pages to load."""

    def __init__(self, desk: Desk, name: str) -> None:
        super().__init__(documentMode=True, iconSize=BADGE)
        self.setAccessibleName(name)
        self.desk = desk

    def make_pages(self) -> dict[str, Page]:
        """By title. It imports them itself."""
        raise NotImplementedError

    def fill(self) -> None:
        for title, page in self.make_pages().items():
            self.addTab(page, title)
