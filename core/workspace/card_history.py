"""This module keeps the earlier versions of a card that has been submitted or cancelled."""

from dataclasses import replace

from core.model.card import CANCELLED, Card, CardVersion
from core.model.edit import Change, Edit, StoredValue
from core.model.trade_day import this_minute
from core.store.journal import current_user
from core.store.store import Store


def card_versions(store: Store, card: Card) -> list[CardVersion]:
    """Return the card's earlier versions, oldest first."""
    first_key = f"{card.key}/000000"
    last_key = f"{card.key}/999999"
    return store.documents(CardVersion, card.resource_id, first_key, last_key)


def with_card_history(store: Store, edit: Edit) -> Edit:
    """Return the edit, extended so that no card that it changes loses what was submitted.

    A submitted card that changes keeps its submitted statement. Its old version also goes into its
    history on the first change after a submission, on a cancellation, and on a reinstatement.
    """
    changes: list[Change[StoredValue]] = []
    new_versions: list[Change[StoredValue]] = []
    for change in edit.changes:
        before = change.before
        after = change.after
        if isinstance(before, Card) and isinstance(after, Card) and not before.is_published:
            changes.append(Change(before, _keeping_submitted_statement(before, after)))
            if _needs_new_version(before, after):
                new_versions.append(Change(None, _next_version(store, before)))
        else:
            changes.append(change)
    return Edit(edit.label, (*changes, *new_versions))


def _changes_submitted_card(before: Card, after: Card) -> bool:
    """Return whether the card has been submitted, and now says something else."""
    return before.last_submitted is not None and before.typed_statement != after.typed_statement


def _keeping_submitted_statement(before: Card, after: Card) -> Card:
    """Return the changed card, with what was last submitted and when it first departed from it."""
    if after.state == CANCELLED or not _changes_submitted_card(before, after):
        return after
    return replace(
        after, submitted_statement=before.last_submitted, revised=before.revised or this_minute()
    )


def _needs_new_version(before: Card, after: Card) -> bool:
    """Return whether the card as it was before this change belongs in its history."""
    is_first_change = not before.revised and _changes_submitted_card(before, after)
    is_withdrawal = before.last_submitted is not None and after.state == CANCELLED
    return is_first_change or is_withdrawal or before.state == CANCELLED


def _next_version(store: Store, card: Card) -> CardVersion:
    """Return the card as the next entry in its own history."""
    return CardVersion(
        resource_id=card.resource_id,
        card=card,
        number=len(card_versions(store, card)) + 1,
        replaced=this_minute(),
        author=current_user(),
    )
