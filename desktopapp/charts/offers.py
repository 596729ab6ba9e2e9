"""This module charts one hour's energy offers, and what must be offered through the day."""

from collections.abc import Iterable, Mapping, Sequence

from core.costs.energy_bid import BidStep
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.planning.adequacy import HourObligation
from core.planning.offers import MitigatedStep
from core.planning.schedule import Schedule
from desktopapp.charts.day import hourly_chart
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, Point, step_points
from desktopapp.widgets.theme import colours


def offers_chart(
    schedule: Schedule,
    hour: Hour,
    market: str,
    offers_by_stage: Mapping[Stage, list[BidStep]],
    mitigated_steps: Sequence[tuple[Stage, MitigatedStep]],
) -> Chart:
    """Return a chart of each stage's default bid, its offer, and the steps that are mitigated."""
    resource = schedule.day.resource
    theme = colours()
    chart = Chart(
        "Output (MW)",
        "$/MWh",
        "Enter offers above, or complete the default energy bid under Costs.",
    )
    for stage in schedule.operation.stages:
        default_bid = schedule.day.in_market(market).energy_bid(stage, hour)
        offer_name = stage.label if resource.msg else "Offer"
        offer_points = _price_points(offers_by_stage.get(stage, []))
        mitigated_points = step_points(
            (step.low, step.high, step.mitigated.value)
            for step_stage, step in mitigated_steps
            if step_stage is stage and step.mitigated.value != step.offer.value
        )
        chart.lines += [
            ChartLine("Default bid", _price_points(default_bid), theme.muted, dashed=True, width=1),
            ChartLine(offer_name, offer_points, stage_colour(resource, stage)),
            ChartLine("Mitigated", mitigated_points, theme.change, dashed=True, width=3),
        ]
    return chart


def must_offer_chart(schedule: Schedule, obligations: Sequence[HourObligation]) -> Chart:
    """Return a chart of the MW that must be offered in each hour, against those available."""
    theme = colours()
    chart = hourly_chart(schedule.day, "MW", "")
    hours = list(enumerate(obligations))
    chart.boxes = [
        ChartBox("Must offer", (index + 0.1, index + 0.9), (0, owed.must_offer), theme.accent, 0.5)
        for index, owed in hours
    ]
    available = step_points((index, index + 1, owed.available) for index, owed in hours)
    obligation = step_points((index, index + 1, owed.obligation) for index, owed in hours)
    chart.lines = [
        ChartLine("Available", available, theme.text),
        ChartLine("RA obligation", obligation, theme.change, dashed=True, width=1.5),
    ]
    return chart


def _price_points(bid: Iterable[BidStep]) -> list[Point]:
    """Return the points of a line that holds each step's price across its MW range."""
    return step_points((step.low, step.high, step.price.value) for step in bid)
