"""This module saves what is entered in grids: in order, one at a time, and off the GUI thread."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from math import inf

from PySide6.QtCore import QObject, Signal

from core.model.errors import ConflictError, InputError, StagecardError, StoreError
from desktopapp.session.saving import SaveResult
from desktopapp.session.worker import StoreWorker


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

    def bring_into_view(self) -> None:
        """Show the page, resource, day and card that the entry was made on."""
        raise NotImplementedError


class EntryQueue(QObject):
    """The queue starts each entry once the result of the one before it is on screen.

    `save` is called on a worker thread with an entry's function, and returns None if that changed
    nothing. `show` is called on the GUI thread with the result, and raises if it is a failure.
    """

    changed = Signal()  # The entries that are waiting, or those that have failed, have changed.
    entry_failed = Signal(str)  # It carries the reason.

    def __init__(
        self,
        worker: StoreWorker,
        save: Callable[[Callable[[], None]], SaveResult | None],
        show: Callable[[SaveResult], None],
    ) -> None:
        super().__init__()
        self._worker = worker
        self._save = save
        self._show = show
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
                enter_values = self.waiting[0].prepare()
            except StagecardError as error:
                self._fail([self.waiting[0]], error)
            else:
                self._start(enter_values)

    def _start(self, enter_values: Callable[[], None]) -> None:
        self._saving = self._worker.start(
            lambda: self._save(enter_values), lambda _: self._finish_if_done()
        )

    def _finish_if_done(self) -> None:
        """Show what became of the entry that was being saved, and start the next."""
        saving = self._saving
        if saving is None or not saving.done():
            return
        self._saving = None
        entry = self.waiting[0]
        with self.paused():
            try:
                self._show_result(entry, saving.result())
            except StagecardError as error:
                # If the store itself has failed, each of the rest would wait for it in turn.
                is_store_failing = isinstance(error, StoreError) and not isinstance(
                    error, ConflictError
                )
                self._fail(self.waiting if is_store_failing else [entry], error)
            except Exception:
                if entry in self.waiting:
                    self._fail([entry], InputError("An unexpected error stopped it."))
                raise
        self.changed.emit()

    def _show_result(self, entry: Entry, result: SaveResult | None) -> None:
        is_saved = result is None or result.journal_entry is not None
        if is_saved:
            self.waiting.remove(entry)
            entry.mark_saved()
        if result:
            self._show(result)
            if result.error:  # The entry is saved, but the rest have no sheet to start from.
                raise result.error

    def _fail(self, entries: Iterable[Entry], error: StagecardError) -> None:
        failing = list(entries)
        for entry in failing:
            entry.error = error
            self.waiting.remove(entry)
            self.failed.append(entry)
        if failing:
            self.entry_failed.emit(str(error))
            self.changed.emit()
