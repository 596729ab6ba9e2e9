"""This module lists what needs the operator's attention on a day, most urgent first."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.revision import ChangeRequest, Revision, RevisionState
from core.model.trade_day import (
    DAY,
    FOREVER,
    hours_text,
    midnight,
    month_start_after,
    time_text,
    today,
)
from core.model.wording import first_few, month_text, mw_text, pluralize
from core.outages.copying import LOOKBACK_DAYS, is_recurring
from core.outages.reporting import Duty, deadline_text
from core.outages.slices import Interval
from core.outages.statements import SubmissionStatus
from core.rules.finding import Finding
from core.workspace import lookups
from core.workspace.use_cases import UseCases

_DAYS_AHEAD = 14  # A deadline that is further off than this is not listed yet.


class DueKind(StrEnum):
    """A concern is a kind of due item. The members are in order of urgency."""

    REPORT = "report"
    UPDATE = "update"
    SUBMIT = "submit"
    MISSING_CARD = "missing-card"
    OUTAGE = "outage"
    FINDING = "finding"
    ADEQUACY = "adequacy"
    REGISTRATION = "registration"
    PRICES = "prices"


@dataclass(frozen=True, slots=True)
class DueItem:
    """A due item is one thing that the operator should do or know about."""

    kind: DueKind
    resource: str | None  # None where it is about the whole fleet
    message: str
    card: str | None = None  # the card's label
    due: datetime | None = None
    mw: Decimal | None = None
    place: Place = field(default=Place(None), repr=False)
    finding: Finding | None = field(default=None, repr=False, compare=False)
    is_at_once: bool = field(default=False, repr=False)  # due now, with no time when it is late

    @property
    def is_error(self) -> bool:
        return bool(self.finding and self.finding.is_error)


_RANK_BY_CONCERN = {concern: rank for rank, concern in enumerate(DueKind)}
_CONCERN_BY_RULE = {
    "ra.shortfall": DueKind.ADEQUACY,
    "cost.registered-cap": DueKind.REGISTRATION,
    "cost.proxy-passed": DueKind.REGISTRATION,
}
_CONCERN_BY_TABLE: dict[str | None, DueKind] = {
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

        Those with a recent card of the user's own come first, then those with any card on the day.
        """
        first_day = day - LOOKBACK_DAYS * DAY
        with_own_cards = self._store.resources_with_cards(first_day, day)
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
            first_day = day - LOOKBACK_DAYS * DAY
            recent_cards = self._store.cards_between(draft.id, first_day, day - DAY)
            return [
                *self._items_left_from_today(draft, priced, recent_cards),
                *self._reports_for_tomorrow(draft, priced),
                *_card_items(priced),
                *_missing_card_items(priced, recent_cards),
                *_outage_items(priced),
                *_finding_items(priced, lookups.findings(self._store, draft, priced)),
                *self._unanswered_revision_items(draft, day),
                *self._submit_draft_items(draft, day),
            ]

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
            if 0 <= (last_day - day).days <= _DAYS_AHEAD:
                yield DueItem(
                    DueKind.ADEQUACY,
                    None,
                    f"The supply plan for {month_text(month)} is due by {last_day} (unconfirmed).",
                    due=midnight(last_day + DAY),
                    place=Place(None, table=WindowTable.ADEQUACY),
                )

    def _items_left_from_today(
        self, draft: Resource, priced: PricedDay, recent_cards: Sequence[Card]
    ) -> Iterator[DueItem]:
        """If the priced day is tomorrow, yield the items of today's cards that it does not have.

        The window opens on tomorrow each morning, and today's deadlines must not pass unseen.
        """
        if priced.day - DAY != today():
            return
        if not any(card.concerns_day(today()) for card in recent_cards):
            return
        for item in _card_items(lookups.priced_day(self._store, draft, today())):
            if item.place.card not in priced.card_statuses:
                yield replace(item, message=f"Today's card. {item.message}")

    def _reports_for_tomorrow(self, draft: Resource, priced: PricedDay) -> Iterator[DueItem]:
        """If the priced day is today, yield the reporting deadlines of tomorrow's other cards.

        A unit trip turns the window to today, and a call about tomorrow may be due now.
        """
        if priced.day != today():
            return
        tomorrow = priced.day + DAY
        if not self._store.cards_between(draft.id, tomorrow, tomorrow):
            return
        for item in _card_items(lookups.priced_day(self._store, draft, tomorrow)):
            if item.kind is DueKind.REPORT and item.place.card not in priced.card_statuses:
                yield replace(item, message=f"Tomorrow's card. {item.message}")

    def _unanswered_revision_items(self, draft: Resource, day: date) -> Iterator[DueItem]:
        """Yield an item for each submitted revision whose effective date is near or past."""
        for revision in self._store.documents(Revision, draft.id):
            is_near = (revision.effective - day).days <= _DAYS_AHEAD
            if revision.state is RevisionState.SUBMITTED and is_near:
                yield DueItem(
                    DueKind.REGISTRATION,
                    draft.id,
                    f"{revision.label} is to take effect on {revision.effective}. "
                    "Record CAISO's answer.",
                    due=midnight(revision.effective),
                    place=Place(draft.id, table=WindowTable.REVISIONS),
                )

    def _submit_draft_items(self, draft: Resource, day: date) -> Iterator[DueItem]:
        """Yield an item if the draft must be submitted soon to take effect on the date chosen."""
        request = self._store.document(ChangeRequest, draft.id)
        if not request or not request.effective:
            return
        review = lookups.change_review(self._store, draft, request.submit, request.effective)
        if not review.changes:
            return
        last_day = review.last_day_to_submit(request.effective)
        if last_day and (last_day - day).days <= _DAYS_AHEAD:
            yield DueItem(
                DueKind.REGISTRATION,
                draft.id,
                f"Submit the draft by {last_day}, for it to take effect on {request.effective}.",
                due=midnight(last_day + DAY),
                place=Place(draft.id, table=WindowTable.CHANGES),
            )


def rank_due_items(items: Iterable[DueItem]) -> list[DueItem]:
    """Return the items, most urgent first, with all those about prices merged into one."""
    by_urgency = sorted(items, key=_urgency_key)
    ranked_items = [item for item in by_urgency if item.kind is not DueKind.PRICES]
    if price_items := [item for item in by_urgency if item.kind is DueKind.PRICES]:
        ranked_items.append(_merged_price_item(price_items))
    return ranked_items


def _merged_price_item(items: Sequence[DueItem]) -> DueItem:
    """Return one item for the fleet that gives the commonest message, and counts the others."""
    commonest, count = Counter(item.message for item in items).most_common(1)[0]
    message = f"For {pluralize(count, 'resource')}: {commonest}"
    if other_resources := {item.resource for item in items if item.message != commonest}:
        others = pluralize(len(other_resources), "resource")
        message += f" Another price is missing or stale for {others}."
    first = next(item for item in items if item.message == commonest)
    return replace(first, resource=None, message=message)


def _urgency_key(item: DueItem) -> tuple[object, ...]:
    """Return a key that sorts by kind, then soonest, largest, errors first, and resource ID."""
    return (
        _RANK_BY_CONCERN[item.kind],
        item.due or FOREVER,
        -(item.mw or 0),
        not item.is_error,
        item.resource or "",
    )


def _card_place(day: PricedDay, card_key: str) -> Place:
    return Place(day.resource.id, day=day.day, card=card_key, hours=day.hours)


def _card_items(day: PricedDay) -> Iterator[DueItem]:
    """Yield each card's unmet reporting deadlines, and whether it needs updating or submitting."""
    resource_id = day.resource.id
    for key, card_status in day.card_statuses.items():
        label = card_status.card.label
        place = _card_place(day, key)
        for deadline in day.deadlines[key]:
            if deadline.reported is None:
                yield DueItem(
                    DueKind.REPORT,
                    resource_id,
                    f"{deadline_text(deadline, day.day)} ({deadline.source}).",
                    label,
                    due=deadline.due,
                    mw=deadline.mw or None,
                    place=place,
                    is_at_once=deadline.duty is Duty.CALL,
                )
        if card_status.status is SubmissionStatus.OUTDATED:
            message = f"Needs an update: {card_status.changes_text}."
            yield DueItem(DueKind.UPDATE, resource_id, message, label, place=place)
        elif card_status.status is SubmissionStatus.CANCELLATION_DUE:
            message = "Tell CAISO that it is cancelled."
            yield DueItem(DueKind.UPDATE, resource_id, message, label, place=place)
        elif card_status.is_unsent:
            yield DueItem(DueKind.SUBMIT, resource_id, "Not yet submitted.", label, place=place)


def _missing_card_items(day: PricedDay, recent_cards: Sequence[Card]) -> Iterator[DueItem]:
    """Yield an item if the resource usually has a typed card, and has none on this day."""
    days_with_cards = {
        card.first_day
        for card in recent_cards
        if card.limits_plant
        and not card.takes_equipment_out
        and (day.day - card.first_day).days <= LOOKBACK_DAYS
    }
    if not is_recurring(days_with_cards, day.day):
        return
    if all(card.takes_equipment_out for card in day.cards):
        count = len(days_with_cards)
        message = f"No card, though it had one on {count} of the last {LOOKBACK_DAYS} days."
        yield DueItem(DueKind.MISSING_CARD, day.resource.id, message, place=_card_place(day, ""))


def _outage_items(day: PricedDay) -> Iterator[DueItem]:
    """Yield an item for the day's largest loss of MW, under the card that takes the most then."""
    if not day.intervals:
        return
    worst = min((moment for _, moment in day.intervals), key=_highest_pmax)
    registered_pmax = day.resource.pmax or Decimal(0)
    remaining_pmax = _highest_pmax(worst)
    lost_mw = registered_pmax - remaining_pmax
    curtailments = _curtailments_by_card(worst)
    if lost_mw <= 0 or not curtailments:
        return

    card_keys = sorted(curtailments, key=lambda key: curtailments[key], reverse=True)
    label_by_key = {outage.key: outage.label for outage in day.outages}
    labels = [label_by_key[key] for key in card_keys]
    start = time_text(worst.plant.start, day.day)
    message = (
        f"{mw_text(lost_mw)} of {mw_text(registered_pmax)} lost at {start}. {first_few(labels, 3)}."
    )
    idle_hours = [
        hour for hour, available in zip(day.hours, day.available_mw, strict=True) if not available
    ]
    if idle_hours and remaining_pmax:
        message += f" Nothing can run in {hours_text(idle_hours)}, where PMax is under PMin."
    place = _card_place(day, card_keys[0])
    yield DueItem(DueKind.OUTAGE, day.resource.id, message, labels[0], mw=lost_mw, place=place)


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
        kind = _CONCERN_BY_RULE.get(finding.rule)
        if kind is None:
            kind = _CONCERN_BY_TABLE.get(place.table, DueKind.FINDING)
        message = finding.message
        if place.config:
            config_label = day.resource.level_label(place.config)
            if config_label not in message:
                message = f"{config_label}: {message}"
        card_label = card_status.card.label if card_status else None
        yield DueItem(kind, day.resource.id, message, card_label, place=place, finding=finding)
