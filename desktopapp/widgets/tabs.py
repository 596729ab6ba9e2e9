"""This module holds a row of tabs, each of which can carry a badge."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar, QTabWidget

from desktopapp.widgets.icons import BADGE_SIZE
from desktopapp.widgets.notes import NoteLevel

_BADGE_GAP = 2  # pixels


class _BadgedTabBar(QTabBar):
    """This bar draws a badge in a tab's own padding, against the end of its title.

    Qt's tab icons take room of their own, so they would move the title or push it off centre.
    """

    def __init__(self) -> None:
        super().__init__()
        self.setDrawBase(False)
        self.badges: dict[int, NoteLevel | None] = {}

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            for index, level in self.badges.items():
                if level and self.isTabVisible(index):
                    level.icon.paint(painter, self._badge_box(index))

    def _badge_box(self, index: int) -> QRect:
        tab = self.tabRect(index)
        title_width = self.fontMetrics().horizontalAdvance(self.tabText(index))
        left = tab.left() + (tab.width() + title_width) // 2 + _BADGE_GAP
        return QRect(left, tab.top() + _BADGE_GAP, BADGE_SIZE.width(), BADGE_SIZE.height())


class BadgedTabs(QTabWidget):
    """These tabs can each show a badge, and nothing moves when one comes or goes."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._bar = _BadgedTabBar()
        self.setTabBar(self._bar)

    def badge(self, index: int) -> NoteLevel | None:
        return self._bar.badges.get(index)

    def set_badge(self, index: int, level: NoteLevel | None) -> None:
        if level is not self.badge(index):
            self._bar.badges[index] = level
            self._bar.update()
