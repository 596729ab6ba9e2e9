"""This module holds the help window, which shows the manual offline."""

import re

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QWidget

from desktopapp.screens.manual.browser import PageBrowser
from desktopapp.screens.manual.reference import GENERATED_PAGES
from desktopapp.widgets.layouts import column, row
from resources import manual_folder

_PICTURE = re.compile(r"^!\[.*\)$", re.MULTILINE)
_COMMENT = re.compile(r"^<!--.*-->$", re.MULTILINE)
_PREFERRED_SIZE = QSize(1040, 760)
_MAX_SHARE = 0.75  # The help covers no more of the main window's width or height than this.
_PAGE_NAMES = (
    "tutorial.md",
    "today.md",
    "register.md",
    "transitions.md",
    "history.md",
    "history-files.md",
    "fit-method.md",
    "fleet-table.md",
    "change.md",
    "cards.md",
    "card-life.md",
    "outages.md",
    "outage-form.md",
    "costs.md",
    "day-plan.md",
    "adequacy.md",
    "use-limits.md",
    "reports.md",
    "what-if.md",
    "files.md",
    "templates.md",
    "own-tables.md",
    "outage-files.md",
    "time-series.md",
    "store.md",
    "glossary.md",
    "demo.md",
    "keys.md",
    "rules.md",
    "fields.md",
    "commands.md",
    "python.md",
)


def page_text(name: str) -> str:
    """Return a manual page's Markdown, given its file name, without comments.

    Only the tutorial keeps its pictures. The others show a page that the user already has open.
    """
    if name in GENERATED_PAGES:
        generate_page = GENERATED_PAGES[name]
        text = generate_page()
    else:
        text = (manual_folder() / name).read_text(encoding="utf-8")
    text = _COMMENT.sub("", text)
    return text if name == "tutorial.md" else _PICTURE.sub("", text)


class HelpWindow(QDialog):
    """The help window lists the manual's pages, and shows one of them under a search box."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Stagecard help")
        self.resize((parent.size() * _MAX_SHARE).boundedTo(_PREFERRED_SIZE))
        self._contents = QListWidget()
        self._contents.setAccessibleName("Contents")
        self._contents.setFixedWidth(200)
        self._contents.setSpacing(2)
        self._contents.setWordWrap(True)
        self._contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._contents.addItems([_page_title(name) for name in _PAGE_NAMES])
        self._contents.currentRowChanged.connect(self._show_page)
        self._search_box = QLineEdit(placeholderText="Find on this page")
        self._search_box.setAccessibleName("Find on this page")
        self._search_box.returnPressed.connect(self._find_next)
        self.browser = PageBrowser()
        self.browser.anchorClicked.connect(self._follow_link)
        self.setLayout(row(self._contents, column(self._search_box, self.browser), margin=8))

    def open_at(self, name: str, topic: str = "") -> None:
        """Come to the front at a page, given by its file name, and at any heading on `topic`."""
        self.show()
        self.raise_()
        self.activateWindow()
        self._contents.setCurrentRow(-1)  # A page that is already open starts from its top again.
        self._contents.setCurrentRow(_PAGE_NAMES.index(name))
        if topic:
            self.browser.scroll_to_heading(topic)

    def _show_page(self, index: int) -> None:
        if index >= 0:
            self.browser.show_markdown(page_text(_PAGE_NAMES[index]))

    def _follow_link(self, link: QUrl) -> None:
        """Open a link to another page of the manual. Any other link is ignored."""
        if link.path() in _PAGE_NAMES:
            self._contents.setCurrentRow(_PAGE_NAMES.index(link.path()))

    def _find_next(self) -> None:
        """Select the next match of the search text, starting again from the top after the last."""
        if not self.browser.find(self._search_box.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self._search_box.text())


def _page_title(name: str) -> str:
    first_line = page_text(name).partition("\n")[0]
    return first_line.lstrip("# ")
