"""An edit is a list of values before and after, so undoing one is the same as making one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from core.model.card import Card
from core.model.document import Document
from core.model.prices import PriceRow
from core.model.resource import Resource

Stored = Resource | Card | PriceRow | Document
UNDO = "Undo "
T_co = TypeVar("T_co", bound=Stored, covariant=True)


@dataclass(frozen=True, slots=True)
class Change(Generic[T_co]):
    """Creates a value (nothing before), deletes it (nothing after) or replaces it."""

    before: T_co | None
    after: T_co | None

    @property
    def value(self) -> T_co:
        latest = self.after or self.before
        assert latest is not None
        return latest


class Premise(NamedTuple):
    """A read that an edit was worked out from. That it found nothing counts as much as a value."""

    read: Callable[[Any], object]  # given a store
    found: object
    as_of: int  # the journal's latest entry, just before


@dataclass(frozen=True, slots=True)
class Edit:
    label: str
    changes: tuple[Change[Stored], ...]
    premises: tuple[Premise, ...] = field(default=(), compare=False, repr=False)

    @classmethod
    def of(cls, label: str, *changes: Change[Stored]) -> "Edit":
        """An edit of just those changes that change something."""
        return cls(label, tuple(each for each in changes if each.before != each.after))

    def resting_on(self, premises: Iterable[Premise]) -> "Edit":
        return replace(self, premises=(*self.premises, *premises))

    def reversed(self) -> "Edit":
        undone = tuple(Change(each.after, each.before) for each in self.changes)
        return Edit(f"{UNDO}{self.label}", undone)


class Offer(Edit):
    """An edit that is offered far more often than it is made. It is worked out when looked into."""

    _compute: Callable[[], Iterable[Change[Stored]]]

    @classmethod
    def to(cls, label: str, compute: Callable[[], Iterable[Change[Stored]]]) -> Edit:
        offer = cls(label, ())
        del vars(offer)["changes"]
        vars(offer)["_compute"] = compute
        return offer

    @cached_property
    def changes(self) -> tuple[Change[Stored], ...]:
        return Edit.of(self.label, *self._compute()).changes


@dataclass(frozen=True, slots=True)
class Entry:
    """An edit's line in the journal."""

    id: int
    at: datetime
    author: str
    label: str
