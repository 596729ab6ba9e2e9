"""Rules on start-up data, and on market values against design values."""

from collections.abc import Iterator
from decimal import Decimal

from core.model.parameters import Parameters
from core.model.place import Place, at, in_table
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import counted, plain
from core.rules.registration.curve_checks import curves
from core.rules.rule import ERROR, WARNING, Basis, Breach, Breaches, Source, rule, tariff


@rule(
    "start.shape",
    ERROR,
    tariff("30.7.8, 30.7.9"),
    "Start-up data has 1 to 3 segments, their cooling times rising from 0. Every startable "
    "configuration has it.",
)
def shape(resource: Resource, limits: Parameters) -> Breaches:
    for each in resource.configurations if resource.msg else ():
        if each.can_start and not each.starts:
            yield Breach(
                in_table(resource, each, "starts", 0, "cooling_time"),
                f"{each.label} can start but has no start-up data. Enter at least a hot start.",
            )
    for curve in curves(resource, "starts"):
        if len(curve.rows) > (most := limits.max_start_segments):
            message = f"There are {len(curve.rows)} start-up segments. Reduce them to {most}."
            yield curve.breach(most, "cooling_time", message)
        if first := curve.rows[0].cooling_time:
            yield curve.breach(
                0,
                "cooling_time",
                f"The first cooling time is {plain(first)} min. It must be 0.",
                curve.setting("Set it to 0", 0, cooling_time=Decimal(0)),
            )
        yield from curve.must_rise("cooling_time")


@rule(
    "start.rises",
    WARNING,
    tariff("30.7.8(d), 30.7.9(d)"),
    "Start time and cost rise with cooling time.",
)
def rises(resource: Resource, _: Parameters) -> Breaches:
    for curve in curves(resource, "starts"):
        yield from curve.must_rise("start_time")
        yield from curve.must_rise("cost")
        for name in ("fuel", "fuel_cost"):
            for row, before, value in curve.neighbours(name):
                if value < before:
                    fall = f"A colder start's fuel falls from {plain(before)} to {plain(value)}"
                    yield curve.breach(row, name, f"{fall}, and so does its proxy cost. Check it.")


@rule(
    "starts.daily",
    WARNING,
    Source(Basis.UNCONFIRMED, "draft tariff 4.6.4.2"),
    "There are at least 2 starts a day unless the design allows only 1, and no market value "
    "exceeds its design value.",
)
def daily(resource: Resource, limits: Parameters) -> Breaches:
    for stage in resource.levels:
        fewest = min(limits.min_daily_starts, stage.design_max_starts or limits.min_daily_starts)
        if stage.max_starts is not None and stage.max_starts < fewest:
            yield Breach(
                at(resource, stage, "max_starts"),
                f"The market value is {counted(stage.max_starts, 'start')} a day. Allow {fewest}, "
                "or enter the design value that prevents it.",
            )
    for place, market, design in _market_and_design_values(resource):
        if market is not None and design is not None and market > design and place.field:
            yield Breach(
                place,
                f"{place.field.label} is {plain(market)}, above its design value of "
                f"{plain(design)}. Lower it.",
            )


def _market_and_design_values(
    resource: Resource,
) -> Iterator[tuple[Place, Decimal | int | None, Decimal | int | None]]:
    pairs: list[tuple[Stage, str, str, str]] = [
        (resource, "transitions", "max_daily", "design_max_daily")
    ]
    for stage in resource.levels:
        if stage.design_max_starts is not None:
            yield at(resource, stage, "max_starts"), stage.max_starts, stage.design_max_starts
        pairs += [
            (stage, "ramp", "best", "design"),
            (stage, "services", "ramp_rate", "design_ramp_rate"),
        ]
    for stage, table, market, design in pairs:
        for row, record in enumerate(getattr(stage, table)):
            if (limit := getattr(record, design)) is not None:
                yield in_table(resource, stage, table, row, market), getattr(record, market), limit
