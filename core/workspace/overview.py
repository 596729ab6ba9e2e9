"""The fleet over a run of days: what is available, and which cards need attention."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from core.costs.day_costs import PricedDay
from core.exchange.reading.problems import Progress
from core.model.adequacy import Adequacy, obligation_of
from core.model.card import Card
from core.model.resource import FleetEntry
from core.model.revision import Revision, in_effect
from core.model.trade_day import hours_of
from core.outages.limits import available_mw, day_limits
from core.outages.reporting import next_due
from core.outages.statements import Status
from core.rules.catalog import CARD_RULES, apply, errors_first
from core.rules.finding import Finding, has_errors
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases


@dataclass(frozen=True, slots=True)
class DayAvailability:
    registered: Decimal | None
    hourly: Sequence[Decimal]
    cards: Sequence[Card]
    obligation: Decimal

    @property
    def short(self) -> list[Decimal]:
        """The MW by which each hour that falls short of the RA obligation does so."""
        return [self.obligation - each for each in self.hourly if each < self.obligation]


@dataclass(frozen=True, slots=True)
class CardStatus:
    resource: str  # its label
    card: Card
    day: date  # the first in view with an error, or else the first in view
    status: Status
    due: datetime | None  # its first notice or report, where one is outstanding
    findings: Sequence[Finding]


class Overview(UseCases):
    def carded_first(self, days: Sequence[date], only_carded: bool) -> list[FleetEntry]:
        """Registered resources and then the rest, each led by those with a card on these days."""
        carded = self._store.resources_with_cards(days[0], days[-1])
        return sorted(
            (each for each in self._store.fleet() if each.id in carded or not only_carded),
            key=lambda each: (each.limits_only, each.id not in carded, each.label.casefold()),
        )

    def availability(self, resource_id: str, days: Sequence[date]) -> list[DayAvailability]:
        draft = self._store.resources([resource_id])[resource_id]
        revisions = self._store.documents(Revision, resource_id)
        adequacy = self._store.document(Adequacy, resource_id)
        cards, found = self._store.cards_between(resource_id, days[0], days[-1]), []
        for day in days:
            revision = in_effect(revisions, day)
            resource = revision.registration if revision else draft
            own = [card for card in cards if card.concerns(day)]
            whole = [resource.pmax or Decimal(0)] * len(hours_of(day))
            hourly = available_mw(day_limits(resource, own, day)) if own else whole
            found.append(
                DayAvailability(resource.pmax, hourly, own, obligation_of(resource, adequacy, day))
            )
        return found

    def fleet_shortfall(self, days: Sequence[date], progress: Progress) -> dict[str, list[Decimal]]:
        """For each resource that falls short of its RA obligation, the MW of each such hour."""
        obliged, found = sorted(self._store.obliged_resources()), {}
        for number, resource_id in enumerate(obliged):
            progress("Checking obligations", number / len(obliged))
            if short := [mw for day in self.availability(resource_id, days) for mw in day.short]:
                found[resource_id] = short
        return found

    def card_statuses(self, days: Sequence[date], progress: Progress) -> list[CardStatus]:
        """The user's own cards: those that are due first, then those with errors, then drafts."""
        cards = self._store.cards_between(None, days[0], days[-1], own_only=True)
        drafts = self._store.resources({card.resource_id for card in cards})

        @cache
        def checked(resource_id: str, day: date) -> tuple[PricedDay, list[Finding]]:
            priced = priced_day(self._store, drafts[resource_id], day)
            return priced, apply(CARD_RULES, priced)

        statuses = []
        for number, card in enumerate(cards):
            progress("Checking cards", number / len(cards))
            if shown := [day for day in days if card.concerns(day)]:
                found = errors_first(
                    f
                    for day in shown
                    for f in checked(card.resource_id, day)[1]
                    if f.place.card == card.key
                )
                day = (found[0].place.day if found else None) or shown[0]
                priced = checked(card.resource_id, day)[0]
                standing, due = priced.standings[card.key], next_due(priced.deadlines[card.key])
                label = drafts[card.resource_id].label
                statuses.append(CardStatus(label, card, day, standing.status, due, found))
        return sorted(statuses, key=_urgency)


def _urgency(status: CardStatus) -> tuple[object, ...]:
    is_sent = status.status not in (Status.DRAFT, Status.OUTDATED)
    return not status.due, status.due, not has_errors(status.findings), is_sent
