"""Something to say about a place, and the icon and colour that it is said with."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from PySide6.QtGui import QIcon

from core.changes.differences import Difference
from core.model.place import Place
from core.rules.finding import Finding
from desktopapp.widgets.icons import icon
from desktopapp.widgets.theme import colours


class Level(Enum):
    """In order of weight: a cell shows the first that it has."""

    ERROR = "error", "error"
    WARNING = "warning", "warning"
    FUNDAMENTAL = "fundamental", "change"
    ORDINARY = "ordinary", "accent"
    DONE = "done", "good"

    @property
    def colour(self) -> str:
        return str(getattr(colours(), self.value[1]))

    @property
    def icon(self) -> QIcon:
        return icon(self.value[0], self.colour, colours().base)


class Note(NamedTuple):
    place: Place
    level: Level
    text: str


def level_of(finding: Finding) -> Level:
    return Level.ERROR if finding.is_error else Level.WARNING


def note_of(finding: Finding) -> Note:
    return Note(finding.place, level_of(finding), finding.message)


def mark_of(change: Difference) -> Note:
    was = change.texts[0] or "blank"
    text = f"{change.weight} change, from {was}. {change.why}"
    return Note(change.place, weight_of(change), text)


def weight_of(change: Difference) -> Level:
    return Level.FUNDAMENTAL if change.fundamental else Level.ORDINARY


def weightiest(notes: Iterable[Note]) -> Level | None:
    levels = {note.level for note in notes}
    return next((level for level in Level if level in levels), None)
