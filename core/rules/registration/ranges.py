"""This module checks forbidden regions, regulating ranges and certified ancillary services."""

from typing import Any

from core.model.parameters import Parameters
from core.model.place import place_in_table
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import mw_text, number_text
from core.rules.registration.curve_checks import StageCurve, stage_curves
from core.rules.rule import ERROR, OUR_READING, Breach, Breaches, draft_tariff, rule

_REGULATION_SERVICES = ("REG_UP", "REG_DOWN")
_REGION_NOUN_BY_TABLE = {"forbidden": "forbidden region", "regulating": "regulating range"}


@rule(
    "region.shape",
    ERROR,
    OUR_READING,
    "Forbidden regions and regulating ranges lie within PMin and PMax, and do not overlap.",
)
def region_shape(resource: Resource, _: Parameters) -> Breaches:
    for stage in resource.levels:
        yield from _check_regions(resource, stage)


@rule(
    "as.capacity",
    ERROR,
    draft_tariff("8.4.1.1(c)"),
    "Regulation capacity is at most the regulation ramp rate × 10 minutes. An MSG is certified "
    "per configuration.",
)
def regulation_capacity(resource: Resource, parameters: Parameters) -> Breaches:
    if resource.msg and resource.services:
        yield Breach(
            place_in_table(resource, resource, "services", 0, "service"),
            "Ancillary services are certified for the plant as a whole. For a multi-stage "
            "plant, move them to each configuration.",
        )
    minutes = parameters.regulation_minutes
    for curve in stage_curves(resource, "services"):
        for row, certified in enumerate(curve.rows):
            if certified.service not in _REGULATION_SERVICES or not certified.capacity:
                continue
            if certified.ramp_rate is None:
                yield curve.breach_at(row, "ramp_rate", "Regulation needs its ramp rate. Enter it.")
                continue
            max_capacity = certified.ramp_rate * minutes
            if certified.capacity > max_capacity:
                yield curve.breach_at(
                    row,
                    "capacity",
                    f"Regulation of {mw_text(certified.capacity)} is more than "
                    f"{number_text(certified.ramp_rate)} MW/min reaches in {number_text(minutes)} "
                    f"minutes. Lower it to {mw_text(max_capacity)}.",
                    curve.edit_to_set(
                        f"Lower it to {mw_text(max_capacity)}", row, capacity=max_capacity
                    ),
                )


def _check_regions(resource: Resource, stage: Stage) -> Breaches:
    """Yield a breach for each region of a stage that is reversed, out of range or overlapping."""
    earlier_regions: list[tuple[str, Any]] = []
    for table, noun in _REGION_NOUN_BY_TABLE.items():
        curve = StageCurve(resource, stage, table, getattr(stage, table))
        for row, region in enumerate(curve.rows):
            if region.low is None or region.high is None:
                continue
            name = f"{noun} from {number_text(region.low)} to {mw_text(region.high)}"
            if region.low >= region.high:
                yield curve.breach_at(
                    row, "high", f"The {name} must end at a higher MW than it starts."
                )
                continue
            if stage.pmin is not None and region.low < stage.pmin:
                message = f"The {name} starts below PMin, {mw_text(stage.pmin)}. Narrow it."
                yield curve.breach_at(row, "low", message)
            if stage.pmax is not None and region.high > stage.pmax:
                message = f"The {name} ends above PMax, {mw_text(stage.pmax)}. Narrow it."
                yield curve.breach_at(row, "high", message)
            for other_name, other in earlier_regions:
                if region.low < other.high and other.low < region.high:
                    message = f"The {name} overlaps the {other_name}. Narrow one."
                    yield curve.breach_at(row, "low", message)
            earlier_regions.append((name, region))
