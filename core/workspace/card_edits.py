"""Edits to one outage card, and the history that a submitted one keeps."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime

from core.model.card import DRAFT, FORCED, SUBMITTED, Card, CardVersion, new_card_key
from core.model.edit import Change, Edit, Stored
from core.model.errors import InputError
from core.model.restructure import unused_name
from core.model.trade_day import now, today
from core.store.journal import author
from core.store.store import Store


def blank_card(resource_id: str, day: date, others: Iterable[Card], name: str = "") -> Card:
    """A day's first card needs no name, and later ones are numbered. One for today or later is
    taken as discovered now, which starts its reporting clock."""
    names = [card.name for card in others if not card.published and card.day == day]
    if name in names or (names and not name):
        name = unused_name(f"{name or 'Card'} ", names, first=2)
    return Card(
        key=new_card_key(),
        resource_id=resource_id,
        day=day,
        name=name,
        outage_type=FORCED,
        discovered=_this_minute() if day >= today() else None,
    )


def alteration(store: Store, label: str, before: Card | None, after: Card) -> Edit:
    if before is None or before.identity != after.identity:
        others = store.cards(after.resource_id, after.day)
        if any(card.identity == after.identity and not card.published for card in others):
            raise InputError(
                f"{after.day} already has a card with that name and nature of work, and a file "
                "could not tell the two apart. Give this one another name."
            )
    return revising(store, Edit.of(label, Change(before, after)))


def in_state(card: Card, state: str) -> Card:
    reported = card.reported or (_this_minute() if state == SUBMITTED else None)
    return replace(card, state=state, reported=reported)


def deletion(store: Store, card: Card) -> Edit:
    history = versions(store, card)
    stands = card.state == SUBMITTED or (card.state == DRAFT and history)
    if stands and not card.published:
        raise InputError("This card has been submitted. Cancel it, which keeps its history.")
    removed: list[Stored] = [card, *history]
    return Edit.of("Delete the card", *(Change(each, None) for each in removed))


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
            replaced=_this_minute(),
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


def _this_minute() -> datetime:
    return now().replace(second=0, microsecond=0)
