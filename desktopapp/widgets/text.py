"""Shows users' text as text. Left alone, Qt reads <b> as markup and & as a shortcut."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel


def tooltip(*paragraphs: str) -> str:
    shown = (escape(each) for each in paragraphs if each)
    return "".join(f"<p style='white-space: pre-wrap'>{each}</p>" for each in shown)


def caption(text: str) -> str:
    """For a tab, a button or a menu item."""
    return text.replace("&", "&&")


def label(text: str = "", *, wrap: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def title(text: str = "", scale: float = 1) -> QLabel:
    made = label(text)
    font = made.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    made.setFont(font)
    return made


def hint(text: str = "") -> QLabel:
    made = label(text, wrap=True)
    made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made
