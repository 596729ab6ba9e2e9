"""This module charts the energy that was lost to each cause, in all or month by month."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from math import ceil

from core.model.wording import MONTHS, month_text
from core.reports.causes import Cause, chart_causes
from core.reports.results import LostEnergyReport
from core.reports.summary import is_part_month
from desktopapp.widgets.chart import Chart, ChartBox, Ticks
from desktopapp.widgets.theme import LIGHT, colours

_HALF_BAR_WIDTH = 0.36  # A month is 1 wide.
_FEWEST_PLACES = 3  # The axis has room for this many bars, so that one alone does not fill it.
_NOTHING_LOST = "No energy was lost in this period."
_MOST_FULL_LABELS = 6
_MOST_SHORT_LABELS = 13


def cause_colour(cause: Cause) -> str:
    """Return a cause's colour in the present theme. In the light one, it is that of the files."""
    return colours().series_colour(LIGHT.series.index(cause.colour))


def lost_by_month_chart(report: LostEnergyReport) -> Chart:
    """Return a bar for each month, centred on its index, with the largest cause at the bottom."""
    months = list(report.months)
    margin = max(0, _FEWEST_PLACES - len(months)) / 2
    chart = Chart(
        _month_axis_label(report, months),
        "Lost energy (MWh)",
        _NOTHING_LOST,
        x_ticks=_month_ticks(report, months),
        x_range=(-0.6 - margin, len(months) - 0.4 + margin),
    )
    tops = dict.fromkeys(months, Decimal(0))
    for cause in chart_causes(report):
        for index, (month, figures) in enumerate(report.months.items()):
            if mwh := cause.lost_in(figures):
                x_span = (index - _HALF_BAR_WIDTH, index + _HALF_BAR_WIDTH)
                y_span = (tops[month], tops[month] + mwh)
                chart.boxes.append(ChartBox(cause.name, x_span, y_span, cause_colour(cause), 1))
                tops[month] += mwh
    return chart


def lost_by_cause_chart(report: LostEnergyReport) -> Chart:
    """Return a level bar for each cause, centred on 0, -1 and so on, with the largest on top."""
    causes = chart_causes(report)
    chart = Chart(
        "MWh",
        "",
        _NOTHING_LOST,
        y_ticks=[(-index, cause.name) for index, cause in enumerate(causes)],
    )
    for index, cause in enumerate(causes):
        y_span = (-index - _HALF_BAR_WIDTH, -index + _HALF_BAR_WIDTH)
        x_span = (0, cause.lost_in(report.total))
        chart.boxes.append(ChartBox("", x_span, y_span, cause_colour(cause), 1))
    if causes:
        # This unseen box keeps room for a few bars, so that one alone does not fill the chart.
        room = (1 - _FEWEST_PLACES - _HALF_BAR_WIDTH, 0)
        chart.boxes.append(ChartBox("", (0, 0), room, colours().base, 0))
        chart.x_range = (0, float(max(box.x_span[1] for box in chart.boxes)) * 1.05)
    return chart


def _has_short_labels(months: Sequence[date]) -> bool:
    """Return whether the months are labelled without their year, so that all of them fit."""
    return _MOST_FULL_LABELS < len(months) <= _MOST_SHORT_LABELS


def _month_ticks(report: LostEnergyReport, months: Sequence[date]) -> Ticks:
    """Return a label for each month, or for every few of many. A part of a month has a star."""
    is_short = _has_short_labels(months)
    step = 1 if is_short else ceil(len(months) / _MOST_FULL_LABELS)
    ticks = []
    for index, month in list(enumerate(months))[::step]:
        label = MONTHS[month.month - 1] if is_short else month_text(month)
        ticks.append((index, f"{label}*" if is_part_month(report, month) else label))
    return ticks


def _month_axis_label(report: LostEnergyReport, months: Sequence[date]) -> str:
    """Return the years that the ticks leave out, and what a star means."""
    parts = []
    if _has_short_labels(months):
        parts.append("–".join(dict.fromkeys(str(month.year) for month in months)))
    if any(label.endswith("*") for _, label in _month_ticks(report, months)):
        parts.append("* part of the month")
    return "   ".join(parts)
