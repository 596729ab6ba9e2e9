"""What forced outages cost an RA resource under the availability incentive. All is unconfirmed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from core.costs.amount import Amount, greater
from core.costs.explanation import result_text
from core.model.business_days import federal_holidays
from core.model.card import CANCELLED, PLANNED, Card
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.trade_day import DAY, HOUR, Hour, day_of, days_from, hours_of, month_after
from core.model.wording import first_few, month_name, plain, rounded
from core.outages.limits import moments_between

_ZERO, _FRIDAY, _KW_A_MW = Decimal(0), 4, 1000
_SEASONS = dict.fromkeys((6, 7, 8, 9, 10), "SUMMER") | dict.fromkeys((3, 4, 5), "SPRING")
_LEFT_OUT = (
    "An estimate, by rules that are unconfirmed. It takes all available MW as offered, and leaves "
    "out substitutes, flexible capacity and any incentive payment."
)


@dataclass(frozen=True, slots=True)
class AssessedDay:
    day: date
    hours: Sequence[Hour]
    obliged: Decimal  # MWh, after exempt outages
    available: Decimal  # of those


@dataclass(frozen=True)
class Availability:
    resource: Resource
    month: date
    obligation: Decimal
    days: Sequence[AssessedDay]
    parameters: Parameters
    notes: Sequence[str] = ()

    @cached_property
    def share(self) -> Amount:
        """From 0 to 1."""
        available = Amount(sum((e.available for e in self.days), _ZERO), "Available", "MWh")
        share = available / self._obliged if self._obliged.value else Amount(Decimal(1))
        return share.named("Availability", "", "Unconfirmed")

    @cached_property
    def assessed_obligation(self) -> Amount:
        hours = Amount(Decimal(sum(len(e.hours) for e in self.days) or 1), "Assessment hours", "h")
        return (self._obliged / hours).named("Obligation, after exempt outages", "MW")

    @cached_property
    def charge(self) -> Amount:
        standard = Amount(self.parameters.on(self.month, "AVAILABILITY_STANDARD"), "Standard", "%")
        price = Amount(self.parameters.on(self.month, "AVAILABILITY_PRICE"), "Price", "$/kW-month")
        charge = (
            self.assessed_obligation * _KW_A_MW * greater(0, standard / 100 - self.share) * price
        )
        label = f"Availability charge for {month_name(self.month)}"
        return charge.named(label, "$", "Unconfirmed").with_caveat(_LEFT_OUT)

    @property
    def summary(self) -> str:
        percent = plain(rounded((self.share.value or _ZERO) * 100))
        charge = result_text(self.charge)
        return f"{month_name(self.month)}: {percent}% available, for a charge of {charge}."

    @property
    def _obliged(self) -> Amount:
        return Amount(sum((each.obliged for each in self.days), _ZERO), "Obliged", "MWh")


def availability(
    registrations: Callable[[date], Resource],
    cards: Sequence[Card],
    month: date,
    obligation: Decimal,
    limits: Parameters,
) -> Availability:
    """`registrations` gives the one in effect on a day."""
    resource, live = registrations(month), [each for each in cards if each.state != CANCELLED]
    if resource.is_intermittent or not obligation:
        note = "Wind and solar are exempt." if obligation else "There is no obligation that month."
        return Availability(resource, month, obligation, [], limits, [note])
    days = [
        _assessed(registrations(day), live, hours, obligation, limits)
        for day in days_from(month, month_after(month) - DAY)
        if (hours := assessment_hours(day, limits))
    ]
    return Availability(resource, month, obligation, days, limits, [*_notes(resource, live, days)])


def assessment_hours(day: date, limits: Parameters) -> list[Hour]:
    if day.weekday() > _FRIDAY or day in federal_holidays(day.year):
        return []
    first = limits.on(day, f"{_SEASONS.get(day.month, 'WINTER')}_FIRST_HE") or 0
    count = limits.on(day, "ASSESSED_HOURS") or 0
    return [hour for hour in hours_of(day) if first <= hour.ending < first + count]


def is_counted(card: Card, limits: Parameters) -> bool:
    """One that does not say is taken at its worst."""
    return card.outage_type != PLANNED and card.nature in ("", *limits.counted_natures)


def _assessed(
    resource: Resource,
    cards: Sequence[Card],
    hours: list[Hour],
    obligation: Decimal,
    limits: Parameters,
) -> AssessedDay:
    resource = resource if resource.pmax else replace(resource, pmax=obligation)
    start, end = hours[0].start, hours[-1].end
    in_force = [card for card in cards if any(s.overlaps(start, end) for s in card.segments)]
    edges = (t for card in in_force for s in card.segments for t in (s.start, s.end))
    marks = sorted({start, end, *(t for t in edges if t and start < t < end)})

    def capped(some: Iterable[Card]) -> list[Decimal]:
        return [min(obligation, m.most_available) for m in moments_between(resource, some, marks)]

    exempt = (card for card in in_force if not is_counted(card, limits))
    obliged = available = _ZERO
    for (since, until), usual, excused, actual in zip(
        pairwise(marks), capped(()), capped(exempt), capped(in_force), strict=True
    ):
        seconds, owed = int((until - since).total_seconds()), obligation - (usual - excused)
        obliged, available = obliged + owed * seconds, available + min(owed, actual) * seconds
    return AssessedDay(day_of(start), hours, obliged / HOUR.seconds, available / HOUR.seconds)


def _notes(resource: Resource, cards: Sequence[Card], days: Sequence[AssessedDay]) -> Iterator[str]:
    spans = [(each.hours[0].start, each.hours[-1].end) for each in days]
    assessed = [c for c in cards if any(s.overlaps(*span) for s in c.segments for span in spans)]
    if planned := sorted({each.label for each in assessed if each.outage_type == PLANNED}):
        yield f"A planned outage is not charged, but needs a substitute: {first_few(planned, 3)}."
    if any(not each.nature and each.outage_type != PLANNED for each in assessed):
        yield "A card with no nature of work is counted."
    if resource.limits_only:
        yield (
            f"{resource.id} is not registered, so only the reports that were imported count, and "
            "it is taken not to be wind or solar."
        )
