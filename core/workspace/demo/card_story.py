"""This module takes a made-up card through its life cycle, and keeps the events on the way."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from core.model.card import Card
from core.model.card_event import CardEvent, EventKind
from core.model.edit import Change
from core.model.life_cycle import CardState
from core.model.resource import Resource
from core.model.trade_day import this_minute
from core.outages import correspondence
from core.outages.events import card_changes
from core.outages.losses import most_mw_lost
from core.outages.statements import CardStatus
from core.workspace.demo.fleet import AUTHOR


class CardStory:
    """A card story holds a card as it now is, and what happened to it at earlier times."""

    def __init__(self, plant: Resource, card: Card, created: datetime | None) -> None:
        """Begin with a new draft or, if `created` is None, with a card that is already stored."""
        self._plant = plant
        self._stored = None if created else card
        self._events: list[CardEvent] = []
        self.card = card
        if created:
            self._add_event(EventKind.CREATED, created, Change(None, card))

    @property
    def change(self) -> Change[Card]:
        return Change(self._stored, self.card)

    @property
    def events(self) -> Sequence[CardEvent]:
        return self._events

    def call(self, at: datetime) -> None:
        after = replace(self.card, called_mw=most_mw_lost(self._plant, self.card))
        self._move(EventKind.CALL, at, after, spoke_to="Generation desk")

    def submit(self, at: datetime, oms_id: str = "") -> None:
        card = self.card
        statement = CardStatus(self._plant, card, (), card.first_day).statement
        after = correspondence.submitted(card, statement, min(at, this_minute()), None)
        after = replace(after, oms_id=oms_id or card.oms_id)
        self._move(EventKind.SUBMITTED, at, after, card_before=card)

    def answer(self, at: datetime, state: CardState, note: str = "") -> None:
        is_approved = state is CardState.APPROVED
        after = (correspondence.approved if is_approved else correspondence.denied)(self.card)
        self._move(EventKind.ANSWER, at, after, answer=state, note=note, card_before=self.card)

    def end(self, at: datetime) -> None:
        """Give an end to a card that was to last until further notice."""
        segments = tuple(replace(segment, end=at) for segment in self.card.segments)
        self._move(EventKind.CHANGED, at, replace(self.card, segments=segments))

    def cancel(self, at: datetime, note: str) -> None:
        after = correspondence.cancelled(self.card)
        self._move(EventKind.CANCELLED, at, after, note=note, card_before=self.card)

    def add_note(self, at: datetime, note: str) -> None:
        self._move(EventKind.NOTE, at, self.card, note=note)

    def _move(self, kind: EventKind, at: datetime, after: Card, **details: Any) -> None:
        self._add_event(kind, at, Change(self.card, after), **details)
        self.card = after

    def _add_event(
        self, kind: EventKind, at: datetime, change: Change[Card], **details: Any
    ) -> None:
        at = min(at, this_minute())  # The demo may be opened before this morning's work is done.
        event = CardEvent(
            kind=kind,
            card_key=self.card.key,
            resource_id=self.card.resource_id,
            at=at,
            recorded=at,
            author=AUTHOR,
            changes=card_changes(change),
            **details,
        )
        self._events.append(event)
