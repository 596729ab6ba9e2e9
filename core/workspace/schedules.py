"""This module reads a day's plan from a store, with the LMPs that price it."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.lmp import (
    FIFTEEN_MINUTE,
    FIVE_MINUTE,
    HOUR_AHEAD,
    LmpDay,
    is_day_ahead,
    market_node_name,
)
from core.model.plan import DayPlan, PricingNode
from core.model.trade_day import DAY, Hour, hour_by_ending
from core.model.use_limits import UseLimits
from core.planning.schedule import Schedule
from core.store.store import Store

# A plant that has been in one state for this many days is taken as long settled in it.
_DAYS_LOOKED_BACK = 14


def lmp_days(store: Store) -> dict[str, list[date]]:
    """Return the days for which each pricing node has LMPs."""
    days_by_node: dict[str, list[date]] = {}
    for key in store.document_keys(LmpDay):
        node, _, day = key.rpartition("/")
        days_by_node.setdefault(node, []).append(date.fromisoformat(day))
    return days_by_node


def lmps(store: Store, node: str, first: date, last: date) -> dict[Hour, Decimal]:
    """Return a node's LMP for each hour that has one, from the first day to the last inclusive."""
    prices = {}
    for lmp_day in store.documents(LmpDay, "", f"{node}/{first}", f"{node}/{last}"):
        for ending, price in lmp_day.prices:
            hour = hour_by_ending(lmp_day.day, ending)
            if hour:
                prices[hour] = price
    return prices


def pricing_node(store: Store, resource_id: str, day: date) -> str:
    """Return the node chosen for the resource, or else the only one with LMPs on that day.

    Day-ahead nodes are preferred. The result is empty if that leaves several nodes, or none.
    """
    chosen = store.document(PricingNode, resource_id)
    if chosen:
        return chosen.node
    nodes = [node for node, days in lmp_days(store).items() if day in days]
    day_ahead_nodes = [node for node in nodes if is_day_ahead(node)]
    candidates = day_ahead_nodes or nodes
    return candidates[0] if len(candidates) == 1 else ""


def schedule(store: Store, day: PricedDay, node: str = "") -> Schedule:
    """Return the day's stored plan, or a blank one, with LMPs from `node` or the resource's own."""
    node = node or pricing_node(store, day.resource.id, day.day)
    plans = recent_plans(store, day.resource.id, day.day)
    plan = plans.get(day.day) or DayPlan(resource_id=day.resource.id, day=day.day)
    # They are read even for a blank plan, so that its first entry need not ask a server for them.
    real_time_lmps = _real_time_lmps(store, node, day.day)
    # A card may take away scheduled energy, which is bought back at the real-time price.
    if not (plan.has_real_time or (plan.hours and day.outages)):
        real_time_lmps = {}
    use_limits = store.document(UseLimits, day.resource.id)
    node_lmps = lmps(store, node, day.day, day.day)
    earlier_plans = _plans_leading_to(day.day, plans)
    return Schedule(day, plan, node, node_lmps, real_time_lmps, use_limits, earlier_plans)


def _real_time_lmps(store: Store, node: str, day: date) -> dict[Hour, Decimal]:
    node_without_market, _, _ = node.partition(" (")
    prices: dict[Hour, Decimal] = {}
    # Where several markets price an hour, the last of these wins.
    for market in (HOUR_AHEAD, FIFTEEN_MINUTE, FIVE_MINUTE):
        prices |= lmps(store, market_node_name(node_without_market, market), day, day)
    return prices


def recent_plans(store: Store, resource_id: str, day: date) -> dict[date, DayPlan]:
    """Return the stored plans of a day and of those that it may begin from, in one read."""
    first = day - _DAYS_LOOKED_BACK * DAY
    return {plan.day: plan for plan in store.documents(DayPlan, resource_id, str(first), str(day))}


def _plans_leading_to(day: date, plans: Mapping[date, DayPlan]) -> tuple[DayPlan, ...]:
    """Return the plans of the days that lead up to this one without a break, the latest first."""
    earlier = []
    while (plan := plans.get(day - DAY)) and plan.says_how_it_runs:
        earlier.append(plan)
        day = plan.day
    return tuple(earlier)
