"""This module computes the edits that make or change a card of any length from an entry."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.values import parse_value
from core.model.card import Card, new_card_key
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.fields import Field, FieldKind, fields_of
from core.model.life_cycle import CardAction
from core.model.outage import FORCED, PLANNED
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import (
    FIRST_DAY,
    LAST_DAY,
    Span,
    this_minute,
    to_utc_instant,
    trade_day_of,
)
from core.model.wording import list_text
from core.outages.correspondence import next_state
from core.outages.entries import (
    DETAIL_NAMES,
    OutageEntry,
    check_entry,
    check_substitute,
    suggested_nature,
)
from core.outages.rescheduling import check_span, rescheduled
from core.outages.unit_segments import with_outage_moved
from core.outages.units import unit_names
from core.outages.whole_card import with_entered_limits, with_entered_range
from core.workspace.cards import Cards, is_far_enough_ahead_to_plan, unique_card_name
from core.workspace.lookups import registration_on, settings
from core.workspace.use_cases import UseCases, tracks_reads

SHORTEST_OUTAGE = timedelta(minutes=1)
_FIELDS = {**fields_of(Segment), **fields_of(Card)}


class OutageEntries(UseCases):
    """These use cases turn what is limited, when and why into an edit, or raise InputError."""

    @tracks_reads
    def edit_to_add(self, resource_id: str, entry: OutageEntry) -> Edit:
        """Return an edit that adds a card.

        Unless the entry says otherwise, the card is planned if it starts far enough ahead, and has
        the nature of work that its type suggests.
        """
        if "start" not in entry:
            raise InputError("Say when the outage starts.")
        start = _instant(entry["start"])
        day = trade_day_of(start)
        resource = registration_on(self._store, resource_id, day)
        values = self._checked_values(resource, entry)
        span = (start, values.get("end"))
        check_span(span)

        is_far_ahead = is_far_enough_ahead_to_plan(start, settings(self._store).parameters)
        is_planned = values.setdefault("planned", is_far_ahead)
        values.setdefault("nature", suggested_nature(is_planned, values.get("reason", "")))
        card = Card(key=new_card_key(), resource_id=resource_id, first_day=day)
        card = with_entered_limits(resource, card, span, values)
        if not card.segments:
            raise InputError(
                "Say what is limited: a PMax, a PMin, a battery's energy, a unit or the whole "
                "resource."
            )
        name = unique_card_name(card.name, day, self._store.cards(resource_id, day))
        return Cards(self._store).edit_to_add(replace(_with_details(card, values), name=name))

    @tracks_reads
    def edit_to_change(self, card: Card, *entries: OutageEntry, row: Segment | None = None) -> Edit:
        """Return an edit that changes what the entries give, and nothing else.

        If `row` is one of the card's units out, the start and the end are that row's.
        """
        next_state(card, CardAction.EDIT)
        after = card
        for entry in entries:
            day = trade_day_of(_instant(entry["start"])) if "start" in entry else after.first_day
            resource = registration_on(self._store, card.resource_id, day)
            after = _with_entry(resource, after, self._checked_values(resource, entry), row)
        if card.segments and not after.segments:
            raise InputError(f"{card.title} would limit nothing. Cancel or delete it instead.")
        cards = Cards(self._store)
        if after.natural_key != card.natural_key:
            after = cards.with_distinct_name(after)
        is_discovery_given = any("discovered" in entry for entry in entries)
        return cards.edit_to_change(
            f"Change {card.title}", card, after, is_discovery_given=is_discovery_given
        )

    @tracks_reads
    def edit_to_set_range(self, card: Card, entry: OutageEntry) -> Edit:
        """Return an edit that sets limits on a card from the entry's start to its end only."""
        resource = registration_on(self._store, card.resource_id, card.first_day)
        values = self._checked_values(resource, entry)
        check_span((values["start"], values.get("end")))
        after = with_entered_range(resource, card, values)
        return Cards(self._store).edit_to_change(f"Set a range on {card.title}", card, after)

    def _checked_values(self, resource: Resource, entry: Mapping[str, Any]) -> dict[str, Any]:
        """Return an entry's values as a card holds them, with each name as it is registered."""
        values = {}
        for name, value in entry.items():
            if name not in OutageEntry.__annotations__:
                raise InputError(f"An outage has no '{name}'.")
            values[name] = _field_value(_FIELDS[name], value) if name in _FIELDS else value
        if "unit" in values:
            values["unit"] = registered_unit(resource, values["unit"])
        if values.get("concerned_unit"):
            values["concerned_unit"] = registered_unit(resource, values["concerned_unit"])
        if "config" in values:
            values["config"] = _registered_level(resource, values["config"])
        if substitute := values.get("substitute"):
            # A substitute may be another owner's resource, which the store does not hold.
            fleet_ids = IdIndex(member.id for member in self._store.fleet())
            values["substitute"] = fleet_ids.find(substitute) or substitute
        check_entry(resource, values)
        return values


def edited_card(edit: Edit) -> Card:
    """Return the first card that an edit adds or changes. There must be one."""
    return next(change.after for change in edit.changes if isinstance(change.after, Card))


def _with_entry(
    resource: Resource, card: Card, values: Mapping[str, Any], row: Segment | None
) -> Card:
    """Return a stored card with the times, limits and details of one checked entry."""
    old_span = (row.start, row.end) if row else card.span
    span = _entered_span(card, old_span, values)
    if span != old_span:
        check_span(span)
        if row:
            card = with_outage_moved(card, row, span)
        elif card.segments:
            card = rescheduled(card, span)
    card = with_entered_limits(resource, card, card.span if card.segments else span, values)
    if span != old_span and not card.segments:
        raise InputError(f"{card.title} limits nothing yet. Say what is limited.")
    return _with_details(card, values)


def _entered_span(card: Card, old_span: Span, values: Mapping[str, Any]) -> Span:
    """Return the new span. What trips and is back within this minute was out for that minute."""
    start = values.get("start", old_span[0])
    end = values.get("end", old_span[1])
    if card.takes_equipment_out and start == end == this_minute():
        return start, start + SHORTEST_OUTAGE
    return start, end


def _with_details(card: Card, values: Mapping[str, Any]) -> Card:
    card = replace(card, **{name: values[name] for name in DETAIL_NAMES if name in values})
    if "planned" in values:
        card = replace(card, outage_type=PLANNED if values["planned"] else FORCED)
    if values.get("oms_id") in card.separate_from:
        others = tuple(oms_id for oms_id in card.separate_from if oms_id != card.oms_id)
        card = replace(card, separate_from=others)
    if "substitute" in values or "substitute_mw" in values:
        check_substitute(card)
    return card


def _field_value(field: Field, value: Any) -> Any:
    """Return a value as its field holds it, such as a Decimal for a number, or a nature's code."""
    if value is None:
        if field.name == "start":
            raise InputError("Say when the outage starts.")
        return field.blank_value
    if field.kind is FieldKind.INSTANT:
        return _instant(value)
    if field.kind is FieldKind.NAMES and not isinstance(value, str):
        value = ", ".join(value)
    try:
        return parse_value(field, str(value))
    except ValueError as error:
        raise InputError(f"{field.heading}: {error}.") from error


def _instant(clock: object) -> datetime:
    if not isinstance(clock, datetime) or not FIRST_DAY <= clock.date() <= LAST_DAY:
        raise InputError(f"{clock} is not a date and time between {FIRST_DAY} and {LAST_DAY}.")
    return to_utc_instant(clock)


def registered_unit(resource: Resource, typed_name: str) -> str:
    """Return a unit's name as it is registered, or raise InputError if there is no such unit."""
    units = unit_names(resource)
    if not units:
        raise InputError(
            f"{resource.id} lists no physical units. Take the whole resource out instead."
        )
    unit = IdIndex(units).find(typed_name)
    if unit is None:
        raise InputError(f"{resource.id} has no unit {typed_name}. It has {list_text(units)}.")
    return unit


def _registered_level(resource: Resource, typed_name: str | None) -> str | None:
    """Return the ID of the configuration with this ID or name, or None for the plant."""
    if not typed_name:
        return None
    ids = [stage.config_id for stage in resource.levels if stage.config_id]
    level_by_name = {resource.level_label(config): config for config in (None, *ids)}
    if config := IdIndex(ids).find(typed_name):
        return config
    if name := IdIndex(level_by_name).find(typed_name):
        return level_by_name[name]
    known = f"It has {list_text(ids)}." if ids else "It is not a multi-stage generator."
    raise InputError(f"{resource.id} has no configuration {typed_name}. {known}")
