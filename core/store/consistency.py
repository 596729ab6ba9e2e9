"""This module checks that an edit would leave no duplicate card, and nothing without its resource.

An undo records no reads to repeat, so only these checks stop one from contradicting a later edit.
They run before the edit is written, so that a server can answer them as it takes the lock.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from sqlalchemy import Connection, select

from core.model.card import Card
from core.model.document import Document, ResourceDocument
from core.model.edit import Edit
from core.model.outage import Outage, PublishedOutage
from core.model.resource import Resource
from core.store.bulk import in_batches
from core.store.mapper import Query
from core.store.mappers import CARDS, DOCUMENTS, PUBLISHED, RESOURCES

_Identity = tuple[str, date, str, str]  # It is a card's resource, day, nature and name.


def queries_to_check(edit: Edit) -> Iterator[Query]:
    """Yield the queries that `find_problem` executes if there is no problem."""
    yield from _identity_queries(_new_identities(edit))
    yield from _resource_id_queries(_resources_at_risk_of_orphans(edit))


def find_problem(connection: Connection, edit: Edit) -> str:
    """Describe a duplicate card or an orphan that the edit would leave, or return ""."""
    return _duplicate_card_problem(connection, edit) or _orphan_problem(connection, edit)


def _duplicate_card_problem(connection: Connection, edit: Edit) -> str:
    """Describe a card that the edit gives another's resource, day, nature and name, or return "".

    Two cards that a file could not tell apart would each take their MW off the plant.
    """
    new_identities = _new_identities(edit)
    if not new_identities:
        return ""
    replaced_keys = {card.key for card in edit.befores if isinstance(card, Card)}
    counts = Counter(card.natural_key for card in edit.afters if isinstance(card, Card))
    for query in _identity_queries(new_identities):
        for key, resource_id, day, nature, name in connection.execute(query):
            if key not in replaced_keys:
                counts[resource_id, day, nature, name] += 1
    for identity in new_identities:
        if counts[identity] > 1:
            resource_id, day, _, _ = identity
            return f"The same card of {day} for {resource_id} was made"
    return ""


def _new_identities(edit: Edit) -> list[_Identity]:
    """Return the identity of each card that the edit creates or renames."""
    return [
        change.after.natural_key
        for change in edit.changes
        if isinstance(change.after, Card) and not _keeps_identity(change.before, change.after)
    ]


def _keeps_identity(before: object, after: Card) -> bool:
    """Return whether a card keeps its day, nature and name. Its resource may have been renamed."""
    if not isinstance(before, Card):
        return False
    return (before.first_day, before.nature, before.name) == (
        after.first_day,
        after.nature,
        after.name,
    )


def _identity_queries(identities: Collection[_Identity]) -> Iterator[Query]:
    """Yield queries for the key and identity of each stored card that may have one of these."""
    if not identities:
        return
    days = [day for _, day, _, _ in identities]
    columns = CARDS.columns
    query = select(
        columns.key, columns.resource_id, columns.first_day, columns.nature, columns.name
    )
    query = query.where(columns.first_day.between(min(days), max(days)))
    for resource_ids in in_batches(sorted({resource_id for resource_id, *_ in identities})):
        yield query.where(columns.resource_id.in_(resource_ids))


def _orphan_problem(connection: Connection, edit: Edit) -> str:
    """Describe a missing resource that the edit would leave with cards or documents, or return "".

    They would come back under the next resource to take its ID.
    """
    at_risk = _resources_at_risk_of_orphans(edit)
    if not at_risk:
        return ""
    existing: set[str] = set()
    for query in _resource_id_queries(at_risk):
        existing.update(connection.scalars(query))
    existing -= {value.id for value in edit.befores if isinstance(value, Resource)}
    existing |= {value.id for value in edit.afters if isinstance(value, Resource)}
    for missing in in_batches(sorted(at_risk - existing)):
        if owners := _owners_after_edit(connection, edit, missing):
            return f"Resource {min(owners)}, or what belongs to it, was changed"
    return ""


def _resource_id_queries(resource_ids: Collection[str]) -> Iterator[Query]:
    for batch in in_batches(sorted(resource_ids)):
        yield select(RESOURCES.columns.id).where(RESOURCES.columns.id.in_(batch))


def _owners_after_edit(connection: Connection, edit: Edit, resource_ids: list[str]) -> set[str]:
    """Return those of the resource IDs that would have a card or a document after the edit."""
    owners = {
        value.resource_id for value in edit.afters if isinstance(value, Outage | ResourceDocument)
    }
    for value_type, mapper, owner_column in (
        (Card, CARDS, CARDS.columns.resource_id),
        (PublishedOutage, PUBLISHED, PUBLISHED.columns.resource_id),
        (Document, DOCUMENTS, DOCUMENTS.columns.owner),
    ):
        befores: list[Any] = [value for value in edit.befores if isinstance(value, value_type)]
        replaced_keys = {mapper.primary_key(value) for value in befores}
        query = select(owner_column.label("belongs_to"), *mapper.table.primary_key)
        for owner, *key in connection.execute(query.where(owner_column.in_(resource_ids))):
            if tuple(key) not in replaced_keys:
                owners.add(owner)
    return owners.intersection(resource_ids)


def _resources_at_risk_of_orphans(edit: Edit) -> set[str]:
    """Return the resource IDs that the edit removes, or gives another card or document."""
    resource_ids = set()
    for change in edit.changes:
        before = change.before
        after = change.after
        if isinstance(before, Resource):
            if not isinstance(after, Resource) or after.id != before.id:
                resource_ids.add(before.id)
        elif isinstance(after, (Outage, ResourceDocument)):
            # If it belonged to this resource already, then the resource exists.
            previous_owner = getattr(before, "resource_id", None)
            if after.resource_id != previous_owner:
                resource_ids.add(after.resource_id)
    return resource_ids
