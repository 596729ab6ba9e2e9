"""This module keeps the undo and redo stacks, and what was in view at each step."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.model.edit import Edit
from core.model.errors import ConflictError


@dataclass(frozen=True, slots=True)
class Focus:
    """The focus is the trade day, resource, configuration and card that the screens show."""

    day: date
    resource_id: str | None = None
    config: str | None = None
    card_key: str | None = None


class UndoStep(NamedTuple):
    """An undo step is an edit, with the focus before and after it and the page it was made on."""

    edit: Edit
    focus_before: Focus
    focus_after: Focus
    page: QWidget | None

    def reversed(self) -> "UndoStep":
        """Return the step that undoes this one."""
        return UndoStep(self.edit.reversed(), self.focus_after, self.focus_before, self.page)


class History(QObject):
    """A history holds the steps that can be undone and redone, each list with its next one last.

    It calls `replay` to write a step to the store. Unlike a QUndoStack, it keeps its place if that
    fails, so that the user can try again.
    """

    changed = Signal()

    def __init__(self, replay: Callable[[UndoStep], None]) -> None:
        super().__init__()
        self._replay = replay
        self.done: list[UndoStep] = []
        self.undone: list[UndoStep] = []

    def push(self, step: UndoStep) -> None:
        """Record a step that has just been saved, and forget the steps that could be redone."""
        self.done = [*self.done, step]
        self.undone = []
        self.changed.emit()

    def clear(self) -> None:
        self.done = []
        self.undone = []
        self.changed.emit()

    def undo(self) -> None:
        if self.done:
            self._replay_and_move(self.done[-1].reversed(), self.done, self.undone, "Undo")

    def redo(self) -> None:
        if self.undone:
            self._replay_and_move(self.undone[-1], self.undone, self.done, "Redo")

    def _replay_and_move(
        self, step: UndoStep, source: list[UndoStep], target: list[UndoStep], command: str
    ) -> None:
        """Write `step` and, if that succeeds, move the last step of `source` to `target`."""
        try:
            self._replay(step)
            target.append(source.pop())
        except ConflictError as conflict:
            dropped = source.pop()  # It would block the steps behind it.
            verb = command.lower()
            participle = "undone" if command == "Undo" else "redone"
            what_is_next = (
                f"The next {command} would {verb} '{source[-1].edit.label}'."
                if source
                else f"There is nothing more to {verb}."
            )
            raise ConflictError(
                f"'{dropped.edit.label}' cannot be {participle}, and that step is dropped. "
                f"{conflict} {what_is_next}"
            ) from conflict
        finally:
            self.changed.emit()
