"""This module shows how many MW the fleet has available over a run of days."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.model.adequacy import Adequacy, ra_obligation_mw
from core.model.ordering import natural_order
from core.model.outage import Outage
from core.model.resource import FleetEntry
from core.model.trade_day import hours_of
from core.outages.limits import available_mw
from core.workspace.lookups import outages_between
from core.workspace.master_files import read_master_file
from core.workspace.use_cases import UseCases


class DayAvailability(NamedTuple):
    """This holds the MW that one resource has available on one day, and the cards that limit it."""

    registered_pmax: Decimal | None  # the registered PMax
    hourly_mw: Sequence[Decimal]  # the MW available in each hour
    outages: Sequence[Outage]
    obligation: Decimal  # the resource adequacy (RA) obligation, in MW

    @property
    def shortfalls(self) -> list[Decimal]:
        """Return the shortfall in MW of each hour that is below the RA obligation."""
        return [
            self.obligation - available
            for available in self.hourly_mw
            if available < self.obligation
        ]


class Overview(UseCases):
    """These use cases supply the rows and cells of the fleet's overview."""

    def fleet_in_display_order(
        self, days: Sequence[date], only_with_cards: bool
    ) -> list[FleetEntry]:
        """Return the fleet, or only the resources that have a card on these days, in display order.

        Registered resources come before the rest. Within each group, those with a card come first.
        """
        ids_with_cards = self._store.resources_with_outages(days[0], days[-1])
        entries = self._store.fleet()
        if only_with_cards:
            entries = [entry for entry in entries if entry.id in ids_with_cards]

        def sort_key(entry: FleetEntry) -> tuple[bool, bool, str]:
            return entry.limits_only, entry.id not in ids_with_cards, natural_order(entry.label)

        return sorted(entries, key=sort_key)

    def availability(self, resource_id: str, days: Sequence[date]) -> list[DayAvailability]:
        """Return a resource's availability on each day, under the registration then in effect."""
        with self._store.snapshot():
            draft = self._store.resources([resource_id])[resource_id]
            master_file = read_master_file(self._store, resource_id)
            adequacy = self._store.document(Adequacy, resource_id)
            outages = outages_between(self._store, resource_id, days[0], days[-1])
        availabilities = []
        for day in days:
            revision = master_file.in_effect(day)
            resource = revision.registration if revision else draft
            day_outages = [outage for outage in outages if outage.concerns_day(day)]
            hourly_mw: Sequence[Decimal]
            if day_outages:
                hourly_mw = available_mw(resource, day_outages, day)
            else:
                hourly_mw = [resource.pmax or Decimal(0)] * len(hours_of(day))
            obligation = ra_obligation_mw(resource, adequacy, day)
            availabilities.append(
                DayAvailability(resource.pmax, hourly_mw, day_outages, obligation)
            )
        return availabilities
