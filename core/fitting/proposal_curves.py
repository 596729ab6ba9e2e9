"""This module turns a fitted stage's curves into a registration's rows, and into text."""

from collections.abc import Sequence
from decimal import Decimal

from core.fitting.results import FittedStage
from core.model.curves import HeatPoint, StartSegment
from core.model.wording import number_text, rounded


def start_segments(stage: FittedStage) -> tuple[StartSegment, ...]:
    """Return a stage's start-up table. Its first row applies from 0 minutes off, as one must."""
    return tuple(
        StartSegment(Decimal(start.cooling_minutes if row else 0), fuel=start.fuel)
        for row, start in enumerate(stage.starts)
    )


def starts_text(stage: FittedStage) -> str:
    """Return text such as "hot 900 MMBtu (12), cold 1500 MMBtu (3)", with each count of starts."""
    return ", ".join(
        f"{start.name.lower()} {number_text(start.fuel)} MMBtu ({start.count:,})"
        for start in stage.starts
    )


def heat_text(points: Sequence[HeatPoint]) -> str:
    """Return the heat rates at a curve's two ends, such as "7,600 to 6,900 Btu/kWh"."""
    rates = [f"{rounded(point.heat_rate, 0):,}" for point in points if point.heat_rate is not None]
    return f"{' to '.join(dict.fromkeys([rates[0], rates[-1]]))} Btu/kWh" if rates else ""
