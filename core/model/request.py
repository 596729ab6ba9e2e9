"""This module defines a change request, and the one table of the moves between its states."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Self

from core.model.document import Document, ResourceDocument
from core.model.errors import InputError
from core.model.field_change import WHOLE_REGISTRATION, FieldPath, StoredChange


class RequestState(StrEnum):
    """A request's state says how far it has come. The values are in the commands' JSON."""

    DRAFT = "draft"
    SUBMITTED = "submitted"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"


# An accepted request can be accepted again to correct its date, and CAISO can go back on it.
NEXT_REQUEST_STATES: Mapping[RequestState, tuple[RequestState, ...]] = {
    RequestState.DRAFT: (RequestState.DRAFT, RequestState.SUBMITTED, RequestState.WITHDRAWN),
    RequestState.SUBMITTED: (RequestState.ACCEPTED, RequestState.REJECTED, RequestState.WITHDRAWN),
    RequestState.ACCEPTED: (RequestState.ACCEPTED, RequestState.REJECTED),
    RequestState.REJECTED: (),
    RequestState.WITHDRAWN: (),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class RequestDetails:
    """These details belong to a request as a whole, whichever resources it covers."""

    number: int = 0  # A request that is not stored has 0.
    state: RequestState = RequestState.DRAFT
    reason: str = ""
    author: str = ""
    reviewer: str = ""
    reference: str = ""  # This is CAISO's own name or number for the request.
    # In a draft, no day of submission means today, and no wanted date means the earliest possible.
    submitted: date | None = None
    wanted: date | None = None
    effective: date | None = None  # This is set once CAISO has accepted the request.

    @property
    def label(self) -> str:
        return f"Request {self.number}" if self.number else "New request"

    @property
    def expected(self) -> date | None:
        """Return the date from which CAISO accepted the request, or else the one asked for."""
        return self.effective or self.wanted

    def is_pending_on(self, day: date) -> bool:
        """Return whether the request is not in effect on this day, but may yet be."""
        if self.state is RequestState.ACCEPTED:
            return self.effective is not None and self.effective > day
        return self.state in (RequestState.DRAFT, RequestState.SUBMITTED)

    def can_become(self, state: RequestState) -> bool:
        return state in NEXT_REQUEST_STATES[self.state]

    def in_state(self, state: RequestState) -> Self:
        """Return the details in another state, or raise InputError if the move is not allowed."""
        if self.can_become(state):
            return replace(self, state=state)
        if state is self.state:
            raise InputError(f"{self.label} is already {state}.")
        if self.state is RequestState.DRAFT:
            raise InputError(f"{self.label} is a draft. Record its submission first.")
        outcome = "changed" if state is RequestState.DRAFT else state
        raise InputError(f"{self.label} is {self.state}, so it cannot be {outcome}.")


@dataclass(frozen=True, kw_only=True)
class RequestPart(ResourceDocument):
    """A part holds the changes that a request makes to one resource.

    Every part repeats the request's details, so that one resource's record is read on its own.
    """

    kind = "request"
    noun = "change request"

    details: RequestDetails
    revision: int = 0  # This is its number among the resource's revisions, once it is sent.
    changes: tuple[StoredChange, ...] = ()
    # The order of the configurations and transitions is no change, but is kept as it was sent.
    row_order: tuple[FieldPath, ...] = ()

    @property
    def key(self) -> str:
        return request_key(self.details.number)

    def with_resource_id(self, resource_id: str) -> Self:
        """Return a copy that belongs to another resource ID, as does any first registration."""
        changes = tuple(
            replace(change, new=replace(change.new, id=resource_id))
            if change.path == WHOLE_REGISTRATION
            else change
            for change in self.changes
        )
        return replace(self, resource_id=resource_id, changes=changes)


@dataclass(frozen=True, slots=True)
class ChangeRequest:
    """A change request is a set of changes that are sent together, for one resource or several."""

    parts: tuple[RequestPart, ...]

    @property
    def details(self) -> RequestDetails:
        return self.parts[0].details

    @property
    def resource_ids(self) -> list[str]:
        return [part.resource_id for part in self.parts]


@dataclass(frozen=True, kw_only=True)
class RetiredNumber(Document):
    """This keeps a request's number from being given out again, once its resource is deleted."""

    kind = "retired-number"
    noun = "request number"

    number: int

    @property
    def key(self) -> str:
        return request_key(self.number)


def request_key(number: int) -> str:
    """Return a request's key in the store: its number, padded so that keys sort in order."""
    return f"{number:06}"
