"""This module builds charts of a registration's MW ranges and of its curves."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import number_text
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, Point, step_points
from desktopapp.widgets.names import shorten_name
from desktopapp.widgets.theme import colours

_OUTPUT_AXIS = "Output (MW)"
_LONGEST_TICK_LABEL = 36
_SHORTEST_LAST_STEP = Decimal(60)  # minutes


def ranges_chart(resource: Resource) -> Chart:
    """Return a bar from PMin to PMax for each configuration, smallest lowest, and the plant on top.

    Dashed guides carry the plant's limits down past the configurations.
    """
    muted = colours().muted
    ticks: list[tuple[float, str]] = []
    chart = Chart(_OUTPUT_AXIS, "", "Enter PMin and PMax to see the range.", y_ticks=ticks)
    configs = sorted(
        resource.configurations, key=lambda config: (config.pmax or 0, config.pmin or 0)
    )
    for stage in (*configs, resource):
        if stage.pmin is None or stage.pmax is None:
            continue
        y = len(ticks)
        label = shorten_name(
            resource.level_label(stage.config_id),
            (config.label for config in configs),
            lambda text: len(text) <= _LONGEST_TICK_LABEL,
        )
        dash = " to " if stage.pmin < 0 else "–"
        ticks.append((y, f"{label}  {number_text(stage.pmin)}{dash}{number_text(stage.pmax)}"))
        is_plant = stage is resource
        colour = muted if is_plant and configs else stage_colour(resource, stage)
        _add_range_bar(chart, stage, (stage.pmin, stage.pmax), y, colour)
        if is_plant:
            for mw in (stage.pmin, stage.pmax):
                guide = [(mw, -0.8), (mw, y + 0.8)]
                chart.lines.append(ChartLine("", guide, muted, dashed=True, width=1))
    return chart


def _add_range_bar(
    chart: Chart, stage: Stage, mw_range: tuple[Decimal, Decimal], y: int, colour: str
) -> None:
    """Add one level's bar at height `y`, with its forbidden regions and regulating ranges."""
    theme = colours()
    bottom = y - 0.3
    top = y + 0.3
    chart.boxes.append(ChartBox("", mw_range, (bottom, top), colour, 0.55))
    for mw in mw_range:
        chart.lines.append(ChartLine("", [(mw, bottom), (mw, top)], colour))
    for region in stage.forbidden:
        if region.low is not None and region.high is not None:
            x_range = (region.low, region.high)
            chart.boxes.append(ChartBox("Forbidden", x_range, (bottom, top), theme.error, 0.85))
    for band in stage.regulating:
        if band.low is not None and band.high is not None:
            x_range = (band.low, band.high)
            chart.boxes.append(
                ChartBox("Regulating", x_range, (y - 0.12, y + 0.12), theme.text, 0.85)
            )


def curve_chart(resource: Resource, stage: Stage, table_name: str) -> Chart:
    """Return a chart of one stage's "heat", "starts" or "ramp" table.

    The other configurations' heat rates are drawn thin behind its own.
    """
    chart = _empty_chart(resource, table_name)
    colour = stage_colour(resource, stage)
    muted = colours().muted
    if table_name == "starts":
        chart.lines += _start_lines(stage, "", colour)
    elif table_name == "ramp":
        chart.lines += [
            ChartLine("Best", _ramp_points(stage, "best"), colour),
            ChartLine("Worst", _ramp_points(stage, "worst"), colour, dashed=True),
            ChartLine("Design", _ramp_points(stage, "design"), muted, dashed=True),
        ]
    elif stage.heat:
        chart.lines += [
            ChartLine("Other configurations", _heat_points(resource, other), muted, width=0.7)
            for other in resource.stages
            if other is not stage
        ]
        chart.lines.append(ChartLine("", _heat_points(resource, stage), colour, dots=True))
    return chart


def combined_chart(resource: Resource, stages: Sequence[Stage], table_name: str) -> Chart:
    """Return a chart of several stages' "heat", "starts" or "ramp" tables, in a colour each."""
    chart = _empty_chart(resource, table_name)
    for stage in stages:
        name = resource.level_label(stage.config_id)
        colour = stage_colour(resource, stage)
        if table_name == "starts":
            chart.lines += _start_lines(stage, name, colour)
        elif table_name == "ramp":
            chart.y_label = "MW/min (worst is dashed)"
            chart.lines.append(ChartLine(name, _ramp_points(stage, "worst"), colour, dashed=True))
            chart.lines.append(ChartLine(name, _ramp_points(stage, "best"), colour))
        else:
            chart.lines.append(ChartLine(name, _heat_points(resource, stage), colour, dots=True))
    return chart


def _empty_chart(resource: Resource, table_name: str) -> Chart:
    """Return a curve's axes, and what to say while it has nothing to draw."""
    if table_name == "starts":
        return Chart("Cooling time (min)", "Start time (min)", "Enter a hot start in the table.")
    if table_name == "ramp":
        return Chart(_OUTPUT_AXIS, "MW/min", "Enter a row at PMin and a row at PMax in the table.")
    y_label = "Average cost ($/MWh)" if _has_average_costs(resource) else "Average (Btu/kWh)"
    return Chart(_OUTPUT_AXIS, y_label, "Enter points from PMin to PMax in the table.")


def _has_average_costs(resource: Resource) -> bool:
    return bool(resource.fuel) and not resource.burns_gas


def _heat_points(resource: Resource, stage: Stage) -> list[Point]:
    """Return the average heat rate at each output or, for a fuel other than gas, the cost."""
    if _has_average_costs(resource):
        return [(point.mw, point.average_cost) for point in stage.heat]
    return [(point.mw, point.heat_rate) for point in stage.heat]


def _start_lines(stage: Stage, name: str, colour: str) -> list[ChartLine]:
    """Return start time against cooling time. Each time holds until the next point."""
    points = [(start.cooling_time, start.start_time) for start in stage.starts]
    spans = [
        (start.cooling_time, colder.cooling_time, start.start_time)
        for start, colder in pairwise(stage.starts)
    ]
    dots = [ChartLine("", [point], colour, dots=True) for point in points]
    # The coldest start holds for any longer time, so its step runs on a little.
    last_step = [
        (cooling, cooling + max(cooling / 4, _SHORTEST_LAST_STEP), start_time)
        for cooling, start_time in points[-1:]
        if cooling is not None
    ]
    return [ChartLine(name, step_points([*spans, *last_step]), colour), *dots]


def _ramp_points(stage: Stage, rate_name: str) -> list[Point]:
    """Return the steps of the best, worst or design ramp rate. Each holds until the next MW."""
    return step_points(
        (low.mw, high.mw, getattr(low, rate_name)) for low, high in pairwise(stage.ramp)
    )
