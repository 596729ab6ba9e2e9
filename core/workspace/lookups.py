"""This module reads from a store the settings, registrations and prices that a day needs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from core.costs.monthly_review import RegisteredCosts, registered_costs
from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy
from core.model.bids import DayBids
from core.model.business_days import BusinessCalendar
from core.model.card import Card
from core.model.errors import ConflictError
from core.model.outage import Outage
from core.model.prices import DayPrices, prices_on
from core.model.registered import registered_values
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.settings import Settings
from core.model.template_columns import TemplateColumns
from core.model.trade_day import DAY, FOREVER, trade_day_of
from core.outages.statements import has_derived_segments, review_start
from core.planning.adequacy import annual_plan_due, monthly_plan_due
from core.store.store import Store
from core.workspace.master_files import read_master_file

_DEFAULT_SETTINGS = Settings()


def settings(store: Store) -> Settings:
    """Return the store's settings, or the shipped ones if it has none."""
    return store.document(Settings) or _DEFAULT_SETTINGS


def template_columns(store: Store) -> TemplateColumns:
    """Return the unknown and the reference-only columns that imported templates have had."""
    return store.document(TemplateColumns) or TemplateColumns()


def stored_draft(store: Store, resource_id: str) -> Resource:
    """Return a resource's draft, or raise ConflictError if it has been deleted."""
    draft = store.resources([resource_id]).get(resource_id)
    if draft is None:
        raise ConflictError(f"Resource {resource_id} has been renamed or deleted.")
    return draft


def registration_on(store: Store, resource_id: str, day: date) -> Resource:
    """Return the revision's registration that is in effect on a day or, if none is, the draft."""
    registration = read_master_file(store, resource_id).registration_on(day)
    return registration or stored_draft(store, resource_id)


def outages_between(store: Store, resource_id: str, first: date, last: date | None) -> list[Outage]:
    """Return a resource's cards and published outages whose spans overlap these trade days."""
    cards = store.cards_between(resource_id, first, last)
    return [*cards, *store.published_between(resource_id, first, last)]


def priced_day(store: Store, draft: Resource, day: date) -> PricedDay:
    """Return a resource's day under the revision in effect then or, if none is, under the draft."""
    master_file = read_master_file(store, draft.id)
    revision = master_file.in_effect(day)
    resource = revision.registration if revision else draft
    cards = tuple(store.cards(draft.id, day))
    published = tuple(
        outage for outage in store.published_between(draft.id, day, day) if outage.concerns_day(day)
    )
    return replace(
        price_registration(store, resource, day),
        cards=cards,
        published=published,
        other_days_outages=other_days_outages(store, (*cards, *published), cards, day),
        bids=store.document(DayBids, draft.id, day.isoformat()),
        revision=revision,
        adequacy=store.document(Adequacy, draft.id),
        registered_costs=registered_costs_on(store, master_file.accepted, day),
    )


def price_registration(store: Store, resource: Resource, day: date) -> PricedDay:
    """Return exactly this registration at a day's prices, with no cards or bids."""
    return PricedDay(resource, (), _day_prices(store, resource, day), settings(store).parameters)


def other_days_outages(
    store: Store, day_outages: Sequence[Outage], cards: Sequence[Card], day: date
) -> tuple[Outage, ...]:
    """Return what CAISO has for the other days that these cards' unit outages run into.

    Another day's unsent MW are not submitted with this day's cards, so a unit outage must not
    allow for them. A draft is therefore left out, and a typed card has its submitted segments.
    """
    outage_cards = [card for card in cards if has_derived_segments(card)]
    if not outage_cards:
        return ()
    resource_id = cards[0].resource_id
    first = trade_day_of(min(review_start(card, day) for card in outage_cards))
    last = trade_day_of(
        max(outage.end or FOREVER for card in outage_cards for outage in card.unit_outages)
    )
    others: list[Outage] = [*store.published_between(resource_id, first, last)]
    for card in store.cards_between(resource_id, first, last):
        if card.submission and (card.unit_outages or not card.revised):
            others.append(card)
        elif card.submission:
            others.append(replace(card, segments=card.submitted_segments))
    day_keys = {outage.key for outage in day_outages}
    return tuple(other for other in others if other.key not in day_keys)


def _day_prices(store: Store, resource: Resource, day: date) -> DayPrices:
    region = resource.fuel_region
    rows = store.prices_in_force(region, day)
    if any(row.day == day and row.ghg is not None for row in rows):
        # The day-ahead market takes the allowance price that this day's replaces.
        rows = [*store.prices_in_force(region, day - DAY), *rows]
    return prices_on(rows, day, region)


def registered_costs_on(store: Store, revisions: Sequence[Revision], day: date) -> RegisteredCosts:
    """Return the registered costs in effect on a day, after CAISO's monthly reviews."""
    if not any(registered_values(revision.registration) for revision in revisions):
        return RegisteredCosts()
    return registered_costs(
        revisions, day, BusinessCalendar(settings(store)), partial(_day_prices, store)
    )


def price_as_submitted(
    store: Store, draft: Resource, day: date, current: RegisteredCosts
) -> PricedDay:
    """Return the draft at a day's prices, as if it were submitted.

    A registered cost that the draft leaves unchanged keeps its start date and any lowering.
    """
    draft_values = registered_values(draft)
    unchanged = {
        key: cost for key, cost in current.in_effect.items() if draft_values.get(key) == cost.value
    }
    lowered = {key: lowering for key, lowering in current.lowered.items() if key in unchanged}
    upcoming = {key: lowering for key, lowering in current.upcoming.items() if key in unchanged}
    registered = RegisteredCosts(unchanged, lowered, upcoming)
    return replace(price_registration(store, draft, day), registered_costs=registered)


def supply_plan_due(store: Store, month: date, *, annual: bool) -> date:
    """Return when the RA supply plan is due for a month or, if `annual`, for that month's year."""
    store_settings = settings(store)
    calendar = BusinessCalendar(store_settings)
    if annual:
        return annual_plan_due(month.year, store_settings.parameters, calendar)
    return monthly_plan_due(month, store_settings.parameters, calendar)
