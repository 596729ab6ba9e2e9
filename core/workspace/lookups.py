"""Gathers from a store what the rules and costs are worked from."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from core.changes.differences import Difference, differences
from core.changes.review import Review
from core.costs.day_costs import PricedDay
from core.costs.monthly_review import RegisteredCosts, registered_costs
from core.model.adequacy import Adequacy
from core.model.bids import DayBids
from core.model.business_days import Calendar
from core.model.card import Card
from core.model.lmp import FIFTEEN_MINUTE, FIVE_MINUTE, HOUR_AHEAD, LmpDay, is_day_ahead, node_in
from core.model.plan import DayPlan, PricingNode
from core.model.prices import DayPrices, prices_on
from core.model.registered import election_of, registered_values
from core.model.resource import Resource
from core.model.revision import ChangeRequest, Revision, accepted, in_effect
from core.model.settings import Settings
from core.model.trade_day import FOREVER, Hour, day_of, hour_named, today
from core.model.use_limits import UseLimits
from core.outages.statements import review_start
from core.planning.adequacy import annual_plan_due, monthly_plan_due
from core.planning.schedule import Schedule
from core.rules.catalog import (
    CHANGE_RULES,
    CONTRACT_RULES,
    REGISTERED_COST_RULES,
    apply,
    check_day,
    check_registration,
    check_schedule,
    errors_first,
)
from core.rules.costs.elections import passed_by_proxy
from core.rules.finding import Finding
from core.store.store import Store

_SHIPPED = Settings()


def settings(store: Store) -> Settings:
    return store.document(Settings) or _SHIPPED


def priced_day(store: Store, draft: Resource, day: date) -> PricedDay:
    """Under the revision in effect on the day or, with none, under the draft."""
    history = accepted(store.documents(Revision, draft.id))
    revision = in_effect(history, day)
    resource = revision.registration if revision else draft
    cards = tuple(store.cards(draft.id, day))
    return replace(
        priced_as(store, resource, day),
        cards=cards,
        beyond=_beyond(store, cards, day),
        bids=store.document(DayBids, draft.id, day.isoformat()),
        revision=revision,
        adequacy=store.document(Adequacy, draft.id),
        registered=_registered(store, history, day),
    )


def _beyond(store: Store, cards: Sequence[Card], day: date) -> tuple[Card, ...]:
    outages = [card for card in cards if card.unit_outages and not card.is_locked]
    if not outages:
        return ()
    first = min(review_start(card, day) for card in outages)
    last = max(each.end or FOREVER for card in outages for each in card.unit_outages)
    keys = {card.key for card in cards}
    found = store.cards_between(cards[0].resource_id, day_of(first), day_of(last))
    return tuple(filter(None, (_as_caiso_has(card) for card in found if card.key not in keys)))


def _as_caiso_has(card: Card) -> Card | None:
    """Another day's unsent MW do not go with this day's cards, so no outage may leave them out."""
    if card.published or (card.as_told and card.unit_outages):
        return card
    return replace(card, segments=card.as_told.segments) if card.as_told else None


def priced_as(store: Store, resource: Resource, day: date) -> PricedDay:
    """This very registration at a day's prices, with no cards or bids."""
    return PricedDay(resource, (), _prices(store, resource, day), settings(store).parameters)


def _prices(store: Store, resource: Resource, day: date) -> DayPrices:
    return prices_on(store.prices_in_force(resource.fuel_region, day), day, resource.fuel_region)


def _registered(store: Store, accepted: Sequence[Revision], day: date) -> RegisteredCosts:
    if not any(registered_values(each.registration) for each in accepted):
        return RegisteredCosts()
    return registered_costs(accepted, day, Calendar(settings(store)), partial(_prices, store))


def _as_proposed(store: Store, draft: Resource, day: date, standing: RegisteredCosts) -> PricedDay:
    """The draft, in which a registered cost that it leaves as it is keeps its calendar."""
    values = registered_values(draft)
    held = {key: each for key, each in standing.held.items() if values.get(key) == each.value}
    lowered, coming = (
        {k: v for k, v in of.items() if k in held} for of in (standing.lowered, standing.coming)
    )
    return replace(priced_as(store, draft, day), registered=RegisteredCosts(held, lowered, coming))


def review(
    store: Store, draft: Resource, submit: date | None = None, wanted: date | None = None
) -> Review:
    submit, chosen = submit or today(), settings(store)
    history = accepted(store.documents(Revision, draft.id))
    passed = passed_by_proxy(priced_as(store, history[-1].registration, submit)) if history else []
    return Review(
        draft,
        history,
        submit,
        wanted,
        chosen.parameters,
        Calendar(chosen),
        frozenset(election_of(cost.key) for cost in passed),
        store.cards_between(draft.id, submit, None, own_only=True),
    )


def pending_changes(store: Store, draft: Resource) -> list[Difference]:
    """None are marked before a first acceptance, when everything would be."""
    history = accepted(store.documents(Revision, draft.id))
    baseline = history[-1].registration if history else draft
    return differences(baseline, draft, settings(store).parameters) if baseline != draft else []


def findings(store: Store, draft: Resource, day: PricedDay | None = None) -> list[Finding]:
    """On the draft, on any dates chosen for submitting it, and on the day."""
    found = check_registration(draft, day.parameters if day else settings(store).parameters)
    if request := store.document(ChangeRequest, draft.id):
        found += apply(CHANGE_RULES, review(store, draft, request.submit, request.effective))
    if day and day.revision and day.resource != draft:
        of_draft = apply(REGISTERED_COST_RULES, _as_proposed(store, draft, day.day, day.registered))
        label = day.revision.label
        found += of_draft + [
            replace(each, message=f"{label}: {each.message}")
            if each.place.is_in_registration
            else each
            for each in day_findings(store, day)
            if each not in of_draft
        ]
    elif day:
        found += day_findings(store, day)
    if adequacy := day.adequacy if day else store.document(Adequacy, draft.id):
        found += apply(CONTRACT_RULES, adequacy)
    return errors_first(found)


def day_findings(store: Store, day: PricedDay) -> list[Finding]:
    has_plan = store.document(DayPlan, day.resource.id, day.day.isoformat()) and day.costs
    return check_day(day) + (check_schedule(schedule(store, day)) if has_plan else [])


def submission_findings(store: Store, planned: Review) -> list[Finding]:
    """CAISO judges a registered cost on the prices of the day that it is submitted."""
    draft, latest = planned.draft, max([planned.submit, *(e.effective for e in planned.accepted)])
    proposed = _as_proposed(
        store, draft, planned.submit, _registered(store, planned.accepted, latest)
    )
    return errors_first(
        check_registration(draft, planned.parameters)
        + apply(REGISTERED_COST_RULES, proposed)
        + apply(CHANGE_RULES, planned)
    )


def lmp_days(store: Store) -> dict[str, list[date]]:
    """For each node, the days that it has prices on."""
    found: dict[str, list[date]] = {}
    for key in store.keys(LmpDay):
        node, _, day = key.rpartition("/")
        found.setdefault(node, []).append(date.fromisoformat(day))
    return found


def lmps(store: Store, node: str, first: date, last: date) -> dict[Hour, Decimal]:
    return {
        hour: price
        for each in store.documents(LmpDay, "", f"{node}/{first}", f"{node}/{last}")
        for ending, price in each.prices
        if (hour := hour_named(each.day, ending))
    }


def pricing_node(store: Store, resource_id: str, day: date) -> str:
    """The one chosen for the resource, or else that day's only one, day-ahead for choice."""
    if chosen := store.document(PricingNode, resource_id):
        return chosen.node
    nodes = [node for node, days in lmp_days(store).items() if day in days]
    nodes = [*filter(is_day_ahead, nodes)] or nodes
    return nodes[0] if len(nodes) == 1 else ""


def schedule(store: Store, day: PricedDay, node: str = "") -> Schedule:
    blank = DayPlan(resource_id=day.resource.id, day=day.day)
    node = node or pricing_node(store, day.resource.id, day.day)
    plan, real_time = store.stored(blank) or blank, dict[Hour, Decimal]()
    for market in (HOUR_AHEAD, FIFTEEN_MINUTE, FIVE_MINUTE) if plan.has_real_time else ():
        real_time |= lmps(store, node_in(node.partition(" (")[0], market), day.day, day.day)
    use_limits = store.document(UseLimits, day.resource.id)
    return Schedule(day, plan, node, lmps(store, node, day.day, day.day), real_time, use_limits)


def supply_plan_due(store: Store, month: date, *, annual: bool) -> date:
    chosen = settings(store)
    if annual:
        return annual_plan_due(month.year, chosen.parameters, Calendar(chosen))
    return monthly_plan_due(month, chosen.parameters, Calendar(chosen))
