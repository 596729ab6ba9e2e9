"""This module exports a day's cards, or records them as submitted, for one plant or several."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.model.errors import InputError
from core.model.resource import Resource
from core.model.wording import pluralize
from core.workspace.correspondence import SubmissionPlan
from desktopapp.outages.submitting import record_export
from desktopapp.session.exports import PDF_FILTER, WORKBOOK_OR_CSV_FILTER, export
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.notes import NoteLevel

_EXPORT_FILE_TYPES = f"{WORKBOOK_OR_CSV_FILTER};;{PDF_FILTER}"


def mark_day_submitted(session: Session) -> None:
    """Record the selected plants' unsent cards as submitted, and name any that is held back."""
    plan = _plan_submission(session, _selected_drafts(session))
    _require_cards_to_send(session, plan)
    session.save_edit(plan.edit)
    session.announce(plan.summary, NoteLevel.WARNING if plan.held_cards else NoteLevel.DONE)


def export_day(session: Session, parent: QWidget) -> None:
    """Export the selected plants' cards for the day, whether or not CAISO has them."""
    drafts = _selected_drafts(session)
    _export(session, parent, drafts, _plan_submission(session, drafts))


def export_day_to_submit(session: Session, parent: QWidget) -> None:
    """Export the day's cards of the selected plants that have something to send, or say why not.

    A plant's cards go to CAISO together, so one with an error on any is left out altogether.
    """
    drafts = _selected_drafts(session)
    plan = _plan_submission(session, drafts)
    _require_cards_to_send(session, plan)
    held_ids = {card.resource_id for card in plan.held_cards}
    ready_ids = {card.resource_id for card in plan.cards} - held_ids
    if not ready_ids:
        raise InputError(_errors_text(plan))
    warning = f"Held back for errors: {plan.held_cards_text}." if held_ids else ""
    _export(session, parent, [draft for draft in drafts if draft.id in ready_ids], plan, warning)


def _selected_drafts(session: Session) -> list[Resource]:
    scope = session.command_scope
    return session.workspace.drafts_with_cards(scope.resource_ids, scope.day, own_only=True)


def _plan_submission(session: Session, drafts: list[Resource]) -> SubmissionPlan:
    day = session.command_scope.day
    return run_in_background(
        "Checking cards",
        lambda _: session.workspace.correspondence.plan_submission(drafts, day),
        can_cancel=False,
    )


def _require_cards_to_send(session: Session, plan: SubmissionPlan) -> None:
    """Raise an InputError that says why, if no card is ready to go to CAISO."""
    if plan.cards:
        return
    if plan.held_cards:
        raise InputError(_errors_text(plan))
    scope = session.command_scope
    if plan.card_count:
        raise InputError(
            f"No card of {scope.day} is waiting to be submitted. Ctrl+E exports them as they are."
        )
    is_one_plant = len(scope.resource_ids) == 1
    subject = f"{scope.resource_ids[0]} has no card" if is_one_plant else "No plant has a card"
    raise InputError(
        f"{subject} on {scope.day}, so there is nothing to submit. Type on the day sheet to start "
        "one, or choose another trade date."
    )


def _errors_text(plan: SubmissionPlan) -> str:
    return f"{plan.held_cards_text}: mend {pluralize(len(plan.findings), 'error')} first."


def _export(
    session: Session,
    parent: QWidget,
    drafts: list[Resource],
    plan: SubmissionPlan,
    warning: str = "",
) -> None:
    """Ask for a file, write these plants' cards to it, and offer to record the submission."""
    from core.workspace.exports import ExportReport
    from desktopapp import printing

    day = session.command_scope.day

    def write(path: Path, force: bool) -> ExportReport:
        exports = session.workspace.exports
        return exports.export_cards(path, drafts, day, force, printing.outage_cards)

    file_name = f"{drafts[0].id if len(drafts) == 1 else 'Cards'} {day}.xlsx"
    result = export(session, parent.window(), file_name, _EXPORT_FILE_TYPES, write)
    if result is None:
        return
    path, report = result
    ready_keys = {card.key for card in plan.cards}
    unsent = [card for card in report.cards if card.key in ready_keys]
    record_export(session, path, report.cards, unsent, day, warning)
