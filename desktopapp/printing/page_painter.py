"""This module draws text and short tables straight onto one page, from the top down."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from desktopapp.printing.document import page_font
from desktopapp.widgets.theme import LIGHT

ROW_HEIGHT = 17
HEADING_HEIGHT = 30
SMALL_TEXT = 10
_CELL_PADDING = 10
_LEFT = Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignRight


class PageColumn(NamedTuple):
    """A page column is a heading, and the width of the cells under it."""

    heading: str
    width: float
    is_numeric: bool = False


class PagePainter:
    """A page painter keeps the place that it has reached on a page. Its text is never markup."""

    def __init__(self, painter: QPainter, area: QRectF) -> None:
        self.painter = painter
        self.width = area.width()
        self.top = area.top()
        self.bottom = area.bottom()

    def text(
        self,
        rect: QRectF,
        text: str,
        size: int = SMALL_TEXT,
        *,
        bold: bool = False,
        colour: str = LIGHT.text,
        is_numeric: bool = False,
    ) -> None:
        """Draw one line in a rectangle. Too long a line loses its middle, and keeps both ends."""
        self._set_style(size, bold, colour)
        metrics = QFontMetricsF(self.painter.font(), self.painter.device())
        line = metrics.elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideMiddle, rect.width()
        )
        side = _RIGHT if is_numeric else _LEFT
        self.painter.drawText(rect, side | Qt.AlignmentFlag.AlignVCenter, line)

    def text_width(self, text: str, size: int = SMALL_TEXT, *, bold: bool = False) -> float:
        self._set_style(size, bold, LIGHT.text)
        return QFontMetricsF(self.painter.font(), self.painter.device()).horizontalAdvance(text)

    def column_for(self, heading: str, texts: Sequence[str], *, is_numeric: bool) -> PageColumn:
        """Return a column that is wide enough for its heading and these texts, even in bold."""
        width = max(self.text_width(text, bold=True) for text in (heading, *texts))
        return PageColumn(heading, width + _CELL_PADDING + 2, is_numeric)

    def add_line(
        self, text: str, size: int, *, bold: bool = False, colour: str = LIGHT.text
    ) -> None:
        height = size * 1.45
        self.text(QRectF(0, self.top, self.width, height), text, size, bold=bold, colour=colour)
        self.top += height

    def add_paragraph(self, text: str, size: int, *, left: float = 0, bold: bool = False) -> None:
        self._set_style(size, bold, LIGHT.text)
        room = QRectF(left, self.top, self.width - left, self.bottom - self.top)
        self.painter.drawText(room, Qt.TextFlag.TextWordWrap, text)
        self.top += self.painter.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()

    def add_heading(self, text: str) -> None:
        self.text(self.heading_area(0), text, 13, bold=True)
        self.top += HEADING_HEIGHT

    def heading_area(self, left: float) -> QRectF:
        """Return where the next heading goes, with the space above it left out."""
        return QRectF(left, self.top + HEADING_HEIGHT - 20, self.width - left, 20)

    def add_headings(self, columns: Sequence[PageColumn]) -> None:
        self.painter.fillRect(QRectF(0, self.top, self.width, ROW_HEIGHT), QColor(LIGHT.window))
        self.add_row(columns, [column.heading for column in columns], bold=True)

    def add_row(
        self, columns: Sequence[PageColumn], texts: Sequence[str], *, bold: bool = False
    ) -> None:
        """Draw a row of a table, with a rule under it."""
        left = 0.0
        for column, text in zip(columns, texts, strict=True):
            cell = QRectF(left + 4, self.top, column.width - _CELL_PADDING, ROW_HEIGHT)
            self.text(cell, text, bold=bold, is_numeric=column.is_numeric)
            left += column.width
        self.top += ROW_HEIGHT
        self.painter.setPen(QPen(QColor(LIGHT.line), 0.6))
        self.painter.drawLine(QLineF(0, self.top, self.width, self.top))

    def _set_style(self, size: int, bold: bool, colour: str) -> None:
        font = page_font(size)
        font.setBold(bold)
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
