"""This module builds the charts of a what-if: its prices, its profit, and a day's two plans."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from math import ceil

from core.model.trade_day import Hour, trade_day_of
from core.model.wording import month_text
from core.planning.day_by_day import PlannedDay
from core.planning.what_if_results import WhatIf
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, step_points
from desktopapp.widgets.theme import colours

_BAR_WIDTH = 0.36  # of a month
_MAX_DAYS_LABELLED = 4
_MAX_MONTHS_LABELLED = 6
_MIN_MONTHS_WIDE = 4  # A lone month's bars would otherwise fill the chart.


def daily_difference_chart(what_if: WhatIf) -> Chart:
    """Return a bar for each planned day, of what the change gained or lost on it."""
    chart = _daily_chart(list(what_if.current.days), "Difference ($)")
    for day in what_if.current.days:
        span = day.toordinal() - _BAR_WIDTH, day.toordinal() + _BAR_WIDTH
        difference = what_if.difference_on(day)
        colour = colours().accent if difference > 0 else colours().series_colour(1)
        chart.boxes.append(ChartBox("", span, (0, difference), colour, 1))
    return chart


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


def lmp_range_chart(lmps: Mapping[Hour, Decimal]) -> Chart:
    """Return a bar for each day from its lowest LMP to its highest, with a line of the means."""
    by_day: dict[int, list[Decimal]] = {}  # The key is the date's ordinal number.
    for hour, price in lmps.items():
        by_day.setdefault(trade_day_of(hour.start).toordinal(), []).append(price)
    days = sorted(by_day)
    chart = _daily_chart([date.fromordinal(day) for day in days], "$/MWh")
    for day in days:
        span = day - _BAR_WIDTH, day + _BAR_WIDTH
        prices = min(by_day[day]), max(by_day[day])
        chart.boxes.append(ChartBox("Lowest to highest hour", span, prices, colours().accent, 0.25))
    means = [(day, sum(by_day[day], Decimal(0)) / len(by_day[day])) for day in days]
    chart.lines.append(ChartLine("The day's mean", means, colours().accent, dots=len(days) == 1))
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


def _daily_chart(days: Sequence[date], y_label: str) -> Chart:
    """Return an empty chart with room for these days, each at its ordinal number."""
    step = max(1, ceil(len(days) / _MAX_DAYS_LABELLED))
    ticks = [(day.toordinal(), str(day)) for day in days[step // 2 :: step]]
    x_range = (days[0].toordinal() - 1, days[-1].toordinal() + 1) if days else None
    return Chart("", y_label, x_ticks=ticks, x_range=x_range)


def _hourly_chart(planned: PlannedDay, y_label: str) -> Chart:
    ticks = [(index + 0.5, str(hour.hour.ending)) for index, hour in enumerate(planned.hours)]
    return Chart("Hour ending", y_label, x_ticks=ticks[2::3], x_range=(0, len(planned.hours)))
