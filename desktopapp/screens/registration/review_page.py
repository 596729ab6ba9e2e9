"""The draft's changes, and the dates on which they can be submitted and take effect."""

from dataclasses import replace
from datetime import date
from typing import Any

from PySide6.QtWidgets import QCheckBox

from core.changes.timeline import timeline
from core.model.place import Area, Place
from core.model.resource import Resource
from core.model.trade_day import today
from core.rules.catalog import CHANGE_RULES, apply
from desktopapp.screens.registration.change_calendar import ChangeCalendar, calendar_keys
from desktopapp.screens.registration.package import write_package
from desktopapp.session.differences import differences_sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.actions import button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.legend import Legend
from desktopapp.widgets.text import label, title


class ReviewPage(Page):
    manual = "change.md"

    def build(self) -> None:
        session = self.session
        self._heading, self._grid = title(), Grid(session, "Changes")
        self._submit = DateBox("Submit on", today())
        self._wanted = DateBox("Wanted from", today())
        self._has_wanted = QCheckBox("Wanted from")
        self._answer, self._reasons = title(scale=1.15), label(wrap=True)
        self._calendar, self._legend = ChangeCalendar(), Legend()
        self._package = button(
            "Submission package…", session.attempt(lambda: write_package(session, self))
        )
        self._submit.chosen.connect(lambda day: self._plan(submit=None if day == today() else day))
        self._wanted.chosen.connect(self._want)
        self._calendar.picked.connect(self._want)
        self._has_wanted.clicked.connect(lambda on: self._want(self._wanted.day if on else None))
        dates = row(label("Submit on"), self._submit, self._has_wanted, self._wanted, STRETCH)
        left = column(dates, self._answer, self._reasons, STRETCH, row(self._package, STRETCH))
        below = row((left, 4), (column(self._legend, (self._calendar, 1)), 6))
        self.setLayout(column(self._heading, (self._grid, 1), (below, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        review = self.session.workspace.revisions.planned(draft)
        latest = review.accepted[-1] if review.accepted else None
        sent = self.session.workspace.revisions.awaiting_answer(draft)
        self._heading.setText(
            f"Submitted on {sent.submitted}, for {sent.effective}. Record CAISO's answer under "
            "Revisions."
            if sent
            else f"The draft against revision {latest.number}, accepted from {latest.effective}"
            if latest
            else "No revision is accepted yet. If CAISO has this one, record that under Revisions."
        )
        self._grid.present(
            differences_sheet(review.changes, "Accepted", "Draft", self.session.jumped.emit)
        )
        self._submit.day, self._wanted.day = review.submit, review.effective or review.submit
        self._has_wanted.setChecked(review.wanted is not None)
        answer, *reasons = timeline(review)
        # With no dates chosen these are not among the findings, but they bear on the answer.
        reasons += [
            f.message for f in apply(CHANGE_RULES, review) if f not in self.session.findings
        ]
        self._answer.setText(answer if review.changes else "Nothing to submit.")
        self._reasons.setText("\n".join(reasons or [answer]))
        self._package.setEnabled(bool(review.changes))
        self._legend.present("", calendar_keys())
        self._calendar.present(review)

    def holds(self, place: Place) -> bool:
        return place.table == Area.CHANGES

    def _want(self, day: date | None) -> None:
        self._plan(effective=day)

    def _plan(self, **dates: Any) -> None:
        with self.session.reporting():
            shown = self.session.workspace.revisions.request(self.draft.id)
            self.session.file("Choose dates for the change", shown, replace(shown, **dates))
