"""This module shows a report's headline figures, each on a tile that can be clicked."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours

_PADDING = 9
_FIGURE_SCALES = (1.6, 1.4, 1.2, 1.0)  # The figure is drawn at the first size that fits.


class FigureTile(QAbstractButton):
    """A tile shows a name, a large figure and a remark. It is a button, named for the figure."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setText(name)
        self.setAccessibleName(name)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.figure = ""
        self.remark = ""
        self._is_alert = False

    def present(self, figure: str, remark: str, definition: str, *, is_alert: bool = False) -> None:
        self.figure = figure
        self.remark = remark
        self._is_alert = is_alert
        self.setAccessibleDescription(f"{figure} {remark}")
        self.setToolTip(tooltip(f"{figure} {remark}", definition))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(130, round(self.fontMetrics().height() * 3.8) + 2 * _PADDING)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        inside = self.rect().adjusted(_PADDING, _PADDING - 2, -_PADDING, 2 - _PADDING)
        remark_colour = theme.warning if self._is_alert else theme.muted
        align = Qt.AlignmentFlag
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            is_active = self.hasFocus() or self.underMouse()
            painter.setPen(QPen(QColor(theme.accent if is_active else theme.line), 1))
            painter.setBrush(QColor(theme.base))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            for text, font, colour, position in (
                (self.text(), self.font(), theme.muted, align.AlignTop),
                (self.figure, self._figure_font(inside.width()), theme.text, align.AlignVCenter),
                (self.remark, self.font(), remark_colour, align.AlignBottom),
            ):
                painter.setFont(font)
                painter.setPen(QColor(colour))
                metrics = QFontMetrics(font)
                shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, inside.width())
                painter.drawText(inside, align.AlignLeft | position, shown)

    def _figure_font(self, width: int) -> QFont:
        font = self.font()
        font.setBold(True)
        for scale in _FIGURE_SCALES:
            font.setPointSizeF(self.font().pointSizeF() * scale)
            if QFontMetrics(font).horizontalAdvance(self.figure) < width:
                break
        return font
