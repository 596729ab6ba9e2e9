"""This module turns findings and registration changes into notes, each with an icon and colour."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from PySide6.QtGui import QIcon

from core.changes.differences import Difference
from core.changes.marks import ChangeMark
from core.model.place import Place
from core.rules.finding import Finding
from desktopapp.widgets.icons import icon
from desktopapp.widgets.theme import colours


class NoteLevel(Enum):
    """A note level says how serious a note or message is. The most severe is listed first.

    Each value is the name of an icon and the name of one of the theme's colours.
    """

    ERROR = "error", "error"
    WARNING = "warning", "warning"
    FUNDAMENTAL = "fundamental", "change"  # It marks a fundamental change to a registration.
    ORDINARY = "ordinary", "accent"  # It marks any other change to a registration.
    SENT = "sent", "muted"  # It marks a change that waits for CAISO's answer.
    DONE = "done", "good"

    @property
    def colour(self) -> str:
        _, colour_name = self.value
        return str(getattr(colours(), colour_name))

    @property
    def icon(self) -> QIcon:
        icon_name, _ = self.value
        return icon(icon_name, self.colour, selected_background=colours().base)


class Note(NamedTuple):
    """A note is a message about a place, shown as a badge and a tooltip on its cell."""

    place: Place
    level: NoteLevel
    text: str


def level_of_finding(finding: Finding) -> NoteLevel:
    return NoteLevel.ERROR if finding.is_error else NoteLevel.WARNING


def level_of_change(change: Difference) -> NoteLevel:
    return NoteLevel.FUNDAMENTAL if change.fundamental else NoteLevel.ORDINARY


def note_for_finding(finding: Finding) -> Note:
    return Note(finding.place, level_of_finding(finding), finding.message)


def note_for_change(mark: ChangeMark) -> Note:
    """Return a note that gives a change's kind, its old value, and whether it has been sent."""
    change, request = mark
    old_text, _ = change.old_and_new_text
    text = f"{change.classification} change, from {old_text or 'blank'}."
    if request:
        text += f" It was sent in {request.label.lower()}, for {request.expected}."
        return Note(change.place, NoteLevel.SENT, text)
    return Note(change.place, level_of_change(change), f"{text} It is not sent yet. {change.why}")


def most_severe_level(notes: Iterable[Note]) -> NoteLevel | None:
    """Return the most severe level among some notes, or None if there are no notes."""
    levels = {note.level for note in notes}
    return next((level for level in NoteLevel if level in levels), None)
