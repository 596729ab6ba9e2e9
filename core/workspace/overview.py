"""The fleet over a run of days: what is available."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.model.adequacy import Adequacy, obligation_of
from core.model.card import Card
from core.model.resource import FleetEntry
from core.model.revision import Revision, in_effect
from core.model.trade_day import hours_of
from core.outages.limits import available_mw
from core.workspace.use_cases import UseCases


class DayAvailability(NamedTuple):
    registered: Decimal | None
    hourly: Sequence[Decimal]
    cards: Sequence[Card]
    obligation: Decimal

    @property
    def short(self) -> list[Decimal]:
        """The MW by which each hour that falls short of the RA obligation does so."""
        return [self.obligation - each for each in self.hourly if each < self.obligation]


class Overview(UseCases):
    def carded_first(self, days: Sequence[date], only_carded: bool) -> list[FleetEntry]:
        """Registered resources and then the rest, each led by those with a card on these days."""
        carded = self._store.resources_with_cards(days[0], days[-1])
        return sorted(
            (each for each in self._store.fleet() if each.id in carded or not only_carded),
            key=lambda each: (each.limits_only, each.id not in carded, each.label.casefold()),
        )

    def availability(self, resource_id: str, days: Sequence[date]) -> list[DayAvailability]:
        with self._store.snapshot():
            draft = self._store.resources([resource_id])[resource_id]
            revisions = self._store.documents(Revision, resource_id)
            adequacy = self._store.document(Adequacy, resource_id)
            cards = self._store.cards_between(resource_id, days[0], days[-1])
        found = []
        for day in days:
            revision = in_effect(revisions, day)
            resource = revision.registration if revision else draft
            own = [card for card in cards if card.concerns(day)]
            whole = [resource.pmax or Decimal(0)] * len(hours_of(day))
            hourly = available_mw(resource, own, day) if own else whole
            found.append(
                DayAvailability(resource.pmax, hourly, own, obligation_of(resource, adequacy, day))
            )
        return found
