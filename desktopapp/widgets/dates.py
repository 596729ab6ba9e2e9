"""This module holds the box in which a date is typed or picked from a calendar."""

import re
from datetime import date

from PySide6.QtCore import QDate, QLocale, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QToolTip, QWidgetAction

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.times import parse_date
from core.model.trade_day import DAY, FIRST_DAY, LAST_DAY
from core.model.wording import weekday_and_date
from desktopapp.widgets.actions import action
from desktopapp.widgets.text import tooltip

_DATE_WITHOUT_YEAR = re.compile(r"\d\d?/\d\d?")
_ARROW_STEPS = {Qt.Key.Key_Up: DAY, Qt.Key.Key_Down: -DAY}


class DateBox(QLineEdit):
    """A date box takes a date in any form that a cell accepts. Up and Down step it by a day."""

    # It carries the new date, and is emitted only for the user's changes.
    day_chosen = Signal(object)

    def __init__(self, name: str, day: date) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Wed 2000-00-00") + 42)
        calendar = action(self, "Calendar", self._show_calendar, "Alt+Down", icon_name="calendar")
        calendar.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(calendar, QLineEdit.ActionPosition.TrailingPosition)
        self.editingFinished.connect(self._parse_text)
        self.error_message = ""  # In a dialog, this says why the typed text is not a date.
        self._show_day(day)

    @property
    def day(self) -> date:
        """Return the last valid date, whatever has been typed since."""
        return self._day

    @day.setter
    def day(self, day: date) -> None:
        # Pages set their dates at every refresh, which must not undo typing or a selection.
        if not (self.hasFocus() and day == self._day):
            self._show_day(day)

    def _show_day(self, day: date) -> None:
        self._day = day
        self.error_message = ""
        self.setText(weekday_and_date(day))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROW_STEPS and not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self._choose_day(self._day + _ARROW_STEPS[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.isModified():
            # The key is not passed on, or a dialog would go ahead with a date that was refused.
            self._parse_text()
        else:
            super().keyPressEvent(event)

    def _parse_text(self) -> None:
        """Take the typed text as the date, or show a tooltip that says why it is not one."""
        text = self.text().strip()
        if _DATE_WITHOUT_YEAR.fullmatch(text):
            text += f"/{self._day.year}"
        try:
            self._choose_day(parse_date(text, Conventions()))
        except ValueError as error:
            if self.window().isModal():
                # The text stays, so that the dialog cannot go ahead until it is corrected.
                self.error_message = f"{self.accessibleName()}: {error}."
            else:
                self._show_day(self._day)  # This puts the last valid date's text back.
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(f"{error}."))

    def _choose_day(self, day: date) -> None:
        """Show the user's date, kept within the supported range, and signal it if it is new."""
        previous_day = self._day
        self._show_day(min(max(day, FIRST_DAY), LAST_DAY))
        if self._day != previous_day:
            self.day_chosen.emit(self._day)

    def _show_calendar(self) -> None:
        popup = QMenu(self)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def pick(picked: QDate) -> None:
            popup.close()
            self._choose_day(date(picked.year(), picked.month(), picked.day()))

        calendar = _calendar_at(self._day)
        calendar.clicked.connect(pick)
        calendar.activated.connect(pick)
        calendar_action = QWidgetAction(popup)
        calendar_action.setDefaultWidget(calendar)
        popup.addAction(calendar_action)
        popup.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()


def _calendar_at(day: date) -> QCalendarWidget:
    """Return a US calendar with a day selected, and with weekends drawn like any other day."""
    calendar = QCalendarWidget()
    calendar.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedStates))
    calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    for weekend_day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
        calendar.setWeekdayTextFormat(weekend_day, calendar.weekdayTextFormat(Qt.DayOfWeek.Monday))
    calendar.setSelectedDate(QDate(day.year, day.month, day.day))
    return calendar
