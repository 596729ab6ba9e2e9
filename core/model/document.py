"""Values that are stored whole, each under an owner and a key."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import ClassVar, Self

from core.model.restructure import Renames


@dataclass(frozen=True, kw_only=True)
class Document:
    kind: ClassVar[str]  # its name in a store, which must never change
    noun: ClassVar[str]  # its name in a message

    @property
    def owner(self) -> str:
        return ""

    @property
    def key(self) -> str:
        """Tells it from its owner's others of the same kind, and orders them."""
        return ""

    @property
    def is_blank(self) -> bool:
        """Whether it holds nothing but whose it is, and for which day."""
        contents = (each for each in fields(self) if each.name not in ("resource_id", "day"))
        return all(getattr(self, each.name) == each.default for each in contents)


@dataclass(frozen=True, kw_only=True)
class ResourceDocument(Document):
    """It is renamed and deleted with its resource."""

    resource_id: str

    @property
    def owner(self) -> str:
        return self.resource_id

    def owned_by(self, resource_id: str) -> Self:
        return replace(self, resource_id=resource_id)

    def following(self, renames: Renames) -> Self:
        """As it is once configurations have been renamed or deleted."""
        return self


@dataclass(frozen=True, kw_only=True)
class DayDocument(ResourceDocument):
    day: date

    @property
    def key(self) -> str:
        return self.day.isoformat()
