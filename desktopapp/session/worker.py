"""This module runs the window's reads and writes of the store off the GUI thread."""

import threading
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future, ThreadPoolExecutor
from math import inf
from time import monotonic
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal

from desktopapp.widgets.background import counting_as_background_work

T = TypeVar("T")
_THREAD_COUNT = 4  # A save must not wait for a thread behind reads that nobody is waiting for.
_SECONDS_WITHOUT_DRAWING = 0.1
_SECONDS_BEFORE_NOTICE = 0.4
_MS_BETWEEN_LOOKS = 5


class StoreWorker(QObject):
    """The worker runs functions on other threads, and lets the GUI thread wait without a dialog.

    During a wait the window is drawn as usual. Keys and clicks are kept, and arrive afterwards.
    So do the results of other work, which could otherwise refresh a page halfway through a refresh.
    """

    waiting_changed = Signal(bool)  # A wait has become long enough to mention, or has ended.
    _finished = Signal(object, object)  # It carries a callback, and the future to pass to it.

    def __init__(self) -> None:
        super().__init__()
        self._executor = ThreadPoolExecutor(_THREAD_COUNT)
        self._is_stopped = False
        self.is_waiting = False
        self._kept_results: list[tuple[Callable[[Future[Any]], object], Future[Any]]] = []
        self._finished.connect(self._call_back, Qt.ConnectionType.QueuedConnection)

    def stop(self) -> None:
        """Stop calling back, without waiting for a read that is under way."""
        self._is_stopped = True
        self._executor.shutdown(wait=False, cancel_futures=True)

    def start(self, work: Callable[[], T], on_done: Callable[[Future[T]], object]) -> Future[T]:
        """Start `work`, and later pass its future to `on_done` on the GUI thread."""
        if self._is_stopped:
            return Future()
        future = self._executor.submit(work)
        future.add_done_callback(lambda _: self._finished.emit(on_done, future))
        return future

    def run(self, work: Callable[[], T]) -> T:
        """Run `work`, wait for it, and return its result or raise its exception."""
        if self._is_stopped or threading.current_thread() is not threading.main_thread():
            return work()
        future = self._executor.submit(work)
        self.wait(future, future.done)
        return future.result()

    def wait(self, future: Future[Any], is_done: Callable[[], bool], seconds: float = inf) -> None:
        """Wait until `is_done` returns True, or for `seconds`. `future` is the work under way."""
        began = monotonic()
        # Most work is over before a pause could be noticed, and drawing would only slow it down.
        futures.wait([future], min(seconds, _SECONDS_WITHOUT_DRAWING))
        if is_done() or seconds <= _SECONDS_WITHOUT_DRAWING:
            return
        loop = QEventLoop()
        is_announced = False

        def look() -> None:
            nonlocal is_announced
            elapsed = monotonic() - began
            if is_done() or elapsed > seconds:
                loop.quit()
            elif elapsed > _SECONDS_BEFORE_NOTICE and not is_announced:
                is_announced = True
                self.waiting_changed.emit(True)

        timer = QTimer(loop, interval=_MS_BETWEEN_LOOKS)
        timer.timeout.connect(look)
        timer.start()
        was_waiting = self.is_waiting
        self.is_waiting = True
        with counting_as_background_work():
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        timer.stop()
        self.is_waiting = was_waiting
        if is_announced:
            self.waiting_changed.emit(False)
        while self._kept_results and not was_waiting:
            self._finished.emit(*self._kept_results.pop(0))

    def _call_back(self, on_done: Callable[[Future[Any]], object], future: Future[Any]) -> None:
        if self.is_waiting:
            self._kept_results.append((on_done, future))
        elif not self._is_stopped:
            on_done(future)
