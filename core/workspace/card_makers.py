"""Whole cards made in one step: from another day, a forecast, or a unit outage."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from core.costs.day_costs import PricedDay
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.spans import parse_span
from core.model.ambient import AmbientTables
from core.model.card import CANCELLED, DRAFT, Card
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.forecast import Forecast
from core.model.resource import Resource
from core.model.trade_day import Hour, day_of, hours_of, hours_text
from core.model.wording import counted, listed
from core.outages.ambient import AMBIENT_NATURE, ROUGH_LABEL, ambient_entries, laid_over
from core.outages.copying import USUAL_HOURS, LineUp, lined_up, moved_segments
from core.outages.hourly import HourValues, with_hours
from core.outages.units import unit_outage, units_of, units_out
from core.store.store import Store
from core.workspace.card_edits import blank_card, revising
from core.workspace.lookups import priced_day

_MOST_DAYS = 366


@dataclass(frozen=True, slots=True)
class AmbientCard:
    before: PricedDay
    change: Change[Card]
    fahrenheit: Mapping[Hour, Decimal]
    warnings: Sequence[str]


def copies(store: Store, resource_id: str, source: date, targets: Sequence[date]) -> Edit:
    """Each copy replaces a card of the same name and nature on its day. A card that already runs
    into a day is not copied there, as it would count twice."""
    originals = [card for card in _own(store.cards(resource_id, source)) if card.state != CANCELLED]
    if not originals:
        raise InputError(f"There is no card of your own on {source}.")
    if not 0 < len(targets) <= _MOST_DAYS:
        raise InputError(f"Choose 1 to {_MOST_DAYS} days, the first before the last.")
    changes = []
    for day in targets:
        standing = {card.identity: card for card in _own(store.cards(resource_id, day))}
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
    return revising(store, Edit.of(f"Copy {source} to {counted(len(targets), 'day')}", *changes))


def hours_of_days(
    store: Store, label: str, first: Change[Card], day: date, values: HourValues
) -> Edit:
    """Enters a day's hours on a card, and later days' on their cards of the same name and nature.
    A card that already runs into a day takes that day's hours itself."""
    card = first.value
    by_day = dict[date, dict[tuple[str | None, Hour], Mapping[str, Any]]]()
    for key, each in values.items():
        by_day.setdefault(day_of(key[1].start), {})[key] = each
    standing = {
        c.identity: c
        for c in store.cards_between(card.resource_id, day, max(by_day), own_only=True)
    }
    changes = []
    for own_day, hours in by_day.items():
        if own_day == day or first.value.concerns(own_day):
            card = with_hours(card, hours)
            continue
        new = replace(blank_card(card.resource_id, own_day, []), name=card.name, nature=card.nature)
        before = standing.get(new.identity)
        if before and before.state == CANCELLED:
            raise InputError(f"The card of {own_day} is cancelled. Reinstate or delete it first.")
        changes.append(Change(before, with_hours(before or new, hours)))
    made = (
        each
        for each in (Change(first.before, card), *changes)
        if each.before or each.value.segments
    )
    return revising(store, Edit.of(label, *made))


def ambient_card(
    store: Store, draft: Resource, day: date, forecast: Forecast, line_up: LineUp | None = None
) -> AmbientCard:
    """Rewrites the forecast's hours on the day's ambient card, which is made if there is none."""
    priced = priced_day(store, draft, day)
    fahrenheit = _hourly(forecast, day, draft.id, line_up)
    tables = store.document(AmbientTables, draft.id) or AmbientTables(resource_id=draft.id)
    same = (c for c in _own(priced.cards) if c.nature == AMBIENT_NATURE and c.state != CANCELLED)
    before = next(same, None)
    card = before or replace(blank_card(draft.id, day, priced.cards), nature=AMBIENT_NATURE)
    if tables.is_rough or card.description == ROUGH_LABEL:
        card = replace(card, description=ROUGH_LABEL * tables.is_rough)
    resource = priced.resource
    entries = laid_over(card, resource, ambient_entries(resource, tables, fahrenheit))
    if lacking := [hour for hour in priced.hours if hour not in fahrenheit]:
        entries.warnings.append(f"{hours_text(lacking)}: no temperature, so left as it is.")
    change = Change(before, with_hours(card, entries.values))
    return AmbientCard(priced, change, fahrenheit, entries.warnings)


def ambient_edit(store: Store, cards: Iterable[AmbientCard]) -> Edit:
    changes = (c.change for c in cards if c.change.before or c.change.value.segments)
    return revising(store, Edit.of("Apply a forecast", *changes))


def unit_outage_card(store: Store, day: PricedDay, written: str) -> Card:
    """From words such as 'GT2 out 06:00-18:00'."""
    resource, units = day.resource, units_of(day.resource)
    found = re.fullmatch(r"\s*(.+?)\s+out\b\s*(.*)", written, re.IGNORECASE)
    if not found:
        raise InputError("Write the unit, 'out' and the time, as in: GT2 out 06:00-18:00")
    if (unit := Identifiers(units).find(found[1])) is None:
        raise InputError(f"There is no unit {found[1]}. The plant has {listed(units)}.")
    start, end = span = parse_span(found[2], day.day)
    others = store.cards_between(resource.id, day_of(start), end and day_of(end), own_only=True)
    segments = unit_outage(resource, unit, span, others)
    if any(unit in units_out(others, each.start) for each in segments):
        raise InputError(f"{unit} is already out for some of that time. Revise that card.")
    card = blank_card(resource.id, day_of(start), others, f"{unit} out")
    return replace(card, nature="PLANT_TROUBLE", segments=segments)


def _hourly(
    forecast: Forecast, day: date, resource_id: str, line_up: LineUp | None
) -> dict[Hour, Decimal]:
    if not forecast.is_bare:
        return forecast.on(day, resource_id)
    values = [forecast.fahrenheit(each.degrees) for each in forecast.readings]
    hours = hours_of(day)
    if len(values) not in (len(hours), USUAL_HOURS):
        raise InputError(
            f"There are {counted(len(values), 'temperature')}, and {day} has {len(hours)} hours."
        )
    if len(values) == len(hours):
        return dict(zip(hours, values, strict=True))
    if line_up is None:
        raise InputError(f"{day} has {len(hours)} hours. Choose how the 24 values line up.")
    return lined_up(values, day, line_up)


def _own(cards: Iterable[Card]) -> list[Card]:
    return [card for card in cards if not card.published]
