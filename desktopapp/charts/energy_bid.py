"""The default energy bid as a chart."""

from decimal import Decimal

from core.costs.energy_bid import default_energy_bid
from core.costs.inputs import CostInputs
from desktopapp.widgets.chart import Box, Chart, Line, steps
from desktopapp.widgets.theme import colours

_OUTPUT = "Output (MW)"


def bid_chart(inputs: CostInputs, raised_to: Decimal | None = None) -> Chart:
    """With the area between the registered PMin and a raised one shaded."""
    theme, bid = colours(), default_energy_bid(inputs)
    line = Line(
        "Default energy bid", steps((s.low, s.high, s.price.value) for s in bid), theme.accent
    )
    chart = Chart(_OUTPUT, "$/MWh", "Enter a bid, or else a heat rate curve and prices.", [line])
    for step in bid if raised_to is not None else ():
        low = max(step.low, inputs.stage.pmin or 0)
        high = min(step.high, raised_to or 0)
        if (price := step.price.value) is not None:
            chart.boxes.append(Box("", (step.low, step.high), (0, price), theme.accent, 0.06))
            if low < high:
                chart.boxes.append(
                    Box(
                        "Added to minimum load cost",
                        (low, high),
                        (0, price),
                        theme.of_series(1),
                        0.55,
                    )
                )
    return chart


def rates_chart(inputs: CostInputs) -> Chart:
    theme = colours()
    bid = [step for step in default_energy_bid(inputs) if step.rates]
    averages = [
        (mw, rate.value) for s in bid for mw, rate in zip((s.low, s.high), s.rates, strict=False)
    ]
    lines = [
        Line("Average", averages, theme.muted, dots=True, width=1),
        Line(
            "Incremental",
            steps((s.low, s.high, s.rates[2].value) for s in bid),
            theme.of_series(1),
            dashed=True,
        ),
        Line("As used", steps((s.low, s.high, s.rates[-1].value) for s in bid), theme.accent),
    ]
    lacking = (
        "The bid is entered, so no rates are used."
        if inputs.stage.deb
        else "Enter a heat rate curve."
    )
    return Chart(_OUTPUT, bid[0].rates[0].unit if bid else "", lacking, lines)
