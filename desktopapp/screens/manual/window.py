"""This module holds the help window, which shows the manual offline."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from desktopapp.screens.manual.reference import GENERATED_PAGES
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.theme import colours
from resources import manual_folder

_IMAGE_OR_COMMENT = re.compile(r"^!\[.*\)$|^<!--.*-->$", re.MULTILINE)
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
    """Return a manual page's Markdown, given its file name, without comments or images.

    The images are screenshots, which a user who has the window open does not need.
    """
    if name in GENERATED_PAGES:
        generate_page = GENERATED_PAGES[name]
        text = generate_page()
    else:
        text = (manual_folder() / name).read_text(encoding="utf-8")
    return _IMAGE_OR_COMMENT.sub("", text)


class HelpWindow(QDialog):
    """The help window lists the manual's pages, and shows one of them under a search box."""

    def __init__(self, parent: QWidget, first_page: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Stagecard help")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1040, 640)
        self._contents = QListWidget()
        self._contents.setAccessibleName("Contents")
        self._contents.setFixedWidth(200)
        self._contents.setSpacing(2)
        self._contents.addItems([_page_title(name) for name in _PAGE_NAMES])
        self._contents.currentRowChanged.connect(lambda index: self._show_page(_PAGE_NAMES[index]))
        self._search_box = QLineEdit(placeholderText="Find on this page")
        self._search_box.setAccessibleName("Find on this page")
        self._search_box.returnPressed.connect(self._find_next)
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setAccessibleName("Page")
        self.browser.document().setDocumentMargin(14)
        self.browser.anchorClicked.connect(self._follow_link)
        self.setLayout(row(self._contents, column(self._search_box, self.browser), margin=8))
        self._contents.setCurrentRow(_PAGE_NAMES.index(first_page))

    def _show_page(self, name: str) -> None:
        document = self.browser.document()
        features = QTextDocument.MarkdownFeature
        document.setMarkdown(
            page_text(name), features.MarkdownDialectGitHub | features.MarkdownNoHTML
        )
        _style_tables(document)
        _add_space_above_headings(document)
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)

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


def _style_tables(document: QTextDocument) -> None:
    """Give each table thin borders in the theme's colour, and some padding."""
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            table_format = frame.format()
            table_format.setBorderCollapse(True)
            table_format.setBorderBrush(QColor(colours().line))
            table_format.setCellPadding(4)
            table_format.setBottomMargin(10)
            frame.setFormat(table_format)


def _add_space_above_headings(document: QTextDocument) -> None:
    """Give each heading a top margin, except for the page's title."""
    for block_number in range(1, document.blockCount()):
        block = document.findBlockByNumber(block_number)
        block_format = block.blockFormat()
        if block_format.headingLevel():
            block_format.setTopMargin(16)
            QTextCursor(block).setBlockFormat(block_format)
