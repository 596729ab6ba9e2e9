"""This module moves a stored card to the state that a file gives it, by the life cycle's moves."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from core.model.card import Card
from core.model.card_event import CardEvent, EventKind
from core.model.fields import fields_of
from core.model.life_cycle import CardAction, CardState
from core.model.submission import Statement
from core.outages import correspondence

_STATE = fields_of(Card)["state"]


def is_old_news(card: Card, state: CardState, events: Iterable[CardEvent]) -> bool:
    """Return whether a card has left this state behind, so that a file that gives it is stale."""
    if state is CardState.APPROVED and card.approved_submission:
        return True  # That approval was of the version before the update.
    left_states = {
        detail.old
        for event in events
        if event.kind is not EventKind.UNDO
        for detail in event.changes.details
        if detail.label == _STATE.heading
    }
    return state is CardState.DRAFT or _STATE.format_value(state) in left_states


def can_move(card: Card, state: CardState) -> bool:
    """Return whether the life cycle leads from a card's state to this other one."""
    if state is CardState.DRAFT:
        return card.allows(CardAction.REINSTATE)
    if state is CardState.SUBMITTED:
        return card.state is not CardState.APPROVED
    return state is not CardState.CANCELLED or card.allows(CardAction.CANCEL)


def moved_to(
    card: Card, state: CardState, statement: Statement, at: datetime, note: str
) -> tuple[Card, list[CardEvent]]:
    """Return a card in a state that it can move to, and an event with this note for each move.

    If it must be submitted on the way, CAISO is taken to have had `statement` since `at`.
    """
    events = []

    def record(kind: EventKind, answer: CardState | None = None) -> None:
        events.append(
            CardEvent(
                kind=kind,
                card_key=card.key,
                resource_id=card.resource_id,
                note=note,
                answer=answer,
                card_before=card,
            )
        )

    if state is CardState.CANCELLED:
        record(EventKind.CANCELLED)
        return correspondence.cancelled(card), events
    if card.state is CardState.CANCELLED:
        record(EventKind.REINSTATED)
        card = correspondence.reinstated(card)
    if state is not CardState.DRAFT and card.state in (CardState.DRAFT, CardState.DENIED):
        record(EventKind.SUBMITTED)
        card = correspondence.submitted(card, statement, at, card.call_due)
    if state is CardState.APPROVED:
        record(EventKind.ANSWER, state)
        card = correspondence.approved(card)
    elif state is CardState.DENIED:
        record(EventKind.ANSWER, state)
        # The file denies the whole outage, and not only an update to it.
        card = correspondence.denied(replace(card, approved_submission=None))
    return card, events
