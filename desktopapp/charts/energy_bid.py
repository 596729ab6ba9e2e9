"""This module builds charts of the default energy bid, and of the hourly cost that it gives."""

from decimal import Decimal

from core.costs.energy_bid import default_energy_bid
from core.costs.inputs import CostInputs
from core.costs.priced_day import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.stage import Stage
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, Point, step_points
from desktopapp.widgets.theme import colours

_OUTPUT_AXIS = "Output (MW)"


def bid_chart(inputs: CostInputs, raised_to: Decimal | None = None) -> Chart:
    """Return a chart of the default energy bid's price at each output.

    `raised_to` is a re-rated PMin. The area under the bid, from the registered PMin up to that, is
    shaded, because it is added to the minimum load cost.
    """
    theme = colours()
    bid = default_energy_bid(inputs)
    prices = step_points((step.low, step.high, step.price.value) for step in bid)
    line = ChartLine("Default energy bid", prices, theme.accent)
    if_empty = "The bid is drawn here once it has a price."
    chart = Chart(_OUTPUT_AXIS, "$/MWh", if_empty, [line])
    if raised_to is None:
        return chart
    for step in bid:
        price = step.price.value
        if price is None:
            continue
        chart.boxes.append(ChartBox("", (step.low, step.high), (0, price), theme.accent, 0.06))
        low = max(step.low, inputs.stage.pmin or 0)
        high = min(step.high, raised_to)
        if low < high:
            name = "Added to minimum load cost"
            chart.boxes.append(
                ChartBox(name, (low, high), (0, price), theme.series_colour(1), 0.55)
            )
    return chart


def draft_bid_line(stage: Stage) -> ChartLine:
    """Return a dashed line of a draft's standing bid, to draw beside the bid that is in use."""
    points = step_points((step.from_mw, step.to_mw, step.price) for step in stage.deb)
    return ChartLine("Your draft", points, colours().change, dashed=True)


def hourly_cost_chart(day: PricedDay) -> Chart:
    """Return a line for each stage, from its minimum load cost in use at PMin up along its bid."""
    chart = Chart(_OUTPUT_AXIS, "$/h", "The cost of an hour is drawn here once nothing is missing.")
    for stage in day.resource.stages:
        min_load = day.commitment.get(CostKey(CostKind.MIN_LOAD, stage.config_id))
        cost = min_load.in_use.value if min_load else None
        if cost is None or stage.pmin is None:
            continue
        mw = stage.pmin
        points: list[Point] = [(mw, cost)]
        for step in day.energy_bid(stage, day.hours[0]):
            if step.high <= mw:
                continue
            if step.price.value is None or step.low > mw:
                break  # The cost is not known above a gap in the bid.
            cost += step.price.value * (step.high - mw)
            mw = step.high
            points.append((mw, cost))
        name = stage.label if day.resource.msg else ""
        chart.lines.append(ChartLine(name, points, stage_colour(day.resource, stage), dots=True))
    return chart
