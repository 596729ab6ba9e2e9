"""This module renders the SVG icons in resources/ in any colour."""

from functools import cache

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from desktopapp.widgets.theme import TOOL_ICON_COLOUR
from resources import load_icon

BADGE_SIZE = QSize(12, 12)
_ICON_SIZES = (12, 16, 24, 32)
_LOGO_SIZES = (16, 24, 32, 48, 128)


@cache
def icon(name: str, colour: str = TOOL_ICON_COLOUR, selected_background: str = "") -> QIcon:
    """Return the named icon in a colour.

    `selected_background` is drawn behind it in a selected row, whose own colour might hide it.
    """
    renderer = QSvgRenderer(load_icon(name).replace(b"currentColor", colour.encode()))
    sizes = _LOGO_SIZES if name == "stagecard" else _ICON_SIZES
    new_icon = QIcon()
    for size in sizes:
        pixmap = _render(renderer, size)
        new_icon.addPixmap(pixmap)
        if selected_background:
            pixmap = _render(renderer, size, selected_background)
        new_icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return new_icon


@cache
def blank_icon() -> QIcon:
    """Return a transparent icon that keeps a badge's place, so that nothing moves for a badge."""
    pixmap = QPixmap(BADGE_SIZE)
    pixmap.fill(Qt.GlobalColor.transparent)
    return QIcon(pixmap)


def _render(renderer: QSvgRenderer, size: int, background: str = "") -> QPixmap:
    """Return an SVG drawn as a square. With a background colour, it sits inside a rounded tile."""
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    box = QRectF(pixmap.rect())
    margin = size / 10 if background else 0
    with QPainter(pixmap) as painter:
        if background:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(background))
            painter.drawRoundedRect(box, 2 * margin, 2 * margin)
        renderer.render(painter, box.adjusted(margin, margin, -margin, -margin))
    return pixmap
