"""This module computes a report off the GUI thread, while the window stays in use."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from core.model.errors import StagecardError
from core.model.progress import Progress
from desktopapp.session.session import Session
from desktopapp.widgets.background import SharedProgress

_MS_BETWEEN_LOOKS = 100


class ReportJob(QObject):
    """A job runs one computation at a time. One that is cancelled or replaced is never shown."""

    progressed = Signal(str, float)  # It carries what is being done, and the share that is done.
    finished = Signal(object)  # It carries the result.
    failed = Signal(str)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._progress: SharedProgress | None = None
        self._timer = QTimer(self, interval=_MS_BETWEEN_LOOKS)
        self._timer.timeout.connect(self._report_progress)

    @property
    def is_running(self) -> bool:
        return self._progress is not None

    def start(self, compute: Callable[[Progress], Any]) -> None:
        """Start a computation, and cancel any that is under way."""
        self.cancel()
        progress = self._progress = SharedProgress("")

        def finish(answer: Future[Any]) -> None:
            if progress.is_cancelled:
                return
            self.cancel()
            try:
                result = answer.result()
            except StagecardError as error:
                self.failed.emit(str(error))
            except Exception:
                self.failed.emit("Stagecard met an error of its own.")
                raise
            else:
                self.finished.emit(result)

        self._timer.start()
        self._session.worker.start(lambda: compute(progress.report), finish)

    def cancel(self) -> None:
        """Have the computation stop when it next reports progress."""
        if self._progress:
            self._progress.is_cancelled = True
        self._progress = None
        self._timer.stop()

    def _report_progress(self) -> None:
        if self._progress:
            self.progressed.emit(self._progress.description, self._progress.fraction_done)
