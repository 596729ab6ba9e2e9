"""This module runs long work off the GUI thread, behind a progress dialog if it proves slow."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QThread, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar

from core.model.errors import StagecardError
from core.model.progress import Progress
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import front_window
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import label

T = TypeVar("T")
_DIALOG_DELAY_MS = 100
_EXCLUDE_USER_INPUT = QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents
_running_work: list[object] = []


class CancelledError(StagecardError):
    """The user cancelled a task, or a question that the task asked."""

    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing was changed.")


class SharedProgress:
    """The worker thread writes its progress here, and the GUI thread writes a request to cancel."""

    def __init__(self, description: str) -> None:
        self.description = description
        self.fraction_done = 0.0
        self.is_cancelled = False

    def report(self, task: str, done: float) -> None:
        """Record the worker's progress, or raise CancelledError in it if the user has cancelled."""
        if self.is_cancelled:
            raise CancelledError
        self.description = task
        self.fraction_done = done


class _Worker(QThread):
    """A worker runs one function, and keeps its result or exception in `outcome`.

    It is a Qt thread, and not a Python one, because laying out a long PDF starts Qt's timers.
    """

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__()
        self._work = work
        self.outcome: Future[Any] = Future()

    def run(self) -> None:
        try:
            self.outcome.set_result(self._work())
        except BaseException as error:
            self.outcome.set_exception(error)


def run_in_background(
    description: str, work: Callable[[Progress], T], *, can_cancel: bool = True
) -> T:
    """Run `work` on another thread, wait for it, and return its result or raise its exception.

    `work` is given a function to report progress with. Cancel takes effect when it next calls that.
    """
    progress = SharedProgress(description)
    worker = _Worker(partial(work, progress.report))
    with counting_as_background_work():
        try:
            _start_and_wait_briefly(worker)
            if not worker.outcome.done():
                dialog = _ProgressDialog(progress, can_cancel)
                worker.finished.connect(dialog.accept)
                # It may have finished before the signal was connected.
                if not worker.outcome.done():
                    dialog.exec()
                dialog.deleteLater()
        finally:
            worker.wait()
    result: T = worker.outcome.result()
    return result


@contextmanager
def counting_as_background_work() -> Iterator[None]:
    """Tell timers that the GUI thread is waiting in this block, so that they start nothing."""
    work = object()
    _running_work.append(work)
    try:
        yield
    finally:
        _running_work.remove(work)


def is_background_work_running() -> bool:
    """Return whether any background work is running."""
    return bool(_running_work)


def _start_and_wait_briefly(worker: _Worker) -> None:
    """Start a worker, and return when it finishes or it is time to show a progress dialog.

    Meanwhile the window is still drawn, and keys and clicks wait in the queue.
    """
    loop = QEventLoop()
    # Pending drawing is done first, as it is many times slower once it competes with the worker.
    loop.processEvents(_EXCLUDE_USER_INPUT)
    worker.finished.connect(loop.quit)
    QTimer.singleShot(_DIALOG_DELAY_MS, loop, loop.quit)
    worker.start()
    loop.exec(_EXCLUDE_USER_INPUT)


class _ProgressDialog(QDialog):
    """A progress dialog shows what a worker last reported, with a Cancel button."""

    def __init__(self, progress: SharedProgress, can_cancel: bool) -> None:
        super().__init__(front_window())
        self.setWindowTitle("Stagecard")
        self.setMinimumWidth(420)
        self._progress = progress
        self._description = label(progress.description)
        self._bar = QProgressBar(textVisible=False)
        self._cancel_button = button("Cancel", self.reject)
        self._cancel_button.setEnabled(can_cancel)
        button_row = row(STRETCH, self._cancel_button)
        self.setLayout(column(self._description, self._bar, button_row, margin=14))
        self._timer = QTimer(self, interval=40)
        self._timer.timeout.connect(self._show_progress)
        self._timer.start()

    def reject(self) -> None:
        """Ask the work to stop, if it may be cancelled. The dialog stays until it has stopped."""
        if self._cancel_button.isEnabled():
            self._progress.is_cancelled = True
            self._cancel_button.setEnabled(False)

    def _show_progress(self) -> None:
        progress = self._progress
        self._description.setText("Stopping" if progress.is_cancelled else progress.description)
        # With a maximum of 0, Qt shows a busy indicator instead of a fraction.
        self._bar.setMaximum(100 if 0 < progress.fraction_done < 1 else 0)
        self._bar.setValue(round(progress.fraction_done * 100))
