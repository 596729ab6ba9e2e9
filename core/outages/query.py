"""This module defines which outages a list asks for, and in what order."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from core.model.errors import InputError
from core.model.life_cycle import CardState

PUBLISHED_STATE = "PUBLISHED"  # Among a query's states, this stands for CAISO's published outages.
LISTED_STATES = (*CardState, PUBLISHED_STATE)


class OutageSort(StrEnum):
    """A list is sorted by one of these. Ties are in the order of their starts."""

    NUMBER = "number"
    RESOURCE = "resource_id"
    STATE = "state"
    TYPE = "outage_type"
    NATURE = "nature"
    START = "start"
    END = "end"
    MW = "mw"
    OMS_ID = "oms_id"


@dataclass(frozen=True, kw_only=True)
class OutageQuery:
    """A query picks cards and published outages. Whatever it leaves blank is not restricted."""

    resource_ids: tuple[str, ...] = ()
    # An outage must touch the trade days from `first` through `last`.
    first: date | None = None
    last: date | None = None
    states: tuple[str, ...] = ()  # Each is a `CardState`, or `PUBLISHED_STATE`.
    text: str = ""  # One of the outage's texts must contain this, in any case.
    sort: OutageSort = OutageSort.START
    descending: bool = False

    def __post_init__(self) -> None:
        if self.first and self.last and self.last < self.first:
            raise InputError(f"The period ends on {self.last}, before it starts on {self.first}.")


def parse_state(text: str) -> str:
    """Return the state that a user has named, or raise InputError with those that there are."""
    state = text.strip().upper().replace("CANCELED", CardState.CANCELLED)
    if state not in LISTED_STATES:
        names = ", ".join(name.lower() for name in LISTED_STATES)
        raise InputError(f"'{text}' is not a state. Give one of these: {names}.")
    return state
