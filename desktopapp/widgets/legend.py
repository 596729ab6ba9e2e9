"""A title followed by the keys to a picture. It sits above it, so it never hides the data."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

Key = tuple[str, str, str]  # a mark, its colour, and what it stands for


class Legend(QLabel):
    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def present(self, title: str, keys: Iterable[Key]) -> None:
        self.setText(legend_html(title, keys))


def legend_html(title: str, keys: Iterable[Key]) -> str:
    return f"<b>{escape(title)}</b>" + "".join(
        f" &nbsp; <nobr><span style='color: {colour}'>{mark}</span> {escape(name)}</nobr>"
        for mark, colour, name in keys
    )
