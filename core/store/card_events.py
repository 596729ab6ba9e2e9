"""This module adds cards' events to the store, and reads them. None is ever removed.

All that changes in one is the ID that it is filed under, when its resource is given another.
"""

from collections.abc import Collection, Sequence
from datetime import datetime

from sqlalchemy import Connection, func, null, select

from core.model.card_event import CardEvent, EventKind
from core.model.edit import Edit, JournalEntry
from core.model.life_cycle import CardState
from core.model.resource import Resource
from core.store.bulk import insert_columns
from core.store.card_numbers import NUMBERS
from core.store.mapper import Where, columns_by_field, field_columns, table_of
from core.store.mappers import CARDS
from core.store.tables import CardEventRecord

EVENTS = table_of(CardEventRecord)
_COLUMNS = columns_by_field(CardEvent, EVENTS, stored_elsewhere=["card_number"])
# While a card exists, its events are under its resource, even if it began under another.
_RESOURCE_ID = func.coalesce(CARDS.columns.resource_id, EVENTS.c.resource_id)


def add_events(connection: Connection, entry: JournalEntry, events: Sequence[CardEvent]) -> None:
    """Write an edit's events, with the author and the time of its journal entry."""
    if not events:
        return
    columns = field_columns(events, _COLUMNS)
    columns["journal_id"] = [entry.id] * len(events)
    columns["position"] = list(range(len(events)))
    columns["at"] = [min(event.at, entry.at) for event in events]
    columns["recorded"] = [event.recorded if event.is_complete else entry.at for event in events]
    columns["author"] = [entry.author] * len(events)
    columns["edit_label"] = ["" if event.is_complete else entry.label for event in events]
    insert_columns(connection, EVENTS, columns)


def follow_renamed_resources(connection: Connection, edit: Edit) -> None:
    """File events under the ID that an edit gives their resource, those of deleted cards too."""
    for change in edit.changes:
        before = change.before
        after = change.after
        if isinstance(before, Resource) and isinstance(after, Resource) and before.id != after.id:
            under_old_id = EVENTS.update().where(EVENTS.c.resource_id == before.id)
            connection.execute(under_old_id.values(resource_id=after.id))


def load_for_card(connection: Connection, card_key: str) -> list[CardEvent]:
    """Return one card's events, oldest first."""
    return _load(connection, [EVENTS.c.card_key == card_key], with_cards=True)


def load_between(
    connection: Connection,
    resource_ids: Collection[str],
    since: datetime | None,
    until: datetime | None,
) -> list[CardEvent]:
    """Return the events that were recorded in a period, oldest first, without `card_before`."""
    conditions: list[Where] = []
    if resource_ids:
        conditions.append(_RESOURCE_ID.in_(sorted(resource_ids)))
    if since:
        conditions.append(EVENTS.c.recorded >= since)
    if until:
        conditions.append(EVENTS.c.recorded < until)
    return _load(connection, conditions, with_cards=False)


def _load(connection: Connection, conditions: Sequence[Where], with_cards: bool) -> list[CardEvent]:
    columns = {field: EVENTS.c[column].label(field) for field, column in _COLUMNS.items()}
    columns["resource_id"] = _RESOURCE_ID.label("resource_id")
    if not with_cards:
        columns["card_before"] = null().label("card_before")
    query = (
        select(*columns.values(), NUMBERS.c.number.label("card_number"))
        .select_from(EVENTS)
        .join(NUMBERS, NUMBERS.c.card_key == EVENTS.c.card_key)
        .outerjoin(CARDS.table, CARDS.columns.key == EVENTS.c.card_key)
        .where(*conditions)
        .order_by(EVENTS.c.journal_id, EVENTS.c.position)
    )
    events = []
    for row in connection.execute(query).mappings():
        values = dict(row)
        values["kind"] = EventKind(row["kind"])
        values["answer"] = CardState(row["answer"]) if row["answer"] else None
        values["reverses"] = EventKind(row["reverses"]) if row["reverses"] else None
        events.append(CardEvent(**values))
    return events
