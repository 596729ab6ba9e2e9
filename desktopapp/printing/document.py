"""This module builds a PDF from headings, paragraphs, tables and pictures."""

import os
import re
import sys
import textwrap
from collections.abc import Callable, Collection, Iterable, Sequence
from html import escape
from pathlib import Path

from PySide6.QtCore import QRectF, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QImage,
    QPainter,
    QPalette,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextOption,
    QTextTable,
)
from PySide6.QtWidgets import QApplication

from desktopapp.printing.paper import Paper, page_font
from desktopapp.widgets.legend import LegendEntry, legend_html
from desktopapp.widgets.theme import HIGHLIGHTER, LIGHT

_PICTURE_OVERSAMPLING = 3  # A picture has this many pixels across a dot, so that it prints sharply.
_ROOM_UNDER_HEADING = 70
_TOP_BLEED = 3  # Each page is clipped from this far above its top.
_LONGEST_UNWRAPPED_TEXT = 20  # characters, in a table's first column
_MOST_COLUMNS_IN_NARROW_TABLE = 4
_LONG_WORD = re.compile(r"[^ \t\r\n]{33,}")
_DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d")
_CHARACTERS_BETWEEN_BREAKS = 8
_INVISIBLE_BREAK = "\N{ZERO WIDTH SPACE}"
_STYLE = f"""
    h1 {{ font-size: 18px; margin: 0 0 4px 0; }}
    .heading {{ font-size: 13px; font-weight: bold; margin: 10px 0 3px 0; }}
    p {{ margin: 3px 0; }}
    table {{ border-collapse: collapse; margin-bottom: 10px; }}
    td, th {{ border: 1px solid {LIGHT.line}; padding: 1px 4px; }}
    th {{ background: {LIGHT.window}; }}
    .marked {{ background: {HIGHLIGHTER}; font-weight: bold; }}
"""


def prepare() -> None:
    """Start Qt if it is not running, as in a command, which may have no display."""
    if QApplication.instance() is None:
        if sys.platform == "linux":
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(["Stagecard"])


class PdfDocument:
    """A PDF document collects content as HTML, and then lays it out on Letter pages.

    All text given to it is escaped, so none can act as markup.
    """

    def __init__(self, title: str, mark: str = "", *, landscape: bool = False) -> None:
        """Start a document. `mark` is a warning to show under the title and in every footer."""
        self._paper = Paper(title, mark, landscape=landscape)
        self._body_size = self._paper.body_size
        self._html = [f"<h1>{_text_html(title)}</h1>"]
        self._pictures: list[QImage] = []
        if mark:
            self._html.append(
                f"<p class=heading style='color: {LIGHT.error}'>{_text_html(mark)}</p>"
            )

    def add_heading(self, text: str, *, new_page: bool = False) -> None:
        style = " style='page-break-before: always'" if new_page else ""
        self._html.append(f"<p class=heading{style}>{_text_html(text)}</p>")

    def add_paragraph(self, text: str) -> None:
        self._html.append(f"<p>{_text_html(text)}</p>")

    def add_table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        numeric_columns: Collection[int] = (),
        marked_cells: Collection[tuple[int, int]] = (),
    ) -> None:
        """Add a table, with its numeric columns aligned to the right.

        Each of `marked_cells`, given by row and column, is highlighted and has an asterisk.
        """

        def cell_html(row: int, column: int, text: str) -> str:
            alignment = " align=right" if column in numeric_columns else ""
            if (row, column) in marked_cells:
                return f"<td{alignment} class=marked>*&nbsp;{_text_html(text)}</td>"
            is_short_label = column == 0 and len(text) <= _LONGEST_UNWRAPPED_TEXT
            is_time = _DATE_AND_TIME.fullmatch(text)
            html = _text_html(text)
            if is_short_label or is_time:
                html = f"<nobr>{html}</nobr>"  # A style on the cell would lose its borders.
            return f"<td{alignment}>{html}</td>"

        head = "".join(f"<th>{_text_html(heading)}</th>" for heading in headings)
        row_htmls = []
        for row, texts in enumerate(rows):
            cells = "".join(cell_html(row, column, text) for column, text in enumerate(texts))
            row_htmls.append(f"<tr>{cells}</tr>")
        body = "".join(row_htmls)
        is_narrow = numeric_columns and len(headings) <= _MOST_COLUMNS_IN_NARROW_TABLE
        percent = 25 * len(headings) if is_narrow else 100
        self._html.append(f"<table width='{percent}%'><thead><tr>{head}</tr></thead>{body}</table>")

    def add_picture(
        self,
        title: str,
        legend: Iterable[LegendEntry],
        height: int,
        paint: Callable[[QPainter, QRectF], None],
    ) -> None:
        """Add a picture as wide as the page, which `paint` draws now in the area given to it."""
        width = int(self._body_size.width()) - 10
        scale = _PICTURE_OVERSAMPLING
        image = QImage(width * scale, height * scale, QImage.Format.Format_RGB32)
        image.fill(QColor(LIGHT.base))
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            painter.setFont(page_font())
            paint(painter, QRectF(0, 0, width, height))
        caption = legend_html(title, legend)
        image_html = f"<img src='picture{len(self._pictures)}' width={width} height={height}>"
        self._html.append(f"<p style='margin-top: 10px'>{caption}<br>{image_html}</p>")
        self._pictures.append(image)

    def save(self, path: Path, *, keep_headings_with_text: bool = False) -> None:
        """Write the PDF. If anything is too wide for the page, everything is shrunk to fit."""
        document = self._text_document()
        document.setTextWidth(self._body_size.width())
        scale = min(1, self._body_size.width() / document.size().width())
        document.setPageSize(self._body_size / scale)
        if keep_headings_with_text:
            _move_low_headings_to_next_page(document)
            _drop_stray_table_headings(document)
        page_count = document.pageCount()
        with self._paper.open(path) as (writer, painter):
            for page in range(page_count):
                if page > 0:
                    writer.newPage()
                self._draw_page(painter, document, page, scale)
                self._paper.draw_footer(painter, page + 1, page_count)

    def _text_document(self) -> QTextDocument:
        """Return the HTML and the pictures as a Qt document, which breaks lines only at spaces."""
        document = QTextDocument(documentMargin=0, defaultStyleSheet=_STYLE)
        document.setDefaultFont(page_font())
        text_option = QTextOption()
        text_option.setWrapMode(QTextOption.WrapMode.WordWrap)
        text_option.setUseDesignMetrics(True)
        document.setDefaultTextOption(text_option)
        for number, image in enumerate(self._pictures):
            document.addResource(
                QTextDocument.ResourceType.ImageResource, QUrl(f"picture{number}"), image
            )
        document.setHtml("".join(self._html))
        return document

    def _draw_page(
        self, painter: QPainter, document: QTextDocument, page: int, scale: float
    ) -> None:
        """Draw the part of the document that falls on one page, counted from 0."""
        size = self._body_size / scale
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))  # even in dark mode
        context.clip = QRectF(0, page * size.height(), size.width() + 1, size.height())
        painter.save()
        painter.scale(scale, scale)
        painter.translate(0, -context.clip.top())
        painter.setClipRect(context.clip.translated(0, -_TOP_BLEED))
        document.documentLayout().draw(painter, context)
        painter.restore()


def _move_low_headings_to_next_page(document: QTextDocument) -> None:
    """Start a new page at each heading that has no room for a table's first row under it."""
    page_height = document.pageSize().height()
    block = document.begin()
    while block.isValid():
        cursor = QTextCursor(block)
        if block.charFormat().font().bold() and cursor.currentTable() is None:
            bottom = document.documentLayout().blockBoundingRect(block).bottom()
            if page_height - bottom % page_height < _ROOM_UNDER_HEADING:
                style = block.blockFormat()
                style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                cursor.setBlockFormat(style)
        block = block.next()


def _drop_stray_table_headings(document: QTextDocument) -> None:
    """Stop Qt from repeating a table's headings on a page that only its margin reaches."""
    layout = document.documentLayout()
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            ends = table.firstCursorPosition(), table.lastCursorPosition()
            top, bottom = (layout.blockBoundingRect(end.block()).bottom() for end in ends)
            if top // document.pageSize().height() == bottom // document.pageSize().height():
                style = table.format()
                style.setHeaderRowCount(0)
                table.setFormat(style)


def _text_html(text: str) -> str:
    """Return text as HTML in which a very long word, such as a link, may break across lines."""

    def with_breaks(word: re.Match[str]) -> str:
        return _INVISIBLE_BREAK.join(textwrap.wrap(word[0], _CHARACTERS_BETWEEN_BREAKS))

    return escape(_LONG_WORD.sub(with_breaks, text)).replace("\n", "<br>")
