"""The trade date in view, with a step either way."""

from datetime import date

from PySide6.QtWidgets import QSizePolicy, QWidget

from core.model.trade_day import DAY, FIRST_DAY, LAST_DAY, hours_of, today
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.layouts import row
from desktopapp.widgets.text import hint, title

_NEAR_DAYS = {-1: "Yesterday", 0: "Today", 1: "Tomorrow"}


class TradeDatePicker(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._box = DateBox("Trade date", session.focus.day)
        self._box.chosen.connect(self._turn)
        self._remark = hint()
        self._remark.setWordWrap(False)
        self._remark.setContentsMargins(0, 0, 12, 0)
        back = action(self, "&Previous day", lambda: self._step(-1), "Alt+Left", picture="previous")
        on = action(self, "&Next day", lambda: self._step(1), "Alt+Right", picture="next")
        tomorrow = action(self, "&Tomorrow", lambda: self._turn(today() + DAY), "Ctrl+T")
        self.steps = [back, on, tomorrow]
        self.setLayout(
            row(self._remark, title("Trade date"), tool_button(back), self._box, tool_button(on))
        )
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        session.changed.connect(self._follow)
        session.stayed.connect(self._follow)
        self._follow()

    def _step(self, days: int) -> None:
        self._turn(self._session.focus.day + days * DAY)

    def _turn(self, day: date) -> None:
        self._session.turn_to(day=min(max(day, FIRST_DAY), LAST_DAY))

    def _follow(self) -> None:
        day = self._session.focus.day
        self._box.day = day
        hours = len(hours_of(day))
        remarks = (_NEAR_DAYS.get((day - today()).days), hours != 24 and f"{hours}-hour day")
        self._remark.setText(", ".join(each for each in remarks if each))
