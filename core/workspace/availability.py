"""A month's availability charge, and what one card adds to it."""

from collections.abc import Sequence
from datetime import date

from core.costs.amount import Amount
from core.model.adequacy import Adequacy, obligation_of
from core.model.card import Card
from core.model.resource import Resource
from core.model.revision import Revision, in_effect
from core.model.trade_day import DAY, month_after
from core.model.wording import month_name
from core.planning.availability import Availability, availability
from core.workspace import lookups
from core.workspace.use_cases import UseCases


class Charges(UseCases):
    def of_month(self, draft: Resource, day: date) -> Availability:
        """Of the month that the day is in."""
        with self._store.snapshot():
            return self._assessed(draft, day, self._cards(draft, day))

    def added_by(self, draft: Resource, card: Card, day: date) -> Amount:
        with self._store.snapshot():
            cards = self._cards(draft, day)
            others = [each for each in cards if each.key != card.key]
            charge, without = (self._assessed(draft, day, each).charge for each in (cards, others))
        added = charge - without.named("The charge without this card", "$")
        return added.named(f"Added to the availability charge for {month_name(day)}", "$")

    def _cards(self, draft: Resource, day: date) -> list[Card]:
        return self._store.cards_between(draft.id, day.replace(day=1), month_after(day) - DAY)

    def _assessed(self, draft: Resource, day: date, cards: Sequence[Card]) -> Availability:
        revisions, month = self._store.documents(Revision, draft.id), day.replace(day=1)

        def registration(on: date) -> Resource:
            return revision.registration if (revision := in_effect(revisions, on)) else draft

        adequacy = self._store.document(Adequacy, draft.id)
        obligation = obligation_of(registration(month), adequacy, month)
        limits = lookups.settings(self._store).parameters
        return availability(registration, cards, month, obligation, limits)
