"""These rules look for one loss that is on record twice, or that comes back after a denial."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from math import inf

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.outage import AMBIENT_NATURE, PLANNED, Outage, PublishedOutage
from core.model.place import Place
from core.model.trade_day import FOREVER, Hour, hours_between, hours_text
from core.model.wording import list_text
from core.outages.likeness import Overlap, overlaps_between
from core.outages.limits import intervals_between
from core.outages.matching import possible_matches
from core.outages.slices import Interval
from core.rules.cards.places import active_cards, card_place
from core.rules.finding import remedy_edit
from core.rules.rule import OUR_READING, UNCONFIRMED, WARNING, Breach, Breaches, rule


@rule(
    "card.duplicate",
    WARNING,
    OUR_READING,
    "No two cards overlap with the same nature of work and the same limits, with the same unit or "
    "the whole resource out, or with the same OMS ID. A forced outage that runs into later "
    "planned work is not a duplicate of it.",
)
def duplicate(day: PricedDay) -> Breaches:
    reported_keys: set[str] = set()
    # A card that is not stored yet has no number, and is the newest.
    oldest_first = sorted(active_cards(day), key=lambda card: card.number or inf)
    for older, newer in combinations(oldest_first, 2):
        # Many cards that are alike get a warning each, and not one for every pair of them.
        if older.key in reported_keys and newer.key in reported_keys:
            continue
        overlaps, likeness = _likeness(day, newer, older)
        if overlaps:
            reported_keys.add(newer.key)
            place = _place_of(day, newer, overlaps)
            yield Breach(
                place,
                f"{hours_text(place.hours)}: {newer.title} and {older.title} {likeness}. If they "
                "are one outage that has moved, cancel one and change the other's times.",
            )


def _likeness(day: PricedDay, card: Card, other: Card) -> tuple[list[Overlap], str]:
    """Return the times when two cards seem to be one outage, and a phrase that says why."""
    is_same_nature = card.nature == other.nature
    is_same_id = bool(card.oms_id) and card.oms_id == other.oms_id
    if not (
        is_same_nature or is_same_id or (card.takes_equipment_out and other.takes_equipment_out)
    ):
        return [], ""
    if not is_same_id and _runs_into_planned_work(card, other):
        return [], ""
    overlaps = list(overlaps_between(day.resource, card, other, *day.span))
    if found := [overlap for overlap in overlaps if overlap.shared_units_out]:
        units = list_text(sorted({unit for overlap in found for unit in overlap.shared_units_out}))
        return found, f"both take {units} out, so CAISO may be told of the same loss twice"
    if found := [overlap for overlap in overlaps if overlap.are_both_resource_outages]:
        return found, "both take the whole resource out, so CAISO is told of the same loss twice"
    if is_same_id:
        return overlaps, f"have the same OMS ID, {card.oms_id}, and both count"
    found = [overlap for overlap in overlaps if is_same_nature and overlap.has_same_limits]
    return found, "have the same nature of work and the same limits, and both count"


def _runs_into_planned_work(card: Card, other: Card) -> bool:
    """Return whether one card is a forced outage that lasts into the other's later work."""
    first, later = sorted((card, other), key=lambda outage: outage.span[0])
    if first.outage_type == PLANNED or first.span[0] == later.span[0]:
        return False
    has_no_end = first.span[1] is None
    if later.outage_type == PLANNED:
        return has_no_end or first.nature != later.nature
    return has_no_end and later.state is CardState.APPROVED and first.nature != later.nature


@rule(
    "card.nothing-left",
    WARNING,
    OUR_READING,
    "A unit outage and other outages do not together leave the plant unable to run, where none of "
    "them does so alone.",
)
def nothing_left(day: PricedDay) -> Breaches:
    if len(day.outages) < 2 or not any(card.unit_outages for card in active_cards(day)):
        return
    hours_by_keys: dict[tuple[str, ...], list[Hour]] = {}
    for hour, interval in day.intervals:
        if not interval.available_mw and (keys := _keys_that_leave_nothing(day, interval)):
            hours_by_keys.setdefault(keys, []).append(hour)
    titles = {outage.key: outage.title for outage in day.outages}
    for keys, hours in hours_by_keys.items():
        yield Breach(
            card_place(day, keys[0], None, "pmax", tuple(dict.fromkeys(hours))),
            f"{hours_text(hours)}: {list_text([titles[key] for key in keys])} together leave the "
            "plant 0 MW, which none of them does alone. If they are about the same unit, enter "
            "each as that unit out, so that its MW come off once.",
        )


def _keys_that_leave_nothing(day: PricedDay, interval: Interval) -> tuple[str, ...]:
    """Return the keys of outages that only together stop the plant, a unit outage's first."""
    span = interval.start, interval.end

    def can_run(outages: Iterable[Outage]) -> bool:
        return bool(intervals_between(day.resource, outages, span)[0].available_mw)

    def has_unit_out(outage: Outage) -> bool:
        return any(row.covers(interval.start) for row in outage.unit_outages)

    causes = [
        outage
        for outage in day.outages
        if outage.limits_plant and outage.segments_between(*span) and can_run([outage])
    ]
    if can_run(causes):
        return ()
    causes.sort(key=lambda outage: not has_unit_out(outage))
    for outage in causes[::-1]:
        without = [other for other in causes if other is not outage]
        if any(map(has_unit_out, without)) and not can_run(without):
            causes = without
    return tuple(outage.key for outage in causes) if causes and has_unit_out(causes[0]) else ()


@rule(
    "card.after-denial",
    WARNING,
    UNCONFIRMED,
    "A forced card does not overlap a denied planned one that has the same units or limits.",
)
def after_denial(day: PricedDay) -> Breaches:
    denied_cards = [
        card for card in day.cards if card.state is CardState.DENIED and card.outage_type == PLANNED
    ]
    for card in active_cards(day):
        if card.outage_type == PLANNED:
            continue
        for denied in denied_cards:
            overlaps = [
                overlap
                for overlap in overlaps_between(day.resource, card, denied, *day.span)
                if overlap.shared_units or overlap.has_same_limits
            ]
            if overlaps:
                place = _place_of(day, card, overlaps)
                shared = list_text(overlaps[0].shared_units) or "the same limits"
                yield Breach(
                    place,
                    f"{hours_text(place.hours)}: {card.title} is forced, and CAISO denied the "
                    f"planned {denied.title} for {shared}. CAISO may question it, so say in the "
                    "description why the work cannot wait.",
                )


@rule(
    "card.published-match",
    WARNING,
    OUR_READING,
    "A card that overlaps a published outage of the same nature of work has an OMS ID, or is "
    "marked as separate from it. Until then an ambient card's PMax replaces the published one, "
    "and any other two both count.",
)
def published_match(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        hours_by_outage = {
            outage.oms_id: hours
            for outage in possible_matches(card, day.published, day.cards)
            if (hours := _shared_hours(day, card, outage))
        }
        for oms_id, hours in hours_by_outage.items():
            separate = replace(card, separate_from=(*card.separate_from, oms_id))
            text = _match_text(card, oms_id, is_one_of_several=len(hours_by_outage) > 1)
            yield Breach(
                card_place(day, card.key, None, "pmax", hours),
                f"{hours_text(hours)}: {text}",
                remedy_edit(f"Link to {oms_id}", card, replace(card, oms_id=oms_id)),
                other_remedy=remedy_edit("Mark as separate", card, separate),
            )


def _match_text(card: Card, oms_id: str, is_one_of_several: bool) -> str:
    both = f"{card.title} and CAISO's published outage {oms_id}"
    advice = "Link them, or mark them as separate."
    if card.nature != AMBIENT_NATURE:
        return f"{both} may be one outage, but both count now. {advice}"
    caution = " Once it is linked to one, the others count too." if is_one_of_several else ""
    return f"{both} count once, with the card's values where it gives any. {advice}{caution}"


def _shared_hours(day: PricedDay, card: Card, outage: PublishedOutage) -> tuple[Hour, ...]:
    """Return the day's hours in which a card and a published outage are in force together."""
    hours: set[Hour] = set()
    for published_row in outage.segments_on(day.day):
        row = published_row.clipped(*day.span)
        for own_row in card.segments_between(row.start, row.end or FOREVER):
            shared = own_row.clipped(row.start, row.end or FOREVER)
            hours.update(hours_between(shared.start, shared.end or FOREVER))
    return tuple(hour for hour in day.hours if hour in hours)


def _place_of(day: PricedDay, card: Card, overlaps: Iterable[Overlap]) -> Place:
    hours = (hour for overlap in overlaps for hour in hours_between(overlap.start, overlap.end))
    return card_place(day, card.key, None, None, tuple(dict.fromkeys(hours)))
