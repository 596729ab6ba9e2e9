"""This module checks start-up data, and that no market value exceeds its design value."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from core.model.parameters import Parameters
from core.model.place import Place, place_in_table, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import number_text, pluralize
from core.rules.registration.curve_checks import stage_curves
from core.rules.rule import ERROR, WARNING, Basis, Breach, Breaches, RuleSource, rule, tariff


class _MarketAndDesign(NamedTuple):
    """This pairs a value that is offered to the market with what the equipment is designed for."""

    place: Place  # of the market value
    market: Decimal | int | None
    design: Decimal | int


@rule(
    "start.shape",
    ERROR,
    tariff("30.7.8, 30.7.9"),
    "Start-up data has 1 to 3 segments, their cooling times rising from 0. Every startable "
    "configuration has it.",
)
def start_shape(resource: Resource, parameters: Parameters) -> Breaches:
    for config in resource.configurations:
        if resource.msg and config.can_start and not config.starts:
            yield Breach(
                place_in_table(resource, config, "starts", 0, "cooling_time"),
                f"{config.label} can start but has no start-up data. Enter at least a hot start.",
            )
    maximum = parameters.max_start_segments
    for curve in stage_curves(resource, "starts"):
        if len(curve.rows) > maximum:
            message = f"There are {len(curve.rows)} start-up segments. Reduce them to {maximum}."
            yield curve.breach_at(maximum, "cooling_time", message)
        if first_cooling_time := curve.rows[0].cooling_time:
            yield curve.breach_at(
                0,
                "cooling_time",
                f"The first cooling time is {number_text(first_cooling_time)} min. It must be 0.",
                curve.edit_to_set("Set it to 0", 0, cooling_time=Decimal(0)),
            )
        yield from curve.check_rises("cooling_time")


@rule(
    "start.rises",
    WARNING,
    tariff("30.7.8(d), 30.7.9(d)"),
    "Start time and cost rise with cooling time.",
)
def start_rises(resource: Resource, _: Parameters) -> Breaches:
    for curve in stage_curves(resource, "starts"):
        yield from curve.check_rises("start_time")
        yield from curve.check_rises("cost")
        for column in ("fuel", "fuel_cost"):
            for row, previous, value in curve.steps_in(column):
                if value < previous:
                    yield curve.breach_at(
                        row,
                        column,
                        f"A colder start's fuel falls from {number_text(previous)} to "
                        f"{number_text(value)}, and so does its proxy cost. Check it.",
                    )


@rule(
    "starts.daily",
    WARNING,
    RuleSource(Basis.UNCONFIRMED, "draft tariff 4.6.4.2"),
    "There are at least 2 starts a day unless the design allows only 1, and no market value "
    "exceeds its design value.",
)
def daily_starts(resource: Resource, parameters: Parameters) -> Breaches:
    for stage in resource.levels:
        minimum = parameters.min_daily_starts
        if stage.design_max_starts:
            minimum = min(minimum, stage.design_max_starts)
        if stage.max_starts is not None and stage.max_starts < minimum:
            yield Breach(
                place_of_field(resource, stage, "max_starts"),
                f"The market is allowed only {pluralize(stage.max_starts, 'start')} a day. Allow "
                f"{minimum}, or enter Design starts a day to show that the equipment cannot do "
                "more.",
            )
    for place, market, design in _values_with_a_design_value(resource):
        if market is not None and market > design and place.field:
            yield Breach(
                place,
                f"{place.field.label} is {number_text(market)}, above its design value of "
                f"{number_text(design)}. Lower it.",
            )


def _values_with_a_design_value(resource: Resource) -> Iterator[_MarketAndDesign]:
    """Yield each daily limit and ramp rate for which a design value has been entered."""
    for stage in resource.levels:
        if stage.design_max_starts is not None:
            place = place_of_field(resource, stage, "max_starts")
            yield _MarketAndDesign(place, stage.max_starts, stage.design_max_starts)
    yield from _pairs_in_table(resource, resource, "transitions", "max_daily", "design_max_daily")
    for stage in resource.levels:
        yield from _pairs_in_table(resource, stage, "ramp", "best", "design")
        yield from _pairs_in_table(resource, stage, "services", "ramp_rate", "design_ramp_rate")


def _pairs_in_table(
    resource: Resource, stage: Stage, table: str, market_column: str, design_column: str
) -> Iterator[_MarketAndDesign]:
    """Yield the market and design values of each row of a table that has a design value."""
    for row, record in enumerate(getattr(stage, table)):
        design = getattr(record, design_column)
        if design is not None:
            place = place_in_table(resource, stage, table, row, market_column)
            yield _MarketAndDesign(place, getattr(record, market_column), design)
