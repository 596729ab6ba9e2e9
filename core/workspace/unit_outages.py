"""This module computes the edits that take a physical unit out and bring it back.

No other card is touched, and no outage is refused because it overlaps another.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.exchange.reading.identifiers import IdIndex
from core.model.card import Card
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.outage import FORCED, PLANNED, PLANT_MAINTENANCE, PLANT_TROUBLE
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
from core.model.wording import list_text, mw_text, uncapitalize
from core.outages.limits import intervals_between
from core.outages.unit_segments import with_outage_moved
from core.outages.units import unit_names
from core.workspace.cards import Cards, blank_card, is_far_enough_ahead_to_plan
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases, tracks_reads

_SHORTEST_OUTAGE = timedelta(minutes=1)


class UnitOutage(NamedTuple):
    """An outage is the segment that says when a unit is out, with the card that holds it."""

    card: Card
    segment: Segment


class UnitOutages(UseCases):
    """These use cases find, create, end and move the outages of a plant's physical units."""

    def outages_to_show(self, day: PricedDay) -> dict[str, UnitOutage | None]:
        """Return the outage to show for each unit on a day, or None for a unit that has none.

        For today or tomorrow it is the outage in force now, or else the first still to come on the
        day. For any other day it is the first on that day.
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
        for unit in unit_names(day.resource):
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
        unit = _registered_unit(priced.resource, unit)
        for outage in _for_unit(_live_outages(priced.cards), unit):
            if outage.segment.start == start:
                return self.edit_to_move(outage, (start, end))
        is_planned = planned or is_far_enough_ahead_to_plan(start, priced.parameters)
        card = replace(
            blank_card(draft.id, priced.day, priced.cards, f"{unit} out"),
            nature=PLANT_MAINTENANCE if is_planned else PLANT_TROUBLE,
            outage_type=PLANNED if is_planned else FORCED,
            discovered=min(start, this_minute()),
            segments=(Segment(start, end, unit=unit, unit_out=True),),
        )
        return Edit.from_changes(f"Take {unit} out", Change(None, card))

    @tracks_reads
    def edit_to_bring_back(self, draft: Resource, unit: str, at: datetime) -> Edit:
        """Return an edit that ends each of a unit's outages that is in force at this time.

        If none is, the edit extends the one that ended last up to this time.
        """
        unit = _registered_unit(priced_day(self._store, draft, trade_day_of(at)).resource, unit)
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

    def describe_edit(self, draft: Resource, edit: Edit) -> list[str]:
        """Return sentences that describe the unit outages in an edit, committed or not."""
        cards = [change.after for change in edit.changes if isinstance(change.after, Card)]
        lines = []
        for card in cards:
            for segment in card.unit_outages:
                lines.append(_outage_times_text(card, segment))
                lines.append(self._remaining_capacity_text(draft, cards, segment.start))
        return lines or ["That changes nothing."]

    def _remaining_capacity_text(
        self, draft: Resource, edited_cards: Sequence[Card], start: datetime
    ) -> str:
        """Return a sentence with the plant's PMax as an outage starts, and what cannot run then.

        The edited cards take the place of their stored versions.
        """
        priced = priced_day(self._store, draft, trade_day_of(start))
        resource = priced.resource
        edited_keys = {card.key for card in edited_cards}
        cards = [outage for outage in priced.outages if outage.key not in edited_keys]
        cards += edited_cards
        first_minute = intervals_between(resource, cards, [start, start + _SHORTEST_OUTAGE])[0]
        lost_configs = [
            resource.level_label(config)
            for config, limits in first_minute.slices.items()
            if limits.ruled_out_by
        ]
        text = f"As it begins, the plant's PMax is {mw_text(first_minute.plant.pmax or 0)}"
        return f"{text}, without {list_text(lost_configs)}." if lost_configs else f"{text}."


def default_outage_day(day_in_view: date) -> date:
    """Return the day that a time without a date is on: today if tomorrow is in view, else that day.

    The window opens on tomorrow, but units trip today.
    """
    return today() if day_in_view == today() + DAY else day_in_view


def _outage_times_text(card: Card, segment: Segment) -> str:
    """Return a sentence that says when a unit is out, and whether that is forced or planned."""
    until = clock_text(segment.end) if segment.end else "further notice"
    text = f"{segment.unit} is out from {clock_text(segment.start)} until {until}"
    outage_type = uncapitalize(fields_of(Card)["outage_type"].format_value(card.outage_type))
    return f"{text} ({outage_type})." if outage_type else f"{text}."


def _live_outages(cards: Iterable[Card]) -> list[UnitOutage]:
    """Return the unit outages on the cards that limit the plant, earliest first."""
    outages = [
        UnitOutage(card, segment)
        for card in cards
        if card.limits_plant
        for segment in card.unit_outages
    ]
    return sorted(outages, key=lambda outage: outage.segment.start)


def _for_unit(outages: Iterable[UnitOutage], unit: str) -> list[UnitOutage]:
    return [outage for outage in outages if outage.segment.unit.casefold() == unit.casefold()]


def _registered_unit(resource: Resource, typed_name: str) -> str:
    """Return a unit's name as it is registered, or raise InputError if there is no such unit."""
    units = unit_names(resource)
    if not units:
        raise InputError(f"{resource.id} lists no physical units. Enter them under Configurations.")
    unit = IdIndex(units).find(typed_name)
    if unit is None:
        raise InputError(f"{resource.id} has no unit {typed_name}. It has {list_text(units)}.")
    return unit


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
        end = start + _SHORTEST_OUTAGE
    return start, end
