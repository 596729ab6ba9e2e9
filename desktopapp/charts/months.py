"""This module builds charts that have a bar for each month: of RA capacity sold, and of use."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from core.model.adequacy import Adequacy
from core.model.fields import fields_of
from core.model.trade_day import month_start_after
from core.model.use_limits import UseLimit, UseLimits
from core.model.wording import month_text
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, step_points
from desktopapp.widgets.theme import colours

_BAR_GAP = 0.15  # This share of a month's width is left on each side of its bar.


def capacity_chart(adequacy: Adequacy, year: int) -> Chart:
    """Return a chart of each month's contracts, under a line of its net qualifying capacity."""
    months = [date(year, number, 1) for number in range(1, 13)]
    if_empty = f"Type or paste the NQC and contracts for {year} above, or import a supply plan."
    chart = _month_chart(months, "MW", if_empty)
    chart.boxes += _bars("Sold", [adequacy.contracted_mw(month) for month in months])
    spans = [(index, index + 1, adequacy.nqc(month)) for index, month in enumerate(months)]
    chart.lines.append(ChartLine("NQC", step_points(spans), colours().text))
    return chart


def use_chart(use_limits: UseLimits, limit: UseLimit, day: date) -> Chart:
    """Return a chart of what a limit counts, in each of the 12 months that end with a day's."""
    months = [month_start_after(day, offset) for offset in range(-11, 1)]
    unit = fields_of(UseLimit)["use"].format_value(limit.use)
    chart = _month_chart(months, unit, "No use is entered for these 12 months.")
    chart.boxes += _bars("Used", [use_limits.used_in_month(limit.use, month) for month in months])
    if limit.period == "MONTH" and chart.boxes:
        points = step_points([(0, len(months), limit.most)])
        chart.lines.append(ChartLine("Limit", points, colours().text, dashed=True))
    return chart


def _month_chart(months: Sequence[date], unit: str, if_empty: str) -> Chart:
    ticks = [(index + 0.5, month_text(month).split()[0]) for index, month in enumerate(months)]
    period = f"{month_text(months[0])} to {month_text(months[-1])}"
    return Chart(period, unit, if_empty, x_ticks=ticks, x_range=(0, len(months)))


def _bars(name: str, values: Sequence[Decimal | None]) -> list[ChartBox]:
    return [
        ChartBox(name, (index + _BAR_GAP, index + 1 - _BAR_GAP), (0, value), colours().accent, 0.5)
        for index, value in enumerate(values)
        if value
    ]
