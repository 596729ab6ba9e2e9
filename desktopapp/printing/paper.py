"""This module sets up the Letter pages of a PDF: their size, their footer and their font."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QPageLayout, QPageSize, QPainter, QPdfWriter

from core.exchange.writing.tables import atomic_write
from desktopapp.widgets.theme import LIGHT

_DOTS_PER_INCH = 96  # Every length in a PDF is in these dots, except the page's margins.
_FOOTER_HEIGHT = 22
_TEXT_SIZE = 11
_FOOTER_TEXT_SIZE = 9


class Paper:
    """Paper is the blank pages of one PDF. `mark` is a warning to show in every footer."""

    def __init__(self, title: str, mark: str = "", *, landscape: bool = False) -> None:
        self._title = title
        self._mark = mark
        orientations = QPageLayout.Orientation
        self._page_layout = QPageLayout(
            QPageSize(QPageSize.PageSizeId.Letter),
            orientations.Landscape if landscape else orientations.Portrait,
            QMarginsF(36, 36, 36, 28),
        )
        printable_size = QSizeF(self._page_layout.paintRectPixels(_DOTS_PER_INCH).size())
        self.body_size = printable_size - QSizeF(0, _FOOTER_HEIGHT)

    @contextmanager
    def open(self, path: Path | None) -> Iterator[tuple[QPdfWriter, QPainter]]:
        """Yield a writer and its painter. Then write the file, if there is a path."""
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPageLayout(self._page_layout)
        writer.setResolution(_DOTS_PER_INCH)
        writer.setTitle(self._title)
        writer.setCreator("Stagecard")
        with QPainter(writer) as painter:
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            yield writer, painter
        if path:
            with atomic_write(path) as temporary_path:
                temporary_path.write_bytes(buffer.data().data())

    def draw_footer(self, painter: QPainter, page_number: int, page_count: int) -> None:
        area = QRectF(0, self.body_size.height(), self.body_size.width(), _FOOTER_HEIGHT)
        painter.setFont(page_font(_FOOTER_TEXT_SIZE))
        painter.setPen(QColor(LIGHT.muted))
        notice = f"{self._mark} Written by Stagecard. Not a CAISO form.".strip()
        bottom = Qt.AlignmentFlag.AlignBottom
        painter.drawText(area, bottom | Qt.AlignmentFlag.AlignLeft, notice)
        page_label = f"Page {page_number} of {page_count}"
        painter.drawText(area, bottom | Qt.AlignmentFlag.AlignRight, page_label)


def page_font(size: int = _TEXT_SIZE) -> QFont:
    """Return the default font without ligatures, with which a search for "off" would fail."""
    font = QFont()
    font.setPixelSize(size)
    font.setFeature(QFont.Tag("liga"), 0)
    return font
