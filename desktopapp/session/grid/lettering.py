"""One of a grid's fonts. Laying text out costs more than drawing it, so each layout is kept."""

from functools import lru_cache

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QStaticText

_TEXTS_KEPT = 4096


class Lettering:
    def __init__(self, font: QFont, *, bold: bool = False, scale: float = 1) -> None:
        self._font = QFont(font)
        self._font.setBold(bold)
        self._font.setPointSizeF(font.pointSizeF() * scale)
        self.metrics = metrics = QFontMetrics(self._font)
        self._height = metrics.height()
        self.width = lru_cache(_TEXTS_KEPT)(lambda text: metrics.horizontalAdvance(text))
        self._laid_out = lru_cache(_TEXTS_KEPT)(_laid_out)

    def write(self, painter: QPainter, ink: QColor, text: str, left: int, middle: float) -> None:
        """One line."""
        painter.setFont(self._font)
        painter.setPen(ink)
        painter.drawStaticText(left, int(middle - self._height / 2 + 0.5), self._laid_out(text))

    def write_in(self, painter: QPainter, ink: QColor, text: str, box: QRect, flags: int) -> None:
        """For text that is cut short, or has several lines."""
        painter.setFont(self._font)
        painter.setPen(ink)
        painter.drawText(box, flags, text)


def _laid_out(text: str) -> QStaticText:
    made = QStaticText(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    return made
