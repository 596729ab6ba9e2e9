"""A stage's range in one hour, cut into stretches that a linear program can take."""

from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.costs.amount import Amount
from core.costs.explanation import missing_text
from core.model.errors import InputError
from core.planning.schedule import Schedule

_LEAST_OUTPUT = Decimal("0.01")  # MW; at 0, a single-stage resource would read as off


class Band(NamedTuple):
    """Within it the ramp rate is constant, nothing is forbidden, and the price never falls."""

    low: Decimal
    high: Decimal
    cost: Decimal  # of the hour, at its low end
    steps: list[tuple[Decimal, Decimal]]  # MW and price, upward from there


def bands(schedule: Schedule, state: int, position: int) -> list[Band]:
    stage = schedule.operation.stages[state]
    limits = schedule.limits(state, position)
    if (
        limits.pmin is None
        or limits.pmax is None
        or not all(part.available for part in limits.slices)
    ):
        return []
    bid = [(s.low, s.high, known(s.price)) for s in schedule.energy_prices(state, position)]
    low = limits.pmin if stage.config_id else max(limits.pmin, _LEAST_OUTPUT)
    high = limits.pmax
    if schedule.offered(stage, limits.hour):  # and it runs no higher than it offers
        high = min(high, _covered_to(bid, min(part.pmin or low for part in limits.slices)))
    if own := schedule.self_schedule(position):
        low = max(low, own.mw)
    if (planned := schedule.hours[position]).self_scheduled and planned.mw is not None:
        low, high = max(low, planned.mw), min(high, planned.mw)
    known(schedule.energy_cost(state, position, high))
    forbidden = [
        (r.low, r.high) for r in stage.forbidden if r.low is not None and r.high is not None
    ]
    falls = (after[0] for before, after in pairwise(bid) if after[2] < before[2])
    cuts = {
        *schedule.operation.ramp_edges(state),
        *falls,
        *(mw for ends in forbidden for mw in ends),
    }
    edges = sorted({low, high, *(mw for mw in cuts if low < mw < high)}) if low <= high else []
    spans = [(a, b) for a, b in pairwise(edges) if not any(f < b and a < t for f, t in forbidden)]
    alone = (mw for mw in edges if not any(mw in span for span in spans))
    spans += [(mw, mw) for mw in alone if not any(f < mw < t for f, t in forbidden)]
    return [
        Band(
            start,
            end,
            known(
                schedule.min_load_cost(state, position)
                + schedule.energy_cost(state, position, start)
            ),
            [(width, price) for a, b, price in bid if (width := min(b, end) - max(a, start)) > 0],
        )
        for start, end in spans
    ]


def known(amount: Amount) -> Decimal:
    if amount.value is None:
        raise InputError(f"A best plan needs every cost and price. {missing_text(amount)}.")
    return amount.value


def _covered_to(bid: list[tuple[Decimal, Decimal, Decimal]], reached: Decimal) -> Decimal:
    for low, high, _ in bid:
        reached = high if low <= reached < high else reached
    return reached
