"""Edits to one outage card, and the history that a submitted one keeps."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from core.costs.day_costs import PricedDay
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.spans import parse_span
from core.model.card import CANCELLED, DRAFT, FORCED, SUBMITTED, Card, CardVersion, new_card_key
from core.model.edit import Change, Edit, Stored
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.restructure import unused_name
from core.model.trade_day import Hour, day_of, this_minute, today
from core.model.wording import counted, listed
from core.outages.copying import moved_segments
from core.outages.hourly import HourValues, with_hours
from core.outages.units import unit_outage, units_of, units_out
from core.rules.catalog import check_day
from core.workspace.card_history import revising, versions
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases, grounded


class Cards(UseCases):
    def of(self, resource_id: str) -> list[Card]:
        return self._store.cards(resource_id)

    def history(self, card: Card) -> list[CardVersion]:
        return versions(self._store, card)

    @grounded
    def alteration(self, label: str, before: Card | None, after: Card) -> Edit:
        if before is None or before.identity != after.identity:
            others = self._store.cards(after.resource_id, after.day)
            if any(card.identity == after.identity and not card.published for card in others):
                raise InputError(
                    f"{after.day} already has a card with that name and nature of work, and a file "
                    "could not tell the two apart. Give this one another name."
                )
        return revising(self._store, Edit.of(label, Change(before, after)))

    @grounded
    def submission(self, draft: Resource, day: date, card: Card) -> Edit:
        found = check_day(priced_day(self._store, draft, day))
        if errors := sum(each.is_error and each.place.card == card.key for each in found):
            raise InputError(f"This card has {counted(errors, 'error')} to mend first.")
        return self.alteration("Mark the card submitted", card, in_state(card, SUBMITTED))

    @grounded
    def deletion(self, card: Card) -> Edit:
        history = versions(self._store, card)
        stands = card.state == SUBMITTED or (card.state == DRAFT and history)
        if stands and not card.published:
            raise InputError("This card has been submitted. Cancel it, which keeps its history.")
        removed: list[Stored] = [card, *history]
        return Edit.of("Delete the card", *(Change(each, None) for each in removed))

    @grounded
    def copies(self, resource_id: str, source: date, targets: Sequence[date]) -> Edit:
        """Each copy replaces a card of the same name and nature on its day. A card that
        already runs into a day is not copied there, as it would count twice."""
        originals = [
            card for card in _own(self._store.cards(resource_id, source)) if card.state != CANCELLED
        ]
        if not originals:
            raise InputError(f"There is no card of your own on {source}.")
        if not 0 < len(targets) <= _MOST_DAYS:
            raise InputError(f"Choose 1 to {_MOST_DAYS} days, the first before the last.")
        changes = []
        for day in targets:
            standing = {card.identity: card for card in _own(self._store.cards(resource_id, day))}
            made: list[Card] = []
            for card in (each for each in originals if not each.concerns(day)):
                copy = replace(blank_card(resource_id, day, []), name=card.name, nature=card.nature)
                if any(copy.identity == each.identity for each in made):
                    copy = replace(copy, name=blank_card(resource_id, day, made, card.name).name)
                before = standing.get(copy.identity)
                made.append(
                    replace(
                        before or copy,
                        state=DRAFT,
                        outage_type=card.outage_type,
                        description=card.description,
                        emergency_return=card.emergency_return,
                        segments=moved_segments(card, source, day),
                    )
                )
                changes.append(Change(before, made[-1]))
        if not changes:
            raise InputError(f"The cards of {source} already run through those days.")
        return revising(
            self._store, Edit.of(f"Copy {source} to {counted(len(targets), 'day')}", *changes)
        )

    @grounded
    def hours_of_days(self, label: str, first: Change[Card], day: date, values: HourValues) -> Edit:
        """Enters a day's hours on a card, and later days' on their cards of the same name.
        A card that already runs into a day takes that day's hours itself."""
        card = first.value
        by_day = dict[date, dict[tuple[str | None, Hour], Mapping[str, Any]]]()
        for key, each in values.items():
            by_day.setdefault(day_of(key[1].start), {})[key] = each
        standing = {
            c.identity: c
            for c in self._store.cards_between(card.resource_id, day, max(by_day), own_only=True)
        }
        changes = []
        for own_day, hours in by_day.items():
            if own_day == day or first.value.concerns(own_day):
                card = with_hours(card, hours)
                continue
            new = replace(
                blank_card(card.resource_id, own_day, []), name=card.name, nature=card.nature
            )
            before = standing.get(new.identity)
            if before and before.state == CANCELLED:
                raise InputError(
                    f"The card of {own_day} is cancelled. Reinstate or delete it first."
                )
            changes.append(Change(before, with_hours(before or new, hours)))
        made = (
            each
            for each in (Change(first.before, card), *changes)
            if each.before or each.value.segments
        )
        return revising(self._store, Edit.of(label, *made))

    def unit_outage_card(self, day: PricedDay, written: str) -> Card:
        """From words such as 'GT2 out 06:00-18:00'."""
        resource, units = day.resource, units_of(day.resource)
        found = re.fullmatch(r"\s*(.+?)\s+out\b\s*(.*)", written, re.IGNORECASE)
        if not found:
            raise InputError("Write the unit, 'out' and the time, as in: GT2 out 06:00-18:00")
        if (unit := Identifiers(units).find(found[1])) is None:
            raise InputError(f"There is no unit {found[1]}. The plant has {listed(units)}.")
        start, end = span = parse_span(found[2], day.day)
        others = self._store.cards_between(
            resource.id, day_of(start), end and day_of(end), own_only=True
        )
        segments = unit_outage(resource, unit, span, others)
        if any(unit in units_out(others, each.start) for each in segments):
            raise InputError(f"{unit} is already out for some of that time. Revise that card.")
        card = blank_card(resource.id, day_of(start), others, f"{unit} out")
        return replace(card, nature="PLANT_TROUBLE", segments=segments)


def blank_card(resource_id: str, day: date, others: Iterable[Card], name: str = "") -> Card:
    """A day's first card needs no name, and later ones are numbered. One for today or later is
    taken as discovered now, which starts its reporting clock."""
    names = [card.name for card in others if not card.published and card.day == day]
    if name in names or (names and not name):
        name = unused_name(f"{name or 'Card'} ", names, first=2)
    return Card(
        key=new_card_key(),
        resource_id=resource_id,
        day=day,
        name=name,
        outage_type=FORCED,
        discovered=this_minute() if day >= today() else None,
    )


def in_state(card: Card, state: str) -> Card:
    reported = card.reported or (this_minute() if state == SUBMITTED else None)
    return replace(card, state=state, reported=reported)


_MOST_DAYS = 366


def _own(cards: Iterable[Card]) -> list[Card]:
    return [card for card in cards if not card.published]
