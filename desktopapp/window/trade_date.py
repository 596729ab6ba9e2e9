"""This module builds the toolbar's control for the trade date in view."""

from datetime import date

from PySide6.QtWidgets import QSizePolicy, QWidget

from core.model.trade_day import DAY, FIRST_DAY, LAST_DAY, hours_of, today
from core.model.wording import weekday_and_date
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.layouts import panel, row
from desktopapp.widgets.text import hint, title
from desktopapp.window.clock import ClockWatcher

_NAME_BY_DAYS_AHEAD = {-1: "Yesterday", 0: "Today", 1: "Tomorrow"}


class TradeDatePicker(QWidget):
    """The picker shows the trade date in view, with buttons for the day before and after."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._box = DateBox("Trade date", session.focus.day)
        self._box.day_chosen.connect(self._show_day)
        self._remark = hint()
        self._remark.setWordWrap(False)
        self._remark.setContentsMargins(0, 0, 12, 0)
        back = action(
            self, "&Previous day", lambda: self._step(-1), "Alt+Left", icon_name="previous"
        )
        forward = action(self, "&Next day", lambda: self._step(1), "Alt+Right", icon_name="next")
        tomorrow = action(self, "&Tomorrow", lambda: self._show_day(today() + DAY), "Ctrl+T")
        self.date_actions = [back, forward, tomorrow]
        self._controls = panel(
            row(
                self._remark,
                title("Trade date"),
                tool_button(back),
                self._box,
                tool_button(forward),
            )
        )
        # The controls keep their room while hidden, so that nothing else on the toolbar moves.
        policy = self._controls.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._controls.setSizePolicy(policy)
        self.setLayout(row(self._controls))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        session.changed.connect(self._refresh)
        session.focus_change_refused.connect(self._refresh)
        session.highlight_changed.connect(self._show_if_page_uses_date)
        ClockWatcher(session, self)
        self._refresh()

    def _show_if_page_uses_date(self) -> None:
        page = self._session.page
        uses_date = isinstance(page, Page) and page.uses_trade_date
        self._controls.setHidden(not uses_date or self._session.draft is None)

    def _step(self, days: int) -> None:
        """Move the trade date in view forward or back by this many days."""
        self._show_day(self._session.focus.day + days * DAY)

    def _show_day(self, day: date) -> None:
        """Bring a day into view, or the nearest one that Stagecard supports."""
        self._session.change_focus(day=min(max(day, FIRST_DAY), LAST_DAY))
        if self._controls.isHidden():  # The keys work on every page, and must not do so unseen.
            shown_day = weekday_and_date(self._session.focus.day)
            self._session.announce(f"The trade date is now {shown_day}.")

    def _refresh(self) -> None:
        """Show the date in view, and say if it is near today or has a clock change."""
        day = self._session.focus.day
        self._box.day = day
        self._show_if_page_uses_date()
        remarks = []
        if name := _NAME_BY_DAYS_AHEAD.get((day - today()).days):
            remarks.append(name)
        hour_count = len(hours_of(day))
        if hour_count != 24:
            remarks.append(f"{hour_count}-hour day")
        self._remark.setText(", ".join(remarks))
