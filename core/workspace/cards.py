"""Edits to outage cards, and the recording of their submission."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from core.costs.day_costs import PricedDay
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
from core.model.edit import Change, Edit, Stored
from core.model.errors import InputError
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.restructure import unused_name
from core.model.trade_day import (
    Hour,
    day_of,
    hours_of,
    hours_text,
    midnight,
    now,
    this_minute,
    today,
)
from core.model.wording import counted, first_few
from core.outages.hourly import HourValues, entry_for_net
from core.outages.reasons import with_entries
from core.outages.unit_rows import as_facts, tidied
from core.rules.catalog import CARD_RULES, apply
from core.rules.finding import Finding
from core.workspace.card_history import revising, versions
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases, rely_on, tracks_reads

NEW_CARD = "new"  # in place of a key


class Drag(NamedTuple):
    """A limit's line, moved to a level over some hours."""

    limit: str  # pmin or pmax
    hours: tuple[Hour, ...]
    mw: Decimal


@dataclass(frozen=True, slots=True)
class Submission:
    edit: Edit
    held: Sequence[Card]  # for their errors
    findings: Sequence[Finding]

    @property
    def cards(self) -> list[Card]:
        return [card for each in self.edit.changes if isinstance(card := each.after, Card)]

    @property
    def summary(self) -> str:
        text = "No card is waiting to be submitted."
        if self.cards or self.held:
            text = f"Recorded {counted(len(self.cards), 'card')} as submitted."
        return f"{text} Held back for errors: {self.held_text}." if self.held else text

    @property
    def held_text(self) -> str:
        return first_few([f"{card.label} of {card.resource_id}" for card in self.held], 3)

    def of_whole_plants(self) -> "Submission":
        """Without the other cards of a plant that has one held back, as they go in one file."""
        waiting = {card.resource_id for card in self.held}
        changes = tuple(
            each
            for each, card in zip(self.edit.changes, self.cards, strict=True)
            if card.resource_id not in waiting
        )
        edit = replace(self.edit, label=f"Submit {counted(len(changes), 'card')}", changes=changes)
        return replace(self, edit=edit)


class Cards(UseCases):
    def of(self, resource_id: str) -> list[Card]:
        return self._store.cards(resource_id)

    def history(self, card: Card) -> list[CardVersion]:
        return versions(self._store, card)

    @tracks_reads
    def alteration(self, label: str, before: Card | None, after: Card) -> Edit:
        if before and before.is_locked:
            why = "is CAISO's published record" if before.published else "is cancelled"
            raise InputError(f"This card {why}, so it cannot be changed. Start a new card.")
        if before is None or before.identity != after.identity:
            others = self._store.cards(after.resource_id, after.day)
            if any(card.identity == after.identity and not card.published for card in others):
                raise InputError(
                    f"{after.day} already has a card with that name and nature of work, and a file "
                    "could not tell the two apart. Give this one another name."
                )
        after = replace(after, segments=tidied(after.segments))
        return revising(self._store, Edit.of(label, Change(before, after)))

    @tracks_reads
    def entry(
        self,
        label: str,
        opened: Change[Card],
        day: date,
        values: HourValues,
        reasons: Mapping[Hour, str],
    ) -> Edit:
        """Enters hours on a card, which is new if it has no `before`. Those of a later day that it
        does not run into go on that day's card of the same name and nature."""
        card, later = opened.value, list[Edit]()
        for own_day in sorted({day_of(h.start) for h in (*(h for _, h in values), *reasons)}):
            hours = set(hours_of(own_day))
            enter = partial(
                with_entries,
                values={key: each for key, each in values.items() if key[1] in hours},
                reasons={hour: each for hour, each in reasons.items() if hour in hours},
            )
            if own_day == day or opened.value.concerns(own_day):
                card = enter(card)
                continue
            new = replace(
                blank_card(card.resource_id, own_day, []), name=card.name, nature=card.nature
            )
            own = (c for c in self._store.cards(card.resource_id, own_day) if not c.published)
            before = next((each for each in own if each.identity == new.identity), None)
            if before and before.state == CANCELLED:
                raise InputError(
                    f"The card of {own_day} is cancelled. Reinstate or delete it first."
                )
            if (after := enter(before or new)).segments or before:
                later.append(self.alteration(label, before, after))
        first = (
            [self.alteration(label, opened.before, card)] if opened.before or card.segments else []
        )
        return Edit(label, tuple(change for each in (*first, *later) for change in each.changes))

    @tracks_reads
    def drag(self, draft: Resource, opened: Change[Card], config: str | None, line: Drag) -> Edit:
        """Whatever this card must say for the net limit to land where it was dropped."""
        day = priced_day(self._store, draft, day_of(line.hours[0].start))
        stage = day.resource.stage(config) or day.resource
        values = {
            (config, hour): entry_for_net(
                day.limits, opened.value, stage, hour, line.limit, line.mw
            )
            for hour in line.hours
        }
        return self.entry(f"Drag {hours_text(line.hours)}", opened, day.day, values, {})

    @tracks_reads
    def restoration(self, card: Card, version: CardVersion, resource: Resource) -> Edit:
        """What it said then. What CAISO has been told since stays as it is."""
        earlier = as_facts(version.card, resource, self._store.cards(card.resource_id, card.day))
        said = {each.name: getattr(earlier, each.name) for each in fields(Statement)}
        return self.alteration(f"Restore version {version.number}", card, replace(card, **said))

    @tracks_reads
    def cancellation(self, card: Card) -> Edit:
        after = replace(card, state=CANCELLED, told=None, revised=None)
        return revising(self._store, Edit.of(f"Cancel {card.label}", Change(card, after)))

    @tracks_reads
    def reinstatement(self, card: Card) -> Edit:
        after = replace(card, state=DRAFT)
        return revising(self._store, Edit.of(f"Reinstate {card.label}", Change(card, after)))

    @tracks_reads
    def deletion(self, card: Card) -> Edit:
        history = versions(self._store, card)
        if card.as_told and not card.is_locked:
            raise InputError(
                f"{card.label} has been submitted. Cancel it, which keeps its history."
            )
        removed: list[Stored] = [card, *history]
        return Edit.of(f"Delete {card.label}", *(Change(each, None) for each in removed))

    def submission(
        self, drafts: Sequence[Resource], day: date, key: str | None = None
    ) -> Submission:
        """Of the day's unsent cards, or of one. Any with an error is held back."""
        changes, findings, held = list[Change[Stored]](), list[Finding](), list[Card]()
        with self._store.noting() as premises:
            for draft in drafts:
                rely_on(self._store, draft)
                priced = priced_day(self._store, draft, day)
                unsent = [
                    each
                    for each in priced.standings.values()
                    if each.is_unsent and key in (None, each.card.key)
                ]
                errors = [f for f in apply(CARD_RULES, priced) if f.is_error] if unsent else []
                for each in unsent:
                    if own := [f for f in errors if f.place.card == each.card.key]:
                        findings += own
                        held.append(each.card)
                    else:
                        changes.append(Change(each.card, each.submitted(this_minute())))
        edit = Edit.of(f"Submit {counted(len(changes), 'card')}", *changes)
        return Submission(edit.resting_on(premises), held, findings)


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


def opened_card(day: PricedDay, key: str | None) -> Change[Card]:
    """The card to show: this one, or else the first to type on, or else a new one."""
    typed = [card for card in day.cards if not (card.is_locked or card.unit_outages)]
    found = [card for card in day.cards if card.key == key] or (typed if key != NEW_CARD else [])
    if found:
        return Change(found[0], found[0])
    new = blank_card(day.resource.id, day.day, day.cards)
    is_planned = is_far_ahead(midnight(day.day), day.parameters)
    return Change(None, replace(new, outage_type=PLANNED) if is_planned else new)


def is_far_ahead(start: datetime, limits: Parameters) -> bool:
    return start - now() > timedelta(days=limits.planned_notice_days)
