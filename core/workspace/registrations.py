"""Edits to a registration, with whatever they must carry through to."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from core.costs.day_costs import PricedDay
from core.exchange.reading.identifiers import Identifiers
from core.model.card import Card, published_card_key
from core.model.document import DayDocument
from core.model.edit import Change, Edit, Stored
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.restructure import Renames, followed, unused_name
from core.model.revision import Revision, in_effect
from core.model.trade_day import today
from core.workspace import lookups
from core.workspace.use_cases import UseCases, tracks_reads


class Registrations(UseCases):
    @tracks_reads
    def creation(self, label: str, resource: Resource) -> Edit:
        self._check_id_is_free(resource.id)
        return Edit.of(label, Change(None, replace(resource, limits_only=False)))

    @tracks_reads
    def deletion(self, resource: Resource) -> Edit:
        values: list[Stored] = [
            resource,
            *self._store.cards(resource.id),
            *self._store.documents_of(resource.id),
        ]
        return Edit.of(f"Delete {resource.id}", *(Change(each, None) for each in values))

    @tracks_reads
    def alteration(
        self, label: str, before: Resource, after: Resource, renames: Renames | None = None
    ) -> Edit:
        """Replaces a draft. What belongs to it follows a new ID, and any renames."""
        if after == before:
            return Edit.of(label)
        if after.id != before.id:
            self._check_id_is_free(after.id, own=before.id)
        changes: list[Change[Stored]] = [Change(before, replace(after, limits_only=False))]
        if renames or after.id != before.id:
            changes += self._carried_through(before.id, after.id, renames or {})
        return Edit.of(label, *changes)

    def duplicate_of(self, draft: Resource) -> Resource:
        """Under an ID that is free. It is not stored."""
        ids = (entry.id for entry in self._store.fleet())
        copy_id = unused_name(f"{draft.id}_", ids, first=2)
        return replace(draft, id=copy_id, name=draft.name and f"{draft.name} copy")

    def priced(self, draft: Resource, day: date) -> PricedDay:
        """This very draft at a day's prices, whichever revision is in effect."""
        return lookups.priced_as(self._store, draft, day)

    def _carried_through(
        self, old_id: str, new_id: str, renames: Renames
    ) -> Iterator[Change[Stored]]:
        revisions = self._store.documents(Revision, old_id)

        def renames_on(day: date) -> Renames:
            """A day under an accepted revision keeps that revision's configurations."""
            return {} if in_effect(revisions, day) else renames

        for card in self._store.cards(old_id):
            key = published_card_key(new_id, card.oms_id) if card.published else card.key
            yield Change(
                card, _following(replace(card, key=key, resource_id=new_id), renames_on(card.day))
            )
        for each in self._store.documents_of(old_id):
            day = each.day if isinstance(each, DayDocument) else today()
            yield Change(each, each.following(renames_on(day)).owned_by(new_id))

    def _check_id_is_free(self, resource_id: str, own: str | None = None) -> None:
        if not resource_id:
            raise InputError("A resource needs an ID.")
        if taken := Identifiers(e.id for e in self._store.fleet() if e.id != own).find(resource_id):
            raise InputError(f"There is already a resource {taken}. Choose another ID.")


def _following(card: Card, renames: Renames) -> Card:
    told = card.told and replace(
        card.told, segments=followed(card.told.segments, renames, "config")
    )
    return replace(card, segments=followed(card.segments, renames, "config"), told=told)
