"""This module runs the Outages screen's reads of the store, off the GUI thread."""

from collections.abc import Callable
from concurrent.futures import Future
from enum import IntEnum
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from core.model.errors import StagecardError
from desktopapp.session.session import Session
from desktopapp.widgets.background import is_background_work_running

T = TypeVar("T")
_MS_WHILE_BUSY = 100


class ReadKind(IntEnum):
    """These are the things that the screen reads, the most urgent first."""

    LIST = 1
    LIST_ROWS = 2
    PLANTS = 3
    BARS = 4
    POSITION = 5
    MW_OUT = 6


class _Read(NamedTuple):
    read: Callable[[], Any]
    show: Callable[[Any], object]


class ReadQueue(QObject):
    """The queue runs one read at a time, since threads that share Python only slow each other.

    A new read replaces one of its kind, whose answer is then never shown.
    """

    failed = Signal(str)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._waiting: dict[ReadKind, _Read] = {}
        self._is_reading = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start_next)

    def add(self, kind: ReadKind, read: Callable[[], T], show: Callable[[T], object]) -> None:
        """Have `read` called on another thread, and then `show` on this one with its result."""
        self._waiting[kind] = _Read(read, show)
        self._timer.start(0)

    def drop(self, *kinds: ReadKind) -> None:
        for kind in kinds:
            self._waiting.pop(kind, None)

    def is_waiting(self, *kinds: ReadKind) -> bool:
        """Return whether a read of one of these kinds has yet to be shown."""
        return any(kind in self._waiting for kind in kinds)

    def finish(self, kind: ReadKind) -> None:
        """Do any read of this kind now and show it, or raise StagecardError."""
        if waiting := self._waiting.pop(kind, None):
            try:
                waiting.show(self._session.worker.run(waiting.read))
            except StagecardError as error:
                self.failed.emit(str(error))
                raise

    def _start_next(self) -> None:
        if self._is_reading or not self._waiting:
            return
        if is_background_work_running():
            self._timer.start(_MS_WHILE_BUSY)
            return
        kind = min(self._waiting)
        started = self._waiting[kind]

        def show(answer: Future[Any]) -> None:
            self._is_reading = False
            self._timer.start(0)
            if self._waiting.get(kind) is not started:
                return
            del self._waiting[kind]
            try:
                started.show(answer.result())
            except StagecardError as error:
                self._waiting.clear()
                self.failed.emit(str(error))

        self._is_reading = True
        self._session.read_later(started.read, show)
