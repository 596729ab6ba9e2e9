"""Edits to a registration, with whatever they must carry through to."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from core.exchange.reading.identifiers import Identifiers
from core.model.card import published_card_key
from core.model.document import DayDocument
from core.model.edit import Change, Edit, Stored
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.restructure import Renames, followed
from core.model.revision import Revision, in_effect
from core.model.trade_day import today
from core.store.store import Store


def creation(store: Store, label: str, resource: Resource) -> Edit:
    _check_id_is_free(store, resource.id)
    return Edit.of(label, Change(None, replace(resource, limits_only=False)))


def deletion(store: Store, resource: Resource) -> Edit:
    values: list[Stored] = [resource, *store.cards(resource.id), *store.documents_of(resource.id)]
    return Edit.of(f"Delete {resource.id}", *(Change(each, None) for each in values))


def alteration(
    store: Store, label: str, before: Resource, after: Resource, renames: Renames | None = None
) -> Edit:
    """Replaces a draft. What belongs to it follows a new ID, and the configurations' renames."""
    if after == before:
        return Edit.of(label)
    if after.id != before.id:
        _check_id_is_free(store, after.id, own=before.id)
    changes: list[Change[Stored]] = [Change(before, replace(after, limits_only=False))]
    if renames or after.id != before.id:
        changes += _carried_through(store, before.id, after.id, renames or {})
    return Edit.of(label, *changes)


def _carried_through(
    store: Store, old_id: str, new_id: str, renames: Renames
) -> Iterator[Change[Stored]]:
    revisions = store.documents(Revision, old_id)

    def renames_on(day: date) -> Renames:
        """A day under an accepted revision keeps that revision's configurations."""
        return {} if in_effect(revisions, day) else renames

    for card in store.cards(old_id):
        key = published_card_key(new_id, card.oms_id) if card.published else card.key
        segments = followed(card.segments, renames_on(card.day), "config")
        yield Change(card, replace(card, key=key, resource_id=new_id, segments=segments))
    for each in store.documents_of(old_id):
        day = each.day if isinstance(each, DayDocument) else today()
        yield Change(each, each.following(renames_on(day)).owned_by(new_id))


def _check_id_is_free(store: Store, resource_id: str, own: str | None = None) -> None:
    if not resource_id:
        raise InputError("A resource needs an ID.")
    if taken := Identifiers(e.id for e in store.fleet() if e.id != own).find(resource_id):
        raise InputError(f"There is already a resource {taken}. Choose another ID.")
