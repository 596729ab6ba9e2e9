"""This module holds what the screens share: the open store, what is in view, and undo."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from datetime import date
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar, runtime_checkable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from core.model.document import Document
from core.model.edit import Edit, UnconfirmedError
from core.model.errors import StagecardError, StoreError
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.restructure import Renames
from core.workspace.view import ResourceDayView
from core.workspace.workspace import Workspace
from desktopapp.session.entry_queue import Entry, EntryQueue, UnconfirmedSave
from desktopapp.session.history import Focus, History, UndoStep
from desktopapp.session.saving import (
    SaveRequest,
    SaveResult,
    confirm_save,
    entry_requests,
    is_large,
    save_and_read,
    save_entry,
)
from desktopapp.session.state import SessionState, Update
from desktopapp.session.worker import StoreWorker
from desktopapp.widgets.background import is_background_work_running, run_in_background
from desktopapp.widgets.layouts import reveal
from desktopapp.widgets.notes import NoteLevel

T = TypeVar("T")
# An entry that is saved within this time is never drawn as unsaved. Keys are kept meanwhile.
_BRIEF_WAIT_SECONDS_FOR_FILE = 1.0
_BRIEF_WAIT_SECONDS_FOR_SERVER = 0.03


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


class Session(SessionState):
    """A session holds the resource and trade day in view, and saves the window's edits.

    It reads from the store after each edit or change of focus, and then emits `changed`. Both
    happen off the GUI thread. What is entered in a grid waits its turn in `entries`, while the user
    types on. Anything else waits for that queue, and then for its own result.
    """

    saved = Signal(object)  # It carries the Edit that was saved.
    finish_editing_requested = Signal()  # A cell that is being edited must be entered now.
    # A control that asked for another focus must show the present one again.
    focus_change_refused = Signal()
    highlight_changed = Signal()  # Another page is in view, or something else is highlighted on it.
    place_requested = Signal(object)  # It carries the Place that the window should go to.
    # It carries the resource ID and the key of an outage that the Outages screen should show.
    outage_requested = Signal(str, str)
    # It carries the IDs of the resources whose unsent changes Change requests should show.
    unsent_changes_requested = Signal(object)
    reconciling_requested = Signal()  # The user wants to pick a newer download, and reconcile it.
    # It carries what the what-if should compare: a request's number, or some unsent changes' paths.
    what_if_requested = Signal(object)
    price_download_requested = Signal(object, object)  # It carries the first and last days.

    def __init__(self, workspace: Workspace, resource_id: str | None = None) -> None:
        worker = StoreWorker()
        # Whatever asks a server from the GUI thread then leaves the window alive while it waits.
        workspace.wait_with(worker.run)
        super().__init__(workspace, resource_id)
        self.worker = worker
        self.entries = EntryQueue(self.worker, self)
        self.entries.entry_failed.connect(self.note_failed_entry)
        self.history = History(self._replay)
        self.page: QWidget | None = None  # This is the page in view, which undo returns to.
        self.day_of_trip: date | None = None  # A trip turned the trade date from tomorrow to this.
        self.open_editors: set[QObject] = set()
        self._is_reloading = False

    def close(self) -> None:
        self.worker.stop()
        self.workspace.close()

    @property
    def brief_wait_seconds(self) -> float:
        """Return how long a lone entry may hold up the next key, in the hope of being saved."""
        is_on_server = self.workspace.address.server is not None
        return _BRIEF_WAIT_SECONDS_FOR_SERVER if is_on_server else _BRIEF_WAIT_SECONDS_FOR_FILE

    @property
    def is_user_busy(self) -> bool:
        """Return whether a cell or a dialog is open, or the window is saving or waiting.

        What the user is entering started from what was on screen. Refreshing now would hide a
        conflict with someone else's edit.
        """
        return (
            bool(self.open_editors or self.entries.waiting)
            or is_background_work_running()
            or QApplication.activeModalWidget() is not None
        )

    def change_focus(self, **focus_changes: Any) -> None:
        """Change the `day`, `resource_id`, `config` or `card_key` that is in view.

        The entries made so far are saved first. The focus stays if the new one cannot be read.
        """
        if replace(self.focus, **focus_changes) == self.focus:
            return
        self.announce("")
        self.leave_cell()
        resource_id = focus_changes.get("resource_id", self.focus.resource_id)
        if resource_id != self.focus.resource_id:
            focus_changes = {"config": None, "card_key": None} | focus_changes
        with self.reporting_errors():
            self.entries.confirm_last_save()
            self._load(replace(self.focus, **focus_changes))
            return
        self.focus_change_refused.emit()

    def go_to_place(self, place: Place) -> None:
        """Go to a place, first changing to its resource and day."""
        self.change_focus(resource_id=place.resource, day=place.day or self.focus.day)
        if self.focus.resource_id == place.resource:
            self.place_requested.emit(place)

    def show_unsent_changes(self, resource_ids: Sequence[str]) -> None:
        """Open Change requests on these resources' unsent changes. With none, it is the fleet's."""
        if len(resource_ids) == 1:  # The window's title must name the plant that the page shows.
            self.go_to_place(Place(resource_ids[0], table=WindowTable.CHANGES))
            return
        # The first signal has the window create the page, if it has not yet.
        self.place_requested.emit(Place(self.focus.resource_id, table=WindowTable.CHANGES))
        self.unsent_changes_requested.emit(tuple(resource_ids))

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

    def leave_cell(self) -> bool:
        """Enter any open cell and wait for the queue. Return False if anything was refused."""
        errors_before = self._error_count
        self.finish_editing_requested.emit()
        self.entries.wait()
        return self._error_count == errors_before

    def finish_editing(self) -> bool:
        """Save all that has been entered. If anything is left unsaved, say so and return False."""
        if not self.leave_cell():
            return False
        if self.entries.failed:
            entry = self.entries.failed[0]
            self.announce(
                f"{entry.description} is not saved. Retry or discard it first.", NoteLevel.ERROR
            )
        return not self.entries.failed

    def retry_failed_entries(self, entries: list[Entry] | None = None) -> None:
        """Queue these failed entries again, or else all of them."""
        self.announce("")
        self.entries.retry(entries or self.entries.failed)
        self.entries.wait(self.brief_wait_seconds)

    def save_edit(self, edit: Edit, **focus_changes: Any) -> None:
        """Save an edit as one undo step and change the focus with it, or raise StagecardError.

        An edit that changes nothing is ignored, and so are its changes of focus.
        """
        request = SaveRequest(edit, focus_changes)
        requests = entry_requests.get()
        if requests is not None:
            requests.append(request)
            return
        self.entries.wait()
        self.announce("")
        if not edit.is_empty:
            self.show_saved(self._save_and_wait(request), is_from_entry=False)

    def save_without_undo(self, edit: Edit) -> None:
        """Save an edit that only records what cannot be undone, such as a file being written."""
        self.entries.wait()
        if not edit.is_empty:
            self._show_result(self._save_and_wait(SaveRequest(edit, {})))

    def save_draft(self, label: str, new_draft: Resource, renames: Renames | None = None) -> None:
        """Replace the draft in view. `renames` maps old configuration IDs to new ones."""
        assert self.draft is not None
        edit = self.workspace.registrations.edit_to_change(label, self.draft, new_draft, renames)
        focus_changes: dict[str, str | None] = {"resource_id": new_draft.id}
        config = self.focus.config
        if config and renames and config in renames:
            focus_changes["config"] = renames[config]
        self.save_edit(edit, **focus_changes)

    def save_document(self, label: str, shown: Document, edited: Document) -> None:
        """Replace a stored document, given the version that the user was shown."""
        self.save_edit(self.workspace.edit_to_replace(label, shown, edited))

    def handler_for(self, task: Callable[[], object]) -> Callable[[], None]:
        """Return a handler for a button or menu item, which runs `task` and shows any error.

        The handler first saves all that has been entered, and stops if any of it is refused.
        """

        def handler() -> None:
            if self.finish_editing():
                with self.reporting_errors():
                    task()

        return handler

    def read_later(self, read: Callable[[], T], on_done: Callable[[Future[T]], object]) -> None:
        """Read the store off the GUI thread, and pass the answer to `on_done` when it comes.

        It is for figures that go with what is on screen, so it takes what was last read if it can.
        """

        def read_as_shown() -> T:
            with self.workspace.as_last_read():
                return read()

        self.worker.start(read_as_shown, on_done)

    def wait_for_store(self) -> None:
        """Wait until the store answers, or raise StoreError. The window stays alive meanwhile."""
        self.worker.run(self.workspace.latest_edit)

    @contextmanager
    def showing_last_read(self) -> Iterator[None]:
        """Let pages read again what was last read from the store, without a trip to it."""
        with self.entries.paused(), self.workspace.as_last_read():
            yield

    def reload(self) -> None:
        """Read the store again and announce any edit made elsewhere, or raise StoreError."""
        self.entries.confirm_last_save()
        with self.entries.paused():
            self._show_reloaded(self.worker.run(partial(self._read_view, self.focus)))

    def reload_later(self) -> None:
        """Read the store again without waiting, and show it unless the user has moved on."""
        shown = self.priced_day, self.latest_entry
        focus = self.focus

        def show(answer: Future[ResourceDayView]) -> None:
            self._is_reloading = False
            is_current = self.priced_day is shown[0] and self.latest_entry == shown[1]
            if is_current and not self.is_user_busy:
                with suppress(StoreError):  # The window's poll reports a store that is failing.
                    view = answer.result()
                    if not self.entries.confirm_last_save():
                        self._show_reloaded(view)

        if not self._is_reloading:
            self._is_reloading = True
            self.worker.start(partial(self._read_view, focus), show)

    def save_entry(self, enter_values: Callable[[], None]) -> SaveResult | None:
        return save_entry(self.workspace, enter_values, self.focus, self.latest_entry)

    def confirm_save(self, unconfirmed: SaveResult) -> SaveResult | None:
        return confirm_save(self.workspace, unconfirmed, self.focus)

    def show_saved(self, result: SaveResult, is_from_entry: bool) -> None:
        """Show a saved edit and make it an undo step, or raise the error that stopped it."""
        focus_before = self.focus
        focus_after = replace(self.focus, **result.request.focus_changes)
        page = self.page  # The edit may hide its own page.
        self._show_result(result, is_from_entry)
        self.history.push(UndoStep(result.request.edit, focus_before, focus_after, page))
        for text, level in result.request.messages:
            self.announce(text, level)

    def _load(self, focus: Focus) -> None:
        """Read a focus's resource and day from the store, and have the screens show them.

        If the read fails, nothing changes, so edits still go to what is on screen.
        """
        with self.entries.paused():
            view = self.worker.run(partial(self._read_view, focus))
            self._show(focus, view, Update(is_asked_for=True))
            self._report_lost_resource(focus, view)

    def _show_reloaded(self, view: ResourceDayView) -> None:
        is_typing = bool(self.open_editors or self.entries.waiting or self.entries.failed)
        with self.entries.paused():
            self._show_read_again(view, is_typing)

    def _save_and_wait(self, request: SaveRequest) -> SaveResult:
        """Save an edit. A large one that a dialog asked for shows its progress."""
        if earlier := self.entries.confirm_last_save():  # This edit may be a repeat of that one.
            raise StoreError(
                f"'{earlier.request.edit.label}' was saved before the link failed, so nothing "
                "more was done. If you want this edit as well, repeat it."
            )
        save = partial(save_and_read, self.workspace, request, self.focus)
        if QApplication.activeModalWidget() and is_large(request.edit):
            result = run_in_background("Saving", lambda _: save(), can_cancel=False)
        else:
            with self.entries.paused():
                result = self.worker.run(save)
        if isinstance(result.error, UnconfirmedError):
            self.entries.unconfirmed = UnconfirmedSave(result, None)
        return result

    def _show_result(self, result: SaveResult, is_from_entry: bool = False) -> None:
        """Show what the store holds after a save, and raise StoreError if the save failed."""
        if result.journal_entry is None:
            if result.view:
                self._show_reloaded(result.view)
            assert result.error is not None
            raise result.error
        with self.showing_last_read():
            self.saved.emit(result.request.edit)
            if result.view is None:
                self.announce(f"Saved, but not yet shown. {result.error}", NoteLevel.WARNING)
                return
            focus = replace(self.focus, **result.request.focus_changes)
            update = Update(is_from_entry=is_from_entry)
            self._show(focus, result.view, update, result.journal_entry)

    def _replay(self, step: UndoStep) -> None:
        """Write a step for undo or redo, and return to the page on which it was made."""
        self.announce("")
        request = SaveRequest(step.edit, asdict(step.focus_after), conflict_advice="")
        self._show_result(self._save_and_wait(request))
        # On a page that lists the fleet, or after a jump to another page, it is easy to miss.
        if isinstance(step.page, HighlightingPage) or step.page is not self.page:
            self.announce(f"{step.edit.label}.")
        if step.page and self.draft:
            reveal(step.page)
