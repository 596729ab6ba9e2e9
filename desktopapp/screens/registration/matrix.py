"""The transition matrix as a sheet: from each row's state to each column's, Off among them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.model.configuration import Configuration, Transition
from core.model.errors import InputError
from core.model.fields import Field, fields_of
from core.model.graph import OFF, Move, State, moves
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import lost_with_transitions, with_move, with_move_values
from desktopapp.session.grid.sheet import Block, Cell, Heading, Placed, Sheet, Spot, Tone
from desktopapp.session.session import Session
from desktopapp.widgets.notes import Level

_START, _STOP = (fields_of(Configuration)[name] for name in ("can_start", "can_stop"))
_NO_VALUE = "✓"


class MatrixSheet(Sheet):
    def __init__(self, session: Session, draft: Resource, field: Field) -> None:
        self._session, self._draft, self._field = session, draft, field
        self.states: list[State] = [OFF, *dict.fromkeys(each.id for each in draft.configurations)]
        self._moves, self.identity = set(moves(draft)), (draft, field)
        self.rows = [Heading(f"From {self._label(s)}", s or "", s or "") for s in self.states]
        self.columns = [Heading(f"To\n{self._label(s)}", s or "", s or "") for s in self.states]

    def cell(self, row: int, column: int) -> Cell:
        source, target = move = self._move((row, column))
        if source == target:
            return Cell()
        if source is None or target is None:
            flag = Cell.of(_START if source is OFF else _STOP, move in self._moves)
            return flag if move in self._moves else replace(flag, tone=Tone.MUTED)
        transition = self._draft.transition(source, target)
        value = getattr(transition, self._field.name) if transition else None
        return Cell.of(self._field, value, _NO_VALUE if transition else "")

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        by_move = {self._move(spot): value for spot, value in values.items()}
        self._revise(label, with_move_values(self._draft, self._field.name, by_move))

    def toggle(self, spots: Sequence[Spot]) -> bool:
        if spots := [(row, column) for row, column in spots if row != column]:
            adding, draft = self._move(spots[0]) not in self._moves, self._draft
            for spot in spots:
                draft = with_move(draft, self._move(spot), adding)
            self._revise(f"{'Add' if adding else 'Remove'} {self.name(*spots[0])}", draft)
        return True

    def name(self, row: int, column: int) -> str:
        return " → ".join(map(self._label, self._move((row, column))))

    def arrange(self, block: Block, top: int, left: int) -> Placed | None:
        """A block with its own headings is placed by name, in whatever order it lists them."""
        across = [self._position(text) for text in block[0][1:]]
        down = [self._position(texts[0]) for texts in block[1:]]
        if all(each is None for each in across) or all(each is None for each in down):
            return None
        names = [*block[0][1:], *(texts[0] for texts in block[1:])]
        if None in (positions := across + down):
            raise InputError(
                f"The pasted matrix names '{names[positions.index(None)]}', which is not a "
                "configuration of this plant. Nothing was changed."
            )
        texts = {
            (row, column): text
            for row, each in zip(down, block[1:], strict=True)
            for column, text in zip(across, each[1:], strict=True)
            if row is not None and column is not None and row != column
        }
        return Placed(texts, [])

    def locate(self, place: Place) -> Iterable[Spot]:
        transitions, name = self._draft.transitions, place.field.name if place.field else ""
        found: Move | None = place.move
        if place.table == "transitions" and place.row is not None:
            is_other_value = name in fields_of(Transition) and name not in ("source", "target")
            is_shown = not is_other_value or name in (self._field.name, "time")
            if is_shown and place.row < len(transitions):
                found = transitions[place.row].ends
        elif (place.table == "transitions" and not found) or place.field in (_START, _STOP):
            found = (OFF, place.config) if name in ("target", "can_start") else (place.config, OFF)
        if found and set(found) <= set(self.states):
            yield self.states.index(found[0]), self.states.index(found[1])

    def _revise(self, label: str, after: Resource) -> None:
        self._session.revise(label, after)
        if lost := lost_with_transitions(self._draft, after):
            self._session.announce(f"{lost} Undo brings it back.", Level.WARNING)

    def _move(self, spot: Spot) -> Move:
        return self.states[spot[0]], self.states[spot[1]]

    def _label(self, state: State) -> str:
        return "Off" if state is OFF else self._draft.label_of(state)

    def _position(self, text: str) -> int | None:
        written = " ".join(text.casefold().split())
        for position, state in enumerate(self.states):
            names = {(state or "off").casefold(), self._label(state).casefold()}
            if names & {written, written.removeprefix("from "), written.removeprefix("to ")}:
                return position
        return None
