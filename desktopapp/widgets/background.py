"""Runs long work off the GUI thread, behind a progress dialog if it proves slow."""

from collections.abc import Callable
from concurrent.futures import Future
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
_MS_UNANNOUNCED = 100
_NO_INPUT = QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents
_under_way: list[QThread] = []


class CancelledError(StagecardError):
    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing was changed.")


class _Watch:
    """What the two threads share."""

    def __init__(self, task: str) -> None:
        self.task, self.done, self.cancelled = task, 0.0, False

    def report(self, task: str, done: float) -> None:
        if self.cancelled:
            raise CancelledError
        self.task, self.done = task, done


class _Worker(QThread):
    """Qt's own kind of thread, since laying out a long PDF starts Qt's timers."""

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__()
        self._work, self.outcome = work, Future[Any]()

    def run(self) -> None:
        try:
            self.outcome.set_result(self._work())
        except BaseException as error:
            self.outcome.set_exception(error)


def in_background(task: str, work: Callable[[Progress], T], *, can_cancel: bool = True) -> T:
    """Returns or raises what the work does. Cancel takes hold when it next reports progress."""
    watch = _Watch(task)
    worker = _Worker(partial(work, watch.report))
    _under_way.append(worker)
    try:
        if not _ends_soon(worker):
            dialog = _ProgressDialog(watch, can_cancel)
            worker.finished.connect(dialog.accept)
            if not worker.outcome.done():  # or it may have finished unheard
                dialog.exec()
            dialog.deleteLater()
    finally:
        worker.wait()
        _under_way.remove(worker)
    result: T = worker.outcome.result()
    return result


def is_working() -> bool:
    return bool(_under_way)


def _ends_soon(worker: _Worker) -> bool:
    """Starts it. Meanwhile the window is still drawn, and keys and clicks wait their turn."""
    loop = QEventLoop()
    loop.processEvents(_NO_INPUT)  # drawing is many times slower once it must share its turns
    worker.finished.connect(loop.quit)
    QTimer.singleShot(_MS_UNANNOUNCED, loop, loop.quit)
    worker.start()
    loop.exec(_NO_INPUT)
    return worker.outcome.done()


class _ProgressDialog(QDialog):
    def __init__(self, watch: _Watch, can_cancel: bool) -> None:
        super().__init__(front_window())
        self.setWindowTitle("Stagecard")
        self.setMinimumWidth(420)
        self._watch = watch
        self._task, self._bar = label(watch.task), QProgressBar(textVisible=False)
        self._cancel = button("Cancel", self.reject)
        self._cancel.setEnabled(can_cancel)
        self.setLayout(column(self._task, self._bar, row(STRETCH, self._cancel), margin=14))
        self._timer = QTimer(self, interval=40)
        self._timer.timeout.connect(self._follow)
        self._timer.start()

    def reject(self) -> None:
        """Asks the work to stop. The dialog stays until it has."""
        self._watch.cancelled |= self._cancel.isEnabled()
        self._cancel.setEnabled(False)

    def _follow(self) -> None:
        self._task.setText("Stopping" if self._watch.cancelled else self._watch.task)
        self._bar.setMaximum(100 if 0 < self._watch.done < 1 else 0)
        self._bar.setValue(round(self._watch.done * 100))
