"""This module keeps the window in step with the clock, past midnight and after sleep."""

from datetime import date, timedelta

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from core.model.trade_day import DAY, now, this_minute, today
from core.model.wording import weekday_and_date
from desktopapp.session.session import HighlightingPage, Session
from desktopapp.widgets.notes import NoteLevel

_MS_BETWEEN_CHECKS = 500
_PAUSE_THAT_ENDS_WORK = timedelta(minutes=15)


class ClockWatcher(QObject):
    """The watcher refreshes the window each minute, and moves its trade date on at midnight.

    It compares times and does not count ticks, because a timer stands still while the computer
    sleeps.
    """

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._minute = this_minute()
        self._today = today()
        self._last_edit_time = now() - _PAUSE_THAT_ENDS_WORK
        session.saved.connect(self._note_edit)
        timer = QTimer(self, interval=_MS_BETWEEN_CHECKS)
        timer.timeout.connect(self._follow_clock)
        timer.start()

    def _note_edit(self) -> None:
        self._last_edit_time = now()

    def _follow_clock(self) -> None:
        """Refresh the window if the minute has changed, once no cell or dialog is open."""
        is_menu_open = QApplication.activePopupWidget() is not None
        if this_minute() == self._minute or self._session.is_user_busy or is_menu_open:
            return
        self._minute = this_minute()
        previous_today = self._today
        self._today = today()
        if self._today != previous_today:
            self._begin_new_day(previous_today)
        self._session.reload_later()

    def _begin_new_day(self, previous_today: date) -> None:
        """Keep today or tomorrow in view, if either was, and say what has happened.

        The date stays while the user is at work on it, or the next values would go to another day.
        A date that only a trip brought into view goes back to tomorrow.
        """
        session = self._session
        is_still_on_trip = session.focus.day == session.day_of_trip
        days_ahead = DAY if is_still_on_trip else session.focus.day - previous_today
        if days_ahead not in (timedelta(0), DAY):
            return
        new_day = self._today + days_ahead
        is_at_work = timedelta(0) <= now() - self._last_edit_time < _PAUSE_THAT_ENDS_WORK
        if isinstance(session.page, HighlightingPage) or not is_at_work:
            session.change_focus(day=new_day)
            session.day_of_trip = None
        verb = "has moved to" if session.focus.day == new_day else "is still"
        session.announce(
            f"It is now {weekday_and_date(self._today)}. The trade date in view {verb} "
            f"{weekday_and_date(session.focus.day)}.",
            NoteLevel.WARNING,
        )
