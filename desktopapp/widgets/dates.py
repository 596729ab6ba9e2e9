"""A box for a date, written the same way on every computer."""

from datetime import date

from PySide6.QtCore import QDate, QLocale
from PySide6.QtWidgets import QDateEdit

from core.model.trade_day import FIRST_DAY, LAST_DAY


class DateBox(QDateEdit):
    def __init__(self, name: str, day: date) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setCalendarPopup(True)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedStates))
        self.setDisplayFormat("yyyy-MM-dd ddd")
        self.setDateRange(_qt(FIRST_DAY), _qt(LAST_DAY))
        self.day = day

    @property
    def day(self) -> date:
        shown = self.date()
        return date(shown.year(), shown.month(), shown.day())

    @day.setter
    def day(self, chosen: date) -> None:
        if chosen != self.day:
            self.setDate(_qt(chosen))


def _qt(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)
