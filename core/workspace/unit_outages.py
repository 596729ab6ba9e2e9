"""This module computes the edits that take a unit, or the whole resource, out and back.

No other card is touched, and no outage is refused because it overlaps another.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import (
    DAY,
    FOREVER,
    Span,
    clock_text,
    midnight,
    now,
    this_minute,
    today,
    trade_day_of,
)
from core.outages.entries import OutageEntry
from core.outages.unit_segments import with_outage_moved
from core.outages.units import unit_names
from core.outages.whole_card import WHOLE_RESOURCE, equipment_of, equipment_outages
from core.workspace.cards import Cards
from core.workspace.lookups import priced_day
from core.workspace.outage_effects import OutageEffects, outage_times_text
from core.workspace.outage_entries import SHORTEST_OUTAGE, OutageEntries, registered_unit
from core.workspace.use_cases import UseCases, tracks_reads


class UnitOutage(NamedTuple):
    """An outage is the segment that says when a unit is out, with the card that holds it."""

    card: Card
    segment: Segment


class UnitOutages(UseCases):
    """These use cases find, create, end and move the outages of a plant's physical units."""

    def outages_to_show(self, day: PricedDay) -> dict[str, UnitOutage | None]:
        """Return the outage to show for each unit on a day, or None for a unit that has none.

        For today or tomorrow it is the outage in force now, or else the first still to come on the
        day. For any other day it is the first on that day. The last key is WHOLE_RESOURCE.
        """
        current_time = now()
        day_start = midnight(day.day)
        day_end = midnight(day.day + DAY)
        if default_outage_day(day.day) == today():
            todays_cards = self._store.cards(day.resource.id, today())
            since = max(current_time, day_start)
        else:
            todays_cards = []
            since = day_start
        todays_outages = _live_outages(todays_cards)
        current = [outage for outage in todays_outages if outage.segment.covers(current_time)]
        days_outages = _live_outages(day.cards)
        upcoming = [outage for outage in days_outages if outage.segment.overlaps(since, day_end)]

        outage_by_unit: dict[str, UnitOutage | None] = {}
        for unit in (*unit_names(day.resource), WHOLE_RESOURCE):
            outages = _for_unit(current + upcoming, unit)
            outage_by_unit[unit] = outages[0] if outages else None
        return outage_by_unit

    @tracks_reads
    def edit_to_take_out(
        self, draft: Resource, unit: str, span: Span, planned: bool = False
    ) -> Edit:
        """Return an edit that adds a card on which a unit is out for a span of time.

        If the unit already has an outage with that start, the edit changes that one's end instead.
        An outage that starts far enough ahead is planned, even if `planned` is false.
        """
        start, end = _validated_span(unit, span)
        priced = priced_day(self._store, draft, trade_day_of(start))
        unit = registered_unit(priced.resource, unit)
        for outage in _for_unit(_live_outages(priced.cards), unit):
            if outage.segment.start == start:
                return self.edit_to_move(outage, (start, end))
        entry = OutageEntry(start=start, end=end, unit=unit)
        if planned:
            entry["planned"] = True
        edit = OutageEntries(self._store).edit_to_add(draft.id, entry)
        return replace(edit, label=f"Take {unit} out")

    @tracks_reads
    def edit_to_bring_back(self, draft: Resource, unit: str, at: datetime) -> Edit:
        """Return an edit that ends each of a unit's outages that is in force at this time.

        If none is, the edit extends the one that ended last up to this time.
        """
        unit = registered_unit(priced_day(self._store, draft, trade_day_of(at)).resource, unit)
        outages = _for_unit(_live_outages(self._store.cards(draft.id)), unit)
        # An outage that starts at this very time counts only if none started earlier.
        started = [outage for outage in outages if outage.segment.start < at]
        if not started:
            started = [outage for outage in outages if outage.segment.start == at]
        if not started:
            message = f"{unit} has no outage that begins by {clock_text(at)}."
            if outages:
                message += f" Its next begins at {clock_text(outages[0].segment.start)}."
            raise InputError(message)

        to_end = [outage for outage in started if outage.segment.covers(at)]
        if not to_end:
            to_end = [max(started, key=lambda outage: outage.segment.end or FOREVER)]
        changes: list[Change[StoredValue]] = []
        for outage in to_end:
            changes += self.edit_to_move(outage, (outage.segment.start, at)).changes
        return Edit(f"Bring {unit} back", tuple(changes))

    @tracks_reads
    def edit_to_move(self, outage: UnitOutage, span: Span) -> Edit:
        """Return an edit that gives an outage a new start and end."""
        card, segment = outage
        moved = with_outage_moved(card, segment, _validated_span(segment.unit, span))
        return Cards(self._store).edit_to_change(f"Move the outage of {segment.unit}", card, moved)

    @tracks_reads
    def edit_to_change(self, outage: UnitOutage, *entries: OutageEntry) -> Edit:
        """Return an edit that changes an outage's times or its card's details.

        If the unit is back now, every other outage of it that is in force ends too.
        """
        card, segment = outage
        use_cases = OutageEntries(self._store)
        edit = use_cases.edit_to_change(card, *entries, row=segment)
        back_now = OutageEntry(end=this_minute())
        if not any(entry.get("end") == back_now["end"] for entry in entries):
            return edit
        changes = list(edit.changes)
        todays_outages = _live_outages(self._store.cards(card.resource_id, today()))
        for other in _for_unit(todays_outages, equipment_of(segment)):
            if other.card.key != card.key and other.segment.covers(now()):
                changes += use_cases.edit_to_change(other.card, back_now, row=other.segment).changes
        label = f"Bring {equipment_of(segment) or 'the resource'} back"
        return replace(edit, label=label, changes=tuple(changes))

    def describe_edit(self, edit: Edit) -> list[str]:
        """Return sentences that describe the unit outages in an edit, committed or not."""
        cards = [change.after for change in edit.changes if isinstance(change.after, Card)]
        effects = OutageEffects(self._store)
        lines = []
        for card in cards:
            for segment in card.unit_outages:
                span = (segment.start, segment.end)
                lines.append(outage_times_text(f"{segment.unit} is out", card, span))
                lines.append(effects.remaining_capacity_text(cards, segment.start))
        return lines or ["That changes nothing."]


def default_outage_day(day_in_view: date) -> date:
    """Return the day that a time without a date is on: today if tomorrow is in view, else that day.

    The window opens on tomorrow, but units trip today.
    """
    return today() if day_in_view == today() + DAY else day_in_view


def _live_outages(cards: Iterable[Card]) -> list[UnitOutage]:
    """Return what is out on the cards that limit the plant, earliest first."""
    outages = [
        UnitOutage(card, segment)
        for card in cards
        if card.limits_plant
        for segment in equipment_outages(card)
    ]
    return sorted(outages, key=lambda outage: outage.segment.start)


def _for_unit(outages: Iterable[UnitOutage], unit: str) -> list[UnitOutage]:
    return [
        outage for outage in outages if equipment_of(outage.segment).casefold() == unit.casefold()
    ]


def _validated_span(unit: str, span: Span) -> Span:
    """Return the span, or raise InputError if it ends before it starts.

    A unit that is back in the minute in which it went out was out for that minute.
    """
    start, end = span
    if end and end < start:
        raise InputError(
            f"{unit} cannot be back at {clock_text(end)}, as it goes out at {clock_text(start)}."
        )
    if end == start:
        end = start + SHORTEST_OUTAGE
    return start, end
