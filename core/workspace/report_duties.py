"""This module reads from a store what a report's re-rates, reporting and RA figures need."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, cached_property, partial

from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy
from core.model.bids import DayBids
from core.model.card import Card
from core.model.outage import Outage, PublishedOutage
from core.model.prices import DayPrices, prices_by_day
from core.model.resource import Resource
from core.model.trade_day import (
    DAY,
    FIRST_DAY,
    FOREVER,
    LAST_DAY,
    date_range,
    midnight,
    month_start_after,
    trade_day_of,
)
from core.outages.matching import cards_and_published
from core.outages.reporting import Deadline, ReportingClock
from core.planning.availability import estimate_availability
from core.reports.adequacy import MonthCharge, month_charge, whole_months
from core.reports.duties import PlantDuties
from core.reports.lost_energy import PlantPeriod
from core.reports.rerates import Rerates, summarize_rerates
from core.reports.timeliness import Timeliness, forced_beginning_in, judge_reporting
from core.store.store import Store
from core.workspace import lookups

_RegistrationOn = Callable[[date], Resource]


class DutiesReader:
    """This computes plants' duties over one period, and reads what they share only once.

    Use it within one snapshot of the store.
    """

    def __init__(self, store: Store, first: date, last: date) -> None:
        self._store = store
        self._first = first
        self._last = last
        self._parameters = lookups.settings(store).parameters
        self._free_months = [MonthCharge(month) for month in whole_months(first, last)]
        self._prices_by_region: dict[str, Mapping[date, DayPrices]] = {}

    def of_plant(self, period: PlantPeriod) -> PlantDuties:
        """Return one plant's figures, given its registrations and outages in the period."""
        registration_on, outages = period.registration_on, period.outages
        by_day = cache(partial(self._outages_by_day, outages))
        return PlantDuties(
            self._rerates(registration_on, outages, by_day),
            self._reporting(registration_on, outages, by_day),
            self._charges(period),
        )

    def _rerates(
        self,
        registration_on: _RegistrationOn,
        outages: Sequence[Outage],
        by_day: Callable[[], Mapping[date, Sequence[Outage]]],
    ) -> Rerates:
        cards, _ = cards_and_published(outages)  # CAISO's report gives no PMin.
        if not any(segment.pmin is not None for card in cards for segment in card.segments):
            return Rerates()
        first, last = self._first.isoformat(), self._last.isoformat()
        documents = self._store.documents(DayBids, cards[0].resource_id, first, last)
        bids = {document.day: document for document in documents}

        def prices_of(day: date) -> PricedDay:
            resource = registration_on(day)
            prices = self._prices_in(resource.fuel_region)[day]
            return PricedDay(resource, (), prices, self._parameters, bids.get(day))

        return summarize_rerates(by_day(), registration_on, prices_of)

    def _reporting(
        self,
        registration_on: _RegistrationOn,
        outages: Sequence[Outage],
        by_day: Callable[[], Mapping[date, Sequence[Outage]]],
    ) -> Timeliness:
        def deadlines_of(card: Card) -> list[Deadline]:
            day = card.first_day
            resource = registration_on(day)
            day_outages = by_day()[day]
            day_cards, _ = cards_and_published(day_outages)
            others = lookups.other_days_outages(self._store, day_outages, day_cards, day)
            related = (*day_outages, *others)
            clock = ReportingClock(resource, day_cards, related, day, self._parameters)
            return clock.first_deadlines(card)

        cards, published = cards_and_published(
            forced_beginning_in(outages, self._first, self._last)
        )
        published_ids = {outage.oms_id for outage in cards_and_published(outages)[1]}
        return judge_reporting(
            cards, self._without_cards(published), published_ids, self._parameters, deadlines_of
        )

    def _charges(self, period: PlantPeriod) -> tuple[MonthCharge, ...]:
        resource_id = period.registration_on(self._first).id
        adequacy = None
        if resource_id in self._adequacy_owners:
            adequacy = self._store.document(Adequacy, resource_id)
        elif not any(resource.ra_obligation for resource in period.registrations.values()):
            return tuple(self._free_months)
        spans = [(outage, *outage.span) for outage in period.outages]

        def outages_in(month: date) -> list[Outage]:
            since, until = midnight(month), midnight(month_start_after(month))
            return [
                outage for outage, start, end in spans if start < until and since < (end or FOREVER)
            ]

        charges = []
        for free_month in self._free_months:
            month = free_month.month
            estimate = estimate_availability(
                period.registration_on, outages_in(month), month, adequacy, self._parameters
            )
            charges.append(month_charge(estimate) if estimate.has_obligation else free_month)
        return tuple(charges)

    def _outages_by_day(self, outages: Sequence[Outage]) -> dict[date, list[Outage]]:
        """Return the outages that each day's sheet shows, for the days that have any, in order."""
        by_day = defaultdict(list)
        for outage in outages:
            start, end = outage.span
            last = min(trade_day_of(end), self._last) if end else self._last
            day = max(trade_day_of(start), self._first)
            while day <= last:
                if outage.concerns_day(day):
                    by_day[day].append(outage)
                day += DAY
        return dict(sorted(by_day.items()))

    def _without_cards(self, published: list[PublishedOutage]) -> list[PublishedOutage]:
        """Return those that no card is linked to. The card may begin in another period."""
        if not published or published[0].resource_id not in self._card_owners:
            return published
        oms_ids = [outage.oms_id for outage in published]
        cards = self._store.cards_with_oms_ids(published[0].resource_id, oms_ids)
        linked_ids = {card.oms_id for card in cards if card.limits_plant}
        return [outage for outage in published if outage.oms_id not in linked_ids]

    def _prices_in(self, region: str) -> Mapping[date, DayPrices]:
        if region not in self._prices_by_region:
            days = date_range(self._first, self._last)
            self._prices_by_region[region] = prices_by_day(self._store.prices(), days, region)
        return self._prices_by_region[region]

    @cached_property
    def _adequacy_owners(self) -> set[str]:
        return self._store.document_owners(Adequacy)

    @cached_property
    def _card_owners(self) -> set[str]:
        return self._store.resources_with_cards(FIRST_DAY, LAST_DAY)
