"""This module shows what the outage form would do, as the user types."""

from collections.abc import Callable
from concurrent.futures import Future

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea

from core.model.errors import StagecardError
from core.workspace.outage_effects import OutageEffect
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.notes import NoteLevel, level_of_finding
from desktopapp.widgets.text import hint, label

_PAUSE_MS = 120
_LINES_IN_VIEW = 9


class EffectPanel(QScrollArea):
    """The panel says in sentences what saving would do, and lists the findings that would follow.

    They are computed off the GUI thread, once the keys pause.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("What it will do")
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(_LINES_IN_VIEW * self.fontMetrics().lineSpacing())
        self._session = session
        self._compute: Callable[[], OutageEffect] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._start)

    def show_later(self, compute: Callable[[], OutageEffect]) -> None:
        """Show what `compute` returns, unless something else has been asked for by then."""
        self._compute = compute
        if shown := self.widget():
            shown.setEnabled(False)  # It is greyed, since it is about what was typed before.
        self._timer.start()

    def show_problem(self, text: str) -> None:
        """Say why the form cannot be saved as it stands."""
        self.stop()
        self.setWidget(panel(column(hint(text), STRETCH, margin=6)))

    def stop(self) -> None:
        """Drop any result that is still to come."""
        self._compute = None

    def _start(self) -> None:
        compute = self._compute

        def show(answer: Future[OutageEffect]) -> None:
            if compute is self._compute:
                try:
                    self._show_effect(answer.result())
                except StagecardError as error:
                    self.show_problem(str(error))

        if compute:
            self._session.read_later(compute, show)

    def _show_effect(self, effect: OutageEffect) -> None:
        lines = column(label(" ".join(effect.sentences), wrap=True), margin=6)
        for finding in effect.findings:
            day_text = f", on {finding.place.day}" if finding.place.hours else ""
            text = f"{finding.severity.capitalize()}{day_text}: {finding.message}"
            lines.addLayout(
                row(_icon_label(level_of_finding(finding)), (label(text, wrap=True), 1))
            )
        lines.addStretch()
        self.setWidget(panel(lines))


def _icon_label(level: NoteLevel) -> QLabel:
    icon_label = QLabel(alignment=Qt.AlignmentFlag.AlignTop)
    icon_label.setPixmap(level.icon.pixmap(16))
    return icon_label
