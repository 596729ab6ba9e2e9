"""This module shows every field of the move that is selected in the transition matrix."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.costs.priced_day import PricedDay
from core.model.configuration import Transition
from core.model.fields import Field
from core.model.graph import OFF, Move, allowed_moves
from core.model.place import Place
from core.model.resource import REGISTERED, Resource
from core.model.restructure import with_move
from core.model.template_columns import TemplateColumns
from desktopapp.screens.master_file.matrix import flag_field
from desktopapp.screens.master_file.transition_values import (
    describe_cost,
    move_name,
    state_name,
    value_fields,
)
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell
from desktopapp.session.grid.unsaved import GridEntry
from desktopapp.session.grid.view import Grid
from desktopapp.session.reference_marks import has_marks, marked, marks_note
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import column
from desktopapp.widgets.text import hint, title

_MAX_ROWS_IN_VIEW = 8
_NOT_ALLOWED = "The plant cannot make this transition. Enter its transition time to add it."


class TransitionForm(QWidget):
    """This form edits the selected transition, and says what it costs."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._title = title()
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._title.setWordWrap(True)
        self.grid = Grid(session, "Selected transition")
        self._note = hint()
        self._note.setAlignment(Qt.AlignmentFlag.AlignTop)
        # Most notes take two lines, and the diagram below should not move for a shorter one.
        self._note.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._marks_note = marks_note()
        self.setLayout(column(self._title, self.grid, self._note, self._marks_note))

    def present(
        self, draft: Resource, day: PricedDay, columns: TemplateColumns, move: Move | None
    ) -> None:
        """Show a move's fields. A transition that does not exist yet has them blank."""
        fields = _shown_fields(draft, columns)
        source, target = move or (OFF, OFF)
        sheet: FormSheet
        if move is None:
            sheet = _LockedSheet(Transition(), fields, self._session.save_draft)
            note = "Select a cell of the matrix to see all the fields of its transition."
        elif source is None or target is None:
            configuration = draft.configuration(source or target)
            sheet = FormSheet(
                configuration, [flag_field(move)], partial(self._save_flag, draft, move)
            )
            note = _describe_start_or_stop(draft, move)
        else:
            transition = draft.transition(source, target)
            sheet = FormSheet(
                transition or Transition(source, target),
                fields,
                partial(self._save_transition, draft),
                partial(_is_place_of, draft, transition),
            )
            note = describe_cost(day, transition) if transition else _NOT_ALLOWED
        sheet.subject = move or ""
        sheet.rows = marked(sheet.rows, type(sheet.record), columns)
        self.grid.present(sheet)
        row_height = self.grid.verticalHeader().defaultSectionSize()
        rows_height = min(len(fields), _MAX_ROWS_IN_VIEW) * row_height
        self.grid.setFixedHeight(rows_height + 2 * self.grid.frameWidth())
        self._title.setText(move_name(draft, move) if move else "No transition is selected")
        self._note.setText(note)
        self._marks_note.setVisible(has_marks(sheet))

    def wait_for_entries(self) -> None:
        """Wait until what was typed here is saved, which it must be before another move shows."""
        waiting = self._session.entries.waiting
        if any(isinstance(entry, GridEntry) and entry.owner.grid is self.grid for entry in waiting):
            self._session.entries.wait()

    def _save_transition(self, draft: Resource, label: str, edited: Transition) -> None:
        """Save a transition's values. One that does not exist is added, unless all are blank."""
        existing = draft.transition(*edited.endpoints)
        if existing:
            transitions = [edited if other is existing else other for other in draft.transitions]
        elif edited != Transition(*edited.endpoints):
            transitions = [*draft.transitions, edited]
        else:
            return
        label = f"{label} of {move_name(draft, edited.endpoints)}"
        self._session.save_draft(label, replace(draft, transitions=tuple(transitions)))

    def _save_flag(self, draft: Resource, move: Move, label: str, configuration: Any) -> None:
        is_allowed = bool(getattr(configuration, flag_field(move).name))
        self._session.save_draft(label, with_move(draft, move, is_allowed))


class _LockedSheet(FormSheet):
    """This form shows the names of the fields while no transition is selected."""

    read_only_reason = "Select a transition in the matrix first."

    def cell(self, row: int, column: int) -> Cell:
        return Cell()


def _shown_fields(draft: Resource, columns: TemplateColumns) -> list[Field]:
    """Return the form's fields. A plant on proxy costs has no cost field, unless one is filled."""
    has_costs = draft.start_basis == REGISTERED or any(
        transition.cost is not None for transition in draft.transitions
    )
    return [field for field in value_fields(draft, columns) if has_costs or field.name != "cost"]


def _is_place_of(draft: Resource, transition: Transition | None, place: Place) -> bool:
    """Return whether a finding or a change is about this transition."""
    if place.table != "transitions" or place.row is None or place.row >= len(draft.transitions):
        return False
    return draft.transitions[place.row] is transition


def _describe_start_or_stop(draft: Resource, move: Move) -> str:
    source, target = move
    verb = "can" if move in allowed_moves(draft) else "cannot"
    if source is OFF:
        return f"The plant {verb} start straight into {state_name(draft, target)}."
    return f"The plant {verb} shut down straight from {state_name(draft, source)}."
