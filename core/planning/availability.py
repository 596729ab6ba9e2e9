"""This module estimates what forced outages cost an RA resource in availability charges.

All of the availability incentive's rules here are unconfirmed.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from core.costs.amount import Amount, greater
from core.costs.explanation import result_text
from core.model.adequacy import Adequacy, ra_obligation_mw
from core.model.business_days import federal_holidays
from core.model.outage import PLANNED, Outage
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.trade_day import (
    DAY,
    FOREVER,
    HOUR,
    Hour,
    date_range,
    hours_of,
    month_start_after,
    trade_day_of,
)
from core.model.wording import first_few, list_text, month_text, mw_text, number_text, rounded
from core.outages.limits import intervals_between
from core.outages.matching import cards_and_published
from core.outages.substitutes import recorded_substitute_mw

NO_OBLIGATION = "no obligation"
_ZERO = Decimal(0)
_FRIDAY = 4
_KW_PER_MW = 1000
_OBLIGATION_SOURCE = "An obligation comes from the month's RA contracts, or else the registration."
_CAVEAT = (
    "This is an estimate, by rules that are unconfirmed. It takes all available MW as offered, "
    "and leaves out substitutes, flexible capacity and any incentive payment."
)


@dataclass(frozen=True, slots=True)
class AssessedDay:
    """This holds the energy that was owed and was available in one day's assessment hours."""

    day: date
    hours: Sequence[Hour]
    owed_mwh: Decimal  # These MWh were owed, after exempt outages.
    available_mwh: Decimal  # These MWh, of those that were owed, were available.


@dataclass(frozen=True)
class Availability:
    """This is an estimate of one resource's availability in a month, and of its charge."""

    resource: Resource
    month: date
    obligation_by_day: Mapping[date, Decimal]  # This has the MW of every day of the month.
    days: Sequence[AssessedDay]
    parameters: Parameters
    notes: Sequence[str] = ()
    outage_keys: Sequence[str] = ()  # These outages fall in the assessment hours.

    @property
    def has_obligation(self) -> bool:
        """Return whether there is an obligation on any day of the month."""
        return any(self.obligation_by_day.values())

    @property
    def obligation_changes(self) -> bool:
        """Return whether the obligation differs from one day of the month to another."""
        return len(set(self.obligation_by_day.values())) > 1

    @cached_property
    def obligation(self) -> Decimal:
        """Return the month's obligation in MW or, if it changes, its mean over assessed days."""
        if not self.obligation_changes:
            return self.obligation_by_day[self.month]
        assessed_mw = [mw for day, mw in self.obligation_by_day.items() if _is_assessed_day(day)]
        return rounded(sum(assessed_mw, _ZERO) / len(assessed_mw))

    @property
    def obligation_text(self) -> str:
        """Return "480 MW" or, if the obligation changes, each value with its first day."""
        if not self.obligation_changes:
            return mw_text(self.obligation)
        return list_text(
            f"{mw_text(mw)} from {day}"
            for day, mw in self.obligation_by_day.items()
            if mw != self.obligation_by_day.get(day - DAY)
        )

    @property
    def is_assessed(self) -> bool:
        """Return whether any MWh were owed. If none were, `share` says nothing of the plant."""
        return any(day.owed_mwh for day in self.days)

    @property
    def share_text(self) -> str:
        """Return the availability as "90.91%", or else why the month has none."""
        if not self.has_obligation:
            return NO_OBLIGATION
        if not self.is_assessed:
            return "exempt"
        return f"{number_text(rounded((self.share.value or _ZERO) * 100))}%"

    @cached_property
    def share(self) -> Amount:
        """Return the share of the owed MWh that was available, from 0 to 1. With none, it is 1."""
        available = Amount(sum((day.available_mwh for day in self.days), _ZERO), "Available", "MWh")
        owed = self._total_owed
        share = available / owed if owed.value else Amount(Decimal(1))
        return share.named("Availability", "", "Unconfirmed")

    @cached_property
    def assessed_obligation(self) -> Amount:
        """Return the mean MW owed in an assessment hour, after exempt outages."""
        hour_count = sum(len(day.hours) for day in self.days)
        hours = Amount(Decimal(hour_count or 1), "Assessment hours", "h")
        return (self._total_owed / hours).named("Obligation, after exempt outages", "MW")

    @cached_property
    def charge(self) -> Amount:
        """Return the month's charge in dollars for falling short of the availability standard."""
        standard = Amount(
            self.parameters.dated_value(self.month, "AVAILABILITY_STANDARD"), "Standard", "%"
        )
        price = Amount(
            self.parameters.dated_value(self.month, "AVAILABILITY_PRICE"), "Price", "$/kW-month"
        )
        shortfall = greater(0, standard / 100 - self.share)
        charge = self.assessed_obligation * _KW_PER_MW * shortfall * price
        label = f"Availability charge for {month_text(self.month)}"
        return charge.named(label, "$", "Unconfirmed").with_caveat(_CAVEAT)

    @property
    def summary(self) -> str:
        """Return a sentence that gives the month's availability and charge."""
        month = month_text(self.month)
        if not self.is_assessed:
            return f"{month}: {self.share_text}, so there is no charge."
        return f"{month}: {self.share_text} available, for a charge of {result_text(self.charge)}."

    @property
    def _total_owed(self) -> Amount:
        return Amount(sum((day.owed_mwh for day in self.days), _ZERO), "Obliged", "MWh")


def estimate_availability(
    registration_on: Callable[[date], Resource],
    cards: Sequence[Outage],
    month: date,
    adequacy: Adequacy | None,
    parameters: Parameters,
) -> Availability:
    """Estimate a resource's availability against each day's RA obligation, for one month.

    `month` is its first day. `registration_on` returns the registration in effect on a day, whose
    obligation holds unless `adequacy` has contracts for the month.
    """
    resources = {
        day: registration_on(day) for day in date_range(month, month_start_after(month) - DAY)
    }
    obligations = {day: ra_obligation_mw(resources[day], adequacy, day) for day in resources}
    estimate = Availability(resources[month], month, obligations, [], parameters)
    if not estimate.has_obligation:
        return replace(estimate, notes=[_OBLIGATION_SOURCE])
    notes = []
    if estimate.obligation_changes:
        notes.append(
            f"Each day is assessed on its own obligation, which is {estimate.obligation_text}. "
            f"The mean over the assessed days is {mw_text(estimate.obligation)}."
        )
    if any(resource.is_intermittent for resource in resources.values()):
        notes.append("Wind and solar are exempt.")
    if all(resource.is_intermittent for resource in resources.values()):
        return replace(estimate, notes=notes)

    spans = [(card, *card.span) for card in cards if card.limits_plant and card.segments]
    days = []
    assessed_cards: dict[str, Outage] = {}
    for day, resource in resources.items():
        hours = assessment_hours(day, parameters)
        if hours and (resource.is_intermittent or not obligations[day]):
            days.append(AssessedDay(day, hours, _ZERO, _ZERO))
        elif hours:
            since, until = hours[0].start, hours[-1].end
            day_cards = [
                card
                for card, start, end in spans
                if start < until
                and since < (end or FOREVER)
                and card.segments_between(since, until)
            ]
            assessed_cards.update((card.key, card) for card in day_cards)
            days.append(_assess_day(resource, day_cards, hours, obligations[day], parameters))
    notes += _list_assumptions(estimate.resource, list(assessed_cards.values()))
    return replace(estimate, days=days, notes=notes, outage_keys=list(assessed_cards))


def assessment_hours(day: date, parameters: Parameters) -> list[Hour]:
    """Return the hours in which availability is assessed: none on a weekend or federal holiday."""
    if not _is_assessed_day(day):
        return []
    first = parameters.dated_value(day, f"{_season_name(day)}_FIRST_HE") or 0
    stop = first + (parameters.dated_value(day, "ASSESSED_HOURS") or 0)
    return [hour for hour in hours_of(day) if first <= hour.ending < stop]


def _is_assessed_day(day: date) -> bool:
    return day.weekday() <= _FRIDAY and day not in federal_holidays(day.year)


def _season_name(day: date) -> str:
    if 3 <= day.month <= 5:
        return "SPRING"
    if 6 <= day.month <= 10:
        return "SUMMER"
    return "WINTER"


def _counts_against_availability(card: Outage, parameters: Parameters) -> bool:
    """Return whether a card is charged for. A blank type or nature of work is assumed to be."""
    return card.outage_type != PLANNED and card.nature in ("", *parameters.counted_natures)


def _assess_day(
    resource: Resource,
    cards: Sequence[Outage],
    hours: list[Hour],
    obligation: Decimal,
    parameters: Parameters,
) -> AssessedDay:
    """Return the MWh owed and available in one day's assessment hours.

    An exempt outage lowers what is owed, but only by the MW of the obligation that it takes.
    """
    if not resource.pmax:
        resource = replace(resource, pmax=obligation)
    start = hours[0].start
    end = hours[-1].end
    exempt_cards = [card for card in cards if not _counts_against_availability(card, parameters)]
    boundaries = _segment_boundaries(cards, start, end)

    def available_mw_with(applied_cards: Sequence[Outage]) -> list[Decimal]:
        """Return the MW available, up to the obligation, between each two boundaries."""
        moments = intervals_between(resource, applied_cards, boundaries)
        return [min(obligation, moment.available_mw) for moment in moments]

    all_mw = available_mw_with(cards)
    exempt_mw = [_ZERO] * len(all_mw)
    if exempt_cards:
        full_mw = min(obligation, intervals_between(resource, [], [start, end])[0].available_mw)
        left_mw = all_mw if len(exempt_cards) == len(cards) else available_mw_with(exempt_cards)
        exempt_mw = [full_mw - mw for mw in left_mw]

    owed_mw_seconds = _ZERO
    available_mw_seconds = _ZERO
    for (since, until), exempt, available in zip(
        pairwise(boundaries), exempt_mw, all_mw, strict=True
    ):
        seconds = int((until - since).total_seconds())
        owed_mw = obligation - exempt
        owed_mw_seconds += owed_mw * seconds
        available_mw_seconds += min(owed_mw, available) * seconds
    return AssessedDay(
        trade_day_of(start),
        hours,
        owed_mw_seconds / HOUR.seconds,
        available_mw_seconds / HOUR.seconds,
    )


def _segment_boundaries(cards: Sequence[Outage], start: datetime, end: datetime) -> list[datetime]:
    """Return `start`, each instant in between at which a segment starts or ends, and `end`."""
    boundaries = {start, end}
    for card in cards:
        for segment in card.segments_between(start, end):
            for instant in (segment.start, segment.end):
                if instant and start < instant < end:
                    boundaries.add(instant)
    return sorted(boundaries)


def _list_assumptions(resource: Resource, assessed_cards: Sequence[Outage]) -> list[str]:
    """Return notes on how the estimate treats planned outages, and what it had to assume."""
    notes = []
    substituted = [
        card for card in cards_and_published(assessed_cards)[0] if recorded_substitute_mw(card)
    ]
    if substituted:
        texts = [
            f"{mw_text(recorded_substitute_mw(card))} from {card.substitute} for {card.title}"
            for card in substituted
        ]
        notes.append(
            "Substitute capacity is not counted, so CAISO's charge may be lower: "
            f"{first_few(texts, 3)}."
        )
    planned = sorted(
        {
            card.label
            for card in assessed_cards
            if card.outage_type == PLANNED and card not in substituted
        }
    )
    if planned:
        notes.append(
            f"A planned outage is not charged, but needs a substitute: {first_few(planned, 3)}."
        )
    if any(not card.nature and card.outage_type != PLANNED for card in assessed_cards):
        notes.append("A card with no nature of work is counted.")
    if resource.limits_only:
        notes.append(
            f"{resource.id} is not registered, so only the reports that were imported count, and "
            "it is taken not to be wind or solar."
        )
    return notes
