"""A registration as it was sent to CAISO, and what became of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Self

from core.model.document import ResourceDocument
from core.model.resource import Resource


class RevisionState(StrEnum):
    SUBMITTED = "submitted"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


@dataclass(frozen=True, kw_only=True)
class Revision(ResourceDocument):
    kind, noun = "revision", "revision"

    number: int
    state: RevisionState
    registration: Resource
    submitted: date | None = None
    effective: date  # as requested, until it is accepted
    author: str = ""
    is_existing: bool = False  # what CAISO already had, so that it starts no wait

    @property
    def key(self) -> str:
        return f"{self.number:06}"

    @property
    def label(self) -> str:
        return f"Revision {self.number}"

    def owned_by(self, resource_id: str) -> Self:
        renamed = replace(self.registration, id=resource_id)
        return replace(self, resource_id=resource_id, registration=renamed)


@dataclass(frozen=True, kw_only=True)
class ChangeRequest(ResourceDocument):
    """The dates that the user has in mind for the draft."""

    kind, noun = "change-request", "change request"

    submit: date | None = None  # today, if none
    effective: date | None = None  # the earliest possible, if none


def accepted(revisions: Iterable[Revision]) -> list[Revision]:
    """In the order in which they take effect."""
    found = (each for each in revisions if each.state is RevisionState.ACCEPTED)
    return sorted(found, key=lambda each: (each.effective, each.number))


def in_effect(revisions: Iterable[Revision], day: date) -> Revision | None:
    return next((each for each in reversed(accepted(revisions)) if each.effective <= day), None)
