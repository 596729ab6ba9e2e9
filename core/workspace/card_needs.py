"""This module finds what a resource's cards still need, whichever days they are on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.outage import PLANNED
from core.model.place import Place
from core.model.resource import Resource
from core.model.trade_day import DAY, FOREVER, clock_text, hours_of, midnight, now, today
from core.model.wording import mw_text
from core.outages.briefing import awaits_answer
from core.outages.change_texts import period_text
from core.outages.losses import most_mw_lost
from core.outages.reporting import Deadline, Duty, deadline_text
from core.outages.statements import CardStatus, SubmissionStatus, nearest_day
from core.outages.whole_card import equipment_of, equipment_outages
from core.rules.catalog import CARD_RULES, run_rules
from core.store.store import Store
from core.workspace import lookups
from core.workspace.due_items import DAYS_AHEAD, CardNeed, DueItem, DueKind


def first_open_day(day: date) -> date:
    """Return the day before which a card counts as over, when `day` is the one in view."""
    return min(day, today())


def card_items(
    store: Store, draft: Resource, priced: PricedDay, worst_loss: DueItem | None
) -> Iterator[DueItem]:
    """Yield what the day's cards need, what other days' cards do, and the outages to know of.

    Those are the day's `worst_loss`, and the coming ones. A card that is both has one item.
    """
    day = priced.day
    day_items = list(items_of_day(priced, day))
    yield from day_items
    first = first_open_day(day)
    # The fleet's one answer is cached, which spares most of a large fleet a query each.
    has_open_cards = draft.id in store.resources_with_open_cards(first)
    cards = store.open_cards(draft.id, first) if has_open_cards else []
    listed_keys = {item.place.card for item in day_items}
    other_cards = [
        card
        for card in cards
        if card.key not in priced.card_statuses
        # A unit outage's MW can be out of date today, though they are right on a later day.
        or (card.unit_outages and card.key not in listed_keys and today() < day)
    ]
    priced_on = cache(partial(lookups.priced_day, store, draft))
    other_items = list(_items_on_own_days(draft, priced_on, other_cards, day))
    yield from other_items
    yield from _error_items(priced_on, other_items)
    for item in _coming_items(store, cards, day):
        if worst_loss and worst_loss.outage == item.outage:
            worst_loss = replace(
                worst_loss,
                message=f"{worst_loss.message} {item.message}",
                dated_message=f"{worst_loss.dated_message} {item.message}",
            )
        else:
            yield item
    if worst_loss:
        yield worst_loss


def deadline_items(store: Store, draft: Resource) -> list[DueItem]:
    """Return the reporting deadlines that are unmet, for the cards that begin by tomorrow."""
    day = today()
    cards = [card for card in store.open_cards(draft.id, day) if nearest_day(card) <= day + DAY]
    items = _items_on_own_days(draft, cache(partial(lookups.priced_day, store, draft)), cards, day)
    return [item for item in items if item.kind is DueKind.REPORT]


def out_now_items(store: Store, resource_id: str) -> Iterator[DueItem]:
    """Yield an item for each card that has a unit, or the whole resource, out at this moment."""
    for card in store.open_cards(resource_id, today()):
        outages = [outage for outage in equipment_outages(card) if outage.covers(now())]
        if outages and card.limits_plant:
            message = " ".join(
                f"{equipment_of(outage) or 'The whole resource'} is out from "
                f"{clock_text(outage.start)} until "
                f"{clock_text(outage.end) if outage.end else 'further notice'}."
                for outage in outages
            )
            yield _item(DueKind.OUTAGE, card, today(), message, None)


def items_of_day(priced: PricedDay, day_in_view: date) -> Iterator[DueItem]:
    """Yield what a day's cards need. A time that is not on the day in view has its date."""
    for key, status in priced.card_statuses.items():
        yield from _items_of_card(status, priced.deadlines[key], day_in_view)


def _items_on_own_days(
    draft: Resource, priced_on: Callable[[date], PricedDay], cards: Iterable[Card], day: date
) -> Iterator[DueItem]:
    """Yield what each card needs, as judged on its day that is nearest to today.

    Deadlines take a whole day's reading, so a card that is far ahead has none yet.
    """
    for card in cards:
        card_day = nearest_day(card)
        is_near = card_day <= day + DAYS_AHEAD * DAY or abs(card_day - today()) <= DAY
        status = CardStatus(draft, card, (), card_day)
        deadlines: Sequence[Deadline] = ()
        # Only a deadline, or the MW that were sent for a unit outage, depends on other cards.
        if (is_near and _may_have_deadline(card)) or (card.submission and card.unit_outages):
            priced = priced_on(card_day)
            status = priced.card_statuses.get(card.key, status)
            deadlines = priced.deadlines.get(card.key, ())
        is_over = (card.span[1] or FOREVER) <= midnight(first_open_day(day))
        if is_over and not (card.submission or deadlines):
            continue  # It is too late for a draft that no clock is running for.
        yield from _items_of_card(status, deadlines, day)


def _error_items(
    priced_on: Callable[[date], PricedDay], items: Iterable[DueItem]
) -> Iterator[DueItem]:
    """Yield the errors of those items' cards that are to be submitted for today or tomorrow."""
    unsent = {item.place.card: item for item in items if item.need is CardNeed.SUBMISSION}
    for day in (today(), today() + DAY):
        if any(item.place.day == day for item in unsent.values()):
            for finding in run_rules(CARD_RULES, priced_on(day)):
                item = unsent.get(finding.place.card)
                if finding.is_error and item and item.place.day == day:
                    yield DueItem(
                        DueKind.FINDING,
                        item.resource,
                        finding.message,
                        item.card,
                        place=finding.place,
                        finding=finding,
                        stored_card=item.stored_card,
                    )


def _may_have_deadline(card: Card) -> bool:
    is_unsent = card.state is CardState.DRAFT or card.revised is not None
    return card.call_due is not None or (is_unsent and card.outage_type != PLANNED)


def _items_of_card(
    status: CardStatus, deadlines: Iterable[Deadline], day: date
) -> Iterator[DueItem]:
    """Yield a card's unmet deadlines, and whether it needs a submission or waits for an answer."""
    card = status.card
    for deadline in deadlines:
        if deadline.reported is None:
            is_call = deadline.duty is Duty.CALL
            message = f"{deadline_text(deadline, day)} ({deadline.source})."
            need = CardNeed.CALL if is_call else CardNeed.SUBMISSION
            item = _item(DueKind.REPORT, card, status.day, message, need)
            yield replace(
                item,
                due=deadline.due,
                mw=deadline.combined_mw or deadline.mw or None,
                is_at_once=is_call,
                duty=deadline.duty,
                dated_message=f"{deadline_text(deadline, None)} ({deadline.source}).",
            )
    if status.status is SubmissionStatus.OUTDATED:
        # An update that has taken effect by today is for today, whichever later day is in view.
        is_for_today = status.first_changed_day <= today() < status.day
        update_day = today() if is_for_today else status.day
        message = f"Needs an update: {status.changes_text_on(update_day)}."
        yield _item(DueKind.UPDATE, card, update_day, message, CardNeed.SUBMISSION)
    elif status.status is SubmissionStatus.CANCELLATION_DUE:
        message = "Tell CAISO that it is cancelled."
        yield _item(DueKind.UPDATE, card, status.day, message, CardNeed.SUBMISSION)
    elif status.is_unsent:
        yield _item(DueKind.SUBMIT, card, status.day, "Not yet submitted.", CardNeed.SUBMISSION)
    elif awaits_answer(card):
        message = "Submitted, and no answer from CAISO is recorded."
        yield _item(DueKind.OUTAGE, card, status.day, message, CardNeed.ANSWER)


def _coming_items(store: Store, cards: Iterable[Card], day: date) -> Iterator[DueItem]:
    """Yield an item for each card of the two weeks after the day, and the day's planned ones."""
    # The window opens on tomorrow each morning, and today's outages must not pass unseen.
    first = today() if day == today() + DAY else day
    start = midnight(first)
    end = midnight(day + (DAYS_AHEAD + 1) * DAY)
    for card in cards:
        is_planned = card.outage_type == PLANNED
        # Any other draft is listed already, as one to submit.
        is_listed = is_planned or (card.first_day > day and card.state is not CardState.DRAFT)
        if is_listed and card.limits_plant and card.segments_between(start, end):
            card_day = day if card.concerns_day(day) else max(first, card.first_day)
            if not card.concerns_day(card_day):
                card_day = nearest_day(card)
            mw = most_mw_lost(lookups.registration_on(store, card.resource_id, card_day), card)
            message = f"{'Planned' if is_planned else 'Entered'} for {period_text(*card.span)}"
            message += f", and takes up to {mw_text(mw)}." if mw else "."
            if card.state is CardState.APPROVED and not card.revised:
                message += " Approved."
            item = _item(DueKind.OUTAGE, card, card_day, message, None)
            yield replace(item, mw=mw or None, is_coming=True)


def _item(kind: DueKind, card: Card, day: date, message: str, need: CardNeed | None) -> DueItem:
    place = Place(card.resource_id, day=day, card=card.key, hours=hours_of(day))
    return DueItem(
        kind, card.resource_id, message, card.label, place=place, stored_card=card, need=need
    )
