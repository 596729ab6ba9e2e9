"""This module computes a report off the GUI thread, while the window stays in use."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from core.model.errors import StagecardError
from core.model.progress import Progress
from desktopapp.session.session import Session
from desktopapp.widgets.background import SharedProgress

_MS_BETWEEN_LOOKS = 100


class ReportJob(QObject):
    """A job runs one computation at a time. One that is cancelled or replaced is never shown.

    It goes on while its page is hidden, and stops when the window closes.
    """

    progressed = Signal(str, float)  # It carries what is being done, and the share that is done.
    finished = Signal(object)  # It carries the result.
    failed = Signal(object)  # It carries a StagecardError.

    def __init__(self, session: Session, page: QWidget) -> None:
        super().__init__(page)
        self._page = page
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
                self.failed.emit(error)
            except Exception:
                self.failed.emit(StagecardError("Stagecard met an error of its own."))
                raise
            else:
                self.finished.emit(result)

        self._timer.start()
        self._page.window().installEventFilter(self)
        self._session.worker.start(lambda: compute(progress.report), finish)

    def cancel(self) -> None:
        """Have the computation stop when it next reports progress."""
        if self._progress:
            self._progress.is_cancelled = True
        self._progress = None
        self._timer.stop()
        self._page.window().removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Minimising the window hides it too, but that event is spontaneous.
        if event.type() == QEvent.Type.Hide and not event.spontaneous():
            self.cancel()
        return False

    def _report_progress(self) -> None:
        if self._progress:
            self.progressed.emit(self._progress.description, self._progress.fraction_done)
