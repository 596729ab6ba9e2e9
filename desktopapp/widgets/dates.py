"""A box for a date: typed in any form that a cell accepts, or picked from a calendar."""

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

_WITHOUT_YEAR = re.compile(r"\d\d?/\d\d?")
_STEPS = {Qt.Key.Key_Up: DAY, Qt.Key.Key_Down: -DAY}


class DateBox(QLineEdit):
    chosen = Signal(object)  # with the date, when the user changes it

    def __init__(self, name: str, day: date) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Wed 2000-00-00") + 42)
        calendar = action(self, "Calendar", self._offer_calendar, "Alt+Down", picture="calendar")
        calendar.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(calendar, QLineEdit.ActionPosition.TrailingPosition)
        self.editingFinished.connect(self._read)
        self.day = day

    @property
    def day(self) -> date:
        return self._day

    @day.setter
    def day(self, shown: date) -> None:
        self._day, self.refusal = shown, ""
        self.setText(weekday_and_date(shown))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _STEPS and not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self._choose(self._day + _STEPS[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.isModified():
            self._read()  # and no further, or a dialog would go on with a date that was refused
        else:
            super().keyPressEvent(event)

    def _read(self) -> None:
        text = self.text().strip()
        text += f"/{self._day.year}" if _WITHOUT_YEAR.fullmatch(text) else ""
        try:
            self._choose(parse_date(text, Conventions()))
        except ValueError as error:
            if self.window().isModal():  # it stays, so that the dialog cannot go on without it
                self.refusal = f"{self.accessibleName()}: {error}."
            else:
                self.day = self._day
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(f"{error}."))

    def _choose(self, day: date) -> None:
        before, self.day = self._day, min(max(day, FIRST_DAY), LAST_DAY)
        if self._day != before:
            self.chosen.emit(self._day)

    def _offer_calendar(self) -> None:
        def pick(picked: QDate) -> None:
            popup.close()
            self._choose(date(picked.year(), picked.month(), picked.day()))

        popup, calendar = QMenu(self), QCalendarWidget()
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedStates))
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, calendar.weekdayTextFormat(Qt.DayOfWeek.Monday))
        calendar.setSelectedDate(QDate(self._day.year, self._day.month, self._day.day))
        calendar.clicked.connect(pick)
        calendar.activated.connect(pick)
        holder = QWidgetAction(popup)
        holder.setDefaultWidget(calendar)
        popup.addAction(holder)
        popup.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()
