"""This module shows a what-if's two results side by side, in total and by month."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from core.model.wording import dollars, month_text, pluralize
from core.planning.what_if_results import ESTIMATE_NOTE, WhatIf
from desktopapp.charts.what_if import daily_difference_chart, monthly_profit_chart
from desktopapp.screens.reports.cells import difference_cell, number_cell
from desktopapp.screens.reports.day_plans import DayPlansDialog, most_changed_day
from desktopapp.screens.reports.notes_line import NotesLine
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.sheet import FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.dialogs import show_reading_dialog
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.sections import section, stacked_sections
from desktopapp.widgets.text import hint, label, title

# These are the headings of the fields of `PlanTotals`.
_MEASURES = {
    "profit": "Profit ($)",
    "revenue": "Revenue ($)",
    "cost": "Cost ($)",
    "starts": "Starts",
    "transitions": "Transitions",
    "run_hours": "Run-hours",
    "mwh": "MWh",
}
_MAX_DAYS_DRAWN = 62
_OTHER_MONTHLY_MEASURES = ("starts", "transitions", "run_hours", "mwh")


class WhatIfView(QWidget):
    """This view shows what a change is worth, beside the warning that it is optimistic."""

    _what_if: WhatIf

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._figure = title(scale=2)
        self._figure.setContentsMargins(0, 0, 10, 0)
        self._summary = label(wrap=True)
        self._warnings = title()
        self._warnings.setWordWrap(True)
        self._totals = FittedGrid(session, "In total")
        self._months = FittedGrid(session, "By month")
        self._plot = Plot("Profit")
        self._notes = NotesLine()
        self._skipped = button("", self._show_skipped_days)
        plans = button("One day's plans…", self._show_plans)
        headline = row(self._figure, (column(self._summary, hint(ESTIMATE_NOTE)), 1))
        totals = section(title("In total"), self._totals, STRETCH)
        sections = stacked_sections(
            section(headline, self._warnings),
            (Columns((totals, 340), (self._plot, 400)), 1),
            section(title("By month"), self._months),
        )
        self.setLayout(column((sections, 1), row(plans, self._skipped, (self._notes, 1))))

    def present(self, what_if: WhatIf) -> None:
        self._what_if = what_if
        self._figure.setText(("+" if what_if.difference > 0 else "") + dollars(what_if.difference))
        self._summary.setText(what_if.summary)
        self._warnings.setText("\n".join(f"⚠ {warning}" for warning in what_if.warnings))
        self._warnings.setVisible(bool(what_if.warnings))
        self._totals.present(_totals_sheet(what_if))
        self._months.present(self._months_sheet())
        if len(what_if.current.days) > _MAX_DAYS_DRAWN:
            self._plot.title = "Profit by month"
            self._plot.draw(monthly_profit_chart(what_if))
        else:
            self._plot.title = "What the change gained or lost each day"
            self._plot.draw(daily_difference_chart(what_if))
        self._skipped.setText(f"{pluralize(what_if.days_skipped, 'day')} skipped…")
        self._skipped.setVisible(bool(what_if.skipped))
        self._notes.present([note for note in what_if.notes if note != ESTIMATE_NOTE])

    def _months_sheet(self) -> FixedSheet:
        """Return a row for each month. Its difference opens the day on which that was largest."""
        what_if = self._what_if
        outcomes = what_if.current, what_if.draft
        headings = [f"Profit ($)\n{outcome.label}" for outcome in outcomes]
        headings.append("Profit ($)\nDifference")
        for name in _OTHER_MONTHLY_MEASURES:
            headings += [f"{_MEASURES[name]}\n{outcome.label}" for outcome in outcomes]
        rows = []
        for month, change in what_if.monthly_changes.items():
            pair = [outcome.months[month] for outcome in outcomes]
            cells = [number_cell(totals.profit) for totals in pair]
            cells.append(difference_cell(change.profit, on_open=partial(self._show_plans, month)))
            for name in _OTHER_MONTHLY_MEASURES:
                cells += [number_cell(getattr(totals, name)) for totals in pair]
            rows.append(cells)
        return FixedSheet(headings, rows, map(month_text, what_if.monthly_changes))

    def _show_plans(self, month: date | None = None) -> None:
        """Show the plans of the day that differs most, in one month or in the whole period."""
        what_if = self._what_if
        days = [day for day in what_if.current.days if month in (None, day.replace(day=1))]
        dialog = DayPlansDialog(self._session, self, what_if, most_changed_day(what_if, days))
        dialog.exec()
        dialog.deleteLater()

    def _show_skipped_days(self) -> None:
        grid = Grid(self._session, "Days skipped")
        rows = [(str(skipped.day), skipped.missing) for skipped in self._what_if.skipped]
        grid.present(FixedSheet(("Day", "What it lacks"), rows))
        show_reading_dialog(self, "Days skipped under both registrations", (grid, 1))


def _totals_sheet(what_if: WhatIf) -> FixedSheet:
    rows = [
        (
            number_cell(getattr(what_if.current.total, name)),
            number_cell(getattr(what_if.draft.total, name)),
            difference_cell(getattr(what_if.change, name)),
        )
        for name in _MEASURES
    ]
    labels = what_if.current.label, what_if.draft.label, "Difference"
    headings = [text.replace(" ", "\N{NO-BREAK SPACE}") for text in labels]  # Each takes one line.
    return FixedSheet(headings, rows, _MEASURES.values())
