"""Edits to a registration, with whatever they must carry through to."""

from dataclasses import replace

from core.exchange.reading.identifiers import Identifiers
from core.model.card import Card, published_card_key
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.restructure import Renames
from core.store.store import Store


def creation(store: Store, label: str, resource: Resource) -> Edit:
    _check_id_is_free(store, resource.id)
    return Edit.of(label, Change(None, replace(resource, limits_only=False)))


def deletion(store: Store, resource: Resource) -> Edit:
    cards = (Change(card, None) for card in store.cards(resource.id))
    return Edit.of(f"Delete {resource.id}", Change(resource, None), *cards)


def alteration(
    store: Store, label: str, before: Resource, after: Resource, renames: Renames | None = None
) -> Edit:
    """Replaces a draft. Its cards follow a new resource ID and the configurations' renames."""
    if after == before:
        return Edit.of(label)
    if after.id != before.id:
        _check_id_is_free(store, after.id, own=before.id)
    cards = store.cards(before.id) if renames or after.id != before.id else []
    return Edit.of(
        label,
        Change(before, replace(after, limits_only=False)),
        *(Change(card, _following(card, after.id, renames or {})) for card in cards),
    )


def _following(card: Card, resource_id: str, renames: Renames) -> Card:
    segments = (
        replace(each, config=renames.get(each.config, each.config)) if each.config else each
        for each in card.segments
        if each.config is None or renames.get(each.config, each.config) is not None
    )
    key = published_card_key(resource_id, card.oms_id) if card.published else card.key
    return replace(card, key=key, resource_id=resource_id, segments=tuple(segments))


def _check_id_is_free(store: Store, resource_id: str, own: str | None = None) -> None:
    if not resource_id:
        raise InputError("A resource needs an ID.")
    if taken := Identifiers(e.id for e in store.fleet() if e.id != own).find(resource_id):
        raise InputError(f"There is already a resource {taken}. Choose another ID.")
