"""The icons in resources/, in the theme's colours."""

from functools import cache

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from desktopapp.widgets.theme import TOOL_ICON
from resources import load_icon

BADGE = QSize(12, 12)
_SIZES, _LOGO_SIZES = (12, 16, 24, 32), (16, 24, 32, 48, 128)


@cache
def icon(name: str, colour: str = TOOL_ICON) -> QIcon:
    drawing = QSvgRenderer(load_icon(name).replace(b"currentColor", colour.encode()))
    made = QIcon()
    for size in _LOGO_SIZES if name == "stagecard" else _SIZES:
        picture = QPixmap(size, size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            drawing.render(painter)
        made.addPixmap(picture)
        made.addPixmap(picture, QIcon.Mode.Selected)
    return made


@cache
def blank_icon() -> QIcon:
    """Keeps a badge's place, so that nothing moves when one appears."""
    picture = QPixmap(BADGE)
    picture.fill(Qt.GlobalColor.transparent)
    return QIcon(picture)
