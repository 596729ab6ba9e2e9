"""This module records what becomes of a stored request, asking for whatever that needs."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from core.model.edit import Edit
from core.model.request import ChangeRequest
from core.model.trade_day import today
from core.rules.finding import Finding
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.inputs import text_box
from desktopapp.widgets.notes import NoteLevel


def build_and_save(session: Session, build_edit: Callable[[], Edit]) -> Edit:
    """Build an edit off the GUI thread, since it may cover the fleet, and save it as one step."""
    edit = run_in_background("Recording", lambda _: build_edit(), can_cancel=False)
    session.save_edit(edit)
    return edit


class RequestTasks:
    """Each of these tasks is one undo step on a request, as the user was shown it."""

    def __init__(self, session: Session, parent: QWidget, request: ChangeRequest) -> None:
        self._session = session
        self._parent = parent
        self._request = request
        self._details = request.details
        self._requests = session.workspace.requests

    def accept(self) -> None:
        """Ask from when CAISO accepted the request, and under which reference."""
        effective = DateBox("Effective from", self._details.expected or today())
        reference = text_box("CAISO's reference", self._details.reference)

        def record() -> None:
            day, text = effective.day, reference.text()
            self._save(
                lambda: self._requests.edit_to_accept(self._request, day, text),
                f"is accepted from {day}",
                is_acceptance=True,
            )

        title = f"CAISO accepted {self._details.label.lower()}"
        TaskDialog(self._parent, title, "Record", record).run(form(effective, reference))

    def reject(self) -> None:
        self._save(
            lambda: self._requests.edit_to_reject(self._request),
            "is rejected, and its changes are unsent again",
        )

    def withdraw(self) -> None:
        self._save(
            lambda: self._requests.edit_to_withdraw(self._request),
            "is withdrawn, and its changes are unsent again",
        )

    def mark_reviewed(self) -> None:
        self._save(
            lambda: self._requests.edit_to_mark_reviewed(self._request), "is marked as reviewed"
        )

    def describe(self) -> None:
        """Ask for the request's reason and CAISO's reference."""
        reason = text_box("Reason", self._details.reason)
        reference = text_box("CAISO's reference", self._details.reference)

        def save() -> None:
            texts = reason.text(), reference.text()
            build_and_save(
                self._session, lambda: self._requests.edit_to_describe(self._request, *texts)
            )

        TaskDialog(self._parent, self._details.label, "Save", save).run(form(reason, reference))

    def _save(
        self, build_edit: Callable[[], Edit], outcome: str, is_acceptance: bool = False
    ) -> None:
        """Save an edit, and say so. Warn of a doubtful date, or of a change that is lost."""
        build_and_save(self._session, build_edit)

        def check() -> list[Finding]:
            findings = self._requests.record_findings(self._request.resource_ids)
            if is_acceptance:
                return self._requests.acceptance_findings(self._details.number) + findings
            return findings

        findings = run_in_background("Checking", lambda _: check(), can_cancel=False)
        message = f"{self._details.label} {outcome}."
        if findings:
            self._session.announce(f"{message} {findings[0].message}", NoteLevel.WARNING)
        else:
            self._session.announce(message)
