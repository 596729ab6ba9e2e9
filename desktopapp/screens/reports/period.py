"""This module holds the controls that choose a report's first and last trade days."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from core.model.trade_day import DAY, month_start_after
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import row
from desktopapp.widgets.text import label

_OTHER_DATES = "Other dates"


class ReportPeriod(NamedTuple):
    """A period runs from its first trade day through its last."""

    first: date
    last: date


def quick_periods(today: date) -> dict[str, ReportPeriod]:
    """Return the usual periods by name, with last month first."""
    this_month = month_start_after(today, 0)
    this_quarter = month_start_after(today, -((today.month - 1) % 3))
    this_year = date(today.year, 1, 1)
    return {
        "Last month": ReportPeriod(month_start_after(today, -1), this_month - DAY),
        "This month so far": ReportPeriod(this_month, today),
        "Last quarter": ReportPeriod(month_start_after(this_quarter, -3), this_quarter - DAY),
        "Last 12 months": ReportPeriod(month_start_after(today, -12), this_month - DAY),
        "This year so far": ReportPeriod(this_year, today),
        "Last year": ReportPeriod(date(today.year - 1, 1, 1), this_year - DAY),
    }


class PeriodPicker(QWidget):
    """The picker has a list of named periods, beside two boxes that take any dates."""

    changed = Signal()  # The user has chosen another period.

    def __init__(self, periods: Mapping[str, ReportPeriod]) -> None:
        """The first of the named periods is chosen."""
        super().__init__()
        period = next(iter(periods.values()))
        self._names = DropDown("Period")
        self._first = DateBox("From", period.first)
        self._last = DateBox("Through", period.last)
        self.offer(periods)
        self.setLayout(row(self._names, self._first, label("through"), self._last))
        self._names.activated.connect(self._follow_name)
        self._first.day_chosen.connect(self._follow_dates)
        self._last.day_chosen.connect(self._follow_dates)

    @property
    def period(self) -> ReportPeriod:
        return ReportPeriod(self._first.day, self._last.day)

    def offer(self, periods: Mapping[str, ReportPeriod]) -> None:
        """Replace the named periods. If one is chosen, the dates become what it now stands for."""
        self._periods = periods
        self._names.set_options((name, name) for name in (*periods, _OTHER_DATES))
        self._show_named_dates()

    def read_typed_dates(self) -> None:
        """Take a date that has been typed, though the keyboard has not left its box."""
        for box in (self._first, self._last):
            box.editingFinished.emit()

    def _show_named_dates(self) -> None:
        named = self._periods.get(self._names.value)
        if named and named != self.period:
            self._first.day, self._last.day = named

    def _follow_name(self) -> None:
        if self._names.value == _OTHER_DATES:
            self._first.setFocus()
            self._first.selectAll()
        self._show_named_dates()
        self.changed.emit()

    def _follow_dates(self) -> None:
        self._names.value = _OTHER_DATES
        self.changed.emit()
