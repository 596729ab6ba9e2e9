"""This module predicts what CAISO would do with a day's offers.

CAISO generates bids for a resource adequacy (RA) obligation that the offers leave unmet, and it
mitigates offers for market power. A `position` is the index of an hour in the day.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from core.costs.amount import Amount, greater, lesser
from core.costs.energy_bid import BidStep, bid_at_variable_cost, mw_range_text
from core.model.adequacy import must_offer_exemption
from core.model.configuration import Configuration
from core.model.errors import InputError
from core.model.graph import ra_path
from core.model.plan import DAY_AHEAD, Offer
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.model.wording import mw_text, rounded
from core.planning.adequacy import HourObligation
from core.planning.schedule import Schedule


class MitigatedStep(NamedTuple):
    """This gives the offered, default and mitigated prices over one range of MW."""

    low: Decimal
    high: Decimal
    offer: Amount
    default_bid: Amount
    mitigated: Amount


def offers_at_default_bid(schedule: Schedule) -> tuple[Offer, ...]:
    """Return day-ahead offers at each stage's default energy bid, leaving out unpriced steps.

    A bid that changes during the day is offered for each run of hours that it holds for.
    """
    day = schedule.day
    offers = []
    for stage in schedule.operation.stages:
        for bid, run in groupby(day.hours, key=partial(day.energy_bid, stage)):
            hours = list(run)
            is_all_day = len(hours) == len(day.hours)
            first, last = (None, None) if is_all_day else (hours[0].ending, hours[-1].ending)
            offers += [
                Offer(stage.config_id, step.low, step.high, rounded(step.price.value), first, last)
                for step in bid
                if step.price.value is not None
            ]
    return tuple(offers)


def highest_offered_mw(schedule: Schedule, position: int, market: str) -> dict[str | None, Decimal]:
    """Return the highest MW offered or self-scheduled in an hour, by configuration ID.

    It counts self-schedules among the offers and in the plan, and skips unregistered IDs.
    """
    hour = schedule.day.hours[position]
    outputs = [
        (offer.config, offer.to_mw)
        for offer in schedule.plan.offers
        if offer.applies_to(market, hour)
    ]
    plan_hour = schedule.hours[position]
    if plan_hour.self_scheduled:
        outputs.append((plan_hour.config, plan_hour.mw))
    registered = {stage.config_id for stage in schedule.operation.stages}
    valid_outputs = [
        (config, output)
        for config, output in outputs
        if output is not None and config in registered
    ]
    # A later pair overwrites an earlier one, so sorting by MW leaves each configuration's highest.
    return dict(sorted(valid_outputs, key=lambda pair: pair[1]))


def generated_bids(
    schedule: Schedule, position: int, obligation: HourObligation, market: str = DAY_AHEAD
) -> list[tuple[Stage, BidStep]]:
    """Return the bids that CAISO would add for an hour's unmet RA obligation (Tariff 30.7.3.5).

    They are at cost with no markup, except that an offer for the RA default is extended at its
    last price.
    """
    resource = schedule.day.resource
    hour = schedule.day.hours[position]
    offered_mw = highest_offered_mw(schedule, position, market)
    if is_exempt_from_generated_bids(resource) or is_obligation_met(
        offered_mw.values(), obligation
    ):
        return []
    ra_default = next((config for config in resource.configurations if config.ra_default), None)
    stages = _stages_to_bid(resource, ra_default)
    limits = {stage: schedule.day.limits[stage.config_id][position] for stage in stages}
    available_stages = [stage for stage in stages if limits[stage].available]

    bids: list[tuple[Stage, BidStep]] = []
    for stage in available_stages:
        offer = schedule.offer_steps(stage, hour, market)
        top = limits[stage].pmax or Decimal(0)
        if stage is available_stages[-1]:
            top = max(stage.pmin or Decimal(0), min(obligation.required_mw, top))
        if offer and stage is ra_default and offer[-1].high < top:
            bids.append((stage, BidStep(offer[-1].high, top, offer[-1].price)))
        elif not (offer and resource.msg):
            # Only the remainder above what is offered is generated (draft tariff 40.6.8(c)).
            bottom = offered_mw.get(stage.config_id, Decimal(0))
            steps = bid_at_variable_cost(
                schedule.day.in_market(market).cost_inputs(stage), "Generated bid"
            )
            bids += [(stage, step) for step in _clip_steps(steps, bottom, top)]
    return bids


def _stages_to_bid(resource: Resource, ra_default: Configuration | None) -> Sequence[Stage]:
    """Return the stages that need a bid for the plant to get from off to its RA obligation."""
    if ra_default is None:
        return [] if resource.msg else [resource]
    return [ra_default] if ra_default.can_start else ra_path(resource)


def _clip_steps(steps: Sequence[BidStep], bottom: Decimal, top: Decimal) -> list[BidStep]:
    """Return the parts of the bid steps that lie between two outputs.

    The first step counts even if it starts at `top`, so that PMin alone can be bid.
    """
    clipped = []
    for index, step in enumerate(steps):
        high = min(step.high, top)
        if bottom < high and (step.low < top or index == 0):
            clipped.append(replace(step, low=max(step.low, bottom), high=high))
    return clipped


def is_exempt_from_generated_bids(resource: Resource) -> bool:
    """Return whether it is use-limited, hydro, wind, solar or storage (draft tariff 40.6.8(e))."""
    if must_offer_exemption(resource):
        return True
    return bool(resource.use_limited) or resource.is_intermittent or resource.is_storage


def is_obligation_met(offered_mw: Iterable[Decimal], obligation: HourObligation) -> bool:
    """Return whether the highest MW offered, plus ancillary services, meets the RA obligation."""
    return max(offered_mw, default=0) + obligation.services >= obligation.required_mw


def competitive_price(offer: Sequence[BidStep], output: Decimal) -> Amount:
    """Return the last price taken by a competitive run that dispatched the offer to this output."""
    for step in offer:
        if step.low <= output <= step.high:
            return step.price.named("Last price of the competitive run", "$/MWh")
    raise InputError(f"The competitive run's configuration has no offer at {mw_text(output)}.")


def mitigate_offer(
    offer: Sequence[BidStep], default_bid: Sequence[BidStep], floor: Amount
) -> list[MitigatedStep]:
    """Return the offer lowered to the default energy bid, but not below the floor price.

    No price is raised. A step is split wherever the default energy bid changes.
    """
    default_edges = [edge for step in default_bid for edge in (step.low, step.high)]
    steps = []
    for step in offer:
        inner_edges = [edge for edge in default_edges if step.low < edge < step.high]
        for low, high in pairwise(sorted({step.low, step.high, *inner_edges})):
            default_price = _default_price(default_bid, low, high)
            price = lesser(step.price, greater(default_price, floor))
            label = f"Mitigated offer, {mw_range_text(low, high)}"
            mitigated_price = price.named(label, "$/MWh", "Tariff 31.2.2.2")
            steps.append(MitigatedStep(low, high, step.price, default_price, mitigated_price))
    return steps


def _default_price(default_bid: Sequence[BidStep], low: Decimal, high: Decimal) -> Amount:
    """Return the price of the step that covers this range, or a missing amount if none does."""
    for step in default_bid:
        if step.low <= low and high <= step.high:
            return step.price
    return Amount(None, f"Default energy bid, {mw_range_text(low, high)}")


def mitigated_offers(
    schedule: Schedule, hour: Hour, floor: Amount, market: str = DAY_AHEAD
) -> list[tuple[Stage, MitigatedStep]]:
    """Return every stage's mitigated offer for an hour.

    `floor` is the competitive run's last price, below which no offer is lowered.
    """
    steps: list[tuple[Stage, MitigatedStep]] = []
    for stage in schedule.operation.stages:
        default_bid = schedule.day.in_market(market).energy_bid(stage, hour)
        offer = schedule.offer_steps(stage, hour, market)
        steps += [(stage, step) for step in mitigate_offer(offer, default_bid, floor)]
    return steps
