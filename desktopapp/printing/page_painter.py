"""This module draws text and short tables straight onto pages, from the top down."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QTextOption

from desktopapp.printing.paper import page_font
from desktopapp.widgets.theme import LIGHT

ROW_HEIGHT = 17
HEADING_HEIGHT = 30
SMALL_TEXT = 10
_CELL_PADDING = 10
_ROW_PADDING = 2.5
_PARAGRAPH_GAP = 3
_LEFT = Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignRight


class PageColumn(NamedTuple):
    """A page column is a heading, and the width of the cells under it."""

    heading: str
    width: float
    is_numeric: bool = False


class PagePainter:
    """A page painter keeps the place that it has reached on a page. Its text is never markup."""

    def __init__(self, painter: QPainter, size: QSizeF, turn_page: Callable[[], None]) -> None:
        """Start at the top of a page. `turn_page` finishes a page, and begins the next."""
        self.painter = painter
        self.width = size.width()
        self.top = 0.0
        self.bottom = self._height = size.height()
        self._turn_page = turn_page

    def start_page(self) -> None:
        self._turn_page()
        self.top, self.bottom = 0, self._height

    def make_room(self, height: float) -> None:
        """Start a new page, unless this one has so much room left."""
        if self.top > 0 and self.top + height > self.bottom:
            self.start_page()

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

    def column_for(
        self, heading: str, texts: Sequence[str], *, is_numeric: bool, wraps_heading: bool = False
    ) -> PageColumn:
        """Return a column that is wide enough for its heading and these texts, or a bold total."""
        headings = heading.split() if wraps_heading else [heading]
        width = max(self.text_width(text, bold=is_numeric) for text in ("", *texts))
        width = max(width, *(self.text_width(text, bold=True) for text in headings))
        return PageColumn(heading, width + _CELL_PADDING + 2, is_numeric)

    def add_line(
        self, text: str, size: int, *, bold: bool = False, colour: str = LIGHT.text
    ) -> None:
        height = size * 1.45
        self.text(QRectF(0, self.top, self.width, height), text, size, bold=bold, colour=colour)
        self.top += height

    def add_paragraph(self, text: str, size: int = SMALL_TEXT) -> None:
        height = self.wrapped_height(text, self.width, size)
        self.make_room(height)
        self._draw_wrapped(QRectF(0, self.top, self.width, height), text, size)
        self.top += height + _PARAGRAPH_GAP

    def add_labelled_text(self, label: str, text: str, label_width: float) -> None:
        """Draw a paragraph with a bold label to its left."""
        text_width = self.width - label_width
        label_width -= _CELL_PADDING
        height = max(
            self.wrapped_height(label, label_width, bold=True),
            self.wrapped_height(text, text_width),
        )
        self.make_room(height)
        self._draw_wrapped(QRectF(0, self.top, label_width, height), label, bold=True)
        self._draw_wrapped(QRectF(self.width - text_width, self.top, text_width, height), text)
        self.top += height + _PARAGRAPH_GAP

    def add_heading(self, text: str) -> None:
        self.text(self.heading_area(0), text, 13, bold=True)
        self.top += HEADING_HEIGHT

    def heading_area(self, left: float) -> QRectF:
        """Return where the next heading goes, with the space above it left out."""
        return QRectF(left, self.top + HEADING_HEIGHT - 20, self.width - left, 20)

    def add_headings(self, columns: Sequence[PageColumn]) -> None:
        headings = [column.heading for column in columns]
        height = self._row_height(columns, headings, bold=True)
        self.painter.fillRect(QRectF(0, self.top, self.width, height), QColor(LIGHT.window))
        self._add_wrapped_row(columns, headings, height, bold=True)

    def add_whole_rows(
        self, columns: Sequence[PageColumn], rows: Iterable[Sequence[str]], *, bold: bool = False
    ) -> None:
        """Draw rows whose text wraps. None is split between pages, and each page has headings."""
        for texts in rows:
            height = self._row_height(columns, texts, bold=bold)
            if self.top + height > self.bottom:
                self.start_page()
                self.add_headings(columns)
            self._add_wrapped_row(columns, texts, height, bold=bold)

    def add_row(
        self, columns: Sequence[PageColumn], texts: Sequence[str], *, bold: bool = False
    ) -> None:
        """Draw a row that is one line tall, in which long text is shortened."""
        left = 0.0
        for column, text in zip(columns, texts, strict=True):
            cell = QRectF(left + 4, self.top, column.width - _CELL_PADDING, ROW_HEIGHT)
            self.text(cell, text, bold=bold, is_numeric=column.is_numeric)
            left += column.width
        self._end_row(ROW_HEIGHT)

    def _row_height(
        self, columns: Sequence[PageColumn], texts: Sequence[str], *, bold: bool
    ) -> float:
        heights = (
            self.wrapped_height(text, column.width - _CELL_PADDING, bold=bold)
            for column, text in zip(columns, texts, strict=True)
        )
        return max(ROW_HEIGHT, max(heights) + 2 * _ROW_PADDING)

    def _add_wrapped_row(
        self, columns: Sequence[PageColumn], texts: Sequence[str], height: float, *, bold: bool
    ) -> None:
        left = 0.0
        for column, text in zip(columns, texts, strict=True):
            cell = QRectF(left + 4, self.top + _ROW_PADDING, column.width - _CELL_PADDING, height)
            self._draw_wrapped(cell, text, bold=bold, is_numeric=column.is_numeric)
            left += column.width
        self._end_row(height)

    def wrapped_height(
        self, text: str, width: float, size: int = SMALL_TEXT, *, bold: bool = False
    ) -> float:
        self._set_style(size, bold, LIGHT.text)
        room = QRectF(0, 0, width, self._height)
        return self.painter.boundingRect(room, text, _wrapping(_LEFT)).height()

    def _draw_wrapped(
        self,
        rect: QRectF,
        text: str,
        size: int = SMALL_TEXT,
        *,
        bold: bool = False,
        is_numeric: bool = False,
    ) -> None:
        self._set_style(size, bold, LIGHT.text)
        self.painter.drawText(rect, text, _wrapping(_RIGHT if is_numeric else _LEFT))

    def _end_row(self, height: float) -> None:
        """Move down past a row, and draw the rule under it."""
        self.top += height
        self.painter.setPen(QPen(QColor(LIGHT.line), 0.6))
        self.painter.drawLine(QLineF(0, self.top, self.width, self.top))

    def _set_style(self, size: int, bold: bool, colour: str) -> None:
        font = page_font(size)
        font.setBold(bold)
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))


def _wrapping(side: Qt.AlignmentFlag) -> QTextOption:
    """Return the option that breaks lines at spaces, or inside a word that no line can hold."""
    option = QTextOption(side)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option
