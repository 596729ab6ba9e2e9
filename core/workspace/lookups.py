"""This module reads from a store what the rules and costs need, and runs the rules on it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from core.changes.differences import Difference, find_differences
from core.changes.field_changes import changes_between, row_order_of
from core.changes.master_file import MasterFile
from core.changes.review import ChangeReview
from core.changes.unsent import changes_in_draft_request, unsent_changes
from core.costs.monthly_review import RegisteredCosts, registered_costs
from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy
from core.model.bids import DayBids
from core.model.business_days import BusinessCalendar
from core.model.card import Card
from core.model.errors import ConflictError
from core.model.field_change import FieldChange, FieldPath
from core.model.outage import Outage
from core.model.prices import DayPrices, prices_on
from core.model.registered import election_field_name, registered_values
from core.model.request import RequestDetails, RequestState
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.settings import Settings
from core.model.trade_day import DAY, FOREVER, today, trade_day_of
from core.outages.statements import has_derived_segments, review_start
from core.planning.adequacy import annual_plan_due, monthly_plan_due
from core.rules.catalog import (
    CHANGE_RULES,
    CONTRACT_RULES,
    REGISTERED_COST_RULES,
    check_day,
    check_registration,
    check_schedule,
    errors_first,
    run_rules,
)
from core.rules.costs.elections import registered_costs_below_proxy
from core.rules.finding import Finding
from core.store.store import Store
from core.workspace.master_files import read_master_file
from core.workspace.schedules import recent_plans, schedule

_DEFAULT_SETTINGS = Settings()


def settings(store: Store) -> Settings:
    """Return the store's settings, or the shipped ones if it has none."""
    return store.document(Settings) or _DEFAULT_SETTINGS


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
        other_days_outages=_other_days_outages(store, (*cards, *published), cards, day),
        bids=store.document(DayBids, draft.id, day.isoformat()),
        revision=revision,
        adequacy=store.document(Adequacy, draft.id),
        registered_costs=_registered_costs_on(store, master_file.accepted, day),
    )


def price_registration(store: Store, resource: Resource, day: date) -> PricedDay:
    """Return exactly this registration at a day's prices, with no cards or bids."""
    return PricedDay(resource, (), _day_prices(store, resource, day), settings(store).parameters)


def _other_days_outages(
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


def _registered_costs_on(store: Store, revisions: Sequence[Revision], day: date) -> RegisteredCosts:
    """Return the registered costs in effect on a day, after CAISO's monthly reviews."""
    if not any(registered_values(revision.registration) for revision in revisions):
        return RegisteredCosts()
    return registered_costs(
        revisions, day, BusinessCalendar(settings(store)), partial(_day_prices, store)
    )


def _price_draft(store: Store, draft: Resource, day: date, current: RegisteredCosts) -> PricedDay:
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


def change_review(
    store: Store,
    draft: Resource,
    master_file: MasterFile,
    details: RequestDetails,
    changes: Sequence[FieldChange],
    row_order: Sequence[FieldPath],
) -> ChangeReview:
    """Return the review of some changes to one resource, on a request's dates."""
    submit = details.submitted or today()
    store_settings = settings(store)
    others = master_file.without_request(details.number)
    costs_under_proxy = []
    if others.as_accepted and registered_values(others.as_accepted):
        priced = price_registration(store, others.as_accepted, submit)
        costs_under_proxy = registered_costs_below_proxy(priced)
    return ChangeReview(
        draft=draft,
        field_changes=changes,
        master_file=others,
        submit_date=submit,
        requested_date=details.expected,
        parameters=store_settings.parameters,
        calendar=BusinessCalendar(store_settings),
        row_order=row_order,
        elections_passed_by_proxy=frozenset(
            election_field_name(cost.key) for cost in costs_under_proxy
        ),
        cards=store.cards_between(draft.id, submit, None),
    )


def draft_review(store: Store, draft: Resource, submit: date, wanted: date | None) -> ChangeReview:
    """Return the review of a draft's unsent changes or, with none, of all that wait for CAISO."""
    master_file = read_master_file(store, draft.id)
    changes = changes_between(master_file.as_sent, draft)
    if not changes:
        for part in master_file.waiting:
            master_file = master_file.without_request(part.details.number)
        changes = changes_between(master_file.as_sent, draft)
    details = RequestDetails(submitted=submit, wanted=wanted)
    return change_review(store, draft, master_file, details, changes, row_order_of(draft))


def draft_request_reviews(store: Store, draft: Resource) -> dict[int, ChangeReview]:
    """Return the review of this resource's part in each draft request, by request number."""
    master_file = read_master_file(store, draft.id)
    parts = master_file.in_state(RequestState.DRAFT)
    if not parts:
        return {}
    unsent = unsent_changes(master_file, draft, settings(store).parameters)
    return {
        part.details.number: change_review(
            store,
            draft,
            master_file,
            part.details,
            changes_in_draft_request(unsent, part),
            row_order_of(draft),
        )
        for part in parts
    }


def pending_changes(store: Store, draft: Resource) -> list[Difference]:
    """Return how the draft differs from what CAISO has accepted, whether that was sent or not.

    Before a first acceptance there are no changes, since otherwise every value would be one.
    """
    accepted = read_master_file(store, draft.id).as_accepted
    return find_differences(accepted, draft, settings(store).parameters) if accepted else []


def findings(store: Store, draft: Resource, day: PricedDay | None = None) -> list[Finding]:
    """Check the draft, the dates of its draft requests, the day, and the RA contracts.

    Errors come first.
    """
    parameters = day.parameters if day else settings(store).parameters
    results = check_registration(draft, parameters)
    for review in draft_request_reviews(store, draft).values():
        results += run_rules(CHANGE_RULES, review)
    if day:
        results += _check_day_and_draft_costs(store, draft, day)
    adequacy = day.adequacy if day else store.document(Adequacy, draft.id)
    if adequacy:
        results += run_rules(CONTRACT_RULES, adequacy)
    return errors_first(results)


def _check_day_and_draft_costs(store: Store, draft: Resource, day: PricedDay) -> list[Finding]:
    """Check the day and, if it uses a revision that differs from the draft, the draft's costs.

    A finding on that revision's registration is then prefixed with the revision's label, since the
    user is looking at the draft.
    """
    if day.revision is None or not changes_between(day.resource, draft):
        return day_findings(store, day)
    on_draft = run_rules(
        REGISTERED_COST_RULES, _price_draft(store, draft, day.day, day.registered_costs)
    )
    on_day = []
    for finding in day_findings(store, day):
        if finding in on_draft:
            continue
        if finding.place.is_in_registration:
            finding = replace(finding, message=f"{day.revision.label}: {finding.message}")
        on_day.append(finding)
    return on_draft + on_day


def day_findings(store: Store, day: PricedDay) -> list[Finding]:
    """Check a day's cards, costs and RA obligation, and its plan if one is stored."""
    plan = recent_plans(store, day.resource.id, day.day).get(day.day)
    if plan and day.min_load_costs:
        return check_day(day) + check_schedule(schedule(store, day))
    return check_day(day)


def submission_findings(store: Store, planned: ChangeReview) -> list[Finding]:
    """Check a workbook's registration as CAISO would on its submission date. Errors come first.

    CAISO judges a registered cost at the prices of the day on which it is submitted.
    """
    accepted = planned.master_file.accepted
    latest_day = max([planned.submit_date, *(revision.effective for revision in accepted)])
    current_costs = _registered_costs_on(store, accepted, latest_day)
    priced_draft = _price_draft(store, planned.proposed, planned.submit_date, current_costs)
    return errors_first(
        check_registration(planned.proposed, planned.parameters)
        + run_rules(REGISTERED_COST_RULES, priced_draft)
        + run_rules(CHANGE_RULES, planned)
    )


def supply_plan_due(store: Store, month: date, *, annual: bool) -> date:
    """Return when the RA supply plan is due for a month or, if `annual`, for that month's year."""
    store_settings = settings(store)
    calendar = BusinessCalendar(store_settings)
    if annual:
        return annual_plan_due(month.year, store_settings.parameters, calendar)
    return monthly_plan_due(month, store_settings.parameters, calendar)
