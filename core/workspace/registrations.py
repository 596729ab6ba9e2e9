"""This module computes edits to a draft registration, and to the records that must follow it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from core.costs.priced_day import PricedDay
from core.exchange.reading.identifiers import IdIndex
from core.model.card import Card
from core.model.document import DayDocument
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import InputError
from core.model.outage import published_key
from core.model.resource import Resource
from core.model.restructure import Renames, apply_renames, unused_name
from core.model.submission import Submission
from core.model.template_columns import TemplateColumns
from core.model.trade_day import today
from core.workspace import lookups
from core.workspace.master_files import changes_to_retire_numbers, read_master_file
from core.workspace.use_cases import UseCases, tracks_reads


class Registrations(UseCases):
    """These use cases create, change and delete draft registrations."""

    @tracks_reads
    def edit_to_create(self, label: str, resource: Resource) -> Edit:
        """Return an edit that adds a registered resource. Its ID must not be in use."""
        self._check_id_is_free(resource.id)
        return Edit.from_changes(label, Change(None, replace(resource, limits_only=False)))

    @tracks_reads
    def edit_to_delete(self, resource: Resource) -> Edit:
        """Return an edit that deletes a resource with all its cards and documents."""
        deleted: list[StoredValue] = [
            resource,
            *self._store.cards(resource.id),
            *self._store.published_between(resource.id),
            *self._store.documents_of(resource.id),
        ]
        return Edit.from_changes(
            f"Delete {resource.id}",
            *(Change(value, None) for value in deleted),
            *changes_to_retire_numbers(self._store, resource.id),
        )

    @tracks_reads
    def edit_to_change(
        self, label: str, before: Resource, after: Resource, renames: Renames | None = None
    ) -> Edit:
        """Return an edit that replaces a draft, which then counts as registered.

        Its cards and documents follow a new resource ID, and the `renames` of its configurations.
        """
        if after == before:
            return Edit.from_changes(label)
        has_new_id = after.id != before.id
        if has_new_id:
            self._check_id_is_free(after.id, current_id=before.id)
        changes: list[Change[StoredValue]] = [Change(before, replace(after, limits_only=False))]
        if renames or has_new_id:
            changes += self._changes_to_follow_renames(before.id, after.id, renames or {})
        return Edit.from_changes(label, *changes)

    def duplicate_of(self, draft: Resource) -> Resource:
        """Return a copy of the draft under an unused ID, without storing it."""
        used_ids = (entry.id for entry in self._store.fleet())
        copy_id = unused_name(f"{draft.id}_", used_ids, first=2)
        copy_name = f"{draft.name} copy" if draft.name else ""
        return replace(draft, id=copy_id, name=copy_name)

    def template_columns(self) -> TemplateColumns:
        """Return the unknown and the reference-only columns that imported templates have had."""
        return lookups.template_columns(self._store)

    def price_draft(self, draft: Resource, day: date) -> PricedDay:
        """Return the draft at a day's prices with no cards, even if a revision is in effect."""
        return lookups.price_registration(self._store, draft, day)

    def _changes_to_follow_renames(
        self, old_id: str, new_id: str, renames: Renames
    ) -> Iterator[Change[StoredValue]]:
        """Yield a change that gives each of a resource's cards and documents the new IDs."""
        master_file = read_master_file(self._store, old_id)

        def renames_on(day: date) -> Renames:
            # A day under an accepted revision keeps that revision's configurations.
            return {} if master_file.in_effect(day) else renames

        for card in self._store.cards(old_id):
            moved_card = replace(card, resource_id=new_id)
            yield Change(card, with_renamed_configs(moved_card, renames_on(card.first_day)))
        for outage in self._store.published_between(old_id):
            key = published_key(new_id, outage.oms_id)
            yield Change(outage, replace(outage, key=key, resource_id=new_id))
        for document in self._store.documents_of(old_id):
            day = document.day if isinstance(document, DayDocument) else today()
            yield Change(
                document,
                document.with_renamed_configurations(renames_on(day)).with_resource_id(new_id),
            )

    def _check_id_is_free(self, resource_id: str, current_id: str | None = None) -> None:
        """Raise InputError if the ID is blank, or matches any resource's but `current_id`."""
        if not resource_id:
            raise InputError("A resource needs an ID.")
        other_ids = IdIndex(entry.id for entry in self._store.fleet() if entry.id != current_id)
        if taken_id := other_ids.find(resource_id):
            raise InputError(f"There is already a resource {taken_id}. Choose another ID.")


def with_renamed_configs(card: Card, renames: Renames) -> Card:
    """Return the card with the renames applied to its segments, and to those last submitted."""

    def renamed(submission: Submission | None) -> Submission | None:
        if submission is None:
            return None
        segments = apply_renames(submission.statement.segments, renames, "config")
        typed = submission.typed_segments
        return Submission(
            replace(submission.statement, segments=segments),
            None if typed is None else apply_renames(typed, renames, "config"),
        )

    return replace(
        card,
        segments=apply_renames(card.segments, renames, "config"),
        submission=renamed(card.submission),
        approved_submission=renamed(card.approved_submission),
    )
