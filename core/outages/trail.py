"""This module turns cards' events into the lines of a trail that people read."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from core.model.card import Card
from core.model.card_event import CardChanges, CardEvent, DetailChange, EventKind
from core.model.edit import UNDO_PREFIX
from core.model.fields import fields_of
from core.model.life_cycle import CardState
from core.model.trade_day import clock_text, time_text, trade_day_of
from core.outages.change_texts import change_texts, net_changes

_STATE = fields_of(Card)["state"]
_DRAFT = _STATE.format_value(CardState.DRAFT)
_CANCELLED = _STATE.format_value(CardState.CANCELLED)
_IMPORT_PREFIX = "Import "  # This begins the label of an edit that names a file.
_EDITS = (EventKind.CREATED, EventKind.CHANGED)
_DATED_BY_USER = (EventKind.SUBMITTED, EventKind.CALL, EventKind.ANSWER)
_NOUNS = {
    EventKind.CREATED: "the card's creation",
    EventKind.CHANGED: "a change",
    EventKind.EXPORTED: "the record of an export",
    EventKind.SUBMITTED: "the submission",
    EventKind.CALL: "the call",
    EventKind.ANSWER: "CAISO's answer",
    EventKind.CANCELLED: "the cancellation",
    EventKind.REINSTATED: "the reinstatement",
    EventKind.NOTE: "the note",
    EventKind.DELETED: "the deletion",
    EventKind.TAKEN_BACK: "the taking back",
}


@dataclass(frozen=True)
class TrailLine:
    """A trail line tells of one event, or of one person's run of edits to a draft."""

    events: tuple[CardEvent, ...]
    state_before: str = ""  # This is the card's state as users read it, or "" if it is not known.

    @property
    def event(self) -> CardEvent:
        """Return the last event, which gives the line its card, its author and its times."""
        return self.events[-1]

    @property
    def recorded_text(self) -> str:
        """Return the Pacific minute at which the event was recorded."""
        return clock_text(_minute(self.event.recorded))

    @property
    def stated_time(self) -> datetime | None:
        """Return when the user said that it happened, if that is not when it was recorded."""
        event = self.event
        is_earlier = _minute(event.at) < _minute(event.recorded)
        return event.at if is_earlier and event.kind in _DATED_BY_USER else None

    @property
    def when_text(self) -> str:
        """Return the time, such as '2026-07-15 09:10 (recorded 09:25)'."""
        stated = self.stated_time
        if stated is None:
            return self.recorded_text
        recorded = time_text(_minute(self.event.recorded), trade_day_of(stated))
        return f"{clock_text(_minute(stated))} (recorded {recorded})"

    @property
    def headline(self) -> str:
        """Return what happened in a few words, such as 'Called CAISO, and spoke to Lee'."""
        event = self.event
        match event.kind:
            case EventKind.CHANGED if len(self.events) > 1:
                first = time_text(_minute(self.events[0].recorded), trade_day_of(event.recorded))
                return f"Changed, in {len(self.events):,} edits from {first}"
            case EventKind.CREATED | EventKind.CHANGED if _is_import(event):
                return f"{event.kind.capitalize()} by '{event.edit_label}'"
            case EventKind.SUBMITTED if self.state_before == _CANCELLED:
                return "Told CAISO of the cancellation"
            case EventKind.SUBMITTED if self.state_before not in ("", _DRAFT):
                return "Submitted to CAISO again"
            case EventKind.SUBMITTED:
                return "Submitted to CAISO"
            case EventKind.CALL:
                return f"Called CAISO, and spoke to {event.spoke_to}"
            case EventKind.ANSWER:
                return _answer_text(event)
            case EventKind.TAKEN_BACK:
                noun = _NOUNS[event.reverses or EventKind.SUBMITTED]
                return f"Took back {noun}, as recorded by mistake"
            case EventKind.UNDO if event.reverses in _NOUNS and event.reverses not in _EDITS:
                return f"Undid {_NOUNS[event.reverses]}"
            case EventKind.UNDO:
                return f"Undid '{event.edit_label.removeprefix(UNDO_PREFIX)}'"
        return event.kind.capitalize()

    @cached_property
    def details(self) -> list[str]:
        """Return the event's note, and then each value that changed, with what it was."""
        event = self.event
        changes = net_changes(part.changes for part in self.events)
        if event.kind is EventKind.DELETED:
            changes = CardChanges(_reversed_details(changes), added=changes.removed)
        elif event.kind not in (*_EDITS, EventKind.UNDO, EventKind.TAKEN_BACK):
            # The headline has said what the state became.
            others = tuple(detail for detail in changes.details if detail.label != _STATE.heading)
            changes = replace(changes, details=others)
        texts = change_texts(changes, is_new=event.kind in (EventKind.CREATED, EventKind.DELETED))
        if len(self.events) > 1 and not texts:
            texts = ["The card ended as it began"]
        return [event.note, *texts] if event.note else texts

    def details_text(self, max_shown: int | None = None, separator: str = "; ") -> str:
        """Return the details as one text. Those past `max_shown` are only counted."""
        shown = self.details[:max_shown]
        if hidden_count := len(self.details) - len(shown):
            shown.append(f"and {hidden_count:,} more")
        return separator.join(shown)

    def text(self, max_shown: int | None = None) -> str:
        """Return the headline, and then the details."""
        return f"{self.headline}: {self.details_text(max_shown)}" if self.details else self.headline


def trail_lines(events: Iterable[CardEvent], since: datetime | None = None) -> list[TrailLine]:
    """Return the lines for the events of one card or many. Both are oldest first.

    Edits are joined only once earlier events have shown the card to be a draft. Events that were
    recorded before `since` serve for that alone, and have no lines.
    """
    groups: list[tuple[list[CardEvent], str]] = []
    open_runs: dict[str, int] = {}  # This gives the place in `groups` of each card's run of edits.
    states: dict[str, str] = {}
    for event in events:
        key = event.card_key
        state_change = _state_change(event)
        state_before = state_change[0] if state_change else states.get(key, "")
        if state_change:
            states[key] = state_change[1]
        elif event.kind is EventKind.CREATED:
            states[key] = _DRAFT
        if since and event.recorded < since:
            continue
        group = [event]
        place = open_runs.pop(key, None)
        if _is_typed_edit(event) and state_before == states.get(key) == _DRAFT:
            if place is not None and groups[place][0][-1].author == event.author:
                # The run moves down to its last edit, so that the lines stay in order of time.
                group = groups[place][0]
                group.append(event)
                groups[place] = ([], "")
            open_runs[key] = len(groups)
        groups.append((group, state_before))
    return [TrailLine(tuple(group), state) for group, state in groups if group]


def _state_change(event: CardEvent) -> tuple[str, str] | None:
    """Return the card's old and new state as users read them, if the event changed it."""
    for detail in event.changes.details:
        if detail.label == _STATE.heading:
            return detail.old, detail.new
    return None


def _reversed_details(changes: CardChanges) -> tuple[DetailChange, ...]:
    return tuple(DetailChange(detail.label, detail.new, detail.old) for detail in changes.details)


def _answer_text(event: CardEvent) -> str:
    if event.answer is CardState.APPROVED:
        return "Approved by CAISO"
    state_change = _state_change(event)
    if state_change and state_change[1] == _STATE.format_value(CardState.APPROVED):
        return "Update denied by CAISO, so the approved version stands"
    return "Denied by CAISO"


def _is_import(event: CardEvent) -> bool:
    return event.edit_label.startswith(_IMPORT_PREFIX)


def _is_typed_edit(event: CardEvent) -> bool:
    return event.kind is EventKind.CHANGED and not event.note and not _is_import(event)


def _minute(instant: datetime) -> datetime:
    return instant.replace(second=0, microsecond=0)
