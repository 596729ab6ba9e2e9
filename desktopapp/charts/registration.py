"""This module builds charts of a registration's MW ranges and of its curves."""

from decimal import Decimal
from itertools import pairwise

from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import number_text
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, step_points
from desktopapp.widgets.theme import colours

_OUTPUT_AXIS = "Output (MW)"
_LONGEST_TICK_LABEL = 16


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
        label = _shorten(resource.level_label(stage.config_id))
        ticks.append((y, f"{label}  {number_text(stage.pmin)}–{number_text(stage.pmax)}"))
        is_plant = stage is resource
        colour = muted if is_plant and configs else stage_colour(resource, stage)
        _add_range_bar(chart, stage, (stage.pmin, stage.pmax), y, colour)
        if is_plant:
            for mw in (stage.pmin, stage.pmax):
                guide = [(mw, -0.8), (mw, y + 0.8)]
                chart.lines.append(ChartLine("", guide, muted, dashed=True, width=1))
    return chart


def _shorten(label: str) -> str:
    """Return a label that fits beside an axis. It keeps its end, where configurations differ."""
    if len(label) <= _LONGEST_TICK_LABEL:
        return label
    ending_length = _LONGEST_TICK_LABEL - 1
    return f"…{label[-ending_length:]}"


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


def heat_chart(resource: Resource, stage: Stage) -> Chart:
    """Return a chart of a stage's heat rate curve, with the other configurations' drawn thin.

    For a fuel other than gas it shows the average cost instead.
    """
    shows_cost = bool(resource.fuel) and not resource.burns_gas
    y_label = "Average cost ($/MWh)" if shows_cost else "Average (Btu/kWh)"
    chart = Chart(_OUTPUT_AXIS, y_label, "Enter points from PMin to PMax above.")
    if not stage.heat:
        return chart
    for plotted in resource.stages:
        points = [
            (point.mw, point.average_cost if shows_cost else point.heat_rate)
            for point in plotted.heat
        ]
        if plotted is stage:
            name = stage.label if resource.msg else ""
            line = ChartLine(name, points, stage_colour(resource, stage), dots=True, width=2)
        else:
            name = "Others" if resource.msg else ""
            line = ChartLine(name, points, colours().muted, width=0.7)
        chart.lines.append(line)
    return chart


def start_chart(resource: Resource, stage: Stage) -> Chart:
    """Return a chart of start time against cooling time. Each time holds until the next point."""
    colour = stage_colour(resource, stage)
    points = [(start.cooling_time, start.start_time) for start in stage.starts]
    spans = [
        (start.cooling_time, colder.cooling_time, start.start_time)
        for start, colder in pairwise(stage.starts)
    ]
    lines = [ChartLine("", step_points(spans) + points[-1:], colour)]
    lines += [ChartLine("", [point], colour, dots=True) for point in points]
    return Chart("Cooling time (min)", "Start time (min)", "Enter a hot start above.", lines)


def ramp_chart(resource: Resource, stage: Stage) -> Chart:
    """Return a chart of the best, worst and design ramp rates. Each holds until the next MW."""
    lines = []
    for rate_name in ("best", "worst", "design"):
        spans = [(low.mw, high.mw, getattr(low, rate_name)) for low, high in pairwise(stage.ramp)]
        colour = colours().muted if rate_name == "design" else stage_colour(resource, stage)
        lines.append(
            ChartLine(
                rate_name.capitalize(), step_points(spans), colour, dashed=rate_name != "best"
            )
        )
    return Chart(_OUTPUT_AXIS, "MW/min", "Enter a row at PMin and a row at PMax above.", lines)
