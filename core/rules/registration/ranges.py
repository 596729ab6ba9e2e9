"""Rules on forbidden regions, regulating ranges and ancillary-service certification."""

from typing import Any

from core.model.parameters import Parameters
from core.model.place import in_table
from core.model.resource import Resource
from core.model.wording import mw, plain
from core.rules.registration.curve_checks import Curve, curves
from core.rules.rule import ERROR, OUR_READING, Breach, Breaches, rule, tariff

_REGULATION = ("REG_UP", "REG_DOWN")


@rule(
    "region.shape",
    ERROR,
    OUR_READING,
    "Forbidden regions and regulating ranges lie within PMin and PMax, and do not overlap.",
)
def region_shape(resource: Resource, _: Parameters) -> Breaches:
    for stage in resource.levels:
        earlier: list[tuple[str, Any]] = []
        for table, noun in (("forbidden", "forbidden region"), ("regulating", "regulating range")):
            curve = Curve(resource, stage, table, getattr(stage, table))
            for row, span in enumerate(curve.rows):
                if span.low is None or span.high is None:
                    continue
                name = f"{noun} from {plain(span.low)} to {mw(span.high)}"
                if span.low >= span.high:
                    yield curve.breach(row, "high", f"The {name} must run upward.")
                    continue
                if stage.pmin is not None and span.low < stage.pmin:
                    message = f"The {name} starts below PMin, {mw(stage.pmin)}. Narrow it."
                    yield curve.breach(row, "low", message)
                if stage.pmax is not None and span.high > stage.pmax:
                    message = f"The {name} ends above PMax, {mw(stage.pmax)}. Narrow it."
                    yield curve.breach(row, "high", message)
                for other_name, other in earlier:
                    if span.low < other.high and other.low < span.high:
                        message = f"The {name} overlaps the {other_name}. Narrow one."
                        yield curve.breach(row, "low", message)
                earlier.append((name, span))


@rule(
    "as.capacity",
    ERROR,
    tariff("8.4.1.1(c)"),
    "Regulation capacity is at most the regulation ramp rate × 10 minutes. An MSG is certified "
    "per configuration.",
)
def capacity(resource: Resource, limits: Parameters) -> Breaches:
    if resource.msg and resource.services:
        yield Breach(
            in_table(resource, resource, "services", 0, "service"),
            "Ancillary services are certified for the plant as a whole. For an MSG, move them to "
            "each configuration.",
        )
    minutes = limits.regulation_minutes
    for curve in curves(resource, "services"):
        for row, each in enumerate(curve.rows):
            if each.service not in _REGULATION or not each.capacity:
                continue
            if each.ramp_rate is None:
                yield curve.breach(row, "ramp_rate", "Regulation needs its ramp rate. Enter it.")
            elif each.capacity > (most := each.ramp_rate * minutes):
                yield curve.breach(
                    row,
                    "capacity",
                    f"Regulation of {mw(each.capacity)} is more than {plain(each.ramp_rate)} "
                    f"MW/min reaches in {plain(minutes)} minutes. Lower it to {mw(most)}.",
                    curve.setting(f"Lower it to {mw(most)}", row, capacity=most),
                )
