"""This module builds the charts of a what-if: profit by month, and one day's two plans."""

from datetime import date
from math import ceil

from core.model.wording import month_text
from core.planning.day_by_day import PlannedDay
from core.planning.what_if_results import WhatIf
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, step_points
from desktopapp.widgets.theme import colours

_BAR_WIDTH = 0.36  # of a month
_MAX_MONTHS_LABELLED = 6
_MIN_MONTHS_WIDE = 4  # A lone month's bars would otherwise fill the chart.


def monthly_profit_chart(what_if: WhatIf) -> Chart:
    """Return a pair of bars for each month, centred on x = 0, 1 and so on."""
    months = list(what_if.current.months)
    step = max(1, ceil(len(months) / _MAX_MONTHS_LABELLED))
    margin = 0.6 + max(0, _MIN_MONTHS_WIDE - len(months)) / 2
    chart = Chart(
        "",
        "Profit ($)",
        x_ticks=[(index, month_text(month)) for index, month in enumerate(months)][::step],
        x_range=(-margin, len(months) - 1 + margin),
    )
    for outcome, offset, colour in (
        (what_if.current, -_BAR_WIDTH, colours().muted),
        (what_if.draft, 0, colours().accent),
    ):
        for index, month in enumerate(months):
            span = index + offset, index + offset + _BAR_WIDTH
            profit = outcome.months[month].profit
            chart.boxes.append(ChartBox(outcome.label, span, (0, profit), colour, 1))
    return chart


def two_plans_chart(what_if: WhatIf, day: date) -> Chart:
    """Return the hourly output under each registration, on a day that was planned."""
    chart = _hourly_chart(what_if.current.days[day], "Output (MW)")
    # The first line is the wider, so that both show where the plans agree.
    for outcome, colour, width in (
        (what_if.current, colours().muted, 5),
        (what_if.draft, colours().accent, 2),
    ):
        hours = outcome.days[day].hours
        points = step_points((index, index + 1, hour.mw) for index, hour in enumerate(hours))
        chart.lines.append(ChartLine(outcome.label, points, colour, width=width))
    return chart


def lmp_chart(planned: PlannedDay) -> Chart:
    """Return the hourly prices at which a day was planned."""
    chart = _hourly_chart(planned, "LMP ($/MWh)")
    points = step_points((index, index + 1, hour.lmp) for index, hour in enumerate(planned.hours))
    chart.lines.append(ChartLine("", points, colours().series_colour(1)))
    return chart


def _hourly_chart(planned: PlannedDay, y_label: str) -> Chart:
    ticks = [(index + 0.5, str(hour.hour.ending)) for index, hour in enumerate(planned.hours)]
    return Chart("Hour ending", y_label, x_ticks=ticks[2::3], x_range=(0, len(planned.hours)))
