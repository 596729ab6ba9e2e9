"""This module finds the events that an edit adds to its cards' trails."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from core.model.card import Card
from core.model.card_event import CardChanges, CardEvent, DetailChange, EventKind
from core.model.edit import Change, Edit
from core.model.fields import fields_of
from core.model.indexed_spans import indexed
from core.model.segment import Segment


def events_of(edit: Edit) -> list[CardEvent]:
    """Return the edit's own events, and one for each other card that it changes.

    A card's first event is given the old and new values.
    """
    changes = {
        change.value.key: Change(_card_or_none(change.before), _card_or_none(change.after))
        for change in edit.changes
        if isinstance(change.value, Card)
    }
    events = []
    for event in edit.events:
        change = changes.pop(event.card_key, None)
        if change and not event.is_complete:
            event = replace(event, changes=card_changes(change))
        events.append(event)
    for change in changes.values():
        events.append(
            CardEvent(
                kind=EventKind.UNDO if edit.is_undo else _kind_of(change),
                card_key=change.value.key,
                resource_id=change.value.resource_id,
                card_before=None if change.after else change.before,
                changes=card_changes(change),
            )
        )
    return events


def card_changes(change: Change[Card]) -> CardChanges:
    """Return how a card differs after a change. A card that does not exist counts as blank."""
    card = change.value
    blank = Card(key=card.key, resource_id=card.resource_id, first_day=card.first_day)
    before = change.before or blank
    after = change.after or blank
    details = []
    if before.resource_id != after.resource_id:
        details.append(DetailChange("Resource", before.resource_id, after.resource_id))
    for name, field in fields_of(Card).items():
        old = getattr(before, name)
        new = getattr(after, name)
        # The first day follows from the segments, and a submission's own event has its time.
        is_implied = name == "first_day" or (name == "reported" and before.state != after.state)
        if old != new and not is_implied:
            details.append(
                DetailChange(field.heading, field.format_value(old), field.format_value(new))
            )
    if not (before.segments and after.segments):
        return CardChanges(tuple(details), tuple(before.segments), tuple(after.segments))
    old_rows: list[Segment] = []
    new_rows: list[Segment] = []
    for splice in indexed(before.segments).splices_to(indexed(after.segments)):
        old_rows += before.segments[splice.old.start : splice.old.stop]
        new_rows += after.segments[splice.new.start : splice.new.stop]
    return CardChanges(tuple(details), _without(old_rows, new_rows), _without(new_rows, old_rows))


def _without(rows: Sequence[Segment], others: Sequence[Segment]) -> tuple[Segment, ...]:
    return tuple((Counter(rows) - Counter(others)).elements())


def _card_or_none(value: object) -> Card | None:
    return value if isinstance(value, Card) else None


def _kind_of(change: Change[Card]) -> EventKind:
    if change.before is None:
        return EventKind.CREATED
    return EventKind.CHANGED if change.after else EventKind.DELETED
