"""An edit is a list of values before and after, so undoing one is the same as making one."""

from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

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


@dataclass(frozen=True, slots=True)
class Edit:
    label: str
    changes: tuple[Change[Stored], ...]

    @classmethod
    def of(cls, label: str, *changes: Change[Stored]) -> "Edit":
        """An edit of just those changes that change something."""
        return cls(label, tuple(each for each in changes if each.before != each.after))

    def reversed(self) -> "Edit":
        undone = tuple(Change(each.after, each.before) for each in self.changes)
        return Edit(f"{UNDO}{self.label}", undone)


@dataclass(frozen=True, slots=True)
class Entry:
    """An edit's line in the journal."""

    id: int
    at: datetime
    author: str
    label: str
