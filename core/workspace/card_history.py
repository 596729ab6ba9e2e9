"""The earlier versions that a submitted card keeps."""

from dataclasses import replace

from core.model.card import DRAFT, SUBMITTED, Card, CardVersion
from core.model.edit import Change, Edit, Stored
from core.model.trade_day import this_minute
from core.store.journal import author
from core.store.store import Store


def versions(store: Store, card: Card) -> list[CardVersion]:
    return store.documents(
        CardVersion, card.resource_id, f"{card.key}/000000", f"{card.key}/999999"
    )


def revising(store: Store, edit: Edit) -> Edit:
    """As `keeping_history`. A submitted card that now says something else is a draft again."""

    def reopened(change: Change[Stored]) -> Change[Stored]:
        before, after = change.before, change.after
        if isinstance(after, Card) and _is_revised(change) and after.state == SUBMITTED:
            return Change(before, replace(after, state=DRAFT))
        return change

    return keeping_history(store, Edit.of(edit.label, *map(reopened, edit.changes)))


def keeping_history(store: Store, edit: Edit) -> Edit:
    """The edit, also filing each submitted or cancelled card that it changes."""
    filed = (
        CardVersion(
            resource_id=card.resource_id,
            card=card,
            number=len(versions(store, card)) + 1,
            replaced=this_minute(),
            author=author(),
        )
        for change in edit.changes
        if isinstance(card := change.before, Card) and _is_revised(change)
    )
    return Edit(edit.label, (*edit.changes, *(Change(None, each) for each in filed)))


def _is_revised(change: Change[Stored]) -> bool:
    """Noting the number that CAISO gave a card, or when it was sent, does not revise it."""
    before, after = change.before, change.after
    if not (isinstance(before, Card) and isinstance(after, Card)) or before.published:
        return False
    noted = replace(before, oms_id=after.oms_id, reported=after.reported, name=after.name)
    return before.state != DRAFT and noted != after
