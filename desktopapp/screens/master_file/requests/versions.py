"""This module holds the dialogs that record, compare and restore a plant's versions."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from core.changes.differences import find_differences
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.revision import CaisoCopy, Revision
from core.model.trade_day import clock_text, today
from core.model.wording import pluralize
from desktopapp.screens.master_file.requests.life_cycle import build_and_save
from desktopapp.screens.master_file.requests.review_tree import ReviewTree
from desktopapp.screens.master_file.requests.rows import CHANGE_HEADINGS, difference_row
from desktopapp.session.grid.sheet import FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form, show_reading_dialog
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import hint, label

_FIRST_EDIT_LIMIT = 40
_DRAFT_NUMBER = 0  # Revisions are numbered from 1, so this stands for the draft among them.


def ask_to_record_copy(session: Session, parent: QWidget, draft: Resource) -> None:
    """Record a draft as what CAISO already has and, if asked, every other that has no record."""
    revisions = session.workspace.revisions
    unrecorded_ids = run_in_background("Reading", lambda _: revisions.ids_without_revisions())
    other_ids = [resource_id for resource_id in unrecorded_ids if resource_id != draft.id]
    effective = DateBox("Effective from", today())
    others = QCheckBox(f"Likewise for {pluralize(len(other_ids), 'other plant')} with no record")
    if not other_ids:
        others.hide()

    def record() -> None:
        day, has_others = effective.day, others.isChecked()
        build_and_save(
            session,
            lambda: revisions.edit_to_record_copies(
                [draft, *(session.workspace.drafts(other_ids) if has_others else ())], day
            ),
        )
        session.announce(f"CAISO's copy is recorded from {day}.")

    advice = hint(
        f"The draft of {draft.label}, with all its changes, becomes CAISO's copy from this date. "
        "It does not count as a change, so it will not delay your next one."
    )
    dialog = TaskDialog(parent, "Record what CAISO already has", "Record", record)
    dialog.run(advice, form(effective), others)


def ask_to_accept_draft(session: Session, parent: QWidget, draft: Resource) -> None:
    """Record a draft's unsent changes as accepted, for a change that was sent some other way."""
    revisions = session.workspace.revisions
    master_file = run_in_background("Reading", lambda _: revisions.master_file(draft.id))
    if master_file.waiting:
        raise InputError(
            f"{master_file.waiting[0].details.label} is waiting for CAISO's answer. Record that "
            "first, or record the unsent changes as submitted and then accept their request."
        )
    effective = DateBox("Effective from", today())

    def record() -> None:
        build_edit = partial(revisions.edit_to_accept_drafts, [draft], effective.day)
        if build_and_save(session, build_edit).is_empty:
            raise InputError("CAISO has the draft from that date already.")

    advice = hint(
        f"All the unsent changes of {draft.label} become a request that CAISO accepted from this "
        "date. Use it for a change that you sent without recording it here."
    )
    dialog = TaskDialog(parent, "Record the draft as accepted", "Record", record)
    dialog.run(advice, form(effective))


def ask_to_restore(session: Session, parent: QWidget, draft: Resource) -> None:
    """Ask which version should replace the draft, showing what that would change."""
    versions = _read_versions(session, draft)
    parameters = session.workspace.parameters()
    choice = DropDown("Version", _options(versions))
    tree = _differences_tree("What restoring changes")

    def show() -> None:
        differences = find_differences(draft, versions[choice.value].registration, parameters)
        tree.present([difference_row(difference) for difference in differences])

    def restore() -> None:
        session.save_edit(
            session.workspace.revisions.edit_to_restore(draft, versions[choice.value])
        )

    choice.activated.connect(show)
    show()
    advice = hint("Restoring makes these changes to the draft. Nothing is sent to CAISO.")
    dialog = TaskDialog(parent, "Restore a version as the draft", "Restore", restore)
    dialog.resize(800, 480)
    dialog.run(form(choice), advice, (tree, 1))


def show_comparison(session: Session, parent: QWidget, draft: Resource) -> None:
    """Show the differences between any two versions, beginning with the latest and the draft."""
    versions = _read_versions(session, draft)
    parameters = session.workspace.parameters()
    registrations = {number: version.registration for number, version in versions.items()}
    registrations[_DRAFT_NUMBER] = draft
    options = [(_DRAFT_NUMBER, "Draft"), *_options(versions)]
    older = DropDown("Compare", options, width=28)
    newer = DropDown("With", options, width=28)
    older.value = max(versions)
    tree = _differences_tree("Comparison")
    remark = hint()

    def show() -> None:
        old, new = registrations[older.value], registrations[newer.value]
        differences = find_differences(old, new, parameters)
        remark.setText(
            pluralize(len(differences), "difference")
            if differences
            else "The two versions are the same."
        )
        tree.present([difference_row(difference) for difference in differences])

    older.activated.connect(show)
    newer.activated.connect(show)
    show()
    choices = row(label("Compare"), (older, 1), label("with"), (newer, 1))
    show_reading_dialog(parent, f"Versions of {draft.label}", choices, remark, (tree, 1))


def show_field_history(session: Session, parent: QWidget, draft: Resource) -> None:
    """Show who changed which field of the draft and when, newest first."""
    grid = Grid(session, "Field history")
    edit_limit = _FIRST_EDIT_LIMIT

    def show_more() -> None:
        nonlocal edit_limit
        read = partial(session.workspace.revisions.past_changes, draft, edit_limit)
        changes = run_in_background("Reading", lambda _: read())
        edit_limit *= 3
        rows = [
            [
                clock_text(change.entry.at),
                change.entry.author,
                change.difference.subject,
                *change.difference.old_and_new_text,
                change.entry.label,
            ]
            for change in changes
        ]
        grid.present(FixedSheet(("When (Pacific)", "Who", "Field", "Old", "New", "Edit"), rows))
        older_button.setEnabled(bool(changes) and not changes[-1].is_creation)

    older_button = button("Show older", session.handler_for(show_more))
    show_more()
    title = f"Who changed what in {draft.label}"
    show_reading_dialog(parent, title, (grid, 1), row(older_button, STRETCH))


def _read_versions(session: Session, draft: Resource) -> dict[int, Revision]:
    """Return a plant's revisions by number, newest first, or raise InputError if it has none."""
    read = session.workspace.revisions.for_resource
    revisions = run_in_background("Reading", lambda _: read(draft.id))
    if not revisions:
        raise InputError(f"{draft.label} has only its draft. Record what CAISO has, or send it.")
    return {revision.number: revision for revision in reversed(revisions)}


def _options(versions: dict[int, Revision]) -> list[tuple[int, str]]:
    options = []
    for number, revision in versions.items():
        source = revision.source
        if isinstance(source, CaisoCopy):
            name = "CAISO's copy"
        else:
            name = f"{source.details.label.lower()}, {revision.state}"
        options.append((number, f"{revision.label}: {name}, {revision.effective}"))
    return options


def _differences_tree(name: str) -> ReviewTree:
    return ReviewTree(name, CHANGE_HEADINGS[:-1], (0.42, 0.2, 0.24))
