"""This module charts one hour's energy offers, beside the default bid and any mitigation."""

from collections.abc import Iterable, Mapping, Sequence

from core.costs.energy_bid import BidStep
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.planning.offers import MitigatedStep
from core.planning.schedule import Schedule
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Chart, ChartLine, Point, step_points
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


def _price_points(bid: Iterable[BidStep]) -> list[Point]:
    """Return the points of a line that holds each step's price across its MW range."""
    return step_points((step.low, step.high, step.price.value) for step in bid)
