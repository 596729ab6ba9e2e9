"""A screen with tabs of its own."""

from PySide6.QtWidgets import QTabWidget

from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.icons import BADGE


class Screen(QTabWidget):
    """It is empty until filled, so that a start need not wait for its pages to load."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(documentMode=True, iconSize=BADGE)
        self.setAccessibleName(name)
        self.session = session

    def make_pages(self) -> dict[str, Page]:
        """By title. It imports them itself."""
        raise NotImplementedError

    def fill(self) -> None:
        for title, page in self.make_pages().items():
            self.addTab(page, title)
