"""A unit goes out and comes back. No other card is touched, and nothing is refused for overlap."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from core.costs.day_costs import PricedDay
from core.exchange.reading.identifiers import Identifiers
from core.model.card import FORCED, MAINTENANCE, PLANNED, TROUBLE, Card, Segment
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.trade_day import (
    DAY,
    FOREVER,
    Span,
    clock_text,
    day_of,
    midnight,
    now,
    this_minute,
    today,
)
from core.model.wording import listed, mid_sentence, mw
from core.outages.limits import moments_between
from core.outages.unit_rows import with_times
from core.outages.units import units_of
from core.workspace.card_history import revising
from core.workspace.cards import blank_card, is_far_ahead
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases, tracks_reads

_SHORTEST = timedelta(minutes=1)


class Outage(NamedTuple):
    card: Card
    row: Segment


class UnitOutages(UseCases):
    def in_view(self, day: PricedDay) -> dict[str, Outage | None]:
        """For each unit: its outage now, if the day is at hand, or else its first on that day."""
        is_at_hand, moment = day_at_hand(day.day) == today(), now()
        cards = self._store.cards(day.resource.id, today()) if is_at_hand else []
        since = max(moment, midnight(day.day)) if is_at_hand else midnight(day.day)
        found: dict[str, Outage | None] = {}
        cards, own = ([card for card in some if card.unit_outages] for some in (cards, day.cards))
        for unit in units_of(day.resource):
            present = [each for each in _outages(cards, unit) if each.row.holds_at(moment)]
            coming = _outages(own, unit)
            coming = [e for e in coming if e.row.overlaps(since, midnight(day.day + DAY))]
            found[unit] = next(iter(present + coming), None)
        return found

    @tracks_reads
    def out(self, draft: Resource, unit: str, span: Span, planned: bool = False) -> Edit:
        """Given again for the same start, it is the same outage."""
        start, end = _forward(unit, span)
        day = priced_day(self._store, draft, day_of(start))
        unit = _known(day.resource, unit)
        if same := [each for each in _outages(day.cards, unit) if each.row.start == start]:
            return self.move(same[0], (start, end))
        planned = planned or is_far_ahead(start, day.parameters)
        card = replace(
            blank_card(draft.id, day.day, day.cards, f"{unit} out"),
            nature=MAINTENANCE if planned else TROUBLE,
            outage_type=PLANNED if planned else FORCED,
            discovered=min(start, this_minute()),
            segments=(Segment(start, end, unit=unit, unit_out=True),),
        )
        return Edit.of(f"Take {unit} out", Change(None, card))

    @tracks_reads
    def back(self, draft: Resource, unit: str, at: datetime) -> Edit:
        """Ends each of its outages that is in force then or, with none, runs the last one on."""
        unit = _known(priced_day(self._store, draft, day_of(at)).resource, unit)
        outages = _outages(self._store.cards(draft.id), unit)
        begun = [each for each in outages if each.row.start <= at]
        if not begun:
            later = "".join(f" Its next begins at {clock_text(e.row.start)}." for e in outages[:1])
            raise InputError(f"{unit} has no outage that begins by {clock_text(at)}.{later}")
        # One that begins just as another ends is yet to come.
        begun = [each for each in begun if each.row.start < at] or begun
        last = max(begun, key=lambda each: each.row.end or FOREVER)
        ended = [each for each in begun if each.row.holds_at(at)] or [last]
        edits = (self.move(each, (each.row.start, at)) for each in ended)
        return Edit(f"Bring {unit} back", tuple(c for edit in edits for c in edit.changes))

    @tracks_reads
    def move(self, outage: Outage, span: Span) -> Edit:
        card, row = outage
        after = with_times(card, row, span := _forward(row.unit, span))
        day = day_of(span[0])
        if card.day == day_of(row.start) != day:  # it stays filed under the day that it begins
            others = self._store.cards(card.resource_id, day)
            after = replace(after, day=day, name=blank_card("", day, others, card.name).name)
        return revising(self._store, Edit.of(f"Move the outage of {row.unit}", Change(card, after)))

    def account(self, draft: Resource, edit: Edit) -> list[str]:
        """What an edit to unit outages leaves, in words. It may be committed, or not yet."""
        cards = [card for each in edit.changes if isinstance(card := each.after, Card)]
        lines = []
        for card, row in ((each, fact) for each in cards for fact in each.unit_outages):
            day = priced_day(self._store, draft, day_of(row.start))
            others = [each for each in day.cards if each.key not in {c.key for c in cards}]
            marks = [row.start, row.start + _SHORTEST]
            first = moments_between(day.resource, [*others, *cards], marks)[0]
            gone = [day.resource.label_of(c) for c, part in first.parts.items() if part.out_by]
            until = clock_text(row.end) if row.end else "further notice"
            kind = mid_sentence(fields_of(Card)["outage_type"].text(card.outage_type))
            lines += [
                f"{row.unit} is out from {clock_text(row.start)} until {until}"
                + (f" ({kind})." if kind else "."),
                f"As it begins, the plant's PMax is {mw(first.plant.pmax or 0)}"
                + (f", without {listed(gone)}." if gone else "."),
            ]
        return lines or ["That changes nothing."]


def day_at_hand(in_view: date) -> date:
    """The day that a bare time is on. The window opens on tomorrow, but units trip today."""
    return today() if in_view == today() + DAY else in_view


def _outages(cards: Iterable[Card], unit: str) -> list[Outage]:
    found = (Outage(card, row) for card in cards if not card.is_locked for row in card.unit_outages)
    own = (each for each in found if each.row.unit.casefold() == unit.casefold())
    return sorted(own, key=lambda each: each.row.start)


def _known(resource: Resource, written: str) -> str:
    units = units_of(resource)
    if not units:
        raise InputError(f"{resource.id} lists no physical units. Enter them under Configurations.")
    if (unit := Identifiers(units).find(written)) is None:
        raise InputError(f"{resource.id} has no unit {written}. It has {listed(units)}.")
    return unit


def _forward(unit: str, span: Span) -> Span:
    """A unit that is back within the minute was out for that minute."""
    start, end = span
    if end and end < start:
        raise InputError(
            f"{unit} cannot be back at {clock_text(end)}, as it goes out at {clock_text(start)}."
        )
    return start, start + _SHORTEST if end == start else end
