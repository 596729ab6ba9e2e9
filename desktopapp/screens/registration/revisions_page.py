"""A resource's revisions, a comparison of any two, and who changed which field and when."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QTabWidget

from core.changes.differences import differences
from core.model.place import Area, Place
from core.model.resource import Resource
from core.model.revision import Revision, RevisionState, in_effect
from core.model.trade_day import clock_text, today
from core.model.wording import counted
from desktopapp.session.differences import differences_sheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, column, panel, row, split
from desktopapp.widgets.text import hint, label

_EDITS_A_PAGE = 40


class RevisionsPage(Page):
    manual = "change.md"

    def build(self) -> None:
        session = self.session
        self._revisions: list[Revision] = []  # newest first, under the draft's row
        self._list = Grid(session, "Revisions")
        self._list.moved.connect(self._follow_row)
        self._accept = button("CAISO accepted it…", session.attempt(self._ask_to_accept))
        self._reject = button("CAISO rejected it", session.attempt(self._record_rejection))
        self._restore = button("Restore as the draft", session.attempt(self._make_draft))
        advice = hint(
            "Cards and costs use the revision in effect on their date, or else the draft."
        )
        buttons = row(self._accept, self._reject, self._restore, (advice, 1))
        below = QTabWidget(documentMode=True)
        below.addTab(ComparisonPage(session), "Compare")
        below.addTab(FieldHistoryPage(session), "Who changed what")
        parts = split(
            "revisions", (panel(column(self._list, buttons)), 200), (below, 340), down=True
        )
        self.setLayout(column(parts, margin=6))

    def refresh(self, draft: Resource) -> None:
        self._revisions = self.session.workspace.revisions.of(draft.id)[::-1]
        current = in_effect(self._revisions, self.session.focus.day)
        used = Cell(f"Used on {self.session.focus.day}", tone=Tone.STRONG)
        cells: list[list[Cell | str]] = [["Draft", "", "", "", "" if current else used]]
        for each in self._revisions:
            asked = "" if each.state is RevisionState.ACCEPTED else " (requested)"
            dates = str(each.submitted or ""), f"{each.effective}{asked}"
            cells.append(
                [
                    "Existing" if each.is_existing else each.state.capitalize(),
                    *dates,
                    each.author,
                    used if each is current else "",
                ]
            )
        names = ("Draft", *(each.label for each in self._revisions))
        self._list.present(FixedSheet(("State", "Submitted", "Effective", "By", ""), cells, names))
        self._follow_row()

    @property
    def _chosen(self) -> Revision | None:
        """The draft's own row stands for the revision in which it was submitted, if any."""
        if position := self._list.current_row:
            return self._revisions[position - 1]
        draft = self.session.draft
        return self.session.workspace.revisions.awaiting_answer(draft) if draft else None

    def _follow_row(self) -> None:
        chosen = self._chosen
        self._reject.setEnabled(chosen is not None and chosen.state is not RevisionState.REJECTED)
        self._restore.setEnabled(chosen is not None and chosen.registration != self.session.draft)

    def _ask_to_accept(self) -> None:
        chosen, draft, workspace = self._chosen, self.draft, self.session.workspace
        others = [each for each in workspace.revisions.unrecorded() if each != draft.id]
        day = DateBox("Effective from", chosen.effective if chosen else today())
        existing = QCheckBox("CAISO already had it, so it starts no 60-day or 30-day wait")
        existing.setChecked(chosen.is_existing if chosen else not self._revisions)
        all_too = QCheckBox(
            f"Likewise for {counted(len(others), 'other resource')} with no revision"
        )
        if chosen or not others:
            all_too.hide()
        all_too.setEnabled(existing.isChecked())
        existing.toggled.connect(all_too.setEnabled)

        def record() -> None:
            is_existing, revisions = existing.isChecked(), workspace.revisions
            if chosen:
                self.session.make(revisions.acceptance(chosen, day.day, is_existing))
                return
            drafts = [
                draft,
                *(workspace.drafts(others) if is_existing and all_too.isChecked() else ()),
            ]
            compute = partial(revisions.acceptance_of, drafts, day.day, is_existing)
            self.session.make(in_background("Recording", lambda _: compute(), can_cancel=False))

        heading = f"{chosen.label if chosen else 'The draft'} was accepted"
        TaskDialog(self, heading, "Record", record).run(form(day), existing, all_too)

    def holds(self, place: Place) -> bool:
        return place.table == Area.REVISIONS

    def _record_rejection(self) -> None:
        if self._chosen:
            self.session.make(self.session.workspace.revisions.rejection(self._chosen))

    def _make_draft(self) -> None:
        if self._chosen and self.session.draft:
            self.session.make(
                self.session.workspace.revisions.restoration(self.session.draft, self._chosen)
            )


class ComparisonPage(Page):
    def build(self) -> None:
        session = self.session
        self._older, self._newer = Choice("Compare"), Choice("With")
        self._grid, self._remark = Grid(session, "Comparison"), hint()
        self._offered: list[tuple[int, str]] = []
        for each in (self._older, self._newer):
            each.activated.connect(self.reconsider)
        self._choices = panel(row(label("Compare"), self._older, label("with"), self._newer))
        self.setLayout(column(row(self._choices, (self._remark, 1)), self._grid, margin=4))

    def refresh(self, draft: Resource) -> None:
        stored = self.session.workspace.revisions.of(draft.id)[::-1]
        registrations = {0: draft} | {each.number: each.registration for each in stored}
        options = [(0, "Draft"), *((each.number, each.label) for each in stored)]
        self._choices.setVisible(bool(stored))
        if options != self._offered:
            self._offered = options
            for choice, first in ((self._older, len(stored)), (self._newer, 0)):
                choice.offer(options)
                choice.value = first
        old, new = (registrations[each.value] for each in (self._older, self._newer))
        found = differences(old, new, self.session.workspace.parameters())
        self._remark.setText(
            "" if found else "They are the same." if stored else "No revisions yet."
        )
        self._grid.present(
            differences_sheet(found, self._older.currentText(), self._newer.currentText())
        )


class FieldHistoryPage(Page):
    def build(self) -> None:
        session = self.session
        self._edits = _EDITS_A_PAGE
        self._grid = Grid(session, "Field history")
        self._more = button("Show older", self._show_older)
        self.setLayout(column(self._grid, row(self._more, STRETCH), margin=4))

    def refresh(self, draft: Resource) -> None:
        past = self.session.workspace.revisions.past_changes(draft, self._edits)
        cells = (
            [
                clock_text(p.entry.at),
                p.entry.author,
                p.difference.subject,
                *p.difference.texts,
                p.entry.label,
            ]
            for p in past
        )
        self._grid.present(
            FixedSheet(("When (Pacific)", "Who", "Field", "Old", "New", "Edit"), cells)
        )
        self._more.setVisible(bool(past) and not past[-1].is_creation)

    def _show_older(self) -> None:
        self._edits *= 3
        self.invalidate()
