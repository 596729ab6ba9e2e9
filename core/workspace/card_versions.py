"""This module gives an earlier version of a card the IDs that its configurations now have."""

from core.model.card import Card
from core.model.resource import Resource
from core.store.store import Store
from core.workspace.lookups import registration_on, stored_draft
from core.workspace.registrations import with_renamed_configs

_MAX_EDITS_SEARCHED = 500


def with_present_ids(store: Store, card: Card, version: Card) -> Card:
    """Return a version of a card that an event kept, with any later renames followed.

    An event is never edited, so the renames are read from the history of the registration.
    """
    resource = registration_on(store, card.resource_id, card.first_day)
    submissions = filter(None, (version.submission, version.approved_submission))
    rows = [*version.segments, *(row for sent in submissions for row in sent.statement.segments)]
    if all(resource.stage(config) for config in {row.config for row in rows}):
        return version
    renames: dict[str, str | None] = {}
    after = stored_draft(store, card.resource_id)
    for _, before in store.earlier_drafts(card.resource_id, _MAX_EDITS_SEARCHED):
        if before is None:
            break
        for old_id, new_id in _renames_between(before, after).items():
            if not resource.stage(old_id):
                renames.setdefault(old_id, renames.get(new_id, new_id))
        after = before
    return with_renamed_configs(version, renames)


def _renames_between(before: Resource, after: Resource) -> dict[str, str]:
    """Return the new ID of each configuration that one edit gave another in the same place."""
    old_ids = [configuration.id for configuration in before.configurations]
    new_ids = [configuration.id for configuration in after.configurations]
    if len(old_ids) != len(new_ids):
        return {}
    pairs = zip(old_ids, new_ids, strict=True)
    return {old: new for old, new in pairs if old not in new_ids and new not in old_ids}
