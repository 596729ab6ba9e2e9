"""This module defines CAISO's dated copy of a registration, and the revisions that are derived."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from core.model.document import ResourceDocument
from core.model.request import RequestPart, RequestState
from core.model.resource import Resource


@dataclass(frozen=True, kw_only=True)
class CaisoCopy(ResourceDocument):
    """A copy is what CAISO had on a date, from a download or as the user first recorded it."""

    kind = "caiso-copy"
    noun = "copy of CAISO's record"

    revision: int
    effective: date
    registration: Resource
    author: str = ""
    download: str = ""  # This names the file that was reconciled, if there was one.
    submitted: date | None = None  # Only a copy from store format 0002 or earlier has this.

    @property
    def key(self) -> str:
        """Return the copy's key in the store: its revision, padded so that keys sort in order."""
        return f"{self.revision:06}"

    def with_resource_id(self, resource_id: str) -> Self:
        """Return a copy in which both the document and its registration have that resource ID."""
        renamed = replace(self.registration, id=resource_id)
        return replace(self, resource_id=resource_id, registration=renamed)


@dataclass(frozen=True, slots=True, kw_only=True)
class Revision:
    """A revision is the whole registration as one copy or request leaves it. It is never stored."""

    source: CaisoCopy | RequestPart
    registration: Resource
    state: RequestState
    effective: date  # Until a request is accepted, this is the date that was asked for.
    submitted: date | None = None
    author: str = ""

    @property
    def resource_id(self) -> str:
        return self.source.resource_id

    @property
    def number(self) -> int:
        return self.source.revision

    @property
    def label(self) -> str:
        return f"Revision {self.number}"

    @property
    def is_existing(self) -> bool:
        """Return whether CAISO already had this registration, so that it starts no wait."""
        return isinstance(self.source, CaisoCopy)
