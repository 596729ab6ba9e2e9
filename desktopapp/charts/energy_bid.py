"""This module builds charts of the default energy bid, and of the rates behind it."""

from decimal import Decimal

from core.costs.energy_bid import default_energy_bid
from core.costs.inputs import CostInputs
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
    if_empty = "Enter a bid, or else a heat rate curve and prices."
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


def rates_chart(inputs: CostInputs) -> Chart:
    """Return a chart of the average rates, the incremental ones, and those that the bid uses."""
    theme = colours()
    bid = [step for step in default_energy_bid(inputs) if step.rates]  # An entered bid has none.
    average_points: list[Point] = []
    incremental_spans = []
    used_spans = []
    for step in bid:
        average_at_low, average_at_high, incremental, *_, used = step.rates
        average_points += [(step.low, average_at_low.value), (step.high, average_at_high.value)]
        incremental_spans.append((step.low, step.high, incremental.value))
        used_spans.append((step.low, step.high, used.value))
    lines = [
        ChartLine("Average", average_points, theme.muted, dots=True, width=1),
        ChartLine(
            "Incremental", step_points(incremental_spans), theme.series_colour(1), dashed=True
        ),
        ChartLine("As used", step_points(used_spans), theme.accent),
    ]
    unit = bid[0].rates[0].unit if bid else ""
    if inputs.has_entered_bid:
        if_empty = "The bid is entered, so no rates are used."
    else:
        if_empty = "Enter a heat rate curve."
    return Chart(_OUTPUT_AXIS, unit, if_empty, lines)
