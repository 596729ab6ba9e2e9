"""The day plan: its schedule and offers, and what a use limit costs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial, reduce
from typing import NamedTuple

from core.costs.day_costs import PricedDay
from core.exchange.reading.identifiers import Identifiers
from core.model.edit import Change, Edit, Premise
from core.model.errors import InputError
from core.model.plan import DayPlan, Offer, PricingNode
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import days_from
from core.model.use_limits import UseLimit, UseLimits
from core.model.wording import dollars, rounded
from core.planning.best_plan import best_plan
from core.planning.opportunity import (
    ADDERS,
    OpportunityCost,
    at_true_cost,
    opportunity_cost,
)
from core.planning.schedule import Schedule
from core.workspace import lookups
from core.workspace.use_cases import UseCases, rely_on, replacement, tracks_reads


class PricedLimit(NamedTuple):
    estimate: OpportunityCost
    premises: Sequence[Premise] = ()


class Plans(UseCases):
    def why_not(self, draft: Resource) -> str:
        """Blank for a resource whose day can be planned."""
        if draft.is_storage:
            return f"{draft.id} is a battery, and Stagecard does not plan a battery's day."
        return f"Register {draft.id} before planning it." * (draft.limits_only or not draft.stages)

    def schedule(self, draft: Resource, day: date, node: str = "") -> Schedule:
        if refusal := self.why_not(draft):
            raise InputError(refusal)
        nodes = Identifiers(lookups.lmp_days(self._store)) if node else None
        if nodes and not nodes.find(node):
            raise InputError(f"There are no LMPs for the node {node}. Import them from OASIS.")
        chosen = (nodes and nodes.find(node)) or ""
        return lookups.schedule(self._store, lookups.priced_day(self._store, draft, day), chosen)

    def of_day(self, day: PricedDay) -> Schedule:
        """A blank one, where there is nothing registered to run."""
        if day.costs:
            return lookups.schedule(self._store, day)
        return Schedule(day, DayPlan(resource_id=day.resource.id, day=day.day))

    @tracks_reads
    def node_choice(self, resource_id: str, node: str) -> Edit:
        chosen = PricingNode(resource_id=resource_id, node=node)
        return Edit.of("Choose the LMP node", Change(self._store.stored(chosen), chosen))

    @tracks_reads
    def best(self, draft: Resource, day: date, progress: Progress, node: str = "") -> Edit:
        rely_on(self._store, draft)
        shown = self.schedule(draft, day, node)
        proposal = best_plan(shown, partial(progress, "Solving"))
        return replacement(self._store, "Best plan", shown.plan, proposal)

    @tracks_reads
    def default_offers(self, draft: Resource, day: date) -> Edit:
        rely_on(self._store, draft)
        shown = self.schedule(draft, day)
        offers = tuple(
            Offer(stage.config_id, step.low, step.high, rounded(step.price.value))
            for stage, bid in zip(shown.operation.stages, shown.default_bids, strict=True)
            for step in bid
            if step.price.value is not None
        )
        if not offers:
            raise InputError(
                "There is no default energy bid to start from. See Costs for what it lacks."
            )
        after = replace(shown.plan, offers=offers)
        return replacement(self._store, "Offer the default energy bid", shown.plan, after)

    def use_limits(self, resource_id: str) -> UseLimits:
        return self._store.document(UseLimits, resource_id) or UseLimits(resource_id=resource_id)

    def priced_limit(
        self, first: Schedule, limit: UseLimit, progress: Progress, last: date | None = None
    ) -> PricedLimit:
        """From this day to the end of the limit's period, under the registration of this day."""
        with self._store.noting() as premises:
            return PricedLimit(self._opportunity_cost(first, limit, progress, last), premises)

    def adoption(self, draft: Resource, *priced: PricedLimit) -> Edit:
        """Of two limits on the same thing, the dearer is the one that binds."""
        estimates = [each.estimate for each in priced]
        dearest = {e.limit.use: e for e in sorted(estimates, key=lambda e: e.cost.value or 0)}
        after = reduce(_with_adder, dearest.values(), draft)
        edit = Edit.of("Adopt the opportunity cost", Change(draft, after))
        return edit.resting_on(premise for each in priced for premise in each.premises)

    def supply_plan_due(self, month: date, *, annual: bool) -> date:
        return lookups.supply_plan_due(self._store, month, annual=annual)

    def _opportunity_cost(
        self, first: Schedule, limit: UseLimit, progress: Progress, last: date | None
    ) -> OpportunityCost:
        resource, day = at_true_cost(first.day.resource), first.day.day
        limits = self.use_limits(resource.id)
        if limits.remaining(limit, day) is None:
            raise InputError("Give the limit what it is on, its amount and its period.")
        last = min(last or date.max, limit.window(day)[1])
        prices, days = lookups.lmps(self._store, first.node, day, last), []
        for each in days_from(day, max(day, last)):
            progress(f"Pricing {each}", 0)
            priced = lookups.priced_day(self._store, resource, each)
            at_cost = replace(priced.parameters, deb_markup_percent=Decimal(100))
            priced = replace(priced, resource=resource, bids=None, parameters=at_cost)
            if lacking := [hour for hour in priced.hours if hour not in prices]:
                lack = f"{first.node} has" if first.node else "no node is chosen, so there is"
                raise InputError(
                    f"The estimate needs an LMP for every hour through {last}, and {lack} none "
                    f"for {lacking[0]} of {each}. Import them, or end the period earlier."
                )
            plan = DayPlan(resource_id=resource.id, day=each, midnight=first.plan.midnight)
            days.append(Schedule(priced, plan, first.node, prices))
        return opportunity_cost(days, limits, limit, lambda share: progress("Solving", share))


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
