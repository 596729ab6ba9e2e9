"""Undo and redo. A step writes its edit back, and returns to where it was made."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from PySide6.QtGui import QUndoCommand

from core.model.edit import Edit
from desktopapp.widgets.text import caption


@dataclass(frozen=True, slots=True)
class Focus:
    """What the screens are showing."""

    day: date
    resource_id: str | None = None
    config: str | None = None
    card_key: str | None = None


class Step(QUndoCommand):
    """An edit that is already in the store. One that can no longer be replayed drops out."""

    def __init__(
        self, edit: Edit, before: Focus, after: Focus, replay: Callable[[Edit, Focus], bool]
    ) -> None:
        super().__init__(caption(edit.label))
        self._edit, self._before, self._after, self._replay = edit, before, after, replay
        self._is_made = True

    def undo(self) -> None:
        self._is_made = False
        self.setObsolete(not self._replay(self._edit.reversed(), self._before))

    def redo(self) -> None:
        if not self._is_made:  # Qt calls this when the step is first pushed, too
            self.setObsolete(not self._replay(self._edit, self._after))
