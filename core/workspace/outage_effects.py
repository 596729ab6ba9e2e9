"""This module says what a card does to its plant, and checks it, whether or not it is stored."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.fields import fields_of
from core.model.outage import PLANNED
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import DAY, FOREVER, HOUR, PACIFIC, Span, clock_text, today, trade_day_of
from core.model.wording import first_few, list_text, mw_text, number_text, pluralize, uncapitalize
from core.outages.entries import LIMIT_NAMES
from core.outages.limits import intervals_between
from core.outages.reporting import Duty, deadline_text
from core.outages.statements import nearest_day
from core.outages.whole_card import (
    VARIES,
    equipment_of,
    equipment_outages,
    limited_levels,
    value_throughout,
)
from core.rules.finding import Finding
from core.workspace.card_checks import CardChecks
from core.workspace.lookups import priced_day, stored_draft
from core.workspace.use_cases import UseCases

_MINUTE = timedelta(minutes=1)
_MAX_LIMITS_NAMED = 4


class OutageEffect(NamedTuple):
    """An effect is what a card does, in sentences, and what is wrong with it."""

    sentences: list[str]
    findings: list[Finding]


class OutageEffects(UseCases):
    """These use cases describe and check a card, which takes the place of its stored version."""

    def effect(self, card: Card, span: Span | None = None) -> OutageEffect:
        """Return a card's description and findings."""
        checks = CardChecks(self._store)
        sentences = self.describe(card, span)
        if needed_mw := checks.substitute_mw(card):
            sentences.append(f"It needs {mw_text(needed_mw)} of substitute capacity (unconfirmed).")
        return OutageEffect([*sentences, *self.deadline_sentences(card)], checks.findings(card))

    def deadline_sentences(self, card: Card) -> list[str]:
        """Return what is due for a card, soonest first, but for what its findings already say."""
        if not (card.segments and card.limits_plant) or card.outage_type == PLANNED:
            return []
        deadlines = self._priced_with([card], nearest_day(card)).deadlines[card.key]
        has_report = any(deadline.duty is Duty.REPORT for deadline in deadlines)
        return [
            f"{deadline_text(deadline, today())}."
            for deadline in deadlines
            if not deadline.reported
            if deadline.is_in_advance or (deadline.duty is Duty.NOTICE and not has_report)
        ]

    def describe(self, card: Card, span: Span | None = None) -> list[str]:
        """Return sentences on what a card limits and what that leaves, within `span` if given."""
        start, end = span or card.span
        resource = self._priced_with([card], trade_day_of(start)).resource
        part = card
        if span:
            rows = card.segments_between(start, end or FOREVER)
            part = replace(card, segments=tuple(row.clipped(start, end or FOREVER) for row in rows))
        if not part.segments:
            return ["It limits nothing yet."]
        length = _length_text((start, end))
        sentence = outage_times_text(_limits_text(resource, part), card, (start, end))
        sentences = [f"{sentence} That is {length}." if length else sentence]
        if card.limits_plant:
            sentences.append(self.remaining_capacity_text([card], start))
        return sentences

    def remaining_capacity_text(self, cards: Sequence[Card], start: datetime) -> str:
        """Return a sentence with the plant's PMax as an outage starts, and what cannot run then."""
        priced = self._priced_with(cards, trade_day_of(start))
        resource = priced.resource
        first_minute = intervals_between(resource, priced.outages, [start, start + _MINUTE])[0]
        lost_configs = [
            resource.level_label(config)
            for config, limits in first_minute.slices.items()
            if config and limits.ruled_out_by
        ]
        text = f"As it begins, the plant's PMax is {mw_text(first_minute.plant.pmax or 0)}"
        if lost_configs:
            return f"{text}, without {list_text(lost_configs)}."
        keys = {card.key for card in cards}
        is_alone = keys.issuperset(first_minute.plant.curtailments)
        return f"{text}." if is_alone else f"{text}, with the other outages taken off too."

    def _priced_with(self, cards: Sequence[Card], day: date) -> PricedDay:
        priced = priced_day(self._store, stored_draft(self._store, cards[0].resource_id), day)
        keys = {card.key for card in cards}
        return replace(
            priced,
            cards=(*(card for card in priced.cards if card.key not in keys), *cards),
            other_days_outages=tuple(
                outage for outage in priced.other_days_outages if outage.key not in keys
            ),
        )


def outage_times_text(subject: str, card: Card, span: Span) -> str:
    """Return a sentence that says when something holds, and whether that is forced or planned."""
    start, end = span
    until = clock_text(end) if end else "further notice"
    text = f"{subject} from {clock_text(start)} until {until}"
    outage_type = uncapitalize(fields_of(Card)["outage_type"].format_value(card.outage_type))
    return f"{text} ({outage_type})." if outage_type else f"{text}."


def _limits_text(resource: Resource, card: Card) -> str:
    """Return the start of a sentence, such as 'GT2 is out' or 'PMax is 400 MW'."""
    equipment = dict.fromkeys(equipment_of(outage) for outage in equipment_outages(card))
    parts = [f"{name or resource.label} is out" for name in equipment]
    is_varying = False
    for config in limited_levels(card):
        level = f"{resource.level_label(config)} " if config else ""
        for name in LIMIT_NAMES:
            field = fields_of(Segment)[name]
            value = value_throughout(card, config, name)
            if value is VARIES:
                is_varying = True
            elif value is not None:
                parts.append(f"{level}{field.label} is {number_text(value)} {field.unit}")
    if is_varying:
        parts.append("other limits vary" if parts else "Its limits vary")
    return first_few(parts, _MAX_LIMITS_NAMED) or "The card holds"


def _length_text(span: Span) -> str:
    """Return how long a span of a day or more lasts by Pacific clocks, or else nothing."""
    start, end = span
    length = end.astimezone(PACIFIC) - start.astimezone(PACIFIC) if end else timedelta()
    if length < DAY:
        return ""
    hour_count = (length % DAY) // HOUR
    days_text = pluralize(length.days, "day")
    text = f"{days_text} and {pluralize(hour_count, 'hour')}" if hour_count else days_text
    return f"over {text}" if length % HOUR else text
