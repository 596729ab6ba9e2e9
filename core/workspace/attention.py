"""This module lists what needs the operator's attention on a day, most urgent first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.trade_day import (
    DAY,
    clock_text,
    hours_of,
    hours_text,
    midnight,
    month_start_after,
    time_text,
    today,
)
from core.model.wording import first_few, month_text, mw_text, weekday_and_date
from core.outages.copying import LOOKBACK_DAYS, is_recurring
from core.outages.slices import Interval
from core.rules.finding import Finding
from core.workspace import card_needs, change_reviews, checks, lookups
from core.workspace.due_items import DAYS_AHEAD, DueItem, DueKind, rank_due_items
from core.workspace.master_files import read_master_file
from core.workspace.use_cases import UseCases

_KIND_BY_RULE = {
    "ra.shortfall": DueKind.ADEQUACY,
    "cost.registered-cap": DueKind.REGISTRATION,
    "cost.proxy-passed": DueKind.REGISTRATION,
}
_KIND_BY_TABLE: dict[str | None, DueKind] = {
    WindowTable.PRICES: DueKind.PRICES,
    WindowTable.ADEQUACY: DueKind.ADEQUACY,
    WindowTable.CHANGES: DueKind.REGISTRATION,
}
# An unsent card already has an item of its own that says what these rules say.
_RULES_COVERED_BY_CARD_ITEMS = ("card.report-deadline", "card.notice-deadline", "card.needs-update")


class Attention(UseCases):
    """These use cases find the items that are due, for one resource or for the fleet."""

    def due_items(self, resource_ids: Sequence[str], day: date) -> list[DueItem]:
        """Return these resources' items, most urgent first. With no IDs, return the fleet's."""
        with self._store.snapshot():
            items: list[DueItem] = []
            for resource_id in resource_ids or self.resource_ids_to_check(day):
                items += self.resource_items(resource_id, day)
            if not resource_ids:
                items += self.fleet_items(day)
            return rank_due_items(items)

    def resource_ids_to_check(self, day: date) -> list[str]:
        """Return the ID of every resource that could have an item, the likeliest first.

        Those with a recent or an open card come first, then those with any outage on the day.
        """
        first_day = day - LOOKBACK_DAYS * DAY
        with_own_cards = self._store.resources_with_cards(first_day, day)
        with_own_cards |= self._store.resources_with_open_cards(card_needs.first_open_day(day))
        with_cards_on_day = self._store.resources_with_outages(day, day)
        active_ids = with_own_cards | with_cards_on_day | self._store.resources_with_ra_obligation()
        entries = [
            entry
            for entry in self._store.fleet()
            if entry.id in active_ids or not entry.limits_only
        ]
        entries.sort(
            key=lambda entry: (entry.id not in with_own_cards, entry.id not in with_cards_on_day)
        )
        return [entry.id for entry in entries]

    def resource_items(self, resource_id: str, day: date) -> list[DueItem]:
        """Return one resource's items, unranked. A resource that does not exist has none."""
        with self._store.snapshot():
            draft = self._store.resources([resource_id]).get(resource_id)
            if draft is None:
                return []
            priced = lookups.priced_day(self._store, draft, day)
            return [
                *card_needs.card_items(self._store, draft, priced, _worst_loss_item(priced)),
                *self._missing_card_items(draft.id, priced),
                *_finding_items(priced, checks.findings(self._store, draft, priced)),
                *self._unanswered_request_items(draft, day),
                *self._draft_request_items(draft, day),
            ]

    def resource_ids_with_open_cards(self) -> list[str]:
        """Return the ID of every resource with a card that could need something now."""
        with self._store.reading_aside():
            return sorted(self._store.resources_with_open_cards(today()))

    def plant_name(self, resource_id: str) -> str:
        """Return what users call a resource, for a message that is prepared in the background."""
        with self._store.reading_aside():
            draft = self._store.resources([resource_id]).get(resource_id)
        return draft.label if draft else resource_id

    def deadline_items(self, resource_id: str) -> list[DueItem]:
        """Return a resource's unmet reporting deadlines, whichever day is in view."""
        with self._store.reading_aside():
            draft = self._store.resources([resource_id]).get(resource_id)
            return card_needs.deadline_items(self._store, draft) if draft else []

    def fleet_items(self, day: date) -> Iterator[DueItem]:
        """Yield the items that belong to no one resource: the monthly supply plans due soon."""
        contracted_months = {
            contract.month
            for adequacy in self._store.documents(Adequacy)
            for contract in adequacy.contracts
        }
        for months_ahead in (1, 2, 3):
            month = month_start_after(day, months_ahead)
            if month not in contracted_months:
                continue
            last_day = lookups.supply_plan_due(self._store, month, annual=False)
            if 0 <= (last_day - day).days <= DAYS_AHEAD:
                yield DueItem(
                    DueKind.ADEQUACY,
                    None,
                    f"The supply plan for {month_text(month)} is due by {last_day} (unconfirmed).",
                    due=midnight(last_day + DAY),
                    place=Place(None, table=WindowTable.ADEQUACY),
                )

    def _missing_card_items(self, resource_id: str, priced: PricedDay) -> Iterator[DueItem]:
        """Yield an item if the day lacks its usual card. With today in view, check tomorrow too."""
        day = priced.day
        recent_cards = self._store.cards_between(resource_id, day - LOOKBACK_DAYS * DAY, day - DAY)
        yield from _item_if_card_is_missing(resource_id, day, priced.cards, recent_cards)
        if day == today() and (cards_so_far := [*recent_cards, *priced.cards]):
            tomorrow = day + DAY
            cards = self._store.cards_between(resource_id, tomorrow, tomorrow)
            yield from _item_if_card_is_missing(resource_id, tomorrow, cards, cards_so_far)

    def _unanswered_request_items(self, draft: Resource, day: date) -> Iterator[DueItem]:
        """Yield an item for each submitted request whose effective date is near or past."""
        for part in read_master_file(self._store, draft.id).waiting:
            details = part.details
            if details.wanted and (details.wanted - day).days <= DAYS_AHEAD:
                yield DueItem(
                    DueKind.REGISTRATION,
                    draft.id,
                    f"{details.label} is to take effect on {details.wanted}. "
                    "Record CAISO's answer.",
                    due=midnight(details.wanted),
                    place=Place(draft.id, table=WindowTable.CHANGES, request=details.number),
                )

    def _draft_request_items(self, draft: Resource, day: date) -> Iterator[DueItem]:
        """Yield an item for each draft request that must be sent soon to get its wanted date."""
        for number, review in change_reviews.draft_request_reviews(self._store, draft).items():
            wanted = review.requested_date
            if not (wanted and review.field_changes):
                continue
            last_day = review.last_day_to_submit(wanted)
            if last_day and (last_day - day).days <= DAYS_AHEAD:
                yield DueItem(
                    DueKind.REGISTRATION,
                    draft.id,
                    f"Submit request {number} by {last_day}, for it to take effect on {wanted}.",
                    due=midnight(last_day + DAY),
                    place=Place(draft.id, table=WindowTable.CHANGES, request=number),
                )


def _card_place(day: PricedDay, card_key: str) -> Place:
    return Place(day.resource.id, day=day.day, card=card_key, hours=day.hours)


def _item_if_card_is_missing(
    resource_id: str, day: date, day_cards: Sequence[Card], recent_cards: Sequence[Card]
) -> Iterator[DueItem]:
    """Yield an item if the resource usually has a typed card, and has none on this day."""
    days_with_cards = {
        card.first_day
        for card in recent_cards
        if card.limits_plant
        and not card.takes_equipment_out
        and (day - card.first_day).days <= LOOKBACK_DAYS
    }
    if not is_recurring(days_with_cards, day):
        return
    if all(card.takes_equipment_out for card in day_cards):
        count = len(days_with_cards)
        message = (
            f"This plant has no card for {weekday_and_date(day)}, though it had one on {count} of "
            f"the {LOOKBACK_DAYS} days before."
        )
        place = Place(resource_id, day=day, card="", hours=hours_of(day))
        yield DueItem(DueKind.MISSING_CARD, resource_id, message, place=place)


def _worst_loss_item(day: PricedDay) -> DueItem | None:
    """Return an item for the day's largest loss of MW, under the card that takes the most then."""
    if not day.intervals:
        return None
    worst = min((moment for _, moment in day.intervals), key=_highest_pmax)
    registered_pmax = day.resource.pmax or Decimal(0)
    remaining_pmax = _highest_pmax(worst)
    lost_mw = registered_pmax - remaining_pmax
    curtailments = _curtailments_by_card(worst)
    if lost_mw <= 0 or not curtailments:
        return None

    card_keys = sorted(curtailments, key=lambda key: curtailments[key], reverse=True)
    label_by_key = {outage.key: outage.label for outage in day.outages}
    labels = [label_by_key[key] for key in card_keys]
    loss = f"{mw_text(lost_mw)} of {mw_text(registered_pmax)} lost"
    causes = f"{first_few(labels, 3)}."
    idle_hours = [
        hour for hour, available in zip(day.hours, day.available_mw, strict=True) if not available
    ]
    if idle_hours and remaining_pmax:
        causes += f" Nothing can run in {hours_text(idle_hours)}, where PMax is under PMin."
    place = _card_place(day, card_keys[0])
    status = day.card_statuses.get(card_keys[0])
    card = status.card if status else None
    return DueItem(
        DueKind.OUTAGE,
        day.resource.id,
        f"{loss} at {time_text(worst.plant.start, day.day)}. {causes}",
        labels[0],
        mw=lost_mw,
        place=place,
        stored_card=card,
        dated_message=f"{loss} at {clock_text(worst.plant.start)}. {causes}",
    )


def _highest_pmax(moment: Interval) -> Decimal:
    """Return the highest net PMax of any configuration, or a single-stage resource's own."""
    return max(limits.pmax or Decimal(0) for limits in moment.stage_slices)


def _curtailments_by_card(moment: Interval) -> Mapping[str, Decimal]:
    """Return the MW that each card takes from the plant or, if none does, from a configuration."""
    if moment.plant.curtailments:
        return moment.plant.curtailments
    curtailments: dict[str, Decimal] = {}
    for limits in moment.slices.values():
        curtailments.update(limits.curtailments)
    return curtailments


def _finding_items(day: PricedDay, findings: Iterable[Finding]) -> Iterator[DueItem]:
    """Yield an item for each finding that does not repeat a card's own item."""
    for finding in findings:
        place = finding.place
        card_status = day.card_statuses.get(place.card or "")
        if finding.rule in _RULES_COVERED_BY_CARD_ITEMS and card_status and card_status.is_unsent:
            continue
        kind = _KIND_BY_RULE.get(finding.rule)
        if kind is None:
            kind = _KIND_BY_TABLE.get(place.table, DueKind.FINDING)
        message = finding.message
        if place.config:
            config_label = day.resource.level_label(place.config)
            if config_label not in message:
                message = f"{config_label}: {message}"
        item = DueItem(kind, day.resource.id, message, place=place, finding=finding)
        if card_status:
            item = replace(item, card=card_status.card.label, stored_card=card_status.card)
        yield item
