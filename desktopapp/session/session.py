"""This module holds what the screens share: the open store, what is in view, and undo."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, Protocol, runtime_checkable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.changes.differences import Difference, find_differences
from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.document import Document
from core.model.edit import Edit, JournalEntry
from core.model.errors import ConflictError, StagecardError, StoreError
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import Renames
from core.model.trade_day import DAY, today
from core.rules.finding import Finding
from core.workspace.workspace import Workspace
from desktopapp.session.history import Focus, History, UndoStep
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.layouts import reveal
from desktopapp.widgets.notes import Note, NoteLevel, note_for_change, note_for_finding

_MAX_ROWS_SAVED_ON_GUI_THREAD = 1000
_TYPICAL_ROWS_PER_VALUE = 30


class Highlight(NamedTuple):
    """A highlight is what the user has selected on a page that lists the fleet."""

    resource_ids: tuple[str, ...]  # An empty tuple means every resource.
    day: date
    card_key: str | None = None  # If a single card is selected, this is its key.
    # This many of their cards await submission, if that is known.
    unsubmitted_count: int | None = None


@runtime_checkable
class HighlightingPage(Protocol):
    """A highlighting page lists the days or cards of other resources than the one in view."""

    def highlight(self) -> Highlight:
        """Return what is selected on the page."""


class Session(QObject):
    """A session holds the resource and trade day in view, and saves the window's edits.

    It reads from the store after each edit or change of focus, and then emits `changed`.
    """

    changed = Signal()  # Anything on screen may be out of date.
    saved = Signal(object)  # It carries the Edit that was saved.
    changed_elsewhere = Signal()  # The store has an edit that this session did not make.
    finish_editing_requested = Signal()  # A cell that is being edited must be saved now.
    announced = Signal(str, object)  # It carries a message and its level. "" removes the last one.
    # A control that asked for another focus must show the present one again.
    focus_change_refused = Signal()
    warnings_changed = Signal()  # The list in `warnings` has changed.
    highlight_changed = Signal()  # Another page is in view, or something else is highlighted on it.
    place_requested = Signal(object)  # It carries the Place that the window should go to.

    def __init__(self, workspace: Workspace, resource_id: str | None = None) -> None:
        super().__init__()
        self.workspace = workspace
        self.history = History(self._replay)
        self.page: QWidget | None = None  # This is the page in view, which undo returns to.
        self.focus = Focus(today() + DAY, resource_id)
        self.draft: Resource | None = None
        self.priced_day: PricedDay | None = None
        self.findings: list[Finding] = []
        self.changes: list[Difference] = []  # They are changes since the latest accepted revision.
        self.notes: list[Note] = []  # There is one for each finding and each change.
        # This is the latest journal entry that the window reflects.
        self.latest_entry: JournalEntry | None = None
        self.warnings: list[str] = []  # They are about the store, and last as long as their causes.
        self.cannot_save = False  # The last edit failed because of the store, not its own content.
        self._error_count = 0
        self._keeps_message = False
        self._load(self.focus)

    def close(self) -> None:
        self.workspace.close()

    def change_focus(self, **focus_changes: Any) -> None:
        """Change the `day`, `resource_id`, `config` or `card_key` that is in view.

        The focus stays as it is if the new one cannot be read, or if the store fails to save a
        cell that is being edited.
        """
        if replace(self.focus, **focus_changes) == self.focus:
            return
        self.announce("")
        has_unsaved_cell = not self.finish_editing() and self.cannot_save
        if not has_unsaved_cell:
            resource_id = focus_changes.get("resource_id", self.focus.resource_id)
            if resource_id != self.focus.resource_id:
                focus_changes = {"config": None, "card_key": None} | focus_changes
            with self.reporting_errors():
                self._load(replace(self.focus, **focus_changes))
                return
        self.focus_change_refused.emit()

    def go_to_place(self, place: Place) -> None:
        """Go to a place, first changing to its resource and day."""
        self.change_focus(resource_id=place.resource, day=place.day or self.focus.day)
        if self.focus.resource_id == place.resource:
            self.place_requested.emit(place)

    def focus_on_highlight(self) -> None:
        """Bring the highlighted resource, day and card into view, or raise StagecardError.

        A command calls this so that it acts on what is highlighted, not on what was last open.
        """
        highlight = self.highlight
        if highlight is None:
            return
        if len(highlight.resource_ids) != 1:
            raise StagecardError("That is for one plant. Select it first.")
        resource_id = highlight.resource_ids[0]
        self.change_focus(resource_id=resource_id, day=highlight.day, card_key=highlight.card_key)
        if self.focus.resource_id != resource_id or self.focus.day != highlight.day:
            raise StagecardError("What is highlighted could not be opened.")

    @property
    def highlight(self) -> Highlight | None:
        """Return what is selected on the page in view, or None if it does not list the fleet."""
        return self.page.highlight() if isinstance(self.page, HighlightingPage) else None

    @property
    def command_scope(self) -> Highlight:
        """Return what a command for several plants acts on: the highlight, or else the focus."""
        return self.highlight or Highlight((self.focus.resource_id or "",), self.focus.day)

    def finish_editing(self) -> bool:
        """Save any cell that is being edited. Return False if its entry was refused."""
        errors_before = self._error_count
        self.finish_editing_requested.emit()
        return self._error_count == errors_before

    def save_edit(self, edit: Edit, **focus_changes: Any) -> None:
        """Save an edit as one undo step and change the focus with it, or raise StagecardError.

        An edit that changes nothing is ignored, and so are its changes of focus.
        """
        focus_before = self.focus
        focus_after = replace(self.focus, **focus_changes)
        self.announce("")
        if edit.changes:
            self._commit_and_load(edit, focus_after)
            self.history.push(UndoStep(edit, focus_before, focus_after, self.page))

    def save_draft(self, label: str, new_draft: Resource, renames: Renames | None = None) -> None:
        """Replace the draft in view. `renames` maps old configuration IDs to new ones."""
        assert self.draft is not None
        edit = self.workspace.registrations.edit_to_change(label, self.draft, new_draft, renames)
        config = self.focus.config
        if config and renames:
            config = renames.get(config, config)
        self.save_edit(edit, resource_id=new_draft.id, config=config)

    def save_document(self, label: str, shown: Document, edited: Document) -> None:
        """Replace a stored document, given the version that the user was shown."""
        self.save_edit(self.workspace.edit_to_replace(label, shown, edited))

    def announce(self, text: str, level: NoteLevel = NoteLevel.DONE) -> None:
        """Show a message in the window's banner, or remove the last one if `text` is empty."""
        if level is NoteLevel.ERROR:
            self._error_count += 1
        keeps_message = self._keeps_message
        self._keeps_message = False
        if text or not keeps_message:
            self.announced.emit(text, level)

    def keep_message(self) -> None:
        """Keep the present message on screen if the very next announcement would remove it.

        A click elsewhere drops a refused entry, and would otherwise also remove the reason.
        """
        self._keeps_message = True

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Catch a StagecardError from the `with` block, and show it in the window."""
        try:
            yield
        except StagecardError as error:
            is_conflict = isinstance(error, ConflictError)
            self.cannot_save = isinstance(error, StoreError) and not is_conflict
            self.announce(str(error), NoteLevel.ERROR)

    def handler_for(self, task: Callable[[], object]) -> Callable[[], None]:
        """Return a handler for a button or menu item, which runs `task` and shows any error.

        The handler first saves any cell that is being edited, and stops if that is refused.
        """

        def handler() -> None:
            if self.finish_editing():
                with self.reporting_errors():
                    task()

        return handler

    def reload(self) -> None:
        """Read the store again and announce any edit made elsewhere, or raise StoreError."""
        previous_entry = self.latest_entry
        self._load(self.focus)
        if self.latest_entry and self.latest_entry != previous_entry:
            self.announce(
                f"Brought up to date: {self.latest_entry.label}, by {self.latest_entry.author}."
            )

    def set_warnings(self, warnings: list[str]) -> None:
        """Replace the lasting warnings about the store, and announce those that are new."""
        if warnings == self.warnings:
            return
        new_warnings = [warning for warning in warnings if warning not in self.warnings]
        self.warnings = warnings
        self.warnings_changed.emit()
        if new_warnings:
            self.announce(" ".join(new_warnings), NoteLevel.WARNING)

    def _load(self, focus: Focus, saved_entry: JournalEntry | None = None) -> None:
        """Read a focus's resource and day from the store, and have the screens show them.

        If the read fails, nothing changes, so edits still go to what is on screen. `saved_entry`
        is the journal entry of an edit that this session has just saved.
        """
        view = self.workspace.view(focus.resource_id or "", focus.day)
        resources = (view.draft, view.priced.resource) if view.draft and view.priced else ()
        config_exists = any(resource.configuration(focus.config) for resource in resources)
        self.focus = replace(
            focus,
            resource_id=view.draft.id if view.draft else None,
            config=focus.config if config_exists else None,
        )
        self.draft = view.draft
        self.priced_day = view.priced
        self.findings = list(view.findings)
        self.changes = list(view.changes)
        self.notes = [note_for_finding(finding) for finding in self.findings]
        self.notes += [note_for_change(change) for change in self.changes]
        expected_entry = self._expected_latest_entry(saved_entry)
        self.latest_entry = view.latest_edit
        if self.latest_entry != expected_entry:
            self.changed_elsewhere.emit()
        self.changed.emit()

    def _expected_latest_entry(self, saved_entry: JournalEntry | None) -> JournalEntry | None:
        """Return what the journal's latest entry would be if nobody else had made an edit."""
        last_id = self.latest_entry.id if self.latest_entry else 0
        if saved_entry and saved_entry.id == last_id + 1:
            return saved_entry
        return self.latest_entry

    def _commit_and_load(self, edit: Edit, focus: Focus) -> None:
        """Write an edit to the store, and then show `focus`.

        If someone else has changed the same value, show theirs and raise ConflictError.
        """
        self.cannot_save = False
        try:
            entry = self._commit(edit)
        except ConflictError as error:
            self.reload()
            raise ConflictError(_conflict_message(error, self.priced_day)) from error
        self.saved.emit(edit)
        try:
            self._load(focus, entry)
        except StoreError as error:
            self.announce(f"Saved, but not yet shown. {error}", NoteLevel.WARNING)

    def _commit(self, edit: Edit) -> JournalEntry | None:
        """Write an edit: off the GUI thread if it is large, or if the store is on a server."""
        if self.workspace.address.server or _estimated_rows(edit) > _MAX_ROWS_SAVED_ON_GUI_THREAD:
            return run_in_background(
                "Saving", lambda _: self.workspace.commit(edit), can_cancel=False
            )
        return self.workspace.commit(edit)

    def _replay(self, step: UndoStep) -> None:
        """Write a step for undo or redo, and return to the page on which it was made."""
        self.announce("")
        self._commit_and_load(step.edit, step.focus_after)
        # On such a page, the change may be out of sight.
        if isinstance(step.page, HighlightingPage):
            self.announce(f"{step.edit.label}.")
        if step.page and self.draft:
            reveal(step.page)


def _conflict_message(error: ConflictError, day: PricedDay | None) -> str:
    """Return the message for a conflict, with the other user's first few registration changes."""
    sentences = [str(error)]
    if day and isinstance(error.expected, Resource) and isinstance(error.stored, Resource):
        for difference in find_differences(error.expected, error.stored, day.parameters)[:3]:
            _, new_text = difference.old_and_new_text
            sentences.append(f"{difference.subject} is now {new_text or 'blank'}.")
    sentences.append("Theirs is now shown. If you still want yours, repeat it.")
    return " ".join(sentences)


def _estimated_rows(edit: Edit) -> int:
    """Return roughly how many database rows an edit writes."""
    return sum(
        len(change.value.segments) if isinstance(change.value, Card) else _TYPICAL_ROWS_PER_VALUE
        for change in edit.changes
    )
