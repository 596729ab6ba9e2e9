"""This module holds the dialog that shows one day's two plans from a what-if."""

from collections.abc import Iterable
from datetime import date

from PySide6.QtWidgets import QDialog, QWidget

from core.model.wording import dollars, weekday_and_date
from core.planning.what_if_results import WhatIf
from desktopapp.charts.what_if import lmp_chart, two_plans_chart
from desktopapp.screens.reports.cells import number_cell
from desktopapp.session.grid.sheet import Cell, FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, label, title


def most_changed_day(what_if: WhatIf, days: Iterable[date]) -> date:
    """Return the one of these planned days on which the two profits differ most."""
    return max(days, key=lambda day: abs(what_if.difference_on(day)))


class DayPlansDialog(QDialog):
    """This dialog shows both plans of any day of the period, hour by hour and as a plot."""

    def __init__(self, session: Session, parent: QWidget, what_if: WhatIf, day: date) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{what_if.resource_id}: one day's two plans")
        self._what_if = what_if
        day_box = DateBox("Day", day)
        day_box.day_chosen.connect(self._show_day)
        self._summary = title()
        self._midnight = label(wrap=True)
        self._grid = Grid(session, "The two plans")
        self._output = Plot("Output")
        self._prices = Plot(f"LMPs at {what_if.node}")
        self._plans = panel(row((self._grid, 7), (column((self._output, 3), (self._prices, 2)), 5)))
        advice = hint("In the date box, Up and Down step by a day.")
        self.setLayout(
            column(
                row(label("Day"), day_box, self._summary, STRETCH),
                self._midnight,
                (self._plans, 1000),
                STRETCH,  # This takes the room on a day that has no plans.
                row((advice, 1), button("Close", self.accept)),
                margin=10,
            )
        )
        self._show_day(day)
        self.resize(1120, 640)
        fit_to_screen(self)

    def _show_day(self, day: date) -> None:
        what_if = self._what_if
        self._plans.setVisible(day in what_if.current.days)
        self._midnight.setText(what_if.midnight_note(day) if day in what_if.current.days else "")
        self._midnight.setVisible(bool(self._midnight.text()))
        if day not in what_if.current.days:
            self._summary.setText(_why_not_planned(what_if, day))
            return
        profits = (
            f"{outcome.label}: {dollars(outcome.days[day].totals.profit)}."
            for outcome in (what_if.current, what_if.draft)
        )
        change = dollars(what_if.difference_on(day))
        self._summary.setText(f"Profit. {' '.join(profits)} Difference: {change}.")
        self._grid.present(_plans_sheet(what_if, day))
        self._output.draw(two_plans_chart(what_if, day))
        self._prices.draw(lmp_chart(what_if.current.days[day]))


def _why_not_planned(what_if: WhatIf, day: date) -> str:
    if missing := dict(what_if.skipped).get(day):
        return f"{weekday_and_date(day)} was skipped. Missing: {missing}."
    return f"That day is outside the period, {what_if.first} through {what_if.last}."


def _plans_sheet(what_if: WhatIf, day: date) -> FixedSheet:
    hours = what_if.current.days[day].hours
    headings = ["LMP\n($/MWh)"]
    rows = [[number_cell(hour.lmp, 2)] for hour in hours]
    for outcome in (what_if.current, what_if.draft):
        headings += [f"{outcome.label}\n{name}" for name in ("State", "MW", "Profit ($)")]
        for cells, hour in zip(rows, outcome.days[day].hours, strict=True):
            profit = hour.revenue - hour.cost
            cells += [Cell(hour.state_name), number_cell(hour.mw, 1), number_cell(profit)]
    return FixedSheet(headings, rows, [f"HE{hour.hour.ending}" for hour in hours])
