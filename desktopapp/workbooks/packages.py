"""This module writes a request's submission package, and then offers to record it as submitted."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit, QWidget

from core.changes.request_review import RequestReview
from core.model.errors import InputError
from core.model.paths import pdf_form_path
from core.model.request import RequestState
from core.model.wording import first_few, pluralize, weekday_and_date
from core.rules.finding import has_errors
from desktopapp.session.exports import fill_report_parts, show_fill_report
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.text import hint, label, title
from desktopapp.workbooks.workbook_dialog import WorkbookDialog, WriteWorkbook

if TYPE_CHECKING:
    from core.model.edit import Edit
    from core.workspace.exports import ExportReport

_MAX_RESOURCES_NAMED = 3


def write_package(session: Session, parent: QWidget, review: RequestReview) -> int | None:
    """Write a request's package, and return the request's number, or None if none was written.

    A request that was not sent yet is then recorded as submitted, or else kept as a draft, because
    its form bears its number.
    """
    if not review.changes:
        raise InputError("There is no change to submit.")
    return _PackageTask(session, parent, review).run()


class _PackageTask:
    """A package task takes one request through writing its files and recording it."""

    def __init__(self, session: Session, parent: QWidget, review: RequestReview) -> None:
        self._session = session
        self._parent = parent
        self._review = review
        self._is_unsent = review.details.state is RequestState.DRAFT
        self._reason = QLineEdit(review.details.reason, readOnly=not self._is_unsent)
        self._reason.setAccessibleName("Reason")
        self._reason.setPlaceholderText("Why the change is made, for the form and the record")
        self._number = review.details.number
        # These are made before the files are, so that the store refuses them if it has changed.
        self._submission: Edit | None = None
        self._keeping: Edit | None = None

    def run(self) -> int | None:
        dialog = WorkbookDialog(
            self._session, self._parent, "Submission package", self._prepare, [".pdf"]
        )
        result = dialog.ask(self._summary(), self._file_stem(), self._reason)
        if result is None:
            return None
        path, report = result
        wrote = f"Wrote {path.name} and {pdf_form_path(path).name} in {path.parent}."
        outcome = ""
        if self._submission and not has_errors(report.findings):
            if self._offer_to_record(self._submission, wrote, report):
                outcome = f"Request {self._number} is submitted."
        elif report.fill_report:
            show_fill_report(self._session, self._parent, path, report.fill_report)
        if self._keeping and not outcome:
            self._session.save_edit(self._keeping)
            outcome = f"Request {self._number} is kept as a draft."
        self._session.announce(f"{outcome} {wrote}".strip())
        return self._number

    def _summary(self) -> str:
        review = self._review
        ids = first_few([item.draft.id for item in review.reviews], _MAX_RESOURCES_NAMED)
        assert review.effective is not None
        return (
            f"{review.details.label}: {pluralize(len(review.changes), 'change')} to {ids}, to take "
            f"effect on {weekday_and_date(review.effective)}. A PDF goes beside the workbook."
        )

    def _file_stem(self) -> str:
        first, *others = self._review.reviews
        subject = f"{len(others) + 1} resources" if others else first.draft.id
        return f"{subject} submission {first.submit_date}"

    def _prepare(self) -> WriteWorkbook:
        from core.workspace.packages import as_stored_by
        from desktopapp import printing

        workspace = self._session.workspace
        review = replace(
            self._review, details=replace(self._review.details, reason=self._reason.text())
        )

        def write(path: Path, force: bool, template: Path | None) -> "ExportReport":
            numbered = review
            if self._is_unsent:
                self._keeping = workspace.requests.edit_to_save_draft(review)
                self._submission = workspace.requests.edit_to_submit(review)
                numbered = as_stored_by(self._submission, review)
            self._number = numbered.details.number
            return workspace.packages.export(path, numbered, force, printing.request_form, template)

        return write

    def _offer_to_record(self, submission: "Edit", wrote: str, report: "ExportReport") -> bool:
        """Show what was written, and return whether the user had it recorded as submitted."""
        session = self._session
        dialog = TaskDialog(
            self._parent,
            "Submission package",
            "Record as submitted",
            lambda: session.save_edit(submission),
        )
        dialog.cancel_button.setText("Not yet")
        question = (
            f"Record request {self._number} as submitted on {self._review.reviews[0].submit_date}, "
            f"for {self._review.effective}?"
        )
        details = fill_report_parts(session, report.fill_report) if report.fill_report else []
        dialog.setMinimumWidth(760 if details else 560)
        return dialog.run(
            label(wrote, wrap=True),
            *details,
            title(question),
            hint("Stagecard sends nothing to CAISO. Until you record it, the request is a draft."),
            initial_focus=dialog.ok_button,
        )
