"""This module moves a card through its life cycle, and keeps what CAISO has for it.

Each function returns the card as it is afterwards, or raises InputError if its state forbids that.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from core.model.card import Card
from core.model.card_event import CardEvent, EventKind
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import InputError
from core.model.life_cycle import NEXT_STATE, CardAction, CardState
from core.model.submission import RequiredCall, Statement, Submission
from core.model.trade_day import this_minute

_ADVICE = {
    (CardState.DRAFT, CardAction.APPROVE): "Record its submission first.",
    (CardState.DRAFT, CardAction.DENY): "Record its submission first.",
    (CardState.DENIED, CardAction.APPROVE): "Submit it again first, or take the denial back.",
    (CardState.DENIED, CardAction.CANCEL): "It limits nothing already.",
    (CardState.CANCELLED, CardAction.EDIT): "Reinstate it first, or start a new card.",
    (
        CardState.CANCELLED,
        CardAction.SUBMIT,
    ): "CAISO does not have it, so nothing is due.",
}
_DETAILS = ("nature", "outage_type", "description", "emergency_return")
_EVENTS_THAT_MOVE = (
    EventKind.SUBMITTED,
    EventKind.ANSWER,
    EventKind.CANCELLED,
    EventKind.REINSTATED,
)


def next_state(card: Card, action: CardAction) -> CardState:
    """Return the state that an action leads to, or raise InputError if it is not allowed."""
    if card.allows(action):
        return NEXT_STATE[card.state][action]
    if action is CardAction.DELETE:
        advice = " Cancel it instead." if card.allows(CardAction.CANCEL) else ""
        raise InputError(
            f"{card.title} has been submitted to CAISO, so it stays on record and cannot be "
            f"deleted.{advice}"
        )
    state = "a draft" if card.state is CardState.DRAFT else card.state.lower()
    if state == action.value:
        raise InputError(f"{card.title} is already {state}.")
    advice = _ADVICE.get((card.state, action), "")
    raise InputError(f"{card.title} is {state}, so it cannot be {action.value}. {advice}".strip())


def edited(before: Card, after: Card) -> Card:
    """Return a card whose rows or details have been changed, in the state that this leads to."""
    if before.typed_statement == after.typed_statement or not before.was_submitted:
        return after
    after = with_blanks_filled(before, after)
    if (
        before.submission
        and _filled(before.typed_statement, before, after) == after.typed_statement
    ):
        return after
    if after.state is before.state and before.allows(CardAction.EDIT):
        after = replace(after, state=next_state(before, CardAction.EDIT))
    return after if before.revised or not after.limits_plant else _newly_revised(after)


def with_blanks_filled(before: Card, after: Card) -> Card:
    """Return a changed card, with each detail that was blank taken to be what CAISO has.

    Filling in a blank completes the record of a submission, and is not an update to it.
    """

    def completed(submission: Submission | None) -> Submission | None:
        if submission is None:
            return None
        return replace(submission, statement=_filled(submission.statement, before, after))

    return replace(
        after,
        submission=completed(after.submission),
        approved_submission=completed(after.approved_submission),
    )


def _filled(statement: Statement, before: Card, after: Card) -> Statement:
    """Return a statement with the details of `after` that both it and `before` lack."""
    details = {
        name: getattr(after, name)
        for name in _DETAILS
        if getattr(statement, name) in ("", None) and getattr(before, name) in ("", None)
    }
    return replace(statement, **details)


def with_cards_edited(edit: Edit) -> Edit:
    """Return the edit with each card that it changes passed through `edited`."""
    changes: list[Change[StoredValue]] = []
    for change in edit.changes:
        if isinstance(change.before, Card) and isinstance(change.after, Card):
            changes.append(Change(change.before, edited(change.before, change.after)))
        else:
            changes.append(change)
    return Edit(edit.label, tuple(changes), events=edit.events)


def submitted(card: Card, statement: Statement, at: datetime, call: RequiredCall | None) -> Card:
    """Return the card once CAISO has been told its statement, or told that it is cancelled.

    `call` is a call that is required and has not been logged. It stays due.
    """
    state = next_state(card, CardAction.SUBMIT)
    if state is CardState.CANCELLED:
        return replace(card, submission=None, approved_submission=None, call_due=None)
    typed_segments = None if statement.segments == card.segments else card.segments
    is_update_of_approved = card.state is CardState.APPROVED
    return replace(
        card,
        state=state,
        submission=Submission(statement, typed_segments),
        approved_submission=card.submission if is_update_of_approved else card.approved_submission,
        reported=card.reported or at,
        revised=None,
        call_due=call,
    )


def approved(card: Card) -> Card:
    """Return the card once CAISO has approved the version that it has."""
    return replace(card, state=next_state(card, CardAction.APPROVE), approved_submission=None)


def denied(card: Card) -> Card:
    """Return the card once CAISO has denied it. A denied update gives the approved version."""
    state = next_state(card, CardAction.DENY)
    earlier = card.approved_submission
    if earlier:
        card = card.with_statement(earlier.typed_statement)
        state = CardState.APPROVED
    return replace(card, state=state, submission=earlier, approved_submission=None, revised=None)


def cancelled(card: Card) -> Card:
    """Return the card cancelled. It keeps its submission until CAISO is told."""
    return replace(card, state=next_state(card, CardAction.CANCEL), revised=None)


def reinstated(card: Card) -> Card:
    """Return a cancelled card as a draft. No earlier approval holds for it."""
    draft = replace(card, state=next_state(card, CardAction.REINSTATE), approved_submission=None)
    return _newly_revised(draft) if card.was_submitted else draft


def event_to_take_back(card: Card, events: Iterable[CardEvent]) -> CardEvent | None:
    """Return the submission or the answer that gave a card its state, if one did.

    Events that have been undone or taken back are passed over.
    """
    standing: list[CardEvent] = []
    taken_back: list[list[CardEvent]] = []  # A state that a file gave is taken back with no event.
    for event in events:
        is_undo = event.kind is EventKind.UNDO
        reverses_last = bool(standing) and standing[-1].kind is event.reverses
        if event.kind in _EVENTS_THAT_MOVE:
            standing.append(event)
        elif event.kind is EventKind.TAKEN_BACK:
            taken_back.append([standing.pop()] if reverses_last else [])
        elif is_undo and event.reverses is EventKind.TAKEN_BACK and taken_back:
            standing += taken_back.pop()
        elif is_undo and reverses_last:
            standing.pop()
    return standing[-1] if standing and card.state in _states_after(standing[-1]) else None


def _states_after(event: CardEvent) -> tuple[CardState, ...]:
    """Return the states in which a submission or an answer, and any later typing, leave a card.

    If the card is in another, a file has moved it since.
    """
    before = event.card_before
    if before is None:
        return ()
    if event.kind is EventKind.SUBMITTED:
        return (NEXT_STATE[before.state][CardAction.SUBMIT],)
    if event.kind is not EventKind.ANSWER:
        return ()
    if event.answer is CardState.APPROVED or before.approved_submission:
        return (CardState.APPROVED,)
    return CardState.DENIED, CardState.DRAFT


def taken_back(card: Card, event: CardEvent | None) -> Card:
    """Return the card as if a submission or an answer had not been recorded. Later edits stay.

    If no event kept the card as it was, as when a file gave the state, it goes one state back.
    """
    before = event.card_before if event else None
    if event is None or before is None:
        return _one_state_back(card)
    if event.answer is CardState.APPROVED:
        # An approval changes no more than this, and the card's submission has followed any renames.
        return replace(card, state=before.state, approved_submission=before.approved_submission)
    was_update_denied = event.answer is CardState.DENIED and before.approved_submission
    if was_update_denied and not card.revised:
        card = card.with_statement(before.typed_statement)
    restored = replace(
        card,
        state=before.state,
        reported=before.reported,
        was_submitted=before.was_submitted,
        submission=before.submission,
        approved_submission=before.approved_submission,
        revised=(before.revised or card.revised) if before.was_submitted else None,
        call_due=before.call_due,
    )
    return edited(replace(before, revised=restored.revised), restored)


def _one_state_back(card: Card) -> Card:
    if card.state in (CardState.APPROVED, CardState.DENIED):
        return replace(card, state=CardState.SUBMITTED)
    if card.state is not CardState.SUBMITTED:
        raise InputError(f"{card.title} has no submission or answer to take back.")
    return replace(
        card,
        state=CardState.DRAFT,
        reported=None,
        was_submitted=False,
        submission=None,
        approved_submission=None,
        revised=None,
        call_due=None,
    )


def _newly_revised(card: Card) -> Card:
    """Return the card with its reporting clock started afresh, so that no earlier call counts."""
    return replace(card, revised=this_minute(), called_mw=None)
