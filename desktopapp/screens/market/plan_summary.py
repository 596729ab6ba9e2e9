"""This module sums a day's plan up, as a table of its totals and a chart of its output."""

from core.costs.amount import Amount
from core.model.trade_day import Hour
from core.planning.earnings import EarningsEstimate, estimate_earnings, without_rerates
from core.planning.recovery import PART_LABELS
from core.planning.schedule import Schedule
from desktopapp.charts.day import hourly_chart
from desktopapp.charts.series import stage_colour
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, step_points
from desktopapp.widgets.theme import colours

_RECOVERY_ROW = "Bid cost recovery"
_HEADINGS = ("The plan\n($)", "Counts for\nrecovery ($)", "Without\nre-rates ($)")


def totals_sheet(schedule: Schedule, result: EarningsEstimate) -> FixedSheet:
    """Return a sheet of the day's totals, and of what counts for recovery.

    The column without re-rates appears only if they change something, and a loss only if it arises.
    """
    recovery = result.recovery_details
    plain = estimate_earnings(without_rerates(schedule))
    amounts_by_row: dict[str, list[Amount | None]] = {
        name: [
            result.day_total(part),
            recovery.day_total(part),
            plain.recovery_details.day_total(part),
        ]
        for part, name in PART_LABELS.items()
        if part != "transition" or schedule.day.resource.msg
    }
    amounts_by_row["Revenue less cost"] = [result.profit, None, None]
    amounts_by_row[_RECOVERY_ROW] = [None, result.recovery_amount, plain.recovery_amount]
    losses = {
        "Min. load unrecovered": result.day_total("unrecovered_min_load"),
        "Min. load not earned": recovery.day_total("lost"),
        "Real-time buy-back": recovery.buy_back.cost,
        "Loss on the buy-back": recovery.buy_back.loss,
    }
    for name, loss in losses.items():
        if loss.value != 0:  # A missing amount is shown too.
            amounts_by_row[name] = [loss, None, None]
    do_rerates_matter = any(
        counted and unrated and counted.value != unrated.value
        for _, counted, unrated in amounts_by_row.values()
    )
    headings = _HEADINGS if do_rerates_matter else _HEADINGS[:-1]
    rows = []
    for name, amounts in amounts_by_row.items():
        tone = Tone.STRONG if name == _RECOVERY_ROW else Tone.PLAIN
        shown = amounts[: len(headings)]
        rows.append([amount_cell(amount, tone) if amount else Cell() for amount in shown])
    return FixedSheet(headings, rows, amounts_by_row.keys())


def plan_chart(schedule: Schedule, infeasible_hours: set[Hour]) -> Chart:
    """Return a chart of the planned output over each stage's limits, with infeasible hours red."""
    day = schedule.day
    theme = colours()
    chart = hourly_chart(day, "Output (MW)", "Register PMin and PMax to plan the day.")
    chart.boxes += _limit_boxes(schedule)
    full_height = (0, day.resource.pmax or 1)
    for index, hour in enumerate(day.hours):
        if hour in infeasible_hours:
            chart.boxes.append(
                ChartBox("Infeasible", (index, index + 1), full_height, theme.error, 0.25)
            )
    outputs = [(index, index + 1, schedule.planned_mw(index)) for index in range(len(day.hours))]
    if chart.boxes or any(mw for _, _, mw in outputs):
        chart.lines.append(ChartLine("Output", step_points(outputs), theme.text))
    return chart


def _limit_boxes(schedule: Schedule) -> list[ChartBox]:
    """Return a box from PMin to PMax for each stage and hour, darker where the plan runs in it."""
    day = schedule.day
    boxes = []
    for stage_index, stage in enumerate(schedule.operation.stages):
        name = stage.label if day.resource.msg else "Limits"
        colour = stage_colour(day.resource, stage)
        for hour_index, limits in enumerate(day.limits[stage.config_id]):
            if limits.pmin is None or limits.pmax is None or limits.pmin > limits.pmax:
                continue
            opacity = 0.3 if schedule.states[hour_index] == stage_index else 0.1
            x_range = (hour_index, hour_index + 1)
            boxes.append(ChartBox(name, x_range, (limits.pmin, limits.pmax), colour, opacity))
    return boxes
