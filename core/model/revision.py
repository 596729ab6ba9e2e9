"""This module records each registration that was sent to CAISO, and what became of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Self

from core.model.document import ResourceDocument
from core.model.resource import Resource


class RevisionState(StrEnum):
    """A revision is submitted, and CAISO then accepts or rejects it."""

    SUBMITTED = "submitted"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


@dataclass(frozen=True, kw_only=True)
class Revision(ResourceDocument):
    """A revision is a numbered copy of a registration, as it was sent to CAISO."""

    kind = "revision"
    noun = "revision"

    number: int
    state: RevisionState
    registration: Resource
    submitted: date | None = None
    effective: date  # Until the revision is accepted, this is the date that was requested.
    author: str = ""
    # CAISO already had this registration, so it starts no waiting period.
    is_existing: bool = False

    @property
    def key(self) -> str:
        """Return the revision's key in the store: its number, padded so that keys sort in order."""
        return f"{self.number:06}"

    @property
    def label(self) -> str:
        return f"Revision {self.number}"

    def with_resource_id(self, resource_id: str) -> Self:
        """Return a copy in which both the revision and its registration have that resource ID."""
        renamed = replace(self.registration, id=resource_id)
        return replace(self, resource_id=resource_id, registration=renamed)


@dataclass(frozen=True, kw_only=True)
class ChangeRequest(ResourceDocument):
    """This document holds the dates that the user has in mind for the draft."""

    kind = "change-request"
    noun = "change request"

    submit: date | None = None  # None means today.
    effective: date | None = None  # None means the earliest possible date.


def accepted_in_order(revisions: Iterable[Revision]) -> list[Revision]:
    """Return the accepted revisions, in the order in which they take effect."""
    return sorted(
        (revision for revision in revisions if revision.state is RevisionState.ACCEPTED),
        key=lambda revision: (revision.effective, revision.number),
    )


def revision_in_effect(revisions: Iterable[Revision], day: date) -> Revision | None:
    """Return the accepted revision that is in effect on a day, or None if none is yet."""
    for revision in reversed(accepted_in_order(revisions)):
        if revision.effective <= day:
            return revision
    return None
