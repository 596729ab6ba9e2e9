"""Lays an edit on the tables, unless it would overwrite or contradict another's."""

from typing import Any

from sqlalchemy import Connection, func, select

from core.model.card import Card
from core.model.document import ResourceDocument
from core.model.edit import Change, Edit, Entry
from core.model.errors import ConflictError
from core.model.resource import Resource
from core.model.trade_day import clock_text
from core.store import journal, queries
from core.store.bulk import in_batches
from core.store.shelf import Shelf
from core.store.shelves import CARDS, DOCUMENTS, RESOURCES, SHELVES

Shelved = list[tuple[Shelf[Any], list[Change[Any]]]]
_OWNED = (Card, ResourceDocument)


def by_shelf(edit: Edit) -> Shelved:
    return [
        (shelf, changes)
        for kind, shelf in SHELVES.items()
        if (changes := [each for each in edit.changes if isinstance(each.value, kind)])
    ]


def check_unchanged(connection: Connection, shelved: Shelved) -> None:
    for shelf, changes in shelved:
        befores = {shelf.key(each.before): each.before for each in changes if each.before}
        afters = {shelf.key(each.after): each.after for each in changes if each.after}
        stored = shelf.fetch(connection, befores.keys() | afters.keys())
        for key, value in (afters | befores).items():
            if stored.get(key) != befores.get(key):
                entry = journal.latest(connection, (shelf, key))
                message = overtaken(f"{shelf.describe(value)} was changed", entry)
                raise ConflictError(message, befores.get(key), stored.get(key))


def write(connection: Connection, shelved: Shelved) -> None:
    for shelf, changes in shelved:
        shelf.replace(connection, [(each.before, each.after) for each in changes])


def check_whole(connection: Connection, edit: Edit) -> None:
    """Once it is written. An undo has no premises, so these are all that stand in its way."""
    if problem := _twin(connection, edit) or _orphan(connection, edit):
        raise ConflictError(overtaken(problem, journal.latest(connection)))


def overtaken(what: str, entry: Entry | None) -> str:
    by = f" ({entry.label}, by {entry.author} at {clock_text(entry.at)} Pacific)" if entry else ""
    return f"{what} in another window or by a command{by}, so this edit was not made."


def _twin(connection: Connection, edit: Edit) -> str:
    """Two cards that a file could not tell apart would each take their MW off the plant."""
    new = {
        card.identity
        for change in edit.changes
        if isinstance(card := change.after, Card) and not card.published
        if not (isinstance(change.before, Card) and change.before.identity[1:] == card.identity[1:])
    }
    if not new:
        return ""
    c = CARDS.c
    identity = (c.resource_id, c.day, c.nature, c.name)
    twins = select(*identity).where(queries.IS_OWN).group_by(*identity).having(func.count() > 1)
    for some in in_batches({resource_id for resource_id, *_ in new}):
        for row in connection.execute(twins.where(c.resource_id.in_(some))):
            if tuple(row) in new:
                return f"The same card of {row.day} for {row.resource_id} was made"
    return ""


def _orphan(connection: Connection, edit: Edit) -> str:
    """Cards left without their resource would come back under the next one to take its ID."""
    ids = set[str]()
    for change in edit.changes:
        if isinstance(change.before, Resource):
            ids |= {change.before.id} - {getattr(change.after, "id", None)}
        elif isinstance(after := change.after, _OWNED) and (
            # Where one was there already, so is its resource.
            after.resource_id != getattr(change.before, "resource_id", None)
        ):
            ids.add(after.resource_id)
    for some in in_batches(ids):
        there = connection.scalars(select(RESOURCES.c.id).where(RESOURCES.c.id.in_(some)))
        gone = set(some) - set(there)
        for owner in (CARDS.c.resource_id, DOCUMENTS.c.owner) if gone else ():
            if found := connection.scalar(select(owner).where(owner.in_(gone)).limit(1)):
                return f"Resource {found}, or what belongs to it, was changed"
    return ""
