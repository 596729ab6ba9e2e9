"""This module shows one page of the manual, with its tables and pictures fitted to the view."""

import re
from collections.abc import Iterator

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from desktopapp.widgets.theme import colours
from resources import manual_folder

_PICTURE_PATH = re.compile(r"^!\[.*\]\((.*)\)$", re.MULTILINE)
_MARGIN = 14  # pixels
_REFIT_DELAY_MS = 100


class PageBrowser(QTextBrowser):
    """This browser shows Markdown, and shrinks any picture that is wider than the view."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page")
        # If the bar came and went with the pictures' size, they would never settle on one.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setDocumentMargin(_MARGIN)
        self._pictures: dict[str, QImage] = {}
        self._refit_timer = QTimer(self, singleShot=True, interval=_REFIT_DELAY_MS)
        self._refit_timer.timeout.connect(self._fit_pictures)

    def show_markdown(self, text: str) -> None:
        document = self.document()
        features = QTextDocument.MarkdownFeature
        document.setMarkdown(text, features.MarkdownDialectGitHub | features.MarkdownNoHTML)
        paths = _PICTURE_PATH.findall(text)
        self._pictures = {path: QImage(manual_folder() / path) for path in paths}
        self._fit_pictures()
        self._style_tables()
        self._add_space_above_headings()
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def scroll_to_heading(self, words: str) -> None:
        """Bring the first heading that has these words to the top, if there is one."""
        for block in self._headings():
            if words.casefold() in block.text().casefold():
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top) - _MARGIN)
                return

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._pictures:
            self._refit_timer.start()

    def _fit_pictures(self) -> None:
        """Give the document a copy of each picture at the size shown, since Qt shrinks coarsely."""
        document = self.document()
        scale = self.devicePixelRatioF()
        max_width = self.viewport().width() - 2 * _MARGIN
        for path, picture in self._pictures.items():
            width = round(min(picture.width(), max_width) * scale)
            fitted = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            fitted.setDevicePixelRatio(scale)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(path), fitted)
        document.markContentsDirty(0, document.characterCount())

    def _headings(self) -> Iterator[QTextBlock]:
        """Yield each heading but the page's title."""
        document = self.document()
        blocks = map(document.findBlockByNumber, range(1, document.blockCount()))
        return (block for block in blocks if block.blockFormat().headingLevel())

    def _style_tables(self) -> None:
        """Give each table thin borders in the theme's colour, and some padding."""
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                table_format = frame.format()
                table_format.setBorderCollapse(True)
                table_format.setBorderBrush(QColor(colours().line))
                table_format.setCellPadding(4)
                table_format.setBottomMargin(10)
                frame.setFormat(table_format)

    def _add_space_above_headings(self) -> None:
        for block in self._headings():
            block_format = block.blockFormat()
            block_format.setTopMargin(16)
            QTextCursor(block).setBlockFormat(block_format)
