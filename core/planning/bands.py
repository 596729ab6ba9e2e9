"""This module cuts a stage's range of output in one hour into bands that a solver can model.

A `state` is the index of a stage, and a `position` is the index of an hour in the day.
"""

from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.costs.amount import Amount
from core.costs.explanation import missing_text
from core.model.errors import InputError
from core.planning.schedule import Schedule

# This is in MW. At 0 MW, a single-stage resource would be taken to be off.
_MIN_RUNNING_OUTPUT = Decimal("0.01")

_Range = tuple[Decimal, Decimal]  # A range of output is (low MW, high MW).


class BandStep(NamedTuple):
    """A step is some MW of a band that all cost the same price."""

    width: Decimal
    price: Decimal


class Band(NamedTuple):
    """A band is a range of output with one ramp rate, nothing forbidden and no fall in price."""

    low: Decimal
    high: Decimal
    cost: Decimal  # This is the cost of running for the hour at `low`.
    steps: list[BandStep]  # These price the output above `low`, from the bottom up.


class _PricedRange(NamedTuple):
    """This is one step of the energy bid, with a price that is known."""

    low: Decimal
    high: Decimal
    price: Decimal


def output_bands(schedule: Schedule, state: int, position: int) -> list[Band]:
    """Return the bands in which a stage can run in one hour, or none if it cannot run all hour."""
    limits = schedule.limits(state, position)
    is_available = all(part.available for part in limits.slices)
    if limits.pmin is None or limits.pmax is None or not is_available:
        return []
    bid = [
        _PricedRange(step.low, step.high, required_value(step.price))
        for step in schedule.energy_prices(state, position)
    ]
    low, high = _allowed_range(schedule, state, position, (limits.pmin, limits.pmax), bid)
    # This raises if the prices leave a gap below the highest output.
    required_value(schedule.energy_cost(state, position, high))
    if low > high:
        return []

    forbidden = [
        (region.low, region.high)
        for region in schedule.operation.stages[state].forbidden
        if region.low is not None and region.high is not None
    ]
    cuts = set(schedule.operation.ramp_edges(state))
    cuts.update(upper.low for lower, upper in pairwise(bid) if upper.price < lower.price)
    cuts.update(edge for region in forbidden for edge in region)
    edges = sorted({low, high, *(cut for cut in cuts if low < cut < high)})

    bands = []
    for start, end in _permitted_ranges(edges, forbidden):
        cost = schedule.min_load_cost(state, position) + schedule.energy_cost(
            state, position, start
        )
        bands.append(Band(start, end, required_value(cost), _steps_between(bid, start, end)))
    return bands


def has_same_bands_all_day(schedule: Schedule) -> bool:
    """Return whether a day has no card, bid, offer or self-schedule to set any hour apart."""
    day = schedule.day
    is_self_scheduled = any(hour.self_scheduled for hour in schedule.hours)
    return not (day.outages or day.bids or schedule.plan.offers or is_self_scheduled)


def required_value(amount: Amount) -> Decimal:
    """Return an amount's value, or raise `InputError` to say which input is missing."""
    if amount.value is None:
        raise InputError(
            f"To propose a plan, Stagecard needs every cost and price. {missing_text(amount)}."
        )
    return amount.value


def _allowed_range(
    schedule: Schedule, state: int, position: int, net_range: _Range, bid: list[_PricedRange]
) -> _Range:
    """Narrow the hour's net PMin and PMax to what the offers and self-schedules allow.

    If they allow nothing, the low end is above the high end.
    """
    stage = schedule.operation.stages[state]
    limits = schedule.limits(state, position)
    low, high = net_range
    if not stage.config_id:
        low = max(low, _MIN_RUNNING_OUTPUT)
    if schedule.offer_steps(stage, limits.hour):
        # The plant runs no higher than it offers.
        lowest_pmin = min(part.pmin or low for part in limits.slices)
        high = min(high, _highest_priced_output(bid, lowest_pmin))
    self_schedule = schedule.self_schedule(position)
    if self_schedule:
        low = max(low, self_schedule.mw)
    plan_hour = schedule.hours[position]
    if plan_hour.self_scheduled and plan_hour.mw is not None:
        low = max(low, plan_hour.mw)
        high = min(high, plan_hour.mw)
    return low, high


def _highest_priced_output(bid: list[_PricedRange], start: Decimal) -> Decimal:
    """Return how far up from `start` the bid's steps reach without a gap."""
    reached = start
    for step in bid:
        if step.low <= reached < step.high:
            reached = step.high
    return reached


def _permitted_ranges(edges: list[Decimal], forbidden: list[_Range]) -> list[_Range]:
    """Return the ranges between successive edges that are outside the forbidden regions.

    A permitted edge that borders none of those ranges follows, as a range of no width.
    """

    def is_forbidden(start: Decimal, end: Decimal) -> bool:
        return any(low < end and start < high for low, high in forbidden)

    ranges = [(start, end) for start, end in pairwise(edges) if not is_forbidden(start, end)]
    covered_edges = {edge for output_range in ranges for edge in output_range}
    lone_edges = [edge for edge in edges if edge not in covered_edges]
    return ranges + [(edge, edge) for edge in lone_edges if not is_forbidden(edge, edge)]


def _steps_between(bid: list[_PricedRange], start: Decimal, end: Decimal) -> list[BandStep]:
    """Return the parts of the bid's steps that lie between two outputs."""
    steps = []
    for step in bid:
        width = min(step.high, end) - max(step.low, start)
        if width > 0:
            steps.append(BandStep(width, step.price))
    return steps
