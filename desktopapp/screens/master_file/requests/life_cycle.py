"""This module records what becomes of a stored request, asking for whatever that needs."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from core.changes.partial_acceptance import RequestedChange, details_of_rest, is_partly_downloaded
from core.model.edit import Edit
from core.model.request import ChangeRequest
from core.model.trade_day import today
from core.rules.finding import Finding
from desktopapp.screens.master_file.requests.acceptance_dialog import (
    PartialAcceptance,
    PartialAcceptanceDialog,
)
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
        dialog = TaskDialog(self._parent, title, "Record", record)
        if is_partly_downloaded(self._read_changes()):
            dialog.banner.show_message(
                "CAISO's later copy lacks some of these changes. If it did not accept them, "
                "cancel this, and press Partly accepted.",
                NoteLevel.WARNING,
            )
        dialog.run(form(effective, reference))

    def accept_part(self) -> None:
        """Ask which changes CAISO accepted, and move the others to a request of their own."""

        def record(answer: PartialAcceptance) -> None:
            edit = build_and_save(
                self._session,
                lambda: self._requests.edit_to_accept_part(
                    self._request,
                    [change.key for change in answer.accepted],
                    answer.effective,
                    answer.reference,
                    rest_waits=answer.rest_waits,
                ),
            )
            outcome = f"is accepted from {answer.effective}"
            if rest := details_of_rest(edit):
                outcome += f", and the rest is now request {rest.number}, which is {rest.state}"
            self._announce(outcome, is_acceptance=True)

        changes = self._read_changes()
        PartialAcceptanceDialog(self._session, self._parent, self._details, changes, record).ask()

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

    def _read_changes(self) -> list[RequestedChange]:
        return run_in_background(
            "Reading", lambda _: self._requests.changes_to_answer(self._request), can_cancel=False
        )

    def _save(
        self, build_edit: Callable[[], Edit], outcome: str, is_acceptance: bool = False
    ) -> None:
        build_and_save(self._session, build_edit)
        self._announce(outcome, is_acceptance)

    def _announce(self, outcome: str, is_acceptance: bool) -> None:
        """Say what was recorded. Warn of a doubtful date, or of a change that is lost."""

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
