"""The icons in resources/, in the theme's colours."""

from functools import cache

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from desktopapp.widgets.theme import TOOL_ICON
from resources import load_icon

BADGE = QSize(12, 12)
_SIZES, _LOGO_SIZES = (12, 16, 24, 32), (16, 24, 32, 48, 128)


@cache
def icon(name: str, colour: str = TOOL_ICON, backing: str = "") -> QIcon:
    """The backing is behind it in a selected row, whose own colour might hide it."""
    drawing = QSvgRenderer(load_icon(name).replace(b"currentColor", colour.encode()))
    made = QIcon()
    for size in _LOGO_SIZES if name == "stagecard" else _SIZES:
        made.addPixmap(picture := _drawn(drawing, size))
        made.addPixmap(_drawn(drawing, size, backing) if backing else picture, QIcon.Mode.Selected)
    return made


def _drawn(drawing: QSvgRenderer, size: int, backing: str = "") -> QPixmap:
    picture = QPixmap(size, size)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        box, margin = QRectF(picture.rect()), size / 10 if backing else 0
        if backing:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(backing))
            painter.drawRoundedRect(box, 2 * margin, 2 * margin)
        drawing.render(painter, box.adjusted(margin, margin, -margin, -margin))
    return picture


@cache
def blank_icon() -> QIcon:
    """Keeps a badge's place, so that nothing moves when one appears."""
    picture = QPixmap(BADGE)
    picture.fill(Qt.GlobalColor.transparent)
    return QIcon(picture)
