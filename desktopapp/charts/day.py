"""This module builds charts of a day's limits and costs. Their x is hours since the day began."""

from decimal import Decimal
from itertools import groupby

from core.costs.priced_day import PricedDay
from core.model.stage import Stage
from core.model.trade_day import HOUR
from core.planning.adequacy import hourly_shortfalls
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, step_points
from desktopapp.widgets.theme import colours


def hourly_chart(day: PricedDay, y_label: str, if_empty: str) -> Chart:
    """Return an empty chart across a day, with every third hour labelled at its middle.

    `if_empty` is the message to show while it has no data.
    """
    ticks = [
        (index + 0.5, str(hour.ending)) for index, hour in enumerate(day.hours) if index % 3 == 2
    ]
    return Chart("Hour ending", y_label, if_empty, x_ticks=ticks, x_range=(0, len(day.hours)))


def limits_chart(day: PricedDay, stage: Stage) -> Chart:
    """Return a chart of one level's net PMin and PMax, against its registered ones.

    The plant's chart also shows any resource adequacy (RA) obligation.
    """
    theme = colours()
    chart = hourly_chart(day, "Output (MW)", "Register PMin and PMax to see the day's limits.")
    if stage.pmin is None or stage.pmax is None:
        return chart
    day_start = day.hours[0].start
    slices = [time_slice for hour in day.limits[stage.config_id] for time_slice in hour.slices]
    pmin_spans = []
    pmax_spans = []
    for (pmin, pmax), group in groupby(
        slices, lambda time_slice: (time_slice.pmin, time_slice.pmax)
    ):
        run = list(group)  # These slices follow one another, and have the same limits.
        start = (run[0].start - day_start) / HOUR
        end = (run[-1].end - day_start) / HOUR
        pmin_spans.append((start, end, pmin))
        pmax_spans.append((start, end, pmax))
        if run[0].available and pmin is not None and pmax is not None:
            box = ChartBox("", (start, end), (pmin, pmax), theme.accent, 0.1)
        else:
            box = ChartBox("Unavailable", (start, end), (stage.pmin, stage.pmax), theme.error)
        chart.boxes.append(box)
    for mw in (stage.pmin, stage.pmax):
        all_day = step_points([(0, len(day.hours), mw)])
        chart.lines.append(ChartLine("Registered", all_day, theme.muted, dashed=True, width=1))
    chart.lines.append(ChartLine("PMax", step_points(pmax_spans), theme.series_colour(0)))
    chart.lines.append(ChartLine("PMin", step_points(pmin_spans), theme.series_colour(1)))
    if day.ra_obligation and stage.config_id is None:
        _add_ra_obligation(chart, day, day.ra_obligation)
    return chart


def _add_ra_obligation(chart: Chart, day: PricedDay, obligation: Decimal) -> None:
    """Add a line at the obligation's MW, and shade what each hour falls short of it."""
    colour = colours().change
    all_day = step_points([(0, len(day.hours), obligation)])
    chart.lines.append(ChartLine("RA obligation", all_day, colour, dashed=True, width=1.5))
    for index, shortfall in enumerate(hourly_shortfalls(day)):
        if shortfall:
            mw_range = (obligation - shortfall, obligation)
            chart.boxes.append(ChartBox("Short", (index, index + 1), mw_range, colour, 0.3))


def cost_chart(day: PricedDay, stage: Stage) -> Chart:
    """Return a chart of each hour's minimum load cost.

    A level with a cost of its own has bars that show its parts. A multi-stage plant has none of
    its own, so it has a line for each configuration's total.
    """
    if day.resource.limits_only:
        if_empty = "Known only from CAISO's outage report. Register it to see costs."
    elif day.resource.is_storage:
        if_empty = "A battery has no minimum load cost."
    else:
        if_empty = "No cost to show. The findings below say what is missing."
    chart = hourly_chart(day, "$/h", if_empty)
    if stage.config_id in day.min_load_costs:
        chart.boxes = _cost_bars(day, stage)
    else:
        chart.lines = [_total_cost_line(day, config) for config in day.resource.stages]
    return chart


def _total_cost_line(day: PricedDay, stage: Stage) -> ChartLine:
    """Return a stepped line of a stage's hourly total, with a gap where an hour has none."""
    totals = [
        cost.total.value if cost else None for cost in day.min_load_costs.get(stage.config_id, ())
    ]
    points = step_points((index, index + 1, total) for index, total in enumerate(totals))
    return ChartLine(stage.label, points, stage_colour(day.resource, stage))


def _cost_bars(day: PricedDay, stage: Stage) -> list[ChartBox]:
    """Return a bar for each hour's base cost, with any re-rate part stacked on it."""
    theme = colours()
    bars = []
    for index, cost in enumerate(day.min_load_costs[stage.config_id]):
        if cost is None or cost.base.value is None:
            continue
        base = cost.base.value
        total = cost.total.value
        x_range = (index + 0.1, index + 0.9)
        bars.append(ChartBox("Base", x_range, (0, base), theme.series_colour(0), 0.55))
        if total is not None and total != base:
            bars.append(ChartBox("Re-rate part", x_range, (base, total), theme.series_colour(1), 1))
    return bars
