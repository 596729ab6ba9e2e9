"""This module shows a picture's title and legend as a line of text."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

LegendEntry = tuple[str, str, str]  # A legend entry is a mark, its colour, and what it stands for.


class Legend(QLabel):
    """A legend is a label that sits above a picture, so that it never hides the data."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def present(self, title: str, entries: Iterable[LegendEntry]) -> None:
        self.setText(legend_html(title, entries))


def legend_html(title: str, entries: Iterable[LegendEntry]) -> str:
    """Return a bold title followed by each entry's coloured mark and name."""
    return f"<b>{escape(title)}</b>" + "".join(
        f" &nbsp; <nobr><span style='color: {colour}'>{mark}</span> {escape(name)}</nobr>"
        for mark, colour, name in entries
    )
