"""This module lays out the tables and the notes that go beneath a history's plot."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidgetItem, QWidget

from core.fitting.results import Fit
from core.model.wording import pluralize
from desktopapp.screens.history.adjusted_fit import Limits
from desktopapp.screens.history.sheets import FittedStagesSheet, moves_sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.pending import remarks_list
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import show_reading_dialog
from desktopapp.widgets.layouts import column, panel, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import title

_FEWEST_ROWS = 4
_MOST_ROWS = 6
# These are shares of the width, out of 100. The moves take theirs from the notes.
_STAGES_SHARE = 46
_MOVES_COLUMN_SHARE = 5.7
_LEAST_NOTES_SHARE = 18
_LEAST_WIDTH_WITH_NOTES = 1260  # In fewer pixels, the notes would make the tables scroll sideways.


class FitDetails(QWidget):
    """These details are a fit's limits and starts, its moves, and what it assumed or left out."""

    def __init__(self, session: Session, set_limits: Callable[[Limits], None]) -> None:
        super().__init__()
        self._set_limits = set_limits
        self._stages = Grid(session, "Limits and start-up fuel")
        self._moves = Grid(session, "Moves seen")
        self._notes = remarks_list("Notes")
        self._notes_part = panel(column(title("Notes"), self._notes))
        self.notes_button = button("", self._read_notes)  # It stands in for notes that do not fit.
        self._row = row(
            column(title("Limits and start-up fuel"), self._stages),
            column(title("Moves from one hour to the next"), self._moves),
            self._notes_part,
        )
        self._row.setSpacing(12)
        self.setLayout(self._row)

    def show_fit(self, fit: Fit) -> None:
        """Fill the tables, and give them room for the fit's stages."""
        self._stages.present(FittedStagesSheet(fit, self._set_limits))
        self._moves.present(moves_sheet(fit))
        row_count = min(max(len(fit.stages) + 1, _FEWEST_ROWS), _MOST_ROWS)
        height = self._moves.horizontalHeader().sizeHint().height() + 2 * self._moves.frameWidth()
        height += row_count * self._moves.verticalHeader().defaultSectionSize()
        for part in (self._stages, self._moves, self._notes):
            part.setFixedHeight(height)
        moves_share = round(_MOVES_COLUMN_SHARE * (len(fit.stages) + 2))
        notes_share = max(100 - _STAGES_SHARE - moves_share, _LEAST_NOTES_SHARE)
        for index, share in enumerate((_STAGES_SHARE, moves_share, notes_share)):
            self._row.setStretch(index, share)

    def show_notes(self, warnings: Sequence[str], notes: Sequence[str]) -> None:
        self._notes.clear()
        for warning in warnings:
            QListWidgetItem(NoteLevel.WARNING.icon, warning, self._notes)
        self._notes.addItems(notes)
        self.notes_button.setText(f"Read {pluralize(self._notes.count(), 'note')}…")

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= _LEAST_WIDTH_WITH_NOTES
        self._notes_part.setVisible(is_wide)
        self.notes_button.setVisible(not is_wide)

    def _read_notes(self) -> None:
        notes = remarks_list("Notes")
        for index in range(self._notes.count()):
            notes.addItem(self._notes.item(index).clone())
        show_reading_dialog(self, "Notes on the fit", (notes, 1))
