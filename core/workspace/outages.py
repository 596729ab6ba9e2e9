"""This module lists the cards and the published outages of any period."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial
from itertools import pairwise
from typing import Any

from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.outage import Outage, published_key
from core.model.resource import Resource
from core.model.trade_day import DAY, midnight
from core.outages.losses import Loss, most_mw_lost
from core.outages.mw_out import losses_between
from core.outages.query import PUBLISHED_STATE, OutageQuery, OutageSort
from core.outages.statements import CardStatus, SubmissionStatus, nearest_day
from core.outages.summary import OutageOutline, OutageSummary
from core.store.outage_list import ListedOutage
from core.store.store import Store
from core.workspace.lookups import outages_between, priced_day, stored_draft
from core.workspace.master_files import read_master_file
from core.workspace.use_cases import UseCases, reads_together

_NEEDING_UPDATE = (SubmissionStatus.OUTDATED, SubmissionStatus.CANCELLATION_DUE)


class Outages(UseCases):
    """These use cases read outages as the rows of a list, or the bars of a timeline.

    A published outage is left out of a list that has the card that it is linked to.
    """

    @reads_together
    def search(
        self, query: OutageQuery, offset: int = 0, limit: int | None = None
    ) -> list[OutageSummary]:
        """Return the outages that match in the query's order, or `limit` of them from `offset`."""
        if query.sort is not OutageSort.MW:
            return self._summaries(self._store.listed_outages(query, offset, limit))
        # A card's MW are derived, so the store can put only the published outages in this order.
        stop = None if limit is None else offset + limit
        listed = self._store.listed_outages(query, 0, stop)
        listed = [row for row in listed if row.outline.is_published]
        card_states = tuple(
            state for state in query.states or CardState if state != PUBLISHED_STATE
        )
        if card_states:
            listed += self._store.listed_outages(replace(query, states=card_states), 0, None)
        summaries = self._summaries(listed)
        sign = -1 if query.descending else 1
        summaries.sort(key=lambda summary: (sign * summary.mw, summary.start))
        return summaries[offset:stop]

    def position(self, query: OutageQuery, key: str) -> int | None:
        """Return an outage's place in a list, from 0, or None if it is not listed."""
        if query.sort is not OutageSort.MW:
            return self._store.position_in_list(query, key)
        keys = [summary.key for summary in self.search(query)]
        return keys.index(key) if key in keys else None

    def count(self, query: OutageQuery) -> int:
        """Return how many outages match."""
        return sum(self.count_by_resource(query).values())

    def count_by_resource(self, query: OutageQuery) -> dict[str, int]:
        """Return how many outages match, for each resource that has any."""
        return self._store.count_outages(query)

    @reads_together
    def outlines(self, query: OutageQuery) -> list[OutageOutline]:
        """Return the outages that match, by start. It is quicker than `search`, and has no MW."""
        by_start = replace(query, sort=OutageSort.START, descending=False)
        listed = self._store.listed_outages(by_start, 0, None)
        doubtful_keys = [row.outline.key for row in listed if row.may_need_update]
        cards = self._store.cards_by_key(doubtful_keys)
        registrations = _Registrations(self._store)
        return [
            replace(row.outline, needs_update=True)
            if row.may_need_update and self._needs_update(cards[row.outline.key], registrations)
            else row.outline
            for row in listed
        ]

    @reads_together
    def matching(self, query: OutageQuery) -> list[Outage]:
        """Return the whole cards and published outages that match, by start, linked ones too."""
        outages = self._store.matching_outages(query)
        return sorted(outages, key=lambda outage: outage.span[0])

    @reads_together
    def with_keys(self, keys: Sequence[str]) -> list[Outage]:
        """Return those of these cards and published outages that still exist, in the same order."""
        found: dict[str, Outage] = {**self._store.cards_by_key(keys)}
        found |= self._store.published_by_key([key for key in keys if key not in found])
        return [found[key] for key in keys if key in found]

    @reads_together
    def summary(self, card: Card) -> OutageSummary:
        """Return a stored card's row."""
        registrations = _Registrations(self._store)
        start, end = card.span
        linked_key = published_key(card.resource_id, card.oms_id)
        is_linked = card.oms_id and card.limits_plant
        linked = self._store.published_by_key([linked_key]) if is_linked else {}
        return OutageSummary(
            key=card.key,
            number=card.number,
            state=card.state,
            needs_update=self._needs_update(card, registrations),
            resource_id=card.resource_id,
            name=card.name,
            outage_type=card.outage_type,
            nature=card.nature,
            oms_id=card.oms_id,
            description=card.description,
            start=start,
            end=end,
            published_span=linked[linked_key].span if linked else None,
            mw=most_mw_lost(registrations.on(card.resource_id, card.first_day), card),
        )

    @reads_together
    def losses(self, resource_id: str, first: date, last: date) -> list[Loss]:
        """Return the MW that all its outages take from a resource over these trade days.

        Each day has the registration and the net limits that its day sheet shows.
        """
        outages = outages_between(self._store, resource_id, first, last)
        if not outages:
            return []
        registrations = _Registrations(self._store)
        revisions = registrations.master_file(resource_id).accepted
        effective = {revision.effective for revision in revisions}
        days = [first, *sorted(day for day in effective if first < day <= last), last + DAY]
        losses = []
        for day, next_day in pairwise(days):
            resource = registrations.on(resource_id, day)
            losses += losses_between(resource, outages, midnight(day), midnight(next_day))
        return losses

    def _summaries(self, listed: Sequence[ListedOutage]) -> list[OutageSummary]:
        card_keys = [row.outline.key for row in listed if not row.outline.is_published]
        cards = self._store.cards_by_key(card_keys)
        registrations = _Registrations(self._store)
        summaries = []
        for row in listed:
            values: dict[str, Any] = vars(row.outline) | {"mw": row.published_mw}
            if card := cards.get(row.outline.key):
                values["mw"] = most_mw_lost(
                    registrations.on(card.resource_id, card.first_day), card
                )
                if row.may_need_update:
                    values["needs_update"] = self._needs_update(card, registrations)
            summaries.append(OutageSummary(**values))
        return summaries

    def _needs_update(self, card: Card, registrations: "_Registrations") -> bool:
        if card.submission is None:
            return False
        day = nearest_day(card)
        if not (card.unit_outages and card.limits_plant):  # No other outage bears on it.
            resource = registrations.on(card.resource_id, day)
            return CardStatus(resource, card, [card], day).status in _NEEDING_UPDATE
        priced = priced_day(self._store, registrations.draft(card.resource_id), day)
        card_status = priced.card_statuses.get(card.key)
        return card_status is not None and card_status.status in _NEEDING_UPDATE


class _Registrations:
    """This reads each resource's draft and revisions once, however many cards need them."""

    def __init__(self, store: Store) -> None:
        self.draft = cache(partial(stored_draft, store))
        self.master_file = cache(partial(read_master_file, store))

    def on(self, resource_id: str, day: date) -> Resource:
        """Return the registration that is in effect on a day or, if none is, the draft."""
        revision = self.master_file(resource_id).in_effect(day)
        return revision.registration if revision else self.draft(resource_id)
