"""Shows users' text as text. Left alone, Qt reads <b> as markup and & as a shortcut."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy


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


class OneLine(QLabel):
    """It takes what room there is, and ends in … where that is too little."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            flags = self.alignment() | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect(), flags, fitted(self.text(), self))


def fitted(text: str, room: QLabel) -> str:
    return room.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room.width())
