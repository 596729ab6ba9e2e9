"""This module estimates a month's availability charge, and what one card adds to it."""

from collections.abc import Sequence
from datetime import date

from core.costs.amount import Amount
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.outage import Outage
from core.model.resource import Resource
from core.model.trade_day import DAY, month_start_after
from core.model.wording import month_text
from core.planning.availability import Availability, estimate_availability
from core.workspace import lookups
from core.workspace.master_files import read_master_file
from core.workspace.use_cases import UseCases


class Charges(UseCases):
    """These use cases estimate CAISO's charge for resource adequacy capacity that is out."""

    def month_estimate(self, draft: Resource, day: date) -> Availability:
        """Return the availability and charge for the month that contains the day."""
        with self._store.snapshot():
            return self._estimate_month(draft, day, self._outages_in_month(draft, day))

    def charge_added_by(self, draft: Resource, card: Card, day: date) -> Amount:
        """Return how much one card adds to the charge for the month that contains the day."""
        with self._store.snapshot():
            cards = self._outages_in_month(draft, day)
            other_cards = [other for other in cards if other.key != card.key]
            charge = self._estimate_month(draft, day, cards).charge
            charge_without = self._estimate_month(draft, day, other_cards).charge
        added = charge - charge_without.named("The charge without this card", "$")
        return added.named(f"Added to the availability charge for {month_text(day)}", "$")

    def _outages_in_month(self, draft: Resource, day: date) -> list[Outage]:
        last_day = month_start_after(day) - DAY
        return lookups.outages_between(self._store, draft.id, day.replace(day=1), last_day)

    def _estimate_month(self, draft: Resource, day: date, cards: Sequence[Outage]) -> Availability:
        """Return the estimate for the month that contains the day, counting only these cards."""
        master_file = read_master_file(self._store, draft.id)
        month = day.replace(day=1)

        def registration_on(trade_day: date) -> Resource:
            revision = master_file.in_effect(trade_day)
            return revision.registration if revision else draft

        adequacy = self._store.document(Adequacy, draft.id)
        parameters = lookups.settings(self._store).parameters
        return estimate_availability(registration_on, cards, month, adequacy, parameters)
