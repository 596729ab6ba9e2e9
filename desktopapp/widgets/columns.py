"""This module sets sections side by side, or one under another where they would be too narrow."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from desktopapp.widgets.layouts import row

_GAP = 14  # pixels


class Columns(QWidget):
    """Columns share the width, and are stacked if it is less than they need.

    Put them in `stacked_sections`, so that the page can then scroll down and never sideways.
    """

    def __init__(self, *parts: tuple[QWidget, int], gap: int = _GAP) -> None:
        """Each widget comes with the width that it needs, in pixels, which is also its share."""
        super().__init__()
        self._widths = dict(parts)
        self._layout = row(*parts)
        self._layout.setSpacing(gap)
        self.setLayout(self._layout)
        for widget, _ in parts:
            policy = widget.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            widget.setSizePolicy(policy)

    def set_needed_width(self, widget: QWidget, width: int) -> None:
        """Change the width that one of the widgets needs, as when its contents have changed."""
        if width != self._widths[widget]:
            self._widths[widget] = width
            self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        is_wide = self.width() >= sum(self._widths.values())
        direction = QBoxLayout.Direction
        self._layout.setDirection(direction.LeftToRight if is_wide else direction.TopToBottom)
        for index, width in enumerate(self._widths.values()):
            self._layout.setStretch(index, width if is_wide else 0)
