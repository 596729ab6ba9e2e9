"""This module shows the outcomes of reconciling a download, and takes the user's choices."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from core.changes.completed_requests import CompletedRequest
from core.changes.reconciliation import ConflictChoice, ReconciledLine, Reconciliation
from core.changes.reconciling import ReconcileOutcome
from core.model.wording import pluralize
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.pending import MAX_PREVIEW_LINES
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import title

_HEADINGS = ("What", "Base", "CAISO's", "Mine", "Outcome")
_OUTCOME_TEXTS = {
    ReconcileOutcome.THEIRS: "CAISO changed it, and the draft takes it",
    ReconcileOutcome.AGREED: "Agreed: both changed it alike",
    ReconcileOutcome.MINE: "You changed it, and it stays",
}
_CHOICE_TEXTS = {
    ConflictChoice.CAISO: "Conflict: the draft takes CAISO's",
    ConflictChoice.MINE: "Conflict: the draft keeps yours",
}


class _AcceptanceOffer(QWidget):
    """This row offers to record a request as accepted, from a date that the user may change."""

    def __init__(self, request: CompletedRequest) -> None:
        super().__init__()
        number = request.number
        self.check_box = QCheckBox(f"CAISO has made request {number}. Record it as accepted, from")
        self.date_box = DateBox(f"Request {number} in effect from", request.likely_effective)
        self._has_users_date = False
        self.date_box.textEdited.connect(self._keep_date)
        self.date_box.day_chosen.connect(self._keep_date)
        self.setLayout(row(self.check_box, self.date_box, STRETCH))

    def present(self, request: CompletedRequest | None) -> None:
        """Suggest the request's likely date, unless the user gave one. With None, hide the row."""
        self.setVisible(request is not None)
        self.setEnabled(request is not None)
        if request and not self._has_users_date:
            self.date_box.day = request.likely_effective

    def _keep_date(self) -> None:
        self._has_users_date = True


class ReconcilePanel(QWidget):
    """This panel lists each value three ways. A click on one side of a conflict chooses it."""

    chosen = Signal()

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.reconciliation: Reconciliation | None = None
        self._title = title()
        self.grid = Grid(session, "Reconciled values")
        self._buttons = panel(
            row(
                button("Take all CAISO's", partial(self._choose_all, ConflictChoice.CAISO)),
                button("Keep all mine", partial(self._choose_all, ConflictChoice.MINE)),
            )
        )
        # An offer outlasts each reading of the files, so that nothing entered in it is lost.
        self._offers: dict[int, _AcceptanceOffer] = {}  # by request number
        self._layout = column(row((self._title, 1), self._buttons), (self.grid, 1))
        self.setLayout(self._layout)

    @property
    def accepted_dates(self) -> dict[int, date]:
        """Return the effective date of each request that is to be recorded, by number."""
        return {
            number: offer.date_box.day
            for number, offer in self._offers.items()
            if offer.check_box.isChecked() and not offer.isHidden()
        }

    def present(self, reconciliation: Reconciliation) -> None:
        """Show a download's outcomes, keeping the choices on conflicts that are still the same."""
        if earlier := self.reconciliation:
            shown = {line.key: line.value for line in earlier.conflicts}
            for choice in ConflictChoice:
                same = [
                    line
                    for line in reconciliation.conflicts
                    if earlier.choices.get(line.key) is choice and shown[line.key] == line.value
                ]
                reconciliation = reconciliation.choosing(same, choice)
        self._offer_to_accept(reconciliation)
        self._show(reconciliation)

    def _show(self, reconciliation: Reconciliation) -> None:
        self.reconciliation = reconciliation
        conflict_count = len(reconciliation.conflicts)
        # Every conflict is listed, however many there are.
        lines = reconciliation.lines[: conflict_count + MAX_PREVIEW_LINES]
        if undecided := reconciliation.undecided:
            heading = f"{pluralize(len(undecided), 'conflict')} to settle: click the value to keep"
        elif len(lines) < len(reconciliation.lines):
            heading = f"What has changed: the first {len(lines):,}"
        else:
            heading = "What has changed" if lines else "CAISO's copy and your drafts agree"
        self._title.setText(heading)
        self._buttons.setVisible(conflict_count > 0)
        cells = [self._cells(line, reconciliation.choices.get(line.key)) for line in lines]
        sheet = FixedSheet(_HEADINGS, cells, [line.resource_id for line in lines])
        sheet.wrapped_columns = range(len(_HEADINGS))
        self.grid.present(sheet)

    def _cells(self, line: ReconciledLine, choice: ConflictChoice | None) -> list[Cell | str]:
        base, theirs, mine = line.texts
        if not isinstance(line.value.theirs, str):  # Each point of a curve gets a line.
            base, theirs, mine = (text.replace("; ", "\n") for text in line.texts)
        if (undone := line.undone_request) and line.value.outcome is ReconcileOutcome.THEIRS:
            text = f"It undoes {undone.label.lower()}, and the draft takes it"
            return [line.subject, base, theirs, mine, Cell(text, badge_level=NoteLevel.WARNING)]
        if not line.value.is_conflict:
            return [line.subject, base, theirs, mine, _OUTCOME_TEXTS[line.value.outcome]]
        sides = [
            Cell(
                text,
                display_text=f"{'◉' if side is choice else '○'} {text or '(blank)'}",
                tone=Tone.LINK,
                on_open=partial(self._choose, [line], side),
            )
            for side, text in ((ConflictChoice.CAISO, theirs), (ConflictChoice.MINE, mine))
        ]
        if choice:
            outcome = Cell(_CHOICE_TEXTS[choice], badge_level=NoteLevel.DONE)
        else:
            outcome = Cell("Conflict: choose one", tone=Tone.STRONG, badge_level=NoteLevel.ERROR)
        return [line.subject, base, *sides, outcome]

    def _choose_all(self, choice: ConflictChoice) -> None:
        if self.reconciliation:
            self._choose(self.reconciliation.conflicts, choice)

    def _choose(self, lines: Sequence[ReconciledLine], choice: ConflictChoice) -> None:
        if self.reconciliation:
            self._show(self.reconciliation.choosing(lines, choice))
            self.chosen.emit()

    def _offer_to_accept(self, reconciliation: Reconciliation) -> None:
        """Show a row for each submitted request that the download completes."""
        completed = {request.number: request for request in reconciliation.completed_requests}
        for number, request in completed.items():
            if number not in self._offers:
                self._offers[number] = _AcceptanceOffer(request)
                self._layout.addWidget(self._offers[number])
        for number, offer in self._offers.items():
            offer.present(completed.get(number))
