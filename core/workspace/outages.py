"""This module lists the cards and the published outages of any period."""

from core.model.card import Card
from core.outages.losses import most_mw_lost
from core.outages.statements import SubmissionStatus, nearest_day
from core.outages.summary import OutageSummary
from core.workspace.lookups import priced_day, registration_on, stored_draft
from core.workspace.use_cases import UseCases

_NEEDING_UPDATE = (SubmissionStatus.OUTDATED, SubmissionStatus.CANCELLATION_DUE)


class Outages(UseCases):
    """These use cases read outages as rows of a list."""

    def summary(self, card: Card) -> OutageSummary:
        """Return a stored card's row."""
        start, end = card.span
        resource = registration_on(self._store, card.resource_id, card.first_day)
        return OutageSummary(
            key=card.key,
            number=card.number,
            state=card.state,
            needs_update=self._needs_update(card),
            resource_id=card.resource_id,
            name=card.name,
            outage_type=card.outage_type,
            nature=card.nature,
            oms_id=card.oms_id,
            description=card.description,
            start=start,
            end=end,
            mw=most_mw_lost(resource, card),
        )

    def _needs_update(self, card: Card) -> bool:
        if card.submission is None:
            return False
        draft = stored_draft(self._store, card.resource_id)
        card_status = priced_day(self._store, draft, nearest_day(card)).card_statuses.get(card.key)
        return card_status is not None and card_status.status in _NEEDING_UPDATE
