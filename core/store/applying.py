"""This module writes an edit to the tables, and checks that it undoes or contradicts no other."""

from typing import Any

from sqlalchemy import Connection, func, select

from core.model.card import Card
from core.model.document import ResourceDocument
from core.model.edit import Change, Edit, JournalEntry
from core.model.errors import ConflictError
from core.model.resource import Resource
from core.model.trade_day import clock_text
from core.store import journal, queries
from core.store.bulk import in_batches
from core.store.mapper import TableMapper
from core.store.mappers import CARDS, DOCUMENTS, MAPPERS, RESOURCES

ChangesByMapper = dict[TableMapper[Any], list[Change[Any]]]


def group_by_mapper(edit: Edit) -> ChangesByMapper:
    """Return the edit's changes under the mapper for each table that it touches."""
    grouped: ChangesByMapper = {}
    for value_type, mapper in MAPPERS.items():
        changes = [change for change in edit.changes if isinstance(change.value, value_type)]
        if changes:
            grouped[mapper] = changes
    return grouped


def check_unchanged(connection: Connection, grouped: ChangesByMapper) -> None:
    """Raise ConflictError unless the tables hold just what the changes expect to replace.

    Each "before" must be what is stored, and nothing else may be stored under an "after"'s key.
    """
    for mapper, changes in grouped.items():
        befores = {
            mapper.primary_key(change.before): change.before for change in changes if change.before
        }
        afters = {
            mapper.primary_key(change.after): change.after for change in changes if change.after
        }
        touched = afters | befores
        stored = mapper.load_by_keys(connection, touched.keys())
        for key, value in touched.items():
            if stored.get(key) != befores.get(key):
                entry = journal.latest_entry_for(connection, mapper, key)
                message = conflict_message(f"{mapper.describe(value)} was changed", entry)
                raise ConflictError(message, befores.get(key), stored.get(key))


def write_changes(connection: Connection, grouped: ChangesByMapper) -> None:
    for mapper, changes in grouped.items():
        mapper.write(connection, changes)


def check_consistent(connection: Connection, edit: Edit) -> None:
    """Raise ConflictError if the edit, now written, has left a duplicate card or an orphan.

    An undo records no reads to repeat, so only this stops one from contradicting a later edit.
    """
    problem = _duplicate_card_problem(connection, edit) or _orphan_problem(connection, edit)
    if problem:
        raise ConflictError(conflict_message(problem, journal.latest_entry(connection)))


def conflict_message(problem: str, entry: JournalEntry | None) -> str:
    """Return the sentence that refuses an edit. `entry` is the edit that got in first, if known."""
    by = f" ({entry.label}, by {entry.author} at {clock_text(entry.at)} Pacific)" if entry else ""
    return f"{problem} in another window or by a command{by}, so this edit was not made."


def _duplicate_card_problem(connection: Connection, edit: Edit) -> str:
    """Describe a card that the edit gave another's resource, day, nature and name, or return "".

    Two cards that a file could not tell apart would each take their MW off the plant.
    """
    new_identities = set()
    for change in edit.changes:
        card = change.after
        if (
            isinstance(card, Card)
            and not card.is_published
            and not _keeps_identity(change.before, card)
        ):
            new_identities.add(card.natural_key)
    if not new_identities:
        return ""
    columns = CARDS.columns
    identity = (columns.resource_id, columns.day, columns.nature, columns.name)
    duplicates = (
        select(*identity).where(queries.IS_USERS_CARD).group_by(*identity).having(func.count() > 1)
    )
    for resource_ids in in_batches({resource_id for resource_id, *_ in new_identities}):
        for row in connection.execute(duplicates.where(columns.resource_id.in_(resource_ids))):
            if tuple(row) in new_identities:
                return f"The same card of {row.day} for {row.resource_id} was made"
    return ""


def _keeps_identity(before: object, after: Card) -> bool:
    """Return whether a card keeps its day, nature and name. Its resource may have been renamed."""
    if not isinstance(before, Card):
        return False
    return (before.day, before.nature, before.name) == (after.day, after.nature, after.name)


def _orphan_problem(connection: Connection, edit: Edit) -> str:
    """Describe a missing resource that the edit left with cards or documents, or return "".

    They would come back under the next resource to take its ID.
    """
    id_column = RESOURCES.columns.id
    for resource_ids in in_batches(_resources_at_risk_of_orphans(edit)):
        existing = connection.scalars(select(id_column).where(id_column.in_(resource_ids)))
        missing = set(resource_ids) - set(existing)
        if not missing:
            continue
        for owner_column in (CARDS.columns.resource_id, DOCUMENTS.columns.owner):
            owner = connection.scalar(
                select(owner_column).where(owner_column.in_(missing)).limit(1)
            )
            if owner:
                return f"Resource {owner}, or what belongs to it, was changed"
    return ""


def _resources_at_risk_of_orphans(edit: Edit) -> set[str]:
    """Return the resource IDs that the edit removes, or gives another card or document."""
    resource_ids = set()
    for change in edit.changes:
        before = change.before
        after = change.after
        if isinstance(before, Resource):
            if not isinstance(after, Resource) or after.id != before.id:
                resource_ids.add(before.id)
        elif isinstance(after, (Card, ResourceDocument)):
            # If it belonged to this resource already, then the resource exists.
            previous_owner = getattr(before, "resource_id", None)
            if after.resource_id != previous_owner:
                resource_ids.add(after.resource_id)
    return resource_ids
