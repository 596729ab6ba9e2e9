"""This module charts a plant's running hours, with the fitted and registered curves over them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from core.fitting.history import Floats
from core.fitting.results import Fit
from core.model.curves import HeatPoint
from core.model.resource import Resource
from desktopapp.widgets.chart import Chart, ChartLine, Point, padded_range
from desktopapp.widgets.legend import LegendEntry
from desktopapp.widgets.theme import colours

_BTU_PER_KWH_IN_MMBTU_PER_MWH = 1000
_CURVE_STEPS = 60
# The axes leave out this percentage of the steady hours at each end, or one stray reading would
# squash the rest into a corner.
_STRAY_PERCENT = 0.3
_ROOM_FOR_FLAGS = 0.06  # This is a share of the vertical axis, at each end.


class Measure(StrEnum):
    """A measure is what is plotted against output. Its value labels the axis."""

    FUEL = "Fuel (MMBtu/h)"
    HEAT_RATE = "Heat rate (Btu/kWh)"

    def of(self, mw: Floats, fuel: Floats) -> Floats:
        """Return the measure of each hour. The heat rate of an hour with no output is NaN."""
        if self is Measure.FUEL:
            return fuel
        return fuel * _BTU_PER_KWH_IN_MMBTU_PER_MWH / np.where(mw > 0, mw, np.nan)


class Scatter(NamedTuple):
    """A scatter is a set of hours, drawn as dots of one colour."""

    name: str
    x: Floats
    y: Floats
    colour: str


class LimitFlag(NamedTuple):
    """A limit flag marks a fitted stage's PMin or PMax, at that end of its curve."""

    position: int  # This is the stage's position in the fit.
    is_pmax: bool
    mw: Decimal
    y: float
    colour: str


@dataclass(frozen=True)
class HistoryChart:
    """A history chart holds the curves, the hours beneath them, and the limits to drag."""

    curves: Chart
    scatters: list[Scatter]
    flags: list[LimitFlag]
    x_extent: tuple[float, float]
    y_extent: tuple[float, float]

    def legend(self) -> list[LegendEntry]:
        dots = [("●", scatter.colour, scatter.name) for scatter in self.scatters if len(scatter.x)]
        return [*dots, *self.curves.legend()]

    def hours_out_of_view(self) -> int:
        """Return how many hours lie beyond the axes."""
        left, right = padded_range(*self.x_extent)
        bottom, top = padded_range(*self.y_extent)
        count = 0
        for _, x, y, _ in self.scatters:
            is_in_view = (x >= left) & (x <= right) & (y >= bottom) & (y <= top)
            count += int(np.count_nonzero(~is_in_view))
        return count


def history_chart(fit: Fit, measure: Measure, registered: Resource | None = None) -> HistoryChart:
    """Return a fit's hours, curves and limits, with a registration's curves if one is given."""
    theme = colours()
    curves = Chart("Net output (MW)", measure.value)
    scatters = []
    flags = []
    for position, stage in enumerate(fit.stages):
        colour = theme.series_colour(position)
        values = measure.of(stage.steady_mw, stage.steady_fuel)
        scatters.append(Scatter(stage.name, stage.steady_mw, values, colour))
        points = _curve_points(stage.heat, measure)
        # The wider line beneath sets the curve off from the dots of its own colour.
        curves.lines.append(ChartLine("", points, theme.base, width=4.5))
        curves.lines.append(ChartLine("", points, colour))
        flags.append(LimitFlag(position, False, stage.pmin, points[0][1], colour))
        flags.append(LimitFlag(position, True, stage.pmax, points[-1][1], colour))

    registered_stages = registered.stages if registered else ()
    for registered_stage in registered_stages:
        points = _curve_points(registered_stage.heat, measure)
        curves.lines.append(ChartLine("Registered", points, theme.text, dashed=True, width=1.5))
    bottom, top = _extent([scatter.y for scatter in scatters], curves.extent(1))
    room = (top - bottom) * _ROOM_FOR_FLAGS
    y_extent = bottom - room, top + room
    for registered_stage in registered_stages:
        for mw in (registered_stage.pmin, registered_stage.pmax):
            guide: list[Point] = [(mw, y) for y in padded_range(*y_extent)]
            curves.lines.append(ChartLine("Registered", guide, theme.muted, dashed=True, width=1))
    left, right = _extent([scatter.x for scatter in scatters], curves.extent(0))
    room = (right - left) * _ROOM_FOR_FLAGS

    other_values = measure.of(fit.other_mw, fit.other_fuel)
    scatters.append(Scatter("Other running hours", fit.other_mw, other_values, theme.muted))
    return HistoryChart(curves, scatters, flags, (left - room, right + room), y_extent)


def _curve_points(heat: Sequence[HeatPoint], measure: Measure) -> list[tuple[float, float]]:
    """Return points along a curve, on which fuel runs straight from one heat point to the next."""
    known = sorted(
        (float(point.mw), float(point.mw * point.heat_rate) / _BTU_PER_KWH_IN_MMBTU_PER_MWH)
        for point in heat
        if point.mw is not None and point.heat_rate is not None
    )
    if not known:
        return []
    known_mw, known_fuel = np.array(known).T
    mw = np.union1d(known_mw, np.linspace(known_mw[0], known_mw[-1], _CURVE_STEPS))
    values = measure.of(mw, np.interp(mw, known_mw, known_fuel))
    return [(float(x), float(y)) for x, y in zip(mw, values, strict=True) if np.isfinite(y)]


def _extent(
    values_by_stage: Sequence[Floats], curve_extent: tuple[float, float] | None
) -> tuple[float, float]:
    """Return the lowest and highest of the curves' values and the steady hours', but for strays."""
    ends = list(curve_extent or ())
    for values in values_by_stage:
        if np.isfinite(values).any():
            ends.extend(np.nanpercentile(values, [_STRAY_PERCENT, 100 - _STRAY_PERCENT]))
    return float(min(ends)), float(max(ends))
