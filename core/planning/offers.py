"""What CAISO would do with a day's offers: fill in for an unmet obligation, or mitigate them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.costs.amount import Amount, greater, lesser
from core.costs.energy_bid import BidStep, at_cost, span_of
from core.model.errors import InputError
from core.model.graph import ra_path
from core.model.plan import DAY_AHEAD
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.model.wording import mw
from core.planning.adequacy import ObligedHour
from core.planning.schedule import Schedule


class MitigatedStep(NamedTuple):
    low: Decimal
    high: Decimal
    offer: Amount
    default_bid: Amount
    mitigated: Amount


def highest_offered(schedule: Schedule, position: int, market: str) -> dict[str | None, Decimal]:
    """By configuration, with self-schedules: those among the offers, and the plan's own."""
    hour, planned = schedule.day.hours[position], schedule.hours[position]
    levels = [(o.config, o.to_mw) for o in schedule.plan.offers if o.applies(market, hour)]
    levels += [(planned.config, planned.mw)] if planned.self_scheduled else []
    known = {stage.config_id for stage in schedule.operation.stages}
    ranked = sorted(
        ((top, config) for config, top in levels if top is not None and config in known),
        key=lambda each: each[0],
    )
    return {config: top for top, config in ranked}


def generated_bids(
    schedule: Schedule, position: int, obliged: ObligedHour, market: str = DAY_AHEAD
) -> list[tuple[Stage, BidStep]]:
    """For an obligation that the offers leave unmet (Tariff 30.7.3.5), at cost with no markup."""
    resource, hour = schedule.day.resource, schedule.day.hours[position]
    tops = highest_offered(schedule, position, market)
    if _is_exempt(resource) or is_met(tops.values(), obliged):
        return []
    default = next((each for each in resource.configurations if each.ra_default), None)
    stages: Sequence[Stage] = [] if resource.msg else [resource]
    if default:
        stages = [default] if default.can_start else ra_path(resource)
    limits = {each: schedule.day.limits[each.config_id][position] for each in stages}
    available = [each for each in stages if limits[each].available]
    bids: list[tuple[Stage, BidStep]] = []
    for stage in available:
        own, top = schedule.offered(stage, hour, market), limits[stage].pmax or Decimal(0)
        if stage is available[-1]:
            top = max(stage.pmin or Decimal(0), min(obliged.to_reach, top))
        if own and stage is default and own[-1].high < top:  # the offer's last step is extended
            bids.append((stage, BidStep(own[-1].high, top, own[-1].price)))
        elif not (own and resource.msg):
            reached = tops.get(stage.config_id, Decimal(0))  # only the remainder (40.6.8(c))
            steps = at_cost(schedule.day.inputs(stage), "Generated bid")
            bids += [
                (stage, replace(s, low=max(s.low, reached), high=min(s.high, top)))
                for s in steps
                if reached < min(s.high, top) and (s.low < top or s is steps[0])
            ]
    return bids


def _is_exempt(resource: Resource) -> bool:
    """Draft tariff 40.6.8(e)."""
    is_hydro = resource.fuel == "WATR" or resource.technology in ("HYDR", "PTUR")
    return bool(resource.use_limited) or is_hydro or resource.is_intermittent or resource.is_storage


def is_met(tops: Iterable[Decimal], obliged: ObligedHour) -> bool:
    return max(tops, default=0) + obliged.services >= obliged.to_reach


def competitive_price(offer: Sequence[BidStep], output: Decimal) -> Amount:
    """The last price taken in the competitive run, which dispatched this offer to this output."""
    step = next((each for each in offer if each.low <= output <= each.high), None)
    if step is None:
        raise InputError(f"The competitive run's configuration has no offer at {mw(output)}.")
    return step.price.named("Last price of the competitive run", "$/MWh")


def mitigated(
    offer: Sequence[BidStep], default_bid: Sequence[BidStep], floor: Amount
) -> list[MitigatedStep]:
    """Down to the default energy bid, but not below the floor, and never above the offer."""
    steps = []
    for step in offer:
        cuts = {
            step.low,
            step.high,
            *(mw for d in default_bid for mw in (d.low, d.high) if step.low < mw < step.high),
        }
        for low, high in pairwise(sorted(cuts)):
            missing = Amount(None, f"Default energy bid, {span_of(low, high)}")
            default = next(
                (d.price for d in default_bid if d.low <= low and high <= d.high), missing
            )
            price = lesser(step.price, greater(default, floor))
            named = price.named(
                f"Mitigated offer, {span_of(low, high)}", "$/MWh", "Tariff 31.2.2.2"
            )
            steps.append(MitigatedStep(low, high, step.price, default, named))
    return steps


def mitigation(
    schedule: Schedule, hour: Hour, floor: Amount, market: str = DAY_AHEAD
) -> list[tuple[Stage, MitigatedStep]]:
    """Every stage's offer for an hour, mitigated down to the competitive run's last price."""
    return [
        (stage, step)
        for stage, default_bid in zip(schedule.operation.stages, schedule.default_bids, strict=True)
        if (offer := schedule.offered(stage, hour, market))
        for step in mitigated(offer, default_bid, floor)
    ]
