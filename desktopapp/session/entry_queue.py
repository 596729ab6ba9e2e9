"""This module saves what is entered in grids: in order, one at a time, and off the GUI thread."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from math import inf
from typing import NamedTuple, Protocol

from PySide6.QtCore import QObject, Signal

from core.model.edit import UnconfirmedError
from core.model.errors import ConflictError, InputError, StagecardError, StoreError
from desktopapp.session.saving import SaveResult
from desktopapp.session.worker import StoreWorker
from desktopapp.widgets.notes import NoteLevel


class Entry:
    """An entry is what one gesture put in a grid, from then until it is saved or discarded."""

    description = ""  # It says what was entered, and where.
    error: StagecardError | None = None  # This is why the entry is not saved, once it has failed.

    def prepare(self) -> Callable[[], None]:
        """Return a function that enters the values in the sheet as it is now.

        Raise StagecardError if they have no place there.
        """
        raise NotImplementedError

    def mark_saved(self) -> None:
        """Note that the store has the values. This is called before the result is shown."""
        raise NotImplementedError

    def explain(self, conflict: ConflictError) -> ConflictError:
        """Return the conflict with the other user's values, and what to do about it."""
        raise NotImplementedError

    def bring_into_view(self) -> None:
        """Show the page, resource, day and card that the entry was made on."""
        raise NotImplementedError


class Saver(Protocol):
    """A saver does the queue's work with the store and the screens."""

    def save_entry(self, enter_values: Callable[[], None]) -> SaveResult | None:
        """Save an entry, on a worker thread. Return None if it changes nothing."""

    def confirm_save(self, unconfirmed: SaveResult) -> SaveResult | None:
        """Look for an unanswered commit, on a worker thread. Return None if it is not stored."""

    def show_saved(self, result: SaveResult, is_from_entry: bool) -> None:
        """Show a result, on the GUI thread, and raise its error if the edit was not saved."""


class UnconfirmedSave(NamedTuple):
    """An unconfirmed save is one whose commit the server never answered."""

    result: SaveResult
    entry: Entry | None  # It is None if a command or a dialog made the edit.


class EntryQueue(QObject):
    """The queue starts each entry once the result of the one before it is on screen.

    An entry that fails moves from `waiting` to `failed`, until it is retried or discarded.
    After an unconfirmed save, nothing starts before the queue has learned whether that is stored.
    """

    changed = Signal()  # The entries that are waiting, or those that have failed, have changed.
    entry_failed = Signal()

    def __init__(self, worker: StoreWorker, saver: Saver) -> None:
        super().__init__()
        self._worker = worker
        self._saver = saver
        self.unconfirmed: UnconfirmedSave | None = None
        self.waiting: list[Entry] = []  # The first is the one that is being saved.
        self.failed: list[Entry] = []
        self._saving: Future[SaveResult | None] | None = None
        self._is_paused = False

    def add(self, entry: Entry) -> None:
        self.waiting.append(entry)
        self._start_next()

    def wait(self, seconds: float = inf) -> None:
        """Wait until every entry is saved or has failed, or for `seconds`."""

        def is_empty() -> bool:
            self._finish_if_done()
            return self._saving is None

        if self._saving:
            self._worker.wait(self._saving, is_empty, seconds)

    def confirm_last_save(self) -> SaveResult | None:
        """Wait for the queue, then settle any unconfirmed save, or raise StoreError.

        Return its result if it turns out to be stored.
        """
        self.wait()
        if self.unconfirmed is None:
            return None
        with self.paused():
            result = self._worker.run(partial(self._saver.confirm_save, self.unconfirmed.result))
            self._settle_unconfirmed(result)
        self.changed.emit()
        return result

    def retry(self, entries: Iterable[Entry]) -> None:
        """Queue failed entries again, each on the page that it was made on."""
        for entry in list(entries):
            entry.bring_into_view()
            if entry in self.failed:  # A later entry in its cell may have been saved meanwhile.
                self.failed.remove(entry)
                entry.error = None
                self.add(entry)
        self.changed.emit()

    def discard(self, entries: Iterable[Entry]) -> None:
        """Forget these failed entries."""
        discarded = list(entries)
        self.failed = [entry for entry in self.failed if entry not in discarded]
        self.changed.emit()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Start no entry during the block, in which the sheets on screen are being replaced."""
        was_paused = self._is_paused
        self._is_paused = True
        try:
            yield
        finally:
            self._is_paused = was_paused
            self._start_next()

    def _start_next(self) -> None:
        while self.waiting and not self._saving and not self._is_paused:
            try:
                work = self._next_work()
            except StagecardError as error:
                self._fail([self.waiting[0]], error)
            else:
                self._saving = self._worker.start(work, lambda _: self._finish_if_done())

    def _next_work(self) -> Callable[[], SaveResult | None]:
        if self.unconfirmed:
            return partial(self._saver.confirm_save, self.unconfirmed.result)
        return partial(self._saver.save_entry, self.waiting[0].prepare())

    def _finish_if_done(self) -> None:
        """Show what became of the work that was under way, and start the next."""
        saving = self._saving
        if saving is None or not saving.done():
            return
        self._saving = None
        entry = self.waiting[0]
        with self.paused():
            try:
                if self.unconfirmed:
                    self._settle_unconfirmed(saving.result())
                else:
                    self._show_result(entry, saving.result())
            except ConflictError as conflict:
                self._fail([entry], entry.explain(conflict))
            except StoreError as failure:  # Each of the rest would wait for the store in vain.
                self._fail(self.waiting, failure)
            except StagecardError as refusal:
                self._fail([entry], refusal)
            except Exception:
                if entry in self.waiting:
                    self._fail([entry], InputError("An unexpected error stopped it."))
                raise
        self.changed.emit()

    def _show_result(self, entry: Entry, result: SaveResult | None) -> None:
        if result is None or result.journal_entry:
            self._remove_saved(entry)
        if result is None:
            return
        if isinstance(result.error, UnconfirmedError):
            self.unconfirmed = UnconfirmedSave(result, entry)
        self._saver.show_saved(result, is_from_entry=True)
        if result.error:  # The entry is saved, but the rest have no sheet to start from.
            raise result.error

    def _settle_unconfirmed(self, result: SaveResult | None) -> None:
        """Show the unconfirmed save as any other, given its result, or None if it is not stored."""
        assert self.unconfirmed is not None
        entry = self.unconfirmed.entry
        self.unconfirmed = None
        if result:
            if entry:
                self._remove_saved(entry)
            result.request.messages.append(
                (f"'{result.request.edit.label}' was saved before the link failed.", NoteLevel.DONE)
            )
            self._saver.show_saved(result, is_from_entry=entry is not None)
        elif entry and entry in self.failed:
            entry.error = StoreError("The link to the database failed before this was saved.")

    def _remove_saved(self, entry: Entry) -> None:
        for entries in (self.waiting, self.failed):
            if entry in entries:
                entries.remove(entry)
        entry.mark_saved()

    def _fail(self, entries: Iterable[Entry], error: StagecardError) -> None:
        failing = list(entries)
        for entry in failing:
            entry.error = error
            self.waiting.remove(entry)
            self.failed.append(entry)
        if failing:
            self.entry_failed.emit()
            self.changed.emit()
