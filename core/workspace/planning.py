"""Use cases of the day plan: its schedule, a use limit's price, and the supply plan."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import reduce
from pathlib import Path

from core.exchange.formats.monthly import write_supply_plan
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import Progress
from core.model.adequacy import Adequacy
from core.model.business_days import Calendar
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.plan import DayPlan
from core.model.resource import Resource
from core.model.trade_day import days_from, month_after
from core.model.use_limits import UseLimit, UseLimits
from core.model.wording import dollars, month_name, rounded
from core.planning.adequacy import annual_plan_due, monthly_plan_due
from core.planning.opportunity import (
    ADDERS,
    OpportunityCost,
    opportunity_cost,
    without_opportunity_costs,
)
from core.planning.schedule import Schedule
from core.rules.catalog import CONTRACT_RULES, apply
from core.store.store import Store
from core.workspace import lookups
from core.workspace.exporting import ExportReport, gated


def schedule_for(store: Store, draft: Resource, day: date, node: str = "") -> Schedule:
    if draft.limits_only or not draft.stages:
        raise InputError(f"Register {draft.id} before planning it.")
    nodes = Identifiers(lookups.lmp_days(store)) if node else None
    if nodes and not nodes.find(node):
        raise InputError(f"There are no LMPs for the node {node}. Import them from OASIS.")
    chosen = (nodes and nodes.find(node)) or ""
    return lookups.schedule(store, lookups.priced_day(store, draft, day), chosen)


def priced_limit(
    store: Store, first: Schedule, limit: UseLimit, progress: Progress, last: date | None = None
) -> OpportunityCost:
    """From this day to the end of the limit's period, under the registration of this day."""
    resource, day = without_opportunity_costs(first.day.resource), first.day.day
    limits = store.document(UseLimits, resource.id) or UseLimits(resource_id=resource.id)
    if limits.remaining(limit, day) is None:
        raise InputError("Give the limit what it is on, its amount and its period.")
    last = min(last or date.max, limit.window(day)[1])
    prices, days = lookups.lmps(store, first.node, day, last), []
    for each in days_from(day, max(day, last)):
        progress(f"Pricing {each}", 0)
        priced = replace(lookups.priced_day(store, resource, each), resource=resource, bids=None)
        if lacking := [hour for hour in priced.hours if hour not in prices]:
            raise InputError(
                f"The estimate needs an LMP for every hour through {last}, and "
                f"{first.node or 'no node'} "
                f"{'has none' if first.node else 'is chosen, so there is none'} for {lacking[0]} "
                f"of {each}. "
                "Import them, or end the period earlier."
            )
        plan = DayPlan(resource_id=resource.id, day=each, midnight=first.plan.midnight)
        days.append(Schedule(priced, plan, first.node, prices))
    return opportunity_cost(days, limits, limit, lambda share: progress("Solving", share))


def adoption(draft: Resource, *estimates: OpportunityCost) -> Edit:
    """Of two limits on the same thing, the dearer is the one that binds."""
    dearest = {e.limit.use: e for e in sorted(estimates, key=lambda e: e.cost.value or 0)}
    after = reduce(_with_adder, dearest.values(), draft)
    return Edit.of("Adopt the opportunity cost", Change(draft, after))


def _with_adder(draft: Resource, estimate: OpportunityCost) -> Resource:
    if estimate.is_rough:
        raise InputError(
            f"The solver ran out of time, and the estimate could be {dollars(estimate.gap)} out. "
            "Estimate a shorter period, or type an adder of your own into the registration."
        )
    name, cost = ADDERS[estimate.limit.use], rounded(estimate.cost.value or Decimal(0))
    if estimate.is_cut_short and cost < (standing := getattr(draft, name) or Decimal(0)):
        raise InputError(
            "An estimate that stops short of the limit's period is too low to replace the adder "
            "of "
            f"{dollars(standing)}. Estimate the whole period, or type the adder yourself."
        )
    return draft.with_stage(None, **{name: cost})


def supply_plan_due(store: Store, month: date, *, annual: bool) -> date:
    settings = lookups.settings(store)
    if annual:
        return annual_plan_due(month.year, settings.parameters)
    return monthly_plan_due(month, settings.parameters, Calendar(settings))


def supply_plan(store: Store, path: Path, month: date, annual: bool, force: bool) -> ExportReport:
    """For every resource: one month, or the whole of that month's year."""
    first = month.replace(month=1, day=1) if annual else month.replace(day=1)
    months = [month_after(first, n) for n in range(12 if annual else 1)]
    plans = [
        replace(each, contracts=tuple(c for c in each.contracts if c.month in (*months, None)))
        for each in store.documents(Adequacy)
    ]
    title = (
        f"Supply plan for {month.year if annual else month_name(month)}, due "
        f"{supply_plan_due(store, month, annual=annual)} under the 2006 tariff. Stagecard's own "
        "layout."
    )
    findings = [finding for each in plans for finding in apply(CONTRACT_RULES, each)]
    return gated(
        findings,
        force,
        lambda mark: write_supply_plan(path, plans, months, f"{mark} {title}".strip()),
    )
