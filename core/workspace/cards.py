"""This module computes the edits that change what outage cards say."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.card import Card, new_card_key
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import InputError
from core.model.life_cycle import CardAction, CardState
from core.model.outage import FORCED, PLANNED
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.restructure import unused_name
from core.model.trade_day import (
    FOREVER,
    Hour,
    Span,
    hours_of,
    hours_text,
    midnight,
    now,
    this_minute,
    today,
    trade_day_of,
)
from core.outages.correspondence import next_state, with_cards_edited
from core.outages.hourly import HourValues, entry_for_net_limit
from core.outages.matching import same_weather_outages
from core.outages.reasons import with_values_and_reasons
from core.outages.rescheduling import (
    moved_by_days,
    same_clock_time,
    with_discovery_at_start,
    with_span,
)
from core.outages.unit_segments import normalize_unit_outages, without_derived_mw
from core.store.store import Store
from core.workspace.card_versions import with_present_ids
from core.workspace.lookups import priced_day, registration_on
from core.workspace.use_cases import UseCases, tracks_reads

NEW_CARD = "new"  # Given in place of a card's key, this asks for a new card.


class LimitDrag(NamedTuple):
    """A drag moves the plotted line of a net limit to a new MW over some hours."""

    limit: str  # "pmin" or "pmax"
    hours: tuple[Hour, ...]
    mw: Decimal


class Cards(UseCases):
    """These use cases read a resource's outage cards, and compute edits to them."""

    def for_resource(self, resource_id: str) -> list[Card]:
        """Return all of a resource's cards, on any day."""
        return self._store.cards(resource_id)

    def with_number(self, number: int) -> Card:
        """Return the card that has this number, or raise InputError if there is none."""
        card = self._store.card_with_number(number)
        if card is None:
            raise InputError(f"There is no card number {number}.")
        return card

    def with_key(self, key: str) -> Card | None:
        """Return the stored card with this key, which has its number, or None if there is none."""
        return self._store.cards_by_key([key]).get(key)

    @tracks_reads
    def edit_to_add(self, card: Card) -> Edit:
        """Return an edit that adds a card of any length.

        It is given a name if another card begins on its day with the same name and nature of work.
        """
        card = self.with_distinct_name(card)
        return self.edit_to_change(f"Add {card.caption}", None, card)

    @tracks_reads
    def edit_to_change(
        self, label: str, before: Card | None, after: Card, *, is_discovery_given: bool = False
    ) -> Edit:
        """Return an edit that replaces a card, or creates one if `before` is None.

        Raise InputError if the card is cancelled, or if it would take the name and nature of work
        of another card that begins on its day.
        """
        if before:
            next_state(before, CardAction.EDIT)
        if before and before.first_day != after.first_day:
            after = self.with_distinct_name(after)
        elif (before is None or before.natural_key != after.natural_key) and self._has_twin(after):
            raise InputError(
                f"{after.first_day} already has a card with that name and nature of work, and a "
                "file could not tell the two apart. Give this one another name."
            )
        if not is_discovery_given:
            after = with_discovery_at_start(before, after)
        after = replace(after, segments=normalize_unit_outages(after.segments))
        return with_cards_edited(Edit.from_changes(label, Change(before, after)))

    @tracks_reads
    def edit_to_move(self, card: Card, days: int) -> Edit:
        """Return an edit that moves a whole card by days, and keeps its Pacific clock times."""
        return self.edit_to_change(f"Move {card.title}", card, moved_by_days(card, days))

    @tracks_reads
    def edit_to_end(self, card: Card, end: datetime | None) -> Edit:
        """Return an edit that shortens or extends a card. An end of None is further notice."""
        return self.edit_to_change(f"End {card.title}", card, with_span(card, (card.span[0], end)))

    @tracks_reads
    def edit_to_enter_hours(
        self,
        label: str,
        opened: Change[Card],
        day: date,
        values: HourValues,
        reasons: Mapping[Hour, str],
    ) -> Edit:
        """Return an edit that enters hourly values and re-rate reasons on the card open on `day`.

        The card is new if `opened` has no `before`. Hours of another day that the card does not
        run into go on that day's card of the same name and nature of work.
        """
        card = opened.value
        other_days_changes: list[Change[StoredValue]] = []
        hours = {hour for _, hour in values} | set(reasons)
        for entry_day in sorted({trade_day_of(hour.start) for hour in hours}):
            if entry_day == day or opened.value.concerns_day(entry_day):
                card = _with_entries_for_day(card, entry_day, values, reasons)
            else:
                edit = self._edit_to_enter_on_other_day(label, card, entry_day, values, reasons)
                other_days_changes += edit.changes

        changes: list[Change[StoredValue]] = []
        if opened.before or card.segments:
            changes += self.edit_to_change(label, opened.before, card).changes
        return Edit(label, (*changes, *other_days_changes))

    @tracks_reads
    def edit_to_drag_limit(
        self, draft: Resource, opened: Change[Card], config: str | None, drag: LimitDrag
    ) -> Edit:
        """Return an edit to the open card that puts a net limit where it was dragged to.

        The values that are entered allow for what the day's other cards already take.
        """
        priced = priced_day(self._store, draft, trade_day_of(drag.hours[0].start))
        replaced = same_weather_outages(opened.value, priced.published, priced.cards)
        still_counted = tuple(outage for outage in priced.published if outage not in replaced)
        priced = replace(priced, published=still_counted)
        stage = priced.resource.stage(config) or priced.resource
        values = {
            (config, hour): entry_for_net_limit(
                priced.limits, opened.value, stage, hour, drag.limit, drag.mw
            )
            for hour in drag.hours
        }
        return self.edit_to_enter_hours(
            f"Drag {hours_text(drag.hours)}", opened, priced.day, values, {}
        )

    @tracks_reads
    def edit_to_restore(self, card: Card, earlier: Card) -> Edit:
        """Return an edit that makes a card say what it did before one of its events.

        The record of what has been submitted to CAISO since then does not change.
        """
        resource = registration_on(self._store, card.resource_id, card.first_day)
        cards_on_day = self._store.cards(card.resource_id, card.first_day)
        earlier = with_present_ids(self._store, card, earlier)
        statement = without_derived_mw(earlier, resource, cards_on_day).typed_statement
        return self.edit_to_change("Restore a version", card, card.with_statement(statement))

    def _has_twin(self, card: Card) -> bool:
        """Return whether another card begins on this one's day with its name and nature of work."""
        stored = stored_card_like(self._store, card)
        return stored is not None and stored.key != card.key

    def with_distinct_name(self, card: Card) -> Card:
        """Return the card, renamed if another of its day has its name and nature of work."""
        if not self._has_twin(card):
            return card
        day_cards = self._store.cards(card.resource_id, card.first_day)
        return replace(card, name=unique_card_name(card.name, card.first_day, day_cards))

    def _edit_to_enter_on_other_day(
        self, label: str, card: Card, day: date, values: HourValues, reasons: Mapping[Hour, str]
    ) -> Edit:
        """Return an edit that enters a day's hours on its card with this card's name and nature.

        That card is created if the day has none, unless it would be empty.
        """
        blank = replace(blank_card_like(card, day), discovered=None)
        existing = stored_card_like(self._store, blank)
        if existing and not existing.allows(CardAction.EDIT):
            raise InputError(f"The card of {day} is cancelled. Reinstate or delete it first.")
        after = _with_entries_for_day(existing or blank, day, values, reasons)
        if existing or after.segments:
            return self.edit_to_change(label, existing, after)
        return Edit.from_changes(label)


def stored_card_like(store: Store, card: Card) -> Card | None:
    """Return the stored card with the same resource, first day, name and nature, if any."""
    for stored in store.cards(card.resource_id, card.first_day):
        if stored.natural_key == card.natural_key:
            return stored
    return None


def blank_card(resource_id: str, day: date, other_cards: Iterable[Card]) -> Card:
    """Return a new forced-outage card, with a name that none of the day's other cards has.

    A card for today or later is taken as discovered now, which starts its reporting clock.
    """
    return Card(
        key=new_card_key(),
        resource_id=resource_id,
        first_day=day,
        name=unique_card_name("", day, other_cards),
        outage_type=FORCED,
        discovered=this_minute() if day >= today() else None,
    )


def blank_card_like(card: Card, day: date) -> Card:
    """Return a new card for a day, with this card's resource, name and nature of work."""
    return replace(blank_card(card.resource_id, day, []), name=card.name, nature=card.nature)


def unique_card_name(name: str, day: date, other_cards: Iterable[Card]) -> str:
    """Return the name, numbered if another card that begins on that day already has it.

    A day's first card needs no name. Later ones without a name become 'Card 2' and so on.
    """
    taken_names = [card.name for card in other_cards if card.first_day == day]
    if name in taken_names or (taken_names and not name):
        return unused_name(f"{name or 'Card'} ", taken_names, first=2)
    return name


def card_to_open(day: PricedDay, key: str | None) -> Change[Card]:
    """Return the card to show, as a change that has no `before` if the card is new.

    It is the card with this key, or else the day's first that can be typed on, or else a new one.
    """
    for card in day.cards:
        if card.key == key:
            return Change(card, card)
    if key != NEW_CARD:
        for card in day.cards:
            if card.limits_plant and not card.takes_equipment_out:
                return Change(card, card)
    # Its first entry settles when it was discovered.
    blank = replace(blank_card(day.resource.id, day.day, day.cards), discovered=None)
    if is_far_enough_ahead_to_plan(midnight(day.day), day.parameters):
        blank = replace(blank, outage_type=PLANNED)
    return Change(None, blank)


def range_belongs_on(card: Card, day: date, span: Span) -> bool:
    """Return whether a range that is set with this card open on `day` goes on it unasked.

    It does if the card is a draft, and the range starts that day and is no outage in itself: it is
    over within a day, or within the card.
    """
    start, end = span
    if card.state is not CardState.DRAFT or trade_day_of(start) != day:
        return False
    latest_end = max(same_clock_time(start, 1), card.span[1] or FOREVER)
    return not card.segments or (end or FOREVER) <= latest_end


def is_far_enough_ahead_to_plan(start: datetime, parameters: Parameters) -> bool:
    """Return whether an outage with this start gives the notice that a planned outage needs."""
    return start - now() > timedelta(days=parameters.planned_notice_days)


def _with_entries_for_day(
    card: Card, day: date, values: HourValues, reasons: Mapping[Hour, str]
) -> Card:
    """Return the card with those of the values and reasons entered that fall on this day."""
    hours = set(hours_of(day))
    day_values = {
        (config, hour): entry for (config, hour), entry in values.items() if hour in hours
    }
    day_reasons = {hour: reason for hour, reason in reasons.items() if hour in hours}
    return with_values_and_reasons(card, day_values, day_reasons)
