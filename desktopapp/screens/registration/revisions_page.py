"""This module lists a resource's revisions, compares any two, and shows who changed each field."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QCheckBox, QTabWidget

from core.changes.differences import find_differences
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.revision import Revision, RevisionState, revision_in_effect
from core.model.trade_day import clock_text, today
from core.model.wording import pluralize
from desktopapp.session.differences import differences_sheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, make_splitter, panel, row
from desktopapp.widgets.text import hint, label

_INITIAL_EDIT_LIMIT = 40
_DRAFT_NUMBER = 0  # Revisions are numbered from 1, so this stands for the draft among them.


class RevisionsPage(Page):
    """This page lists the draft and its revisions, and records CAISO's answer to one."""

    manual_page = "change.md"

    def build(self) -> None:
        session = self.session
        self._revisions: list[Revision] = []  # They are newest first, under the draft's row.
        self._grid = Grid(session, "Revisions")
        self._grid.cursor_moved.connect(self._enable_buttons)
        accept_button = button("CAISO accepted it…", session.handler_for(self._ask_to_accept))
        self._reject_button = button(
            "CAISO rejected it", session.handler_for(self._record_rejection)
        )
        self._restore_button = button(
            "Restore as the draft", session.handler_for(self._restore_as_draft)
        )
        advice = hint(
            "Cards and costs use the revision in effect on their date, or else the draft."
        )
        buttons = row(accept_button, self._reject_button, self._restore_button, (advice, 1))
        tabs = QTabWidget(documentMode=True)
        tabs.addTab(ComparisonPage(session), "Compare")
        tabs.addTab(FieldHistoryPage(session), "Who changed what")
        top = panel(column(self._grid, buttons))
        self.setLayout(
            column(make_splitter("revisions", (top, 200), (tabs, 340), vertical=True), margin=6)
        )

    def refresh(self, draft: Resource) -> None:
        self._revisions = list(reversed(self.session.workspace.revisions.for_resource(draft.id)))
        self._grid.present(_revisions_sheet(self._revisions, self.session.focus.day))
        self._enable_buttons()

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the revisions."""
        return place.table == WindowTable.REVISIONS

    def _selected_revision(self) -> Revision | None:
        """Return the current row's revision, or None for a draft that awaits no answer.

        The draft's own row stands for the revision in which it was submitted, if any.
        """
        if current_row := self._grid.current_row:
            return self._revisions[current_row - 1]
        draft = self.session.draft
        return self.session.workspace.revisions.awaiting_answer(draft) if draft else None

    def _enable_buttons(self) -> None:
        revision = self._selected_revision()
        can_reject = revision is not None and revision.state is not RevisionState.REJECTED
        can_restore = revision is not None and revision.registration != self.session.draft
        self._reject_button.setEnabled(can_reject)
        self._restore_button.setEnabled(can_restore)

    def _ask_to_accept(self) -> None:
        """Ask from when CAISO accepted the selected revision or the draft, and record that.

        A draft that CAISO already had can be recorded with every resource that has no revision.
        """
        revision = self._selected_revision()
        draft = self.draft
        workspace = self.session.workspace
        unrecorded_ids = workspace.revisions.ids_without_revisions()
        other_ids = [resource_id for resource_id in unrecorded_ids if resource_id != draft.id]
        effective_box = DateBox("Effective from", revision.effective if revision else today())
        existing_box = QCheckBox("CAISO already had it, so it starts no 60-day or 30-day wait")
        existing_box.setChecked(revision.is_existing if revision else not self._revisions)
        others_box = QCheckBox(
            f"Likewise for {pluralize(len(other_ids), 'other resource')} with no revision"
        )
        if revision or not other_ids:
            others_box.hide()
        others_box.setEnabled(existing_box.isChecked())
        existing_box.toggled.connect(others_box.setEnabled)

        def record() -> None:
            is_existing = existing_box.isChecked()
            effective = effective_box.day
            if revision:
                self.session.save_edit(
                    workspace.revisions.edit_to_accept(revision, effective, is_existing)
                )
                return
            drafts = [draft]
            if is_existing and others_box.isChecked():
                drafts += workspace.drafts(other_ids)
            build_edit = partial(
                workspace.revisions.edit_to_accept_drafts, drafts, effective, is_existing
            )
            self.session.save_edit(
                run_in_background("Recording", lambda _: build_edit(), can_cancel=False)
            )

        subject = revision.label if revision else "The draft"
        dialog = TaskDialog(self, f"{subject} was accepted", "Record", record)
        dialog.run(form(effective_box), existing_box, others_box)

    def _record_rejection(self) -> None:
        if revision := self._selected_revision():
            self.session.save_edit(self.session.workspace.revisions.edit_to_reject(revision))

    def _restore_as_draft(self) -> None:
        revision = self._selected_revision()
        draft = self.session.draft
        if revision and draft:
            self.session.save_edit(
                self.session.workspace.revisions.edit_to_restore(draft, revision)
            )


def _revisions_sheet(revisions: list[Revision], day: date) -> FixedSheet:
    """Return a sheet of the draft and then these revisions, marking the one used on a day."""
    in_effect = revision_in_effect(revisions, day)
    used_mark = Cell(f"Used on {day}", tone=Tone.STRONG)
    rows: list[list[Cell | str]] = [["Draft", "", "", "", "" if in_effect else used_mark]]
    for revision in revisions:
        state = "Existing" if revision.is_existing else revision.state.capitalize()
        submitted = str(revision.submitted) if revision.submitted else ""
        effective = str(revision.effective)
        if revision.state is not RevisionState.ACCEPTED:
            effective += " (requested)"
        mark = used_mark if revision is in_effect else ""
        rows.append([state, submitted, effective, revision.author, mark])
    names = ["Draft", *(revision.label for revision in revisions)]
    return FixedSheet(("State", "Submitted", "Effective", "By", ""), rows, names)


class ComparisonPage(Page):
    """This page lists the differences between any two of the revisions and the draft."""

    def build(self) -> None:
        self._older = DropDown("Compare")
        self._newer = DropDown("With")
        self._grid = Grid(self.session, "Comparison")
        self._remark = hint()
        self._options: list[tuple[int, str]] = []
        self._older.activated.connect(self.finish_editing_and_refresh)
        self._newer.activated.connect(self.finish_editing_and_refresh)
        self._choices = panel(row(label("Compare"), self._older, label("with"), self._newer))
        self.setLayout(column(row(self._choices, (self._remark, 1)), self._grid, margin=4))

    def refresh(self, draft: Resource) -> None:
        revisions = self.session.workspace.revisions.for_resource(draft.id)
        registrations = {_DRAFT_NUMBER: draft}
        options = [(_DRAFT_NUMBER, "Draft")]
        for revision in reversed(revisions):
            registrations[revision.number] = revision.registration
            options.append((revision.number, revision.label))
        self._choices.setVisible(bool(revisions))
        if options != self._options:
            # A new set of revisions starts with the latest compared with the draft.
            self._options = options
            self._older.set_options(options)
            self._older.value = len(revisions)
            self._newer.set_options(options)
            self._newer.value = _DRAFT_NUMBER

        older = registrations[self._older.value]
        newer = registrations[self._newer.value]
        changes = find_differences(older, newer, self.session.workspace.parameters())
        if changes:
            remark = ""
        elif revisions:
            remark = "They are the same."
        else:
            remark = "No revisions yet."
        self._remark.setText(remark)
        self._grid.present(
            differences_sheet(changes, self._older.currentText(), self._newer.currentText())
        )


class FieldHistoryPage(Page):
    """This page lists who changed which field of the draft and when, newest first."""

    def build(self) -> None:
        self._edit_limit = _INITIAL_EDIT_LIMIT
        self._grid = Grid(self.session, "Field history")
        self._older_button = button("Show older", self._show_older)
        self.setLayout(column(self._grid, row(self._older_button, STRETCH), margin=4))

    def refresh(self, draft: Resource) -> None:
        changes = self.session.workspace.revisions.past_changes(draft, self._edit_limit)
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
        headings = ("When (Pacific)", "Who", "Field", "Old", "New", "Edit")
        self._grid.present(FixedSheet(headings, rows))
        self._older_button.setVisible(bool(changes) and not changes[-1].is_creation)

    def _show_older(self) -> None:
        self._edit_limit *= 3
        self.invalidate()
