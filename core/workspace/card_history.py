"""The earlier versions that a submitted card keeps."""

from dataclasses import replace

from core.model.card import CANCELLED, Card, CardVersion
from core.model.edit import Change, Edit, Stored
from core.model.trade_day import this_minute
from core.store.journal import author
from core.store.store import Store


def versions(store: Store, card: Card) -> list[CardVersion]:
    return store.documents(
        CardVersion, card.resource_id, f"{card.key}/000000", f"{card.key}/999999"
    )


def revising(store: Store, edit: Edit) -> Edit:
    """The edit, in which a submitted card that changes keeps what CAISO was told.

    Its first change files it in its history, as does a cancellation or a reinstatement."""
    changes, filed = list[Change[Stored]](), list[Change[Stored]]()
    for change in edit.changes:
        before, after = change.before, change.after
        if isinstance(before, Card) and isinstance(after, Card) and not before.published:
            is_revised = bool(before.as_told) and before.as_typed != after.as_typed
            if is_revised and after.state != CANCELLED:
                revised = before.revised or this_minute()
                change = Change(before, replace(after, told=before.as_told, revised=revised))
            is_withdrawn = bool(before.as_told) and after.state == CANCELLED
            if (is_revised and not before.revised) or is_withdrawn or before.state == CANCELLED:
                filed.append(Change(None, _version(store, before)))
        changes.append(change)
    return Edit(edit.label, (*changes, *filed))


def _version(store: Store, card: Card) -> CardVersion:
    number = len(versions(store, card)) + 1
    return CardVersion(
        resource_id=card.resource_id,
        card=card,
        number=number,
        replaced=this_minute(),
        author=author(),
    )
