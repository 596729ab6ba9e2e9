"""Undo and redo. A step writes its edit back, and returns to where it was made."""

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
    """What the screens are showing."""

    day: date
    resource_id: str | None = None
    config: str | None = None
    card_key: str | None = None


class Step(NamedTuple):
    edit: Edit
    before: Focus
    after: Focus
    page: QWidget | None

    def reversed(self) -> "Step":
        return Step(self.edit.reversed(), self.after, self.before, self.page)


class History(QObject):
    """Unlike a QUndoStack, it keeps its place when a step cannot be written just now."""

    changed = Signal()

    def __init__(self, replay: Callable[[Step], None]) -> None:
        super().__init__()
        self._replay = replay
        self.done: list[Step] = []
        self.undone: list[Step] = []

    def push(self, step: Step) -> None:
        self.done, self.undone = [*self.done, step], []
        self.changed.emit()

    def clear(self) -> None:
        self.done, self.undone = [], []
        self.changed.emit()

    def undo(self) -> None:
        if self.done:
            self._move(self.done, self.undone, self.done[-1].reversed())

    def redo(self) -> None:
        if self.undone:
            self._move(self.undone, self.done, self.undone[-1])

    def _move(self, source: list[Step], target: list[Step], step: Step) -> None:
        try:
            self._replay(step)
            target.append(source.pop())
        except ConflictError:
            source.pop()  # it can never be replayed, and would block the steps behind it
            raise
        finally:
            self.changed.emit()
