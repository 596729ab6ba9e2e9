"""This module shows the user's text literally, where Qt would read <b> or & as formatting."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy


def tooltip(*paragraphs: str) -> str:
    """Return the HTML for a tooltip that shows each non-empty paragraph literally."""
    return "".join(
        f"<p style='white-space: pre-wrap'>{escape(paragraph)}</p>"
        for paragraph in paragraphs
        if paragraph
    )


def escape_ampersands(text: str) -> str:
    """Return text for a tab, button or menu item, so that an & in it does not mark a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", *, wrap: bool = False) -> QLabel:
    """Return a plain-text label whose text can be selected with the mouse."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def title(text: str = "", scale: float = 1) -> QLabel:
    """Return a bold label, with its font size multiplied by `scale`."""
    widget = label(text)
    font = widget.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    widget.setFont(font)
    return widget


def hint(text: str = "") -> QLabel:
    """Return a muted label that wraps, for advice."""
    widget = label(text, wrap=True)
    widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


class ElidedLabel(QLabel):
    """An elided label takes whatever width there is, and ends in "…" if its text does not fit."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            flags = self.alignment() | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect(), flags, elided_to_fit(self.text(), self))


def elided_to_fit(text: str, widget: QLabel) -> str:
    """Return text cut short with "…" if it is wider than a label."""
    return widget.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, widget.width())
