"""This module arranges a page in titled sections, and replaces one that has nothing to show."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

from desktopapp.widgets.layouts import STRETCH, WeightedPart, column, panel, scroll_area
from desktopapp.widgets.text import hint

_SECTION_SPACING = 14
_NOTICE_MARGIN = 40
_MIN_WEIGHTED_HEIGHT = 190  # A plot that is any lower cannot be read.


def section(*parts: WeightedPart) -> QWidget:
    """Return a title and what lies under it as one widget, which can be hidden as a whole."""
    return panel(column(*parts))


def stacked_sections(*sections: WeightedPart) -> QScrollArea:
    """Return sections from top to bottom, which scroll only if the window is too short for them.

    A section that is given a weight takes the spare height. With none, that is left at the foot.
    """
    weighted = [part for part in sections if isinstance(part, tuple)]
    for widget, _ in weighted:
        if isinstance(widget, QWidget):
            widget.setMinimumHeight(_MIN_WEIGHTED_HEIGHT)
    layout = column(*sections) if weighted else column(*sections, STRETCH)
    layout.setSpacing(_SECTION_SPACING)
    area = scroll_area()
    area.setWidget(panel(layout))
    return area


class ContentOrNotice(QStackedWidget):
    """This widget shows its content or, in its place, a notice that says what to do next."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content = content
        self._notice = hint()
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._notice.setMargin(_NOTICE_MARGIN)
        self.addWidget(content)
        self.addWidget(self._notice)

    def set_notice(self, text: str) -> None:
        """Show this text in place of the content or, if it is empty, show the content."""
        self._notice.setText(text)
        self.setCurrentWidget(self._notice if text else self._content)
