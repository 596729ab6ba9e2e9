"""This module presents a plant's transitions as a matrix.

A state is a configuration or Off. A move goes from one state to another, so it is a transition, a
start or a shutdown.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from textwrap import wrap
from typing import Any

from core.costs.priced_day import PricedDay
from core.exchange.formats.pasted.labels import read_labelled_value
from core.model.configuration import Configuration, Transition
from core.model.errors import InputError
from core.model.fields import Field, fields_of
from core.model.graph import OFF, Move, State, allowed_moves
from core.model.other_columns import value_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import describe_removed_transitions, with_move, with_move_values
from core.model.wording import first_few, pluralize
from desktopapp.screens.master_file.matrix_corner import field_for_corner
from desktopapp.screens.master_file.transition_list import save_transition_list, stray_rows
from desktopapp.screens.master_file.transition_values import (
    TIME_FIELD,
    cell_lines,
    describe_cost,
    move_name,
    state_name,
    value_fields,
)
from desktopapp.session.grid.entry import changed_texts, parse_texts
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
from desktopapp.widgets.names import on_two_lines
from desktopapp.widgets.notes import NoteLevel

_CAN_START_FIELD = fields_of(Configuration)["can_start"]
_CAN_STOP_FIELD = fields_of(Configuration)["can_stop"]
# These are in characters, for the smallest usual window.
_MATRIX_WIDTH = 84
_NARROWEST_COLUMN = 8
_ROW_HEADING_WIDTH = 20
_DASHES = ("-", "–", "—")


class MatrixSheet(Sheet):
    """Each cell of this sheet is the move from its row's state to its column's.

    A transition's cell holds its value of `field`, and is typed in, copied and pasted as that. A
    start or a shutdown is Yes or No.
    """

    def __init__(self, session: Session, draft: Resource, field: Field) -> None:
        self._session = session
        self._draft = draft
        self._field = field
        config_ids = dict.fromkeys(configuration.id for configuration in draft.configurations)
        self.states: list[State] = [OFF, *config_ids]
        self._allowed_moves = set(allowed_moves(draft))
        self._stray_rows = stray_rows(draft)
        # The outline of copied cells stays while only the selected configuration changes.
        self.content_key = (draft, field)
        self.rows = [self._row_heading(state) for state in self.states]
        self.columns = [self._column_heading(state) for state in self.states]

    def cell(self, row: int, column: int) -> Cell:
        move = self.move_at((row, column))
        source, target = move
        if source == target:
            return Cell()
        if source is None or target is None:
            is_allowed = move in self._allowed_moves
            cell = Cell.for_field(flag_field(move), is_allowed)
            if not is_allowed:
                return replace(cell, tone=Tone.MUTED, lines=(cell.text,))
            return replace(cell, lines=(cell.text, "can start" if source is OFF else "can stop"))
        transition = self._draft.transition(source, target)
        if transition is None:
            return Cell.for_field(self._field, None)
        return self._transition_cell(transition)

    def _transition_cell(self, transition: Transition) -> Cell:
        return Cell.for_field(self._field, value_of(transition, self._field.name))

    def as_block(self) -> TextBlock:
        """Return the whole matrix with its headings, and with its field's name in the corner."""
        columns = range(len(self.columns))
        block = [[self._field.heading, *(state_name(self._draft, state) for state in self.states)]]
        for row, state in enumerate(self.states):
            texts = [self.localised_cell(row, column).text for column in columns]
            block.append([state_name(self._draft, state), *texts])
        return block

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save each cell's value on its move. Typing a value adds a transition that is missing."""
        values_by_move = {self.move_at(spot): value for spot, value in values.items()}
        self._save(label, with_move_values(self._draft, self._field.name, values_by_move))

    def toggle(self, spots: Sequence[CellPosition]) -> bool:
        """Add these cells' moves or, if the first exists, remove them. Return True, as handled."""
        off_diagonal = [(row, column) for row, column in spots if row != column]
        if not off_diagonal:
            return True
        is_adding = self.move_at(off_diagonal[0]) not in self._allowed_moves
        edited = self._draft
        for spot in off_diagonal:
            edited = with_move(edited, self.move_at(spot), is_adding)
        verb = "Add" if is_adding else "Remove"
        self._save(f"{verb} {self.cell_name(*off_diagonal[0])}", edited)
        return True

    def cell_name(self, row: int, column: int) -> str:
        """Return a cell's name for a message, such as "1x1 → 2x1"."""
        return move_name(self._draft, self.move_at((row, column)))

    def save_block(self, block: TextBlock) -> str | None:
        """Save a list with From and To, or a matrix whose corner names another field."""
        remarks = save_transition_list(self._session, self._draft, self, block)
        if remarks is not None or not self._has_state_headings(block):
            return remarks
        columns = self._session.workspace.registrations.template_columns()
        field = field_for_corner(block[0][0], value_fields(self._draft, columns))
        if field == self._field:
            return None
        return MatrixSheet(self._session, self._draft, field).save_matrix(block)

    def save_matrix(self, block: TextBlock) -> str:
        """Save a matrix with headings as one undo step, and return any remarks on it."""
        placed = self.place_block(block, 0, 0)
        assert placed is not None
        texts = {spot: "" if text in _DASHES else text for spot, text in placed.texts.items()}
        # A start or a shutdown has no value of this field, so a blank there does not bar it.
        texts = {
            spot: text for spot, text in texts.items() if text or OFF not in self.move_at(spot)
        }
        values = parse_texts(self, changed_texts(self, texts))
        cells = pluralize(len(values), "cell")
        self.enter_values(f"Paste {cells}", values)
        summary = f"{self._field.label}: changed {cells}."
        moves = map(self.move_at, values)
        if added := [move for move in moves if OFF not in move and move not in self._allowed_moves]:
            names = first_few([move_name(self._draft, move) for move in added], 3)
            placed.remarks.append(f"This added {names}, with no transition time yet.")
        if placed.remarks:
            return " ".join([summary, *placed.remarks])
        self._session.announce(summary)
        return ""

    def _has_state_headings(self, block: TextBlock) -> bool:
        """Return whether a block's first row and its first column each name a state."""
        sides = block[0][1:], [pasted_row[0] for pasted_row in block[1:]]
        return all(any(self._state_index(name) is not None for name in side) for side in sides)

    def place_block(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        """Place a pasted matrix by its headings, in any order. Return None if it has none."""
        if not self._has_state_headings(block):
            return None
        column_names = block[0][1:]
        row_names = [pasted_row[0] for pasted_row in block[1:]]
        columns = [self._state_index(name) for name in column_names]
        rows = [self._state_index(name) for name in row_names]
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
            if place.row in self._stray_rows:
                return None
            if place.row < len(transitions):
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

    def move_at(self, spot: CellPosition) -> Move:
        row, column = spot
        return self.states[row], self.states[column]

    def _heading(self, text: str, state: State) -> Heading:
        name = state_name(self._draft, state)
        tooltip = "\n".join(dict.fromkeys([name, state or name]))
        return Heading(text, tooltip, code=state or "")

    def _row_heading(self, state: State) -> Heading:
        text = f"From {state_name(self._draft, state)}"
        return self._heading(on_two_lines(text, _ROW_HEADING_WIDTH, may_split_words=True), state)

    def _column_heading(self, state: State) -> Heading:
        """Return a heading with "To" above the state's name, which is wrapped to fit the column."""
        width = max(_NARROWEST_COLUMN, _MATRIX_WIDTH // len(self.states))
        name = state_name(self._draft, state)
        if name.isupper():  # Capitals, as in an ID, are wider.
            width = width * 7 // 8
        lines = ["To", *wrap(name, width)]
        return self._heading("\n".join(lines), state)

    def _state_index(self, heading: str) -> int | None:
        """Return the index of the state that a pasted heading names by ID or label, or None."""
        text = _without_spaces(heading)  # A wrapped heading is copied with spaces in it.
        readings = {text}
        prefix, _, rest = " ".join(heading.split()).partition(" ")
        if prefix.casefold() in ("from", "to"):
            readings.add(_without_spaces(rest))
        for index, state in enumerate(self.states):
            names = {
                _without_spaces(state or "Off"),
                _without_spaces(state_name(self._draft, state)),
            }
            if names & readings:
                return index
        return None


class SummaryMatrixSheet(MatrixSheet):
    """This matrix of transition times also shows each notification time and cost."""

    column_width = 1  # The grid's header sizes the columns, so no cell need be measured.

    def __init__(
        self, session: Session, draft: Resource, day: PricedDay, *, is_narrow: bool
    ) -> None:
        super().__init__(session, draft, TIME_FIELD)
        self.day = day
        self.is_narrow = is_narrow

    def _transition_cell(self, transition: Transition) -> Cell:
        return replace(
            super()._transition_cell(transition),
            lines=cell_lines(self.day, transition, is_narrow=self.is_narrow),
            tone=Tone.ALERT if transition.time is None else Tone.STRONG,
            get_tooltip=partial(describe_cost, self.day, transition),
        )


def flag_field(move: Move) -> Field:
    """Return the field of a configuration that allows a start or a shutdown."""
    source, _ = move
    return _CAN_START_FIELD if source is OFF else _CAN_STOP_FIELD


def _without_spaces(name: str) -> str:
    return "".join(name.casefold().split())
