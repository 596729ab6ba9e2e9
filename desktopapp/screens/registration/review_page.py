"""This module shows the draft's changes, and when they can be submitted and take effect."""

from dataclasses import replace
from datetime import date
from typing import Any

from PySide6.QtWidgets import QCheckBox

from core.changes.review import ChangeReview
from core.changes.timeline import describe_timeline
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.trade_day import today
from core.rules.catalog import CHANGE_RULES, run_rules
from desktopapp.screens.registration.change_calendar import ChangeCalendar, calendar_legend_keys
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
    """This page lists how the draft differs from the accepted revision, above a calendar."""

    manual_page = "change.md"

    def build(self) -> None:
        session = self.session
        self._heading = title()
        self._grid = Grid(session, "Changes")
        self._submit_box = DateBox("Submit on", today())
        self._wanted_box = DateBox("Wanted from", today())
        self._has_wanted_date = QCheckBox("Wanted from")
        self._answer = title(scale=1.15)
        self._reasons = label(wrap=True)
        self._calendar = ChangeCalendar()
        self._legend = Legend()
        self._package_button = button(
            "Submission package…", session.handler_for(lambda: write_package(session, self))
        )
        self._submit_box.day_chosen.connect(self._save_submission_date)
        self._wanted_box.day_chosen.connect(self._save_wanted_date)
        self._calendar.day_clicked.connect(self._save_wanted_date)
        self._has_wanted_date.clicked.connect(
            lambda is_ticked: self._save_wanted_date(self._wanted_box.day if is_ticked else None)
        )
        dates = row(
            label("Submit on"), self._submit_box, self._has_wanted_date, self._wanted_box, STRETCH
        )
        left = column(
            dates, self._answer, self._reasons, STRETCH, row(self._package_button, STRETCH)
        )
        right = column(self._legend, (self._calendar, 1))
        bottom = row((left, 4), (right, 6))
        self.setLayout(column(self._heading, (self._grid, 1), (bottom, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        review = self.session.workspace.revisions.review_draft(draft)
        self._heading.setText(self._heading_text(draft, review))
        self._grid.present(
            differences_sheet(
                review.changes, "Accepted", "Draft", self.session.place_requested.emit
            )
        )
        self._submit_box.day = review.submit_date
        self._wanted_box.day = review.effective or review.submit_date
        self._has_wanted_date.setChecked(review.requested_date is not None)
        self._show_earliest_date(review)
        self._package_button.setEnabled(bool(review.changes))
        self._legend.present("", calendar_legend_keys())
        self._calendar.present(review)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the submission of the draft's changes."""
        return place.table == WindowTable.CHANGES

    def _heading_text(self, draft: Resource, review: ChangeReview) -> str:
        """Return when a draft that awaits an answer was submitted, or what it is compared with."""
        if pending := self.session.workspace.revisions.awaiting_answer(draft):
            return (
                f"Submitted on {pending.submitted}, for {pending.effective}. Record CAISO's answer "
                "under Revisions."
            )
        if review.accepted_revisions:
            latest = review.accepted_revisions[-1]
            return f"The draft against revision {latest.number}, accepted from {latest.effective}"
        return "No revision is accepted yet. If CAISO has this one, record that under Revisions."

    def _show_earliest_date(self, review: ChangeReview) -> None:
        """Say when the change can take effect, and why."""
        answer, *reasons = describe_timeline(review)
        # With no dates chosen these are not among the findings, but they bear on the answer.
        for finding in run_rules(CHANGE_RULES, review):
            if finding not in self.session.findings:
                reasons.append(finding.message)
        self._answer.setText(answer if review.changes else "Nothing to submit.")
        self._reasons.setText("\n".join(reasons) if reasons else answer)

    def _save_submission_date(self, day: date) -> None:
        """Save the date to submit on. Today is saved as None, so that it moves on each day."""
        self._save_dates(submit=None if day == today() else day)

    def _save_wanted_date(self, day: date | None) -> None:
        """Save the date from which the change is wanted. None means the earliest possible."""
        self._save_dates(effective=day)

    def _save_dates(self, **dates: Any) -> None:
        """Save these fields of the resource's change request, or report the refusal."""
        with self.session.reporting_errors():
            request = self.session.workspace.revisions.change_request(self.draft.id)
            self.session.save_document(
                "Choose dates for the change", request, replace(request, **dates)
            )
