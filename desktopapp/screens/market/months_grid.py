"""This module holds a grid of rows by month, which opens at the month that matters."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QItemSelectionModel
from PySide6.QtGui import QFocusEvent, QResizeEvent

from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session

_MIN_HEIGHT = 150  # pixels


class MonthsGrid(Grid):
    """A months grid scrolls to a month once, and then stays where the user leaves it."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        self.setMinimumHeight(_MIN_HEIGHT)
        self._scrolled_for: tuple[str, date] | None = None  # This is a resource's ID and a month.
        self._keeps_month_in_view = False
        self.verticalScrollBar().actionTriggered.connect(self._leave_scrolling_to_user)

    def scroll_to_month(self, resource_id: str, months: Sequence[date | None], day: date) -> None:
        """Begin the view at the day's month, or else at the latest before it, given each row's."""
        month = day.replace(day=1)
        if (resource_id, month) == self._scrolled_for:
            return
        self._scrolled_for = (resource_id, month)
        so_far = [listed for listed in months if listed and listed <= month]
        row = months.index(max(so_far)) if so_far else 0
        # The cursor goes too, or the grid would scroll back to it on taking the keyboard.
        self.selectionModel().setCurrentIndex(
            self.model().index(row, 0), QItemSelectionModel.SelectionFlag.Clear
        )
        self._keeps_month_in_view = not self.hasFocus()
        self._scroll_to_cursor()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Scroll to the month again, since the grid gets its height after it gets its rows."""
        super().resizeEvent(event)
        if self._keeps_month_in_view:
            self._scroll_to_cursor()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._leave_scrolling_to_user()
        super().focusInEvent(event)

    def _leave_scrolling_to_user(self) -> None:
        self._keeps_month_in_view = False

    def _scroll_to_cursor(self) -> None:
        self.scrollTo(self.currentIndex(), self.ScrollHint.PositionAtTop)
