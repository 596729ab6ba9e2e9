"""This module presents a plant's transitions as a matrix.

A state is a configuration or Off. A move goes from one state to another, so it is a transition, a
start or a shutdown.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.exchange.formats.pasted.labels import read_labelled_value
from core.model.configuration import Configuration, Transition
from core.model.errors import InputError
from core.model.fields import Field, fields_of
from core.model.graph import OFF, Move, State, allowed_moves
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import describe_removed_transitions, with_move, with_move_values
from desktopapp.screens.master_file.transition_list import save_transition_list
from desktopapp.session.grid.pasting import start_paste
from desktopapp.session.grid.sheet import (
    Cell,
    CellPosition,
    Heading,
    PlacedTexts,
    Sheet,
    TextBlock,
    Tone,
)
from desktopapp.session.session import Session
from desktopapp.widgets.notes import NoteLevel

_CAN_START_FIELD = fields_of(Configuration)["can_start"]
_CAN_STOP_FIELD = fields_of(Configuration)["can_stop"]
_NO_VALUE_MARK = "✓"


class MatrixSheet(Sheet):
    """Each cell of this sheet is the move from its row's state to its column's.

    A transition's cell holds its value of `field`. A start or a shutdown is Yes or No.
    """

    def __init__(self, session: Session, draft: Resource, field: Field) -> None:
        self._session = session
        self._draft = draft
        self._field = field
        config_ids = dict.fromkeys(configuration.id for configuration in draft.configurations)
        self.states: list[State] = [OFF, *config_ids]
        self._allowed_moves = set(allowed_moves(draft))
        # The outline of copied cells stays while only the selected configuration changes.
        self.content_key = (draft, field)
        self.rows = [self._heading("From ", state) for state in self.states]
        self.columns = [self._heading("To\n", state) for state in self.states]

    def cell(self, row: int, column: int) -> Cell:
        move = self._move_at((row, column))
        source, target = move
        if source == target:
            return Cell()
        if source is None or target is None:
            is_allowed = move in self._allowed_moves
            cell = Cell.for_field(
                _CAN_START_FIELD if source is OFF else _CAN_STOP_FIELD, is_allowed
            )
            return cell if is_allowed else replace(cell, tone=Tone.MUTED)
        transition = self._draft.transition(source, target)
        if transition is None:
            return Cell.for_field(self._field, None)
        return Cell.for_field(self._field, getattr(transition, self._field.name), _NO_VALUE_MARK)

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save each cell's value on its move. Typing a value adds a transition that is missing."""
        values_by_move = {self._move_at(spot): value for spot, value in values.items()}
        self._save(label, with_move_values(self._draft, self._field.name, values_by_move))

    def toggle(self, spots: Sequence[CellPosition]) -> bool:
        """Add these cells' moves or, if the first exists, remove them. Return True, as handled."""
        off_diagonal = [(row, column) for row, column in spots if row != column]
        if not off_diagonal:
            return True
        is_adding = self._move_at(off_diagonal[0]) not in self._allowed_moves
        edited = self._draft
        for spot in off_diagonal:
            edited = with_move(edited, self._move_at(spot), is_adding)
        verb = "Add" if is_adding else "Remove"
        self._save(f"{verb} {self.cell_name(*off_diagonal[0])}", edited)
        return True

    def cell_name(self, row: int, column: int) -> str:
        """Return a cell's name for a message, such as "1x1 → 2x1"."""
        source, target = self._move_at((row, column))
        return f"{self._state_label(source)} → {self._state_label(target)}"

    def save_block(self, block: TextBlock) -> str | None:
        return save_transition_list(self._session, self._draft, self, block, self._field)

    def place_block(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        """Place a pasted matrix by its headings, in any order. Return None if it has none."""
        column_names = block[0][1:]
        row_names = [pasted_row[0] for pasted_row in block[1:]]
        columns = [self._state_index(name) for name in column_names]
        rows = [self._state_index(name) for name in row_names]
        if all(column is None for column in columns) or all(row is None for row in rows):
            return None
        for name, index in zip(column_names + row_names, columns + rows, strict=True):
            if index is None:
                raise InputError(
                    f"The pasted matrix names '{name}', which is not a configuration of this "
                    "plant. Nothing was changed."
                )
        paste = start_paste(self, top, left)
        corner = block[0][0]  # It may give the unit, as "Time (h)" does.
        texts = {}
        for row, pasted_row in zip(rows, block[1:], strict=True):
            for column, text in zip(columns, pasted_row[1:], strict=True):
                if row is not None and column is not None and row != column:
                    field = self.field(row, column) or self._field
                    texts[row, column] = read_labelled_value(paste, corner, None, field, text)
        return PlacedTexts(texts, list(dict.fromkeys(paste.remarks)))

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of the move that a finding or a change is about."""
        move = self._move_of_place(place)
        if move is None:
            return
        source, target = move
        if source in self.states and target in self.states:
            yield self.states.index(source), self.states.index(target)

    def _move_of_place(self, place: Place) -> Move | None:
        """Return the move that a place names, or that its row or field implies, or None."""
        field_name = place.field.name if place.field else ""
        is_in_transitions = place.table == "transitions"
        if is_in_transitions and place.row is not None:
            transitions = self._draft.transitions
            is_value = field_name in fields_of(Transition) and field_name not in (
                "source",
                "target",
            )
            # A finding on the time is marked whichever value the matrix shows.
            is_hidden_value = is_value and field_name not in (self._field.name, "time")
            if not is_hidden_value and place.row < len(transitions):
                return transitions[place.row].endpoints
            return place.move
        is_missing_path = is_in_transitions and not place.move
        if is_missing_path or place.field in (_CAN_START_FIELD, _CAN_STOP_FIELD):
            # A configuration with no way in is marked at its start, and otherwise at its shutdown.
            is_way_in = field_name in ("target", "can_start")
            return (OFF, place.config) if is_way_in else (place.config, OFF)
        return place.move

    def _save(self, label: str, edited: Resource) -> None:
        """Save the draft, and warn of any values that were lost with a removed transition."""
        self._session.save_draft(label, edited)
        if lost_text := describe_removed_transitions(self._draft, edited):
            self._session.announce(f"{lost_text} Undo brings it back.", NoteLevel.WARNING)

    def _move_at(self, spot: CellPosition) -> Move:
        row, column = spot
        return self.states[row], self.states[column]

    def _state_label(self, state: State) -> str:
        return "Off" if state is OFF else self._draft.level_label(state)

    def _heading(self, prefix: str, state: State) -> Heading:
        config_id = state or ""
        return Heading(prefix + self._state_label(state), tooltip=config_id, code=config_id)

    def _state_index(self, heading: str) -> int | None:
        """Return the index of the state that a pasted heading names by ID or label, or None."""
        text = " ".join(heading.casefold().split())
        readings = {text, text.removeprefix("from "), text.removeprefix("to ")}
        for index, state in enumerate(self.states):
            names = {(state or "off").casefold(), self._state_label(state).casefold()}
            if names & readings:
                return index
        return None
