"""This module computes the edits that change outage cards, and that record their submission."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.card import (
    CANCELLED,
    DRAFT,
    FORCED,
    PLANNED,
    Card,
    CardVersion,
    Statement,
    new_card_key,
)
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import InputError
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.restructure import unused_name
from core.model.trade_day import (
    Hour,
    hours_of,
    hours_text,
    midnight,
    now,
    this_minute,
    today,
    trade_day_of,
)
from core.model.wording import first_few, pluralize
from core.outages.hourly import HourValues, entry_for_net_limit
from core.outages.reasons import with_values_and_reasons
from core.outages.unit_segments import normalize_unit_outages, without_derived_mw
from core.rules.catalog import CARD_RULES, run_rules
from core.rules.finding import Finding
from core.store.store import Store
from core.workspace.card_history import card_versions, with_card_history
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases, require_unchanged, tracks_reads

NEW_CARD = "new"  # Given in place of a card's key, this asks for a new card.


class LimitDrag(NamedTuple):
    """A drag moves the plotted line of a net limit to a new MW over some hours."""

    limit: str  # "pmin" or "pmax"
    hours: tuple[Hour, ...]
    mw: Decimal


@dataclass(frozen=True, slots=True)
class Submission:
    """A submission holds the edit that records cards as submitted, and the cards held back."""

    edit: Edit
    held_cards: Sequence[Card]
    findings: Sequence[Finding]  # the errors that held those cards back

    @property
    def cards(self) -> list[Card]:
        """Return the cards that the edit records as submitted."""
        return [change.after for change in self.edit.changes if isinstance(change.after, Card)]

    @property
    def summary(self) -> str:
        """Return text that says how many cards are recorded, and which are held back."""
        if not self.cards and not self.held_cards:
            return "No card is waiting to be submitted."
        text = f"Recorded {pluralize(len(self.cards), 'card')} as submitted."
        if self.held_cards:
            text += f" Held back for errors: {self.held_cards_text}."
        return text

    @property
    def held_cards_text(self) -> str:
        """Return the names of the first few cards that are held back."""
        return first_few([f"{card.label} of {card.resource_id}" for card in self.held_cards], 3)

    def without_held_plants(self) -> "Submission":
        """Return this submission without any card of a plant that has one held back.

        A plant's cards go to CAISO in one file, so they must wait for each other.
        """
        held_resource_ids = {card.resource_id for card in self.held_cards}
        changes = tuple(
            change
            for change, card in zip(self.edit.changes, self.cards, strict=True)
            if card.resource_id not in held_resource_ids
        )
        edit = replace(
            self.edit, label=f"Submit {pluralize(len(changes), 'card')}", changes=changes
        )
        return replace(self, edit=edit)


class Cards(UseCases):
    """These use cases read a resource's outage cards, and compute edits to them."""

    def for_resource(self, resource_id: str) -> list[Card]:
        """Return all of a resource's cards, on any day."""
        return self._store.cards(resource_id)

    def history(self, card: Card) -> list[CardVersion]:
        """Return the card's earlier versions, oldest first."""
        return card_versions(self._store, card)

    @tracks_reads
    def edit_to_change(self, label: str, before: Card | None, after: Card) -> Edit:
        """Return an edit that replaces a card, or creates one if `before` is None.

        Raise InputError if the card is published or cancelled, or if another card of its day has
        the same name and nature of work.
        """
        if before and before.is_locked:
            reason = "is CAISO's published record" if before.is_published else "is cancelled"
            raise InputError(f"This card {reason}, so it cannot be changed. Start a new card.")
        has_new_identity = before is None or before.natural_key != after.natural_key
        if has_new_identity and stored_card_like(self._store, after):
            raise InputError(
                f"{after.day} already has a card with that name and nature of work, and a file "
                "could not tell the two apart. Give this one another name."
            )
        after = replace(after, segments=normalize_unit_outages(after.segments))
        return with_card_history(self._store, Edit.from_changes(label, Change(before, after)))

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
    def edit_to_restore(self, card: Card, version: CardVersion, resource: Resource) -> Edit:
        """Return an edit that makes a card say what an earlier version said.

        The record of what has been submitted to CAISO since then does not change.
        """
        cards_on_day = self._store.cards(card.resource_id, card.day)
        earlier = without_derived_mw(version.card, resource, cards_on_day)
        contents = {field.name: getattr(earlier, field.name) for field in fields(Statement)}
        return self.edit_to_change(
            f"Restore version {version.number}", card, replace(card, **contents)
        )

    @tracks_reads
    def edit_to_cancel(self, card: Card) -> Edit:
        """Return an edit that marks a card as cancelled, and keeps its history."""
        cancelled = replace(card, state=CANCELLED, submitted_statement=None, revised=None)
        edit = Edit.from_changes(f"Cancel {card.label}", Change(card, cancelled))
        return with_card_history(self._store, edit)

    @tracks_reads
    def edit_to_reinstate(self, card: Card) -> Edit:
        """Return an edit that turns a cancelled card back into a draft."""
        edit = Edit.from_changes(
            f"Reinstate {card.label}", Change(card, replace(card, state=DRAFT))
        )
        return with_card_history(self._store, edit)

    @tracks_reads
    def edit_to_delete(self, card: Card) -> Edit:
        """Return an edit that deletes a card and its history.

        Raise InputError if the user has submitted the card, and has not cancelled it.
        """
        history = card_versions(self._store, card)
        if card.last_submitted and not card.is_locked:
            raise InputError(
                f"{card.label} has been submitted. Cancel it, which keeps its history."
            )
        deleted: list[StoredValue] = [card, *history]
        return Edit.from_changes(
            f"Delete {card.label}", *(Change(value, None) for value in deleted)
        )

    def plan_submission(
        self, drafts: Sequence[Resource], day: date, key: str | None = None
    ) -> Submission:
        """Return the submission of these resources' unsent cards on a day, or of one card by key.

        A card that has an error is held back.
        """
        changes: list[Change[StoredValue]] = []
        held_cards: list[Card] = []
        findings: list[Finding] = []
        with self._store.tracking_reads() as premises:
            for draft in drafts:
                require_unchanged(self._store, draft)
                priced = priced_day(self._store, draft, day)
                unsent = [
                    card_status
                    for card_status in priced.card_statuses.values()
                    if card_status.is_unsent and (key is None or card_status.card.key == key)
                ]
                if not unsent:
                    continue
                errors = [finding for finding in run_rules(CARD_RULES, priced) if finding.is_error]
                for card_status in unsent:
                    card = card_status.card
                    if card_errors := [error for error in errors if error.place.card == card.key]:
                        findings += card_errors
                        held_cards.append(card)
                    else:
                        changes.append(Change(card, card_status.card_as_submitted(this_minute())))
        edit = Edit.from_changes(f"Submit {pluralize(len(changes), 'card')}", *changes)
        return Submission(edit.with_premises(premises), held_cards, findings)

    def _edit_to_enter_on_other_day(
        self, label: str, card: Card, day: date, values: HourValues, reasons: Mapping[Hour, str]
    ) -> Edit:
        """Return an edit that enters a day's hours on its card with this card's name and nature.

        That card is created if the day has none, unless it would be empty.
        """
        new_card = blank_card_like(card, day)
        existing = stored_card_like(self._store, new_card)
        if existing and existing.state == CANCELLED:
            raise InputError(f"The card of {day} is cancelled. Reinstate or delete it first.")
        after = _with_entries_for_day(existing or new_card, day, values, reasons)
        if existing or after.segments:
            return self.edit_to_change(label, existing, after)
        return Edit.from_changes(label)


def stored_card_like(store: Store, card: Card) -> Card | None:
    """Return the user's stored card with the same resource, day, name and nature, if any."""
    for stored in store.cards(card.resource_id, card.day):
        if stored.natural_key == card.natural_key and not stored.is_published:
            return stored
    return None


def blank_card(resource_id: str, day: date, other_cards: Iterable[Card], name: str = "") -> Card:
    """Return a new forced-outage card, with a name that none of the day's other cards has.

    A card for today or later is taken as discovered now, which starts its reporting clock.
    """
    return Card(
        key=new_card_key(),
        resource_id=resource_id,
        day=day,
        name=unique_card_name(name, day, other_cards),
        outage_type=FORCED,
        discovered=this_minute() if day >= today() else None,
    )


def blank_card_like(card: Card, day: date) -> Card:
    """Return a new card for a day, with this card's resource, name and nature of work."""
    return replace(blank_card(card.resource_id, day, []), name=card.name, nature=card.nature)


def unique_card_name(name: str, day: date, other_cards: Iterable[Card]) -> str:
    """Return the name, numbered if one of the user's other cards of that day already has it.

    A day's first card needs no name. Later ones without a name become 'Card 2' and so on.
    """
    taken_names = [card.name for card in other_cards if not card.is_published and card.day == day]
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
            if not card.is_locked and not card.unit_outages:
                return Change(card, card)
    new_card = blank_card(day.resource.id, day.day, day.cards)
    if is_far_enough_ahead_to_plan(midnight(day.day), day.parameters):
        new_card = replace(new_card, outage_type=PLANNED)
    return Change(None, new_card)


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
