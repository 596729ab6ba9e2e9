"""This module holds the boxes for a request's two dates, and the places that show its calendar."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from core.changes.review import ChangeReview
from core.changes.timeline import describe_timeline
from core.model.trade_day import today
from desktopapp.screens.master_file.requests.change_calendar import (
    ChangeCalendar,
    calendar_legend_keys,
)
from desktopapp.widgets.actions import button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.text import hint, label, title

_TALLEST_CALENDAR = 290  # pixels


class RequestDates(QWidget):
    """These boxes take the day of submission and, if the user has one, the date that is wanted."""

    # Each carries a date, or None: today for a submission, and the earliest for the wanted date.
    submit_chosen = Signal(object)
    wanted_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._submit_box = DateBox("Submit on", today())
        self._wanted_box = DateBox("Wanted from", today())
        self._has_wanted_date = QCheckBox("Wanted from")
        self._has_wanted_date.setToolTip("Without a date of your own, it asks for the earliest.")
        self._submit_box.day_chosen.connect(
            lambda day: self.submit_chosen.emit(None if day == today() else day)
        )
        self._wanted_box.day_chosen.connect(self.wanted_chosen)
        self._has_wanted_date.clicked.connect(
            lambda is_ticked: self.wanted_chosen.emit(self._wanted_box.day if is_ticked else None)
        )
        self.setLayout(
            row(label("Submit on"), self._submit_box, self._has_wanted_date, self._wanted_box)
        )

    def present(self, submit: date | None, wanted: date | None, earliest: date | None) -> None:
        """Show the dates, except in a box where the user is typing."""
        submit = submit or today()
        days = {self._submit_box: submit, self._wanted_box: wanted or earliest or submit}
        for box, day in days.items():
            if not (box.hasFocus() and box.isModified()):
                box.day = day
        self._has_wanted_date.setChecked(wanted is not None)


class CalendarRoom(QWidget):
    """This takes a page's spare height, and shows the calendar there if that is enough."""

    def __init__(self) -> None:
        super().__init__()
        self.calendar = ChangeCalendar()
        self.calendar.setAccessibleName("Calendar under the dates")
        self._legend = Legend()
        self._has_review = False
        # It is in no layout, so that it never makes the page scroll.
        self._content = panel(column(self._legend, (self.calendar, 1)))
        self._content.setParent(self)

    def present(self, review: ChangeReview | None) -> None:
        self._has_review = review is not None
        if review:
            self._legend.present("", calendar_legend_keys())
            self.calendar.present(review)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        fits = self.height() >= self._content.minimumSizeHint().height()
        self._content.resize(self.width(), min(self.height(), _TALLEST_CALENDAR))
        self._content.setVisible(self._has_review and fits)


def ask_in_calendar(parent: QWidget, review: ChangeReview, *, can_choose: bool) -> date | None:
    """Show how the earliest date is reached. Return the day that the user clicks, if any."""
    dialog = QDialog(parent)
    dialog.setWindowTitle("When it can take effect")
    answer, *reasons = describe_timeline(review)
    legend = Legend()
    legend.present("", calendar_legend_keys())
    calendar = ChangeCalendar()
    calendar.present(review)
    clicked: list[date] = []
    if can_choose:
        calendar.day_clicked.connect(clicked.append)
        calendar.day_clicked.connect(dialog.accept)
    advice = hint("Click a day to ask for it as the effective date." if can_choose else "")
    dialog.setLayout(
        column(
            title(answer, scale=1.15),
            label("\n".join(reasons), wrap=True),
            legend,
            (calendar, 1),
            row((advice, 1), STRETCH, button("Close", dialog.reject)),
            margin=12,
        )
    )
    dialog.resize(820, 420)
    fit_to_screen(dialog)
    dialog.exec()
    dialog.deleteLater()
    return clicked[0] if clicked else None
