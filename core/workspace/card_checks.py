"""This module checks one card over the whole of its span, where the rules check a day at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy, ra_obligation_mw
from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.outage import PLANNED, Outage
from core.model.prices import prices_on
from core.model.trade_day import (
    DAY,
    FOREVER,
    hours_text,
    midnight,
    month_start_after,
    today,
    trade_day_of,
)
from core.outages.limits import segment_edges
from core.outages.matching import cards_and_published
from core.outages.statements import nearest_day
from core.outages.substitutes import substitute_needs
from core.rules.catalog import CARD_RULES, ONE_DAY_CARD_RULES, errors_first, run_rules
from core.rules.finding import Finding
from core.rules.plans.adequacy import shortfall
from core.rules.rule import ERROR, Rule
from core.store.store import Store
from core.workspace import lookups
from core.workspace.master_files import read_master_file
from core.workspace.use_cases import UseCases

_MAX_FINDINGS_PER_RULE = 10  # A year of hourly values could otherwise give thousands.


class CardChecks(UseCases):
    """These use cases judge a card over all of its days. It need not be stored yet."""

    def findings(self, card: Card) -> list[Finding]:
        """Return the findings on a card, and those that it causes on others, errors first.

        A finding that holds on many days is given for the first, which is its `place.day`.
        """
        if not card.limits_plant:
            return []
        with self._store.snapshot():
            findings = []
            for day in _days_to_check(self._store, card):
                rules = CARD_RULES if day.day == nearest_day(card) else ONE_DAY_CARD_RULES
                findings += _findings_due_to(card, day, [*rules, shortfall])
        return errors_first(_without_repeats(findings))

    def substitute_mw(self, card: Card) -> Decimal:
        """Return the most substitute capacity that a card needs at any time (unconfirmed).

        It is 0 unless the card is planned, and leaves the plant short of its RA obligation.
        """
        if card.outage_type != PLANNED or not card.limits_plant:
            return Decimal(0)
        store = self._store
        with store.snapshot():
            adequacy = store.document(Adequacy, card.resource_id)
            cards, _ = cards_and_published(_other_outages(store, card))
            first_days = _first_days_of_terms(store, card)
            resources = [
                lookups.registration_on(store, card.resource_id, day) for day in first_days
            ]
        periods = pairwise([*(midnight(day) for day in first_days), FOREVER])
        needed_mw = [Decimal(0)]
        for resource, day, (start, end) in zip(resources, first_days, periods, strict=True):
            obligation = ra_obligation_mw(resource, adequacy, day)
            needs = substitute_needs(resource, obligation, card, cards, start, end)
            needed_mw += [need.mw for need in needs]
        return max(needed_mw)


def errors_before_submitting(store: Store, card: Card) -> list[Finding]:
    """Return the card's own errors on any of its days. A denied one is judged as if in force."""
    if card.state is CardState.DENIED:
        card = replace(card, state=CardState.DRAFT)
    if not card.limits_plant:
        return []
    rules = [rule for rule in CARD_RULES if rule.severity is ERROR]
    return _without_repeats(
        finding
        for day in _days_to_check(store, card)
        for finding in run_rules(rules, day)
        if finding.is_error and finding.place.card == card.key
    )


def _days_to_check(store: Store, card: Card) -> Iterator[PricedDay]:
    """Yield the card's day that is nearest to today, and each other day that may differ from it.

    Only the nearest has prices, and what a deadline needs to know of other days.
    """
    draft = lookups.stored_draft(store, card.resource_id)
    nearest = lookups.priced_day(store, draft, nearest_day(card))
    other_cards = [other for other in nearest.cards if other.key != card.key]
    yield replace(nearest, cards=(*other_cards, card))

    others = _other_outages(store, card)
    spans = [outage.span for outage in others]
    master_file = read_master_file(store, card.resource_id)
    for day in sorted(_days_of_change(store, card, others) - {nearest.day}):
        cards, published = cards_and_published(
            outage
            for outage, (start, end) in zip(others, spans, strict=True)
            if start < midnight(day + DAY) and midnight(day) < (end or FOREVER)
            if outage.concerns_day(day)
        )
        revision = master_file.in_effect(day)
        resource = revision.registration if revision else draft
        yield PricedDay(
            resource,
            (*cards, card),
            prices_on([], day, resource.fuel_region),
            nearest.parameters,
            revision=revision,
            adequacy=nearest.adequacy,
            published=tuple(published),
        )


def _other_outages(store: Store, card: Card) -> list[Outage]:
    """Return the other cards, and the published outages, whose spans overlap the card's days."""
    _, end = card.span
    last_day = trade_day_of(end) if end else None
    outages = lookups.outages_between(store, card.resource_id, card.first_day, last_day)
    return [outage for outage in outages if outage.key != card.key]


def _days_of_change(store: Store, card: Card, others: Sequence[Outage]) -> set[date]:
    """Return the card's days on which any outage's row, the registration or a contract changes.

    A past day is left out if CAISO already has the card's rows for it.
    """
    start, end = card.span
    rows = [row for outage in others for row in outage.segments_between(start, end or FOREVER)]
    days = {trade_day_of(edge) for edge in segment_edges([*card.segments, *rows])}
    days.update(_first_days_of_terms(store, card))
    submitted_rows = set(card.submitted_segments)
    return {
        day
        for day in days
        if day == card.first_day or card.segments_on(day)
        if day >= today() or not (submitted_rows and submitted_rows >= set(card.segments_on(day)))
    }


def _first_days_of_terms(store: Store, card: Card) -> list[date]:
    """Return the card's first day, and each later one with a new registration or RA obligation."""
    revisions = read_master_file(store, card.resource_id).accepted
    days = {revision.effective for revision in revisions}
    if adequacy := store.document(Adequacy, card.resource_id):
        for contract in adequacy.contracts:
            if contract.month:
                days.update((contract.month, month_start_after(contract.month)))
    end = card.span[1] or FOREVER
    later_days = (day for day in days if card.first_day < day and midnight(day) < end)
    return [card.first_day, *sorted(later_days)]


def _findings_due_to(card: Card, day: PricedDay, rules: Sequence[Rule[Any]]) -> list[Finding]:
    """Return the day's findings that are on the card, or that would not be there without it."""
    findings = run_rules(rules, day)
    rules_broken_elsewhere = {found.rule for found in findings if found.place.card != card.key}
    if not rules_broken_elsewhere:
        return findings
    without_card = replace(day, cards=tuple(other for other in day.cards if other.key != card.key))
    rules_to_repeat = [rule for rule in rules if rule.id in rules_broken_elsewhere]
    there_anyway = {
        (found.rule, found.place.card) for found in run_rules(rules_to_repeat, without_card)
    }
    return [found for found in findings if (found.rule, found.place.card) not in there_anyway]


def _without_repeats(findings: Iterable[Finding]) -> list[Finding]:
    """Return the first few findings of each rule that differ in more than their day and hours."""
    by_rule: dict[str, dict[tuple[str | None, str | None, str], Finding]] = {}
    for finding in findings:
        place = finding.place
        problem = finding.message.removeprefix(hours_text(place.hours))
        distinct = by_rule.setdefault(finding.rule, {})
        if len(distinct) < _MAX_FINDINGS_PER_RULE:
            distinct.setdefault((place.card, place.config, problem), finding)
    return [finding for distinct in by_rule.values() for finding in distinct.values()]
