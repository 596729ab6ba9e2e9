"""This module reads and edits a day's plan and offers, and estimates what a use limit costs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.exchange.reading.identifiers import IdIndex
from core.model.edit import Change, Edit, Premise
from core.model.errors import InputError
from core.model.plan import DayPlan, PricingNode
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import date_range
from core.model.use_limits import UseLimit, UseLimits
from core.model.wording import dollars, rounded
from core.planning.best_plan import best_plan
from core.planning.offers import offers_at_default_bid
from core.planning.operation import runs_alike
from core.planning.opportunity import (
    ADDER_FIELDS,
    OpportunityCost,
    opportunity_cost,
    without_adders,
)
from core.planning.schedule import Schedule
from core.workspace import lookups, schedules
from core.workspace.master_files import read_master_file
from core.workspace.use_cases import (
    UseCases,
    edit_to_replace_document,
    reads_together,
    require_unchanged,
    tracks_reads,
)


class PricedLimit(NamedTuple):
    """A priced limit is a use limit's opportunity cost, with the reads that it came from."""

    estimate: OpportunityCost
    premises: Sequence[Premise] = ()


class Plans(UseCases):
    """These use cases supply schedules, and compute edits to plans and opportunity cost adders."""

    def why_cannot_plan(self, draft: Resource) -> str:
        """Return why a resource's day cannot be planned, or an empty string if it can."""
        if draft.is_storage:
            return f"{draft.id} is a battery, and Stagecard does not plan a battery's day."
        if draft.limits_only or not draft.stages:
            return f"Register {draft.id} before planning it."
        return ""

    @reads_together
    def schedule(self, draft: Resource, day: date, node: str = "") -> Schedule:
        """Return a day's plan with its limits and prices, at this node or else the resource's own.

        Raise InputError if the resource cannot be planned, or the node has no stored LMPs.
        """
        if refusal := self.why_cannot_plan(draft):
            raise InputError(refusal)
        if node:
            stored_node = IdIndex(schedules.lmp_days(self._store)).find(node)
            if not stored_node:
                raise InputError(f"There are no LMPs for the node {node}. Import them from OASIS.")
            node = stored_node
        return schedules.schedule(self._store, lookups.priced_day(self._store, draft, day), node)

    @reads_together
    def schedule_or_blank(self, day: PricedDay) -> Schedule:
        """Return a priced day's schedule, which is blank if nothing is registered that can run."""
        if day.min_load_costs:
            return schedules.schedule(self._store, day)
        return Schedule(day, DayPlan(resource_id=day.resource.id, day=day.day))

    @tracks_reads
    def edit_to_choose_node(self, resource_id: str, node: str) -> Edit:
        """Return an edit that sets the pricing node whose LMPs a resource uses."""
        pricing_node = PricingNode(resource_id=resource_id, node=node)
        change = Change(self._store.stored_version(pricing_node), pricing_node)
        return Edit.from_changes("Choose the LMP node", change)

    @tracks_reads
    def edit_to_use_best_plan(
        self, draft: Resource, day: date, progress: Progress, node: str = ""
    ) -> Edit:
        """Solve for the day's most profitable plan, and return an edit that stores it."""
        require_unchanged(self._store, draft)
        schedule = self.schedule(draft, day, node)
        new_plan = best_plan(schedule, partial(progress, "Solving"))
        return edit_to_replace_document(self._store, "Best plan", schedule.plan, new_plan)

    @tracks_reads
    def edit_to_offer_default_bid(self, draft: Resource, day: date) -> Edit:
        """Return an edit that replaces the day's offers with each stage's default energy bid."""
        require_unchanged(self._store, draft)
        schedule = self.schedule(draft, day)
        offers = offers_at_default_bid(schedule)
        if not offers:
            raise InputError(
                "There is no default energy bid to start from. Costs › Default energy bid shows "
                "what it lacks."
            )
        new_plan = replace(schedule.plan, offers=offers)
        label = "Offer the default energy bid"
        return edit_to_replace_document(self._store, label, schedule.plan, new_plan)

    def use_limits(self, resource_id: str) -> UseLimits:
        """Return a resource's use limits, which are blank if none are stored."""
        return self._store.document(UseLimits, resource_id) or UseLimits(resource_id=resource_id)

    def price_use_limit(
        self, schedule: Schedule, limit: UseLimit, progress: Progress, last: date | None = None
    ) -> PricedLimit:
        """Estimate a use limit's opportunity cost, at the schedule's node.

        It runs from the schedule's day to the end of the limit's period, or to `last` if sooner.
        """
        with self._store.tracking_reads() as premises:
            estimate = self._estimate_opportunity_cost(schedule, limit, progress, last)
            return PricedLimit(estimate, premises)

    def edit_to_adopt_adders(self, draft: Resource, *priced_limits: PricedLimit) -> Edit:
        """Return an edit that enters these opportunity costs as the draft's adders.

        Of two limits on the same use, the one that costs more is the one that binds.
        """
        estimates = [priced.estimate for priced in priced_limits]
        estimates.sort(key=lambda estimate: estimate.cost.value or 0)
        highest_by_use = {estimate.limit.use: estimate for estimate in estimates}
        after = draft
        for estimate in highest_by_use.values():
            after = _with_adder(after, estimate)
        edit = Edit.from_changes("Adopt the opportunity cost", Change(draft, after))
        return edit.with_premises(
            premise for priced in priced_limits for premise in priced.premises
        )

    def supply_plan_due(self, month: date, *, annual: bool) -> date:
        """Return the last day to file the supply plan for a month or, if `annual`, for its year."""
        return lookups.supply_plan_due(self._store, month, annual=annual)

    def _estimate_opportunity_cost(
        self, schedule: Schedule, limit: UseLimit, progress: Progress, last: date | None
    ) -> OpportunityCost:
        resource = without_adders(schedule.day.resource)
        first_day = schedule.day.day
        if last and last < first_day:
            raise InputError(f"The period runs backwards: it ends on {last}, before {first_day}.")
        use_limits = self.use_limits(resource.id)
        if use_limits.remaining(limit, first_day) is None:
            raise InputError(
                "Say what the limit is on (starts, run-hours or MWh), and give its amount and "
                "its period."
            )
        _, period_end = limit.period_dates(first_day)
        last_day = min(last, period_end) if last else period_end

        node = schedule.node
        lmps = schedules.lmps(self._store, node, first_day, last_day)
        master_file = read_master_file(self._store, resource.id)
        change_days = {revision.effective for revision in master_file.accepted}
        ignored_days = []
        daily_schedules = []
        for day in date_range(first_day, last_day):
            progress(f"Pricing {day}", 0)
            if day > first_day and day in change_days:
                registered = without_adders(master_file.registration_on(day) or resource)
                if runs_alike(resource, registered):
                    resource = replace(registered, id=resource.id)
                else:
                    ignored_days.append(day)
            priced = self._priced_day_at_cost(resource, day)
            if unpriced_hours := [hour for hour in priced.hours if hour not in lmps]:
                subject = f"{node} has" if node else "no node is chosen, so there is"
                raise InputError(
                    f"The estimate needs an LMP for every hour through {last_day}, and {subject} "
                    f"none for {unpriced_hours[0]} of {day}. "
                    "Import them, or end the period earlier."
                )
            earlier_plans = schedule.earlier_plans if day == first_day else ()
            plan = DayPlan(resource_id=resource.id, day=day, midnight=schedule.plan.midnight)
            daily_schedules.append(Schedule(priced, plan, node, lmps, earlier_plans=earlier_plans))
        notes = [use_limits.later_use_note(first_day)]
        if ignored_days:
            notes.append(
                f"It leaves out the registration from {ignored_days[0]}, which changes how the "
                "plant can run. To count that, estimate again as of that day."
            )
        cost = opportunity_cost(daily_schedules, use_limits, limit, partial(progress, "Solving"))
        return cost._replace(notes=[note for note in notes if note])

    def _priced_day_at_cost(self, resource: Resource, day: date) -> PricedDay:
        """Return a day under this very registration, with no bids and no markup on energy."""
        priced = lookups.priced_day(self._store, resource, day)
        parameters = replace(priced.parameters, deb_markup_percent=Decimal(100))
        return replace(priced, resource=resource, bids=None, parameters=parameters)


def _with_adder(draft: Resource, estimate: OpportunityCost) -> Resource:
    """Return the draft with the estimate as an adder, or raise InputError if it may be too low."""
    adder_field = ADDER_FIELDS[estimate.limit.use]
    new_adder = rounded(estimate.cost.value or Decimal(0))
    current_adder = getattr(draft, adder_field) or Decimal(0)
    if estimate.is_cut_short and new_adder < current_adder:
        raise InputError(
            "An estimate that stops short of the limit's period is too low to replace the adder "
            f"of {dollars(current_adder)}. Estimate the whole period, or type the adder yourself."
        )
    return draft.with_stage(None, **{adder_field: new_adder})
