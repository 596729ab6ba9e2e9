"""This module defines documents: values that are stored whole, each under an owner and a key."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import ClassVar, Self

from core.model.restructure import Renames


@dataclass(frozen=True, kw_only=True)
class Document:
    """A document is stored whole, and is identified by its kind, its owner and its key."""

    kind: ClassVar[str]  # This names the type in a store, so it must never change.
    noun: ClassVar[str]  # This names the type in a message.

    @property
    def owner(self) -> str:
        """Return the ID of the resource that the document belongs to, or "" for none."""
        return ""

    @property
    def key(self) -> str:
        """Return the text that distinguishes and sorts one owner's documents of this kind."""
        return ""

    @property
    def is_blank(self) -> bool:
        """Return whether every field has its default, apart from the resource ID and the day."""
        return all(
            getattr(self, field.name) == field.default
            for field in fields(self)
            if field.name not in ("resource_id", "day")
        )


@dataclass(frozen=True, kw_only=True)
class ResourceDocument(Document):
    """A resource document belongs to one resource, and is renamed and deleted with it."""

    resource_id: str

    @property
    def owner(self) -> str:
        return self.resource_id

    def with_resource_id(self, resource_id: str) -> Self:
        """Return a copy that belongs to the resource with this ID."""
        return replace(self, resource_id=resource_id)

    def with_renamed_configurations(self, renames: Renames) -> Self:
        """Return the document as it is once configurations have been renamed or deleted.

        A document that refers to configurations overrides this.
        """
        return self


@dataclass(frozen=True, kw_only=True)
class DayDocument(ResourceDocument):
    """A day document belongs to one resource and one trade day."""

    day: date

    @property
    def key(self) -> str:
        return self.day.isoformat()
