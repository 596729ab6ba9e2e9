"""This module moves a stage's PMin or PMax, and cuts or extends its curves to match."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from core.model.curves import BidSegment, HeatPoint, RampPoint
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import mw_text, rounded


def rate_at(
    points: Sequence[HeatPoint], output: Decimal, column: str = "heat_rate"
) -> Decimal | None:
    """Return a curve's average rate at an output, or None if the curve has no rates.

    Fuel an hour, and not the average rate, runs straight between points and on beyond the ends.
    Where that line gives no rate, as at 0 MW, the nearest point's is used.
    """
    rates: dict[Decimal, Decimal] = {
        point.mw: getattr(point, column)
        for point in points
        if point.mw is not None and getattr(point, column) is not None
    }
    outputs = sorted(rates)
    if output in rates:
        return rates[output]
    if not outputs:
        return None
    if len(outputs) == 1 or output <= 0:
        return rates[outputs[0]]
    upper = min(max(bisect_left(outputs, output), 1), len(outputs) - 1)
    low, high = outputs[upper - 1], outputs[upper]
    fuel_per_mw = (high * rates[high] - low * rates[low]) / (high - low)
    fuel = low * rates[low] + fuel_per_mw * (output - low)
    if fuel <= 0:
        return rates[low]
    return rounded(fuel / output, 0 if column == "heat_rate" else 2)


def heat_between(
    points: Sequence[HeatPoint], low: Decimal | None, high: Decimal | None
) -> tuple[HeatPoint, ...]:
    """Return the curve cut or extended to these outputs. An end given as None stays as it is."""
    outputs = [point.mw for point in points if point.mw is not None]
    if not points or len(outputs) < len(points):
        return tuple(points)
    low = outputs[0] if low is None else low
    high = outputs[-1] if high is None else high

    def end_point(output: Decimal) -> HeatPoint:
        return HeatPoint(output, rate_at(points, output), rate_at(points, output, "average_cost"))

    # An old end lies on the line to the new one, so it is dropped and the curve never grows.
    inner = [point for point in points[1:-1] if point.mw is not None and low < point.mw < high]
    return (end_point(low), *inner, end_point(high)) if low != high else (end_point(low),)


def with_limit(resource: Resource, config_id: str | None, name: str, mw: Decimal) -> Resource:
    """Return the resource with a stage's "pmin" or "pmax" set, and its curves' ends moved too."""
    stage = resource.stage(config_id)
    assert stage is not None
    pmin, pmax = (mw, stage.pmax) if name == "pmin" else (stage.pmin, mw)
    if pmin is not None and pmax is not None and pmin > pmax:
        raise InputError(
            f"{stage.label} would have a PMin of {mw_text(pmin)}, above its PMax of "
            f"{mw_text(pmax)}. Take both limits, or neither."
        )
    low, high = (mw, None) if name == "pmin" else (None, mw)
    changed = resource.with_stage(
        config_id,
        **{name: mw},
        heat=heat_between(stage.heat, low, high),
        ramp=_ramp_between(stage.ramp, low, high),
        deb=_bid_between(stage.deb, low, high),
    )
    return with_plant_limits(changed, resource) if config_id else changed


def with_plant_limits(changed: Resource, before: Resource) -> Resource:
    """Return the resource with its own limits following a change to its configurations'.

    A plant's limit that was set wider than its configurations' stays, while it still holds them.
    """
    for name, outermost in (("pmin", min), ("pmax", max)):
        old = outermost(_limits(before.configurations, name), default=None)
        new = outermost(_limits(changed.configurations, name), default=None)
        plant_limit = getattr(changed, name)
        if new is not None and new != old:
            limit = new if plant_limit in (None, old) else outermost(plant_limit, new)
            changed = changed.with_stage(None, **{name: limit})
    return changed


def _limits(stages: Sequence[Stage], name: str) -> list[Decimal]:
    return [getattr(stage, name) for stage in stages if getattr(stage, name) is not None]


def _ramp_between(
    points: tuple[RampPoint, ...], low: Decimal | None, high: Decimal | None
) -> tuple[RampPoint, ...]:
    """Return the ramp curve with an end moved. Each output keeps the rates that it had."""
    outputs = [point.mw for point in points if point.mw is not None]
    if len(points) < 2 or len(outputs) < len(points):
        return points
    low = outputs[0] if low is None else low
    high = outputs[-1] if high is None else high
    rows = list(zip(outputs, points, strict=True))
    at_or_below_low = [point for output, point in rows[:-1] if output <= low]
    first = at_or_below_low[-1] if at_or_below_low else points[0]
    inner = [point for output, point in rows[1:-1] if low < output < high]
    ends = [replace(points[-1], mw=high)] if high != low else []
    return (replace(first, mw=low), *inner, *ends)


def _bid_between(
    segments: tuple[BidSegment, ...], low: Decimal | None, high: Decimal | None
) -> tuple[BidSegment, ...]:
    """Return an entered default energy bid with an end moved. Each output keeps its price."""
    if not segments:
        return segments
    if low is not None:
        kept = [step for step in segments if step.to_mw is None or step.to_mw > low]
        first, *others = kept or segments[-1:]
        return (replace(first, from_mw=low), *others)
    assert high is not None
    kept = [step for step in segments if step.from_mw is None or step.from_mw < high]
    *others, last = kept or segments[:1]
    return (*others, replace(last, to_mw=high))
