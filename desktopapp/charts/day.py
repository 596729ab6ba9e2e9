"""A day's limits and costs as charts, hour by hour."""

from datetime import datetime
from itertools import groupby

from core.costs.day_costs import PricedDay
from core.model.stage import Stage
from core.model.trade_day import HOUR
from core.planning.adequacy import shortfalls
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Box, Chart, Line, steps
from desktopapp.widgets.theme import colours


def hourly_chart(day: PricedDay, y_label: str, if_empty: str) -> Chart:
    ticks = [(n + 0.5, str(hour.ending)) for n, hour in enumerate(day.hours) if n % 3 == 2]
    return Chart("Hour ending", y_label, if_empty, x_ticks=ticks, x_range=(0, len(day.hours)))


def limits_chart(day: PricedDay, stage: Stage) -> Chart:
    theme, opens = colours(), day.hours[0].start
    chart = hourly_chart(day, "Output (MW)", "Register PMin and PMax to see the day's limits.")
    if stage.pmin is None or stage.pmax is None:
        return chart

    def x(instant: datetime) -> float:
        return (instant - opens) / HOUR

    slices = (part for hour in day.limits[stage.config_id] for part in hour.slices)
    pmins, pmaxes = [], []
    for (pmin, pmax), same in groupby(slices, lambda part: (part.pmin, part.pmax)):
        run = list(same)
        across = x(run[0].start), x(run[-1].end)
        pmins.append((*across, pmin))
        pmaxes.append((*across, pmax))
        if run[0].available and pmin is not None and pmax is not None:
            chart.boxes.append(Box("", across, (pmin, pmax), theme.accent, 0.1))
        else:
            chart.boxes.append(Box("Unavailable", across, (stage.pmin, stage.pmax), theme.error))
    chart.lines = [
        *(
            Line("Registered", steps([(0, len(day.hours), mw)]), theme.muted, dashed=True, width=1)
            for mw in (stage.pmin, stage.pmax)
        ),
        Line("PMax", steps(pmaxes), theme.of_series(0)),
        Line("PMin", steps(pmins), theme.of_series(1)),
    ]
    if day.obligation and stage.config_id is None:
        level = steps([(0, len(day.hours), day.obligation)])
        chart.lines.append(Line("RA obligation", level, theme.change, dashed=True, width=1.5))
        chart.boxes += [
            Box("Short", (n, n + 1), (day.obligation - short, day.obligation), theme.change, 0.3)
            for n, short in enumerate(shortfalls(day))
            if short
        ]
    return chart


def cost_chart(day: PricedDay, stage: Stage) -> Chart:
    """One stage's cost in its parts; for an MSG's plant level, each configuration's total."""
    chart = hourly_chart(day, "$/h", "No cost to show. The findings below say what is missing.")
    if day.resource.limits_only:
        chart.if_empty = "Known only from CAISO's outage report. Register it to see costs."
    elif day.resource.is_storage:
        chart.if_empty = "A battery has no minimum load cost."
    if stage.config_id not in day.costs:
        for each in day.resource.stages:
            totals = [
                cost.total.value if cost else None for cost in day.costs.get(each.config_id, ())
            ]
            points = steps((n, n + 1, total) for n, total in enumerate(totals))
            chart.lines.append(Line(each.label, points, stage_colour(day.resource, each)))
        return chart
    theme = colours()
    for n, cost in enumerate(day.costs[stage.config_id]):
        if cost and (base := cost.base.value) is not None:
            across = (n + 0.1, n + 0.9)
            chart.boxes.append(Box("Base", across, (0, base), theme.of_series(0), 0.55))
            if (total := cost.total.value) not in (None, base):
                chart.boxes.append(
                    Box("Re-rate part", across, (base, total), theme.of_series(1), 1)
                )
    return chart
