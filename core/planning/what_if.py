"""This module runs two registrations over the same days and prices, and compares them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.errors import InputError
from core.model.plan import DayPlan
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import Hour, date_range, hours_of
from core.model.wording import dollars, first_few, list_text, pluralize, uncapitalize
from core.planning.day_by_day import PlannedDay, plan_days
from core.planning.what_if_costs import (
    TrueCostSchedule,
    at_true_cost,
    missing_prices,
    stand_in_notes,
)
from core.planning.what_if_results import (
    COST_NOTE,
    ESTIMATE_NOTE,
    NoLmpsError,
    SkippedDay,
    WhatIf,
    WhatIfOutcome,
    changes_name,
)

_DATES_NAMED = 3
_PRICING_SHARE = 0.03  # About this share of the time goes on reading prices.


@dataclass(frozen=True)
class Market:
    """This holds the period of a what-if, with its LMPs and the way to its other prices."""

    node: str
    first: date
    last: date
    lmps: Mapping[Hour, Decimal]
    price: Callable[[Resource, date], PricedDay]


class _Side(NamedTuple):
    """A side is one of the two registrations, with the days that it is planned for."""

    label: str
    name: str  # This is how a sentence refers to it.
    resource: Resource
    schedules: list[TrueCostSchedule]


def compare(
    current: Resource,
    draft: Resource,
    market: Market,
    request: int | None,
    progress: Progress,
    *,
    is_ticked: bool = False,
) -> WhatIf:
    """Return what each registration would have earned.

    The second is the whole draft, unless it has only a request's changes, or only ticked ones.
    """
    current, draft = at_true_cost([market.price(item, market.first) for item in (current, draft)])
    before = _Side("In effect", "the registration in effect", current, [])
    label = "Draft" if request is None else f"With request {request}"
    after = _Side("Ticked" if is_ticked else label, changes_name(request, is_ticked), draft, [])
    skipped = _add_schedules([before, after], market, progress)
    if not before.schedules:
        raise _no_days_error(market, skipped)

    current_days, draft_days = {}, {}
    done = _PRICING_SHARE
    task = "Planning"

    def report() -> None:
        progress(task, done)

    # The two take turns, so that a fault in the draft is found on the first day.
    current_plans, draft_plans = _plans(before, report), _plans(after, report)
    for index, schedule in enumerate(before.schedules):
        day = schedule.day.day
        task = f"Planning {day}"
        done = _PRICING_SHARE + (1 - _PRICING_SHARE) * index / len(before.schedules)
        report()
        current_days[day] = next(current_plans)
        draft_days[day] = current_days[day] if draft == current else next(draft_plans)

    notes = [
        ESTIMATE_NOTE,
        COST_NOTE,
        *_skipped_notes(skipped),
        *_stale_price_notes([*before.schedules, *after.schedules]),
        *_cost_notes(before, after),
        *_gap_notes([*current_days.values(), *draft_days.values()]),
    ]
    return WhatIf(
        resource_id=current.id,
        node=market.node,
        first=market.first,
        last=market.last,
        current=WhatIfOutcome(before.label, current_days),
        draft=WhatIfOutcome(after.label, draft_days),
        skipped=skipped,
        notes=notes,
        request=request,
        is_ticked=is_ticked,
    )


def _add_schedules(sides: Sequence[_Side], market: Market, progress: Progress) -> list[SkippedDay]:
    """Give each side a schedule for every day that both can be priced on, and return the others."""
    skipped = []
    days = date_range(market.first, market.last)
    for index, day in enumerate(days):
        progress("Reading prices", _PRICING_SHARE * index / len(days))
        if any(hour not in market.lmps for hour in hours_of(day)):
            skipped.append(SkippedDay(day, "LMPs"))
            continue
        plan = DayPlan(resource_id=sides[0].resource.id, day=day)
        schedules = [
            TrueCostSchedule(market.price(side.resource, day), plan, market.node, market.lmps)
            for side in sides
        ]
        amounts = [amount for schedule in schedules for amount in schedule.amounts]
        if missing := missing_prices(amounts):
            names = dict.fromkeys(uncapitalize(price.label) for price in missing)
            skipped.append(SkippedDay(day, list_text(names)))
            continue
        for side, schedule in zip(sides, schedules, strict=True):
            side.schedules.append(schedule)
    return skipped


def _plans(side: _Side, check_cancelled: Callable[[], None]) -> Iterator[PlannedDay]:
    """Yield a side's plans. An error says which of the two registrations it is about."""
    # Each is a copy, so that the hourly limits and costs that it caches are freed after its day.
    schedules = (replace(schedule, day=replace(schedule.day)) for schedule in side.schedules)
    try:
        _require_limits(side.resource)
        yield from plan_days(schedules, check_cancelled)
    except InputError as error:
        raise InputError(f"{side.resource.id} cannot be run with {side.name}. {error}") from error


def _require_limits(resource: Resource) -> None:
    """Raise InputError for a stage that the solver would quietly never run."""
    for stage in resource.stages:
        if stage.pmin is None or stage.pmax is None or stage.pmin > stage.pmax:
            raise InputError(f"{stage.label} needs a PMin, and a PMax that is no lower.")


def _no_days_error(market: Market, skipped: Sequence[SkippedDay]) -> InputError:
    period = f"from {market.first} through {market.last}"
    for day in skipped:
        if day.missing != "LMPs":
            return InputError(
                f"No day {period} has all of its prices: {day.day} has LMPs, but no "
                f"{day.missing}. Enter or import the prices."
            )
    return NoLmpsError(f"{market.node} has no whole day of LMPs {period}. Download or import them.")


def _skipped_notes(skipped: Sequence[SkippedDay]) -> Iterator[str]:
    for missing in dict.fromkeys(day.missing for day in skipped):
        dates = [str(day.day) for day in skipped if day.missing == missing]
        yield (
            f"Both runs skipped {pluralize(len(dates), 'day')} with no {missing}: "
            f"{first_few(dates, _DATES_NAMED)}. The plant is taken to be off then."
        )


def _stale_price_notes(schedules: Sequence[TrueCostSchedule]) -> Iterator[str]:
    limit = schedules[0].day.parameters.stale_price_days
    stale = {
        str(day.day)
        for day in (schedule.day for schedule in schedules)
        if day.resource.burns_gas
        and "gas" in day.prices.quotes
        and day.prices.age_in_days("gas") > limit
    }
    if stale:
        yield (
            f"The gas price is over {pluralize(limit, 'day')} old on "
            f"{pluralize(len(stale), 'day')}: {first_few(sorted(stale), _DATES_NAMED)}."
        )


def _cost_notes(before: _Side, after: _Side) -> Iterator[str]:
    """Yield what the costs leave out or assume, naming the side if that holds for only one."""

    def notes_on(side: _Side) -> list[str]:
        amounts = (amount for schedule in side.schedules for amount in schedule.amounts)
        caveats = (caveat for amount in amounts for caveat in amount.caveats)
        return [*stand_in_notes(side.resource), *dict.fromkeys(caveats)]

    old, new = notes_on(before), notes_on(after)
    yield from (note if note in new else f"{before.label}: {note}" for note in old)
    yield from (f"{after.label}: {note}" for note in new if note not in old)


def _gap_notes(days: Sequence[PlannedDay]) -> Iterator[str]:
    if gaps := [day.gap for day in days if day.gap > Decimal("0.01")]:
        yield (
            f"The solver ran out of time on {pluralize(len(gaps), 'plan')}, which together may be "
            f"{dollars(sum(gaps, Decimal(0)))} short of the best."
        )
