"""This module holds the states of a card, and the one table of the moves between them."""

from collections.abc import Mapping
from enum import Enum, StrEnum


class CardState(StrEnum):
    """A card's state says how far its exchange with CAISO has come."""

    DRAFT = "DRAFT"
    SUBMITTED = "SUBMITTED"
    APPROVED = "APPROVED"
    DENIED = "DENIED"
    CANCELLED = "CANCELLED"


class CardAction(Enum):
    """An action can be done to a card. Its value is the word for having done it."""

    EDIT = "changed"
    SUBMIT = "submitted"
    APPROVE = "approved"
    DENY = "denied"
    CANCEL = "cancelled"
    REINSTATE = "reinstated"
    DELETE = "deleted"


# This gives the actions that each state allows, and the state that each leads to.
NEXT_STATE: Mapping[CardState, Mapping[CardAction, CardState]] = {
    CardState.DRAFT: {
        CardAction.EDIT: CardState.DRAFT,
        CardAction.SUBMIT: CardState.SUBMITTED,
        CardAction.CANCEL: CardState.CANCELLED,
        CardAction.DELETE: CardState.DRAFT,
    },
    CardState.SUBMITTED: {
        CardAction.EDIT: CardState.SUBMITTED,
        CardAction.SUBMIT: CardState.SUBMITTED,
        CardAction.APPROVE: CardState.APPROVED,
        CardAction.DENY: CardState.DENIED,  # A denied update goes back to its approved version.
        CardAction.CANCEL: CardState.CANCELLED,
    },
    CardState.APPROVED: {
        CardAction.EDIT: CardState.APPROVED,
        CardAction.SUBMIT: CardState.SUBMITTED,
        CardAction.DENY: CardState.DENIED,
        CardAction.CANCEL: CardState.CANCELLED,
    },
    CardState.DENIED: {
        CardAction.EDIT: CardState.DRAFT,
        CardAction.SUBMIT: CardState.SUBMITTED,
    },
    CardState.CANCELLED: {
        CardAction.SUBMIT: CardState.CANCELLED,  # This records that CAISO was told of it.
        CardAction.REINSTATE: CardState.DRAFT,
        CardAction.DELETE: CardState.CANCELLED,
    },
}
STATES_THAT_LIMIT = (CardState.DRAFT, CardState.SUBMITTED, CardState.APPROVED)
STATES_IN_FORCE_AT_CAISO = (CardState.SUBMITTED, CardState.APPROVED)
