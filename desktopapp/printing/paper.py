"""A document built from headings, tables and pictures. All text given to it stays text."""

import os
import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
    QTextOption,
)
from PySide6.QtWidgets import QApplication

from core.exchange.writing.tables import replacing
from desktopapp.widgets.legend import Key, legend_html
from desktopapp.widgets.theme import HIGHLIGHTER, LIGHT

_DOTS_AN_INCH, _SHARPNESS, _FOOT, _TEXT_SIZE = 96, 3, 22, 11
_SHORT, _FEW_COLUMNS, _BLEED = 20, 4, 3  # characters; columns; dots above the top of a page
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
    """Starts Qt for a command, which may have no display."""
    if QApplication.instance() is None:
        if sys.platform == "linux":
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(["Stagecard"])


class Paper:
    def __init__(self, title: str, mark: str = "", *, landscape: bool = False) -> None:
        self._title, self._mark = title, mark
        turn = QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait
        letter = QPageSize(QPageSize.PageSizeId.Letter)
        self._page = QPageLayout(letter, turn, QMarginsF(36, 36, 36, 28))
        self._room = QSizeF(self._page.paintRectPixels(_DOTS_AN_INCH).size()) - QSizeF(0, _FOOT)
        self._parts = [f"<h1>{escape(title)}</h1>"]
        self._pictures: list[QImage] = []
        if mark:
            self._parts.append(f"<p class=heading style='color: {LIGHT.error}'>{escape(mark)}</p>")

    def heading(self, text: str, *, new_page: bool = False) -> None:
        style = " style='page-break-before: always'" if new_page else ""
        self._parts.append(f"<p class=heading{style}>{escape(text)}</p>")

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        numeric: Collection[int] = (),
        marked: Collection[tuple[int, int]] = (),
    ) -> None:
        def cell(row: int, column: int, text: str) -> str:
            side = " align=right" if column in numeric else ""
            if (row, column) in marked:
                return f"<td{side} class=marked>*&nbsp;{escape(text)}</td>"
            style = "" if column else " style='white-space: nowrap'" * (len(text) <= _SHORT)
            return f"<td{side}{style}>{escape(text)}</td>"

        head = "".join(f"<th>{escape(each)}</th>" for each in headings)
        body = "".join(
            f"<tr>{''.join(cell(row, *each) for each in enumerate(texts))}</tr>"
            for row, texts in enumerate(rows)
        )
        width = 100 if len(headings) > _FEW_COLUMNS or not numeric else 25 * len(headings)
        self._parts.append(f"<table width='{width}%'><thead><tr>{head}</tr></thead>{body}</table>")

    def picture(
        self,
        title: str,
        keys: Iterable[Key],
        height: int,
        paint: Callable[[QPainter, QRectF], None],
    ) -> None:
        width = int(self._room.width()) - 10
        image = QImage(width * _SHARPNESS, height * _SHARPNESS, QImage.Format.Format_RGB32)
        image.fill(QColor(LIGHT.base))
        with QPainter(image) as painter:
            painter.scale(_SHARPNESS, _SHARPNESS)
            painter.setFont(_font())
            paint(painter, QRectF(0, 0, width, height))
        shown = f"<img src='picture{len(self._pictures)}' width={width} height={height}>"
        self._parts.append(f"<p style='margin-top: 10px'>{legend_html(title, keys)}<br>{shown}</p>")
        self._pictures.append(image)

    def save(self, path: Path) -> None:
        """What is too wide for the page is shrunk to fit."""
        document = self._document()
        document.setTextWidth(self._room.width())
        scale = min(1, self._room.width() / document.size().width())
        document.setPageSize(self._room / scale)
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPageLayout(self._page)
        writer.setResolution(_DOTS_AN_INCH)
        writer.setTitle(self._title)
        writer.setCreator("Stagecard")
        pages = document.pageCount()
        with QPainter(writer) as painter:
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            for page in range(pages):
                if page:
                    writer.newPage()
                self._draw(painter, document, page, scale)
                self._draw_foot(painter, f"Page {page + 1} of {pages}")
        with replacing(path) as draft:
            draft.write_bytes(buffer.data().data())

    def _document(self) -> QTextDocument:
        document = QTextDocument(documentMargin=0, defaultStyleSheet=_STYLE)
        document.setDefaultFont(_font())
        whole_words = QTextOption()
        whole_words.setWrapMode(QTextOption.WrapMode.WordWrap)
        whole_words.setUseDesignMetrics(True)
        document.setDefaultTextOption(whole_words)
        for number, image in enumerate(self._pictures):
            document.addResource(
                QTextDocument.ResourceType.ImageResource, QUrl(f"picture{number}"), image
            )
        document.setHtml("".join(self._parts))
        return document

    def _draw(self, painter: QPainter, document: QTextDocument, page: int, scale: float) -> None:
        size = self._room / scale
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))  # even in dark mode
        context.clip = QRectF(0, page * size.height(), size.width() + 1, size.height())
        painter.save()
        painter.scale(scale, scale)
        painter.translate(0, -context.clip.top())
        painter.setClipRect(context.clip.translated(0, -_BLEED))
        document.documentLayout().draw(painter, context)
        painter.restore()

    def _draw_foot(self, painter: QPainter, number: str) -> None:
        foot = QRectF(0, self._room.height(), self._room.width(), _FOOT)
        painter.setFont(_font(9))
        painter.setPen(QColor(LIGHT.muted))
        notice = f"{self._mark} Written by Stagecard. Not a CAISO form.".strip()
        painter.drawText(foot, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignLeft, notice)
        painter.drawText(foot, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight, number)


def _font(size: int = _TEXT_SIZE) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setFeature(QFont.Tag("liga"), 0)  # or a search for "off" would miss its joined ff
    return font
