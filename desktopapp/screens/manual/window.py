"""Shows the manual, offline, at the page for the screen in view."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from desktopapp.screens.manual.reference import PAGES
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.theme import colours
from resources import manual_folder

_PICTURE = re.compile(r"^!\[.*\)$|^<!--.*-->$", re.MULTILINE)  # the window itself is at hand
CONTENTS = (
    "today.md",
    "register.md",
    "change.md",
    "cards.md",
    "costs.md",
    "day-plan.md",
    "files.md",
    "store.md",
    "keys.md",
    "rules.md",
    "fields.md",
    "commands.md",
    "python.md",
)


def page_text(name: str) -> str:
    text = PAGES[name]() if name in PAGES else (manual_folder() / name).read_text(encoding="utf-8")
    return _PICTURE.sub("", text)


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget, page: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Stagecard help")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1040, 640)
        self._contents = QListWidget()
        self._search = QLineEdit(placeholderText="Find on this page")
        self._contents.setAccessibleName("Contents")
        self._search.setAccessibleName("Find on this page")
        self._contents.setFixedWidth(200)
        self._contents.setSpacing(2)
        self._contents.addItems(
            [page_text(each).partition("\n")[0].lstrip("# ") for each in CONTENTS]
        )
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setAccessibleName("Page")
        self.browser.document().setDocumentMargin(14)
        self.browser.anchorClicked.connect(self._follow_link)
        self._contents.currentRowChanged.connect(lambda n: self._show(CONTENTS[n]))
        self._search.returnPressed.connect(self._find)
        self.setLayout(row(self._contents, column(self._search, self.browser), margin=8))
        self._contents.setCurrentRow(CONTENTS.index(page))

    def _show(self, name: str) -> None:
        document = self.browser.document()
        features = QTextDocument.MarkdownFeature
        document.setMarkdown(
            page_text(name), features.MarkdownDialectGitHub | features.MarkdownNoHTML
        )
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setBorderCollapse(True)
                style.setBorderBrush(QColor(colours().line))
                style.setCellPadding(4)
                style.setBottomMargin(10)
                frame.setFormat(style)
        for block in map(document.findBlockByNumber, range(1, document.blockCount())):
            if (heading := block.blockFormat()).headingLevel():
                heading.setTopMargin(16)
                QTextCursor(block).setBlockFormat(heading)
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)

    def _follow_link(self, link: QUrl) -> None:
        if link.path() in CONTENTS:
            self._contents.setCurrentRow(CONTENTS.index(link.path()))

    def _find(self) -> None:
        if not self.browser.find(self._search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self._search.text())
