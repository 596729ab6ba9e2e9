"""This module reads the page's contents off the GUI thread, and passes on only the latest."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from desktopapp.session.session import Session

T = TypeVar("T")
_BRIEF_WAIT_SECONDS = 0.1  # A read that ends within this time is shown at once, with no flicker.


class LatestReader(Generic[T]):
    """This reader runs one read at a time, and drops the answer to one that was overtaken."""

    def __init__(self, session: Session, on_done: Callable[[Future[T]], object]) -> None:
        self._session = session
        self._on_done = on_done
        self._running: Future[T] | None = None
        self._next_read: Callable[[], T] | None = None

    @property
    def is_reading(self) -> bool:
        return self._running is not None

    def start(self, read: Callable[[], T]) -> None:
        """Start a read, or have it follow the one that is under way."""
        if self._running:
            self._next_read = read
            return

        def read_as_shown() -> T:
            with self._session.workspace.as_last_read():
                return read()

        worker = self._session.worker
        running = self._running = worker.start(read_as_shown, self._take_answer)
        worker.wait(running, running.done, _BRIEF_WAIT_SECONDS)
        if running.done():
            self._take_answer(running)

    def finish(self) -> None:
        """Wait until the latest read has been passed on. The window is drawn meanwhile."""
        while running := self._running:
            self._session.worker.wait(running, running.done)
            self._take_answer(running)

    def _take_answer(self, answer: Future[T]) -> None:
        if answer is not self._running:
            return  # It was taken as soon as it was ready.
        self._running = None
        next_read, self._next_read = self._next_read, None
        if next_read:
            self.start(next_read)
        else:
            self._on_done(answer)
