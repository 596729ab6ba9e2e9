"""This module defines an event, which is one thing that happened to a card."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.segment import Segment
from core.model.trade_day import now


class EventKind(StrEnum):
    """An event's kind says what happened. The values are stored, and are in the commands' JSON."""

    CREATED = "created"
    CHANGED = "changed"
    EXPORTED = "exported"
    SUBMITTED = "submitted"
    CALL = "call"
    ANSWER = "answer"
    CANCELLED = "cancelled"
    REINSTATED = "reinstated"
    NOTE = "note"
    DELETED = "deleted"
    TAKEN_BACK = "taken-back"
    UNDO = "undo"


@dataclass(frozen=True, slots=True)
class DetailChange:
    """A detail change gives the old and the new text of one of a card's own fields."""

    label: str
    old: str
    new: str


@dataclass(frozen=True, slots=True)
class CardChanges:
    """These are the details that an event changed, and the rows that it removed and added."""

    details: tuple[DetailChange, ...] = ()
    removed: tuple[Segment, ...] = ()
    added: tuple[Segment, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class CardEvent:
    """An event is never edited or removed, and outlasts its card."""

    kind: EventKind
    card_key: str
    resource_id: str
    at: datetime = field(default_factory=now)  # This is when it happened, as the user says.
    note: str = ""
    spoke_to: str = ""  # For a call, this is who answered at CAISO.
    answer: CardState | None = None  # For an answer, this is APPROVED or DENIED.
    reverses: EventKind | None = None  # This is the kind of event that was undone or taken back.
    # This is the card just before a submission, an answer, a cancellation or a deletion.
    card_before: Card | None = None

    # The store fills in the rest as it records the event.
    changes: CardChanges = field(default_factory=CardChanges)
    card_number: int = 0
    recorded: datetime = field(default_factory=now)
    author: str = ""
    edit_label: str = ""  # This names the edit that the event was part of, such as an import.

    @property
    def is_complete(self) -> bool:
        """Return whether the event already has its changes and its time, as the demo's past has."""
        return bool(self.author)

    def undone(self) -> "CardEvent":
        """Return the event that records the undoing of this one."""
        return CardEvent(
            kind=EventKind.UNDO,
            card_key=self.card_key,
            resource_id=self.resource_id,
            reverses=self.kind,
        )
