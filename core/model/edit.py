"""This module defines an edit, which is the only way to change what a store holds.

An edit lists values before and after, so undoing one is the same as making one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from core.model.card import Card
from core.model.card_event import CardEvent
from core.model.document import Document
from core.model.errors import StoreError
from core.model.outage import PublishedOutage
from core.model.prices import PriceRow
from core.model.resource import Resource

StoredValue = Resource | Card | PublishedOutage | PriceRow | Document
UNDO_PREFIX = "Undo "  # This begins the label of an edit that reverses another.
T_co = TypeVar("T_co", bound=StoredValue, covariant=True)


@dataclass(frozen=True, slots=True)
class Change(Generic[T_co]):
    """A change creates a value (`before` is None), deletes it (`after` is None) or replaces it."""

    before: T_co | None
    after: T_co | None

    @property
    def value(self) -> T_co:
        """Return the new value, or the old one if the change deletes it."""
        latest = self.after or self.before
        assert latest is not None
        return latest


class Premise(NamedTuple):
    """A premise is a read of the store that an edit was computed from, with its result.

    The store refuses the edit if repeating the read gives another result. A read that found
    nothing counts as much as one that found a value.
    """

    read: Callable[[Any], object]  # This repeats the read on the store that it is given.
    result: object
    journal_id: int  # This is the ID of the journal's latest entry just before the read.


@dataclass(frozen=True, slots=True)
class Edit:
    """An edit is a labelled set of changes that are committed, and undone, together."""

    label: str
    changes: tuple[Change[StoredValue], ...]
    premises: tuple[Premise, ...] = field(default=(), compare=False, repr=False)
    is_undo: bool = field(default=False, compare=False, repr=False)
    # These say what happened to cards. Any other card that changes gets its event from the store.
    events: tuple[CardEvent, ...] = field(default=(), compare=False, repr=False)

    @classmethod
    def from_changes(cls, label: str, *changes: Change[StoredValue]) -> "Edit":
        """Return an edit of these changes, leaving out any that changes nothing."""
        return cls(label, tuple(change for change in changes if change.before != change.after))

    @property
    def is_empty(self) -> bool:
        """Return whether committing the edit would store nothing."""
        return not (self.changes or self.events)

    @property
    def befores(self) -> list[StoredValue]:
        """Return the values that the edit replaces or deletes."""
        return [change.before for change in self.changes if change.before]

    @property
    def afters(self) -> list[StoredValue]:
        """Return the values that the edit stores."""
        return [change.after for change in self.changes if change.after]

    def with_premises(self, premises: Iterable[Premise]) -> "Edit":
        """Return a copy that also depends on these reads of the store."""
        return replace(self, premises=(*self.premises, *premises))

    def reversed(self) -> "Edit":
        """Return the edit that undoes this one. It has no premises."""
        opposites = tuple(Change(change.after, change.before) for change in self.changes)
        events = tuple(event.undone() for event in self.events)
        return Edit(f"{UNDO_PREFIX}{self.label}", opposites, is_undo=True, events=events)


class LazyEdit(Edit):
    """A lazy edit computes its changes only when they are first read.

    It suits a finding's remedy, which is shown far more often than it is applied.
    """

    _compute: Callable[[], Iterable[Change[StoredValue]]]

    @classmethod
    def from_function(
        cls, label: str, compute: Callable[[], Iterable[Change[StoredValue]]]
    ) -> Edit:
        """Return an edit that calls `compute` for its changes when they are first read."""
        edit = cls(label, ())
        # The instance is frozen, so its attributes are set through its dictionary. Removing the
        # empty `changes` from there lets the cached property below supply them.
        attributes = vars(edit)
        del attributes["changes"]
        attributes["_compute"] = compute
        return edit

    @cached_property
    def changes(self) -> tuple[Change[StoredValue], ...]:
        return Edit.from_changes(self.label, *self._compute()).changes


@dataclass(frozen=True, slots=True)
class JournalEntry:
    """A journal entry records when an edit was committed, by whom, and under what label."""

    id: int
    at: datetime
    author: str
    label: str


class UnconfirmedError(StoreError):
    """The link to a server was lost during a commit, so the edit may or may not be stored.

    If it is, the journal has `journal_entry`.
    """

    def __init__(self, message: str, journal_entry: JournalEntry) -> None:
        super().__init__(message)
        self.journal_entry = journal_entry
