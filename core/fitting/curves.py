"""This module fits a convex curve of fuel against output, and rounds it to heat rate points."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import highspy
import numpy as np

from core.fitting.history import Floats
from core.model.curves import HeatPoint
from core.model.wording import rounded

_POINT_COUNTS = (2, 3, 4, 5, 6, 8, 11)
_BAND_COUNT = 40
_HOURS_FOR_A_SEGMENT = 30
_NARROWEST_SEGMENT = 0.03  # This is a share of the highest output.
_CLOSE_ENOUGH = 0.0005  # More points must cut the error by this share of the fuel.
_LEAST_BEND = 10  # A point is kept if the incremental rate rises there by more Btu/kWh than this.
# The incremental rate stays within these multiples of the average rate. Real plants lie well
# inside them, so they bind only where the hours are too few or too close to show a slope.
_LOWEST_SLOPE = 0.45
_HIGHEST_SLOPE = 2.0


@dataclass(frozen=True, eq=False)
class FuelCurve:
    """A fuel curve joins points of MW and MMBtu/h with straight lines."""

    mw: Floats
    fuel: Floats

    @property
    def slopes(self) -> Floats:
        return np.diff(self.fuel) / np.diff(self.mw)

    def fuel_at(self, mw: Floats) -> Floats:
        """Return the fuel at each output. The first and last segments go on past the ends."""
        below = np.minimum(mw - self.mw[0], 0) * self.slopes[0]
        above = np.maximum(mw - self.mw[-1], 0) * self.slopes[-1]
        fuel: Floats = np.interp(mw, self.mw, self.fuel) + below + above
        return fuel


@dataclass(frozen=True, eq=False)
class Bands:
    """Bands sum up hours by the median MW and fuel in each narrow band of output."""

    mw: Floats
    fuel: Floats
    weights: Floats  # These add up to 1.

    def error_of(self, fitted_fuel: Floats) -> float:
        """Return the weighted mean of the errors, each as a share of the band's fuel."""
        return float((self.weights * np.abs(fitted_fuel / self.fuel - 1)).sum())


def bands_of(mw: Floats, fuel: Floats) -> Bands:
    """Return the hours' bands. A median ignores strays, unless they are most of a band."""
    edges = np.linspace(mw.min(), mw.max(), _BAND_COUNT + 1)
    numbers = np.digitize(mw, edges[1:-1])
    members = [numbers == number for number in np.unique(numbers)]
    band_mw = np.array([np.median(mw[member]) for member in members])
    rates = np.array([np.median(fuel[member] / mw[member]) for member in members])
    # The root lets a well-known band count for more, without full load drowning out PMin.
    weights = np.sqrt([member.sum() for member in members])
    return Bands(band_mw, band_mw * rates, weights / weights.sum())


def fit_curve(mw: Floats, fuel: Floats) -> FuelCurve:
    """Return the convex curve with the fewest points that fits about as well as any."""
    bands = bands_of(mw, fuel)
    high = float(mw.max())
    low = min(float(mw.min()), high * (1 - _NARROWEST_SEGMENT))
    most_segments = min(
        len(mw) / _HOURS_FOR_A_SEGMENT,
        (high - low) / (high * _NARROWEST_SEGMENT),
        len(bands.mw) - 1,
    )
    curves = [
        _fit_convex(bands, np.linspace(low, high, count))
        for count in _POINT_COUNTS
        if count - 1 <= max(most_segments, 1)
    ]
    errors = [bands.error_of(curve.fuel_at(bands.mw)) for curve in curves]
    return next(
        curve
        for curve, error in zip(curves, errors, strict=True)
        if error <= min(errors) + _CLOSE_ENOUGH
    )


def _fit_convex(bands: Bands, outputs: Floats) -> FuelCurve:
    """Return the convex curve with points at these outputs that has the least absolute error.

    The unknowns of the linear program are the fuel at the first output, each segment's slope,
    and how far each band lies above and below the curve.
    """
    rate = float(np.median(bands.fuel / bands.mw))
    lowest_slope, highest_slope = _LOWEST_SLOPE * rate, _HIGHEST_SLOPE * rate
    if len(bands.mw) == 1:
        return FuelCurve(outputs, outputs * rate)  # One output shows no slope.
    widths = np.diff(outputs)
    segment_count, band_count = len(widths), len(bands.mw)
    mw_in_segments = np.clip(bands.mw[:, None] - outputs[:-1], 0, widths)
    identity = np.eye(band_count)
    band_rows = np.hstack([np.ones((band_count, 1)), mw_in_segments, identity, -identity])
    error_costs = bands.weights * bands.fuel.mean() / bands.fuel

    program = highspy.Highs()
    program.silent()
    lower = np.array([0, *[lowest_slope] * segment_count, *np.zeros(2 * band_count)])
    upper = np.array([np.inf, *[highest_slope] * segment_count, *np.full(2 * band_count, np.inf)])
    costs = np.concatenate([np.zeros(1 + segment_count), error_costs, error_costs])
    columns = np.arange(len(costs), dtype=np.int32)
    program.addVars(len(costs), lower, upper)
    program.changeColsCost(len(costs), columns, costs)
    for fuel, row in zip(bands.fuel, band_rows, strict=True):
        program.addRow(fuel, fuel, len(row), columns, row)
    for slope in range(1, segment_count):  # No slope is above the next.
        program.addRow(0, np.inf, 2, columns[slope : slope + 2], np.array([-1.0, 1.0]))
    program.run()
    first_fuel, *slopes = program.getSolution().col_value[: 1 + segment_count]
    return FuelCurve(outputs, np.cumsum([first_fuel, *(widths * slopes)]))


def round_mw(mw: float, highest_mw: float) -> Decimal:
    """Return an output in whole MW, or in tenths or hundredths for a small plant."""
    return rounded(Decimal(mw), _mw_places(highest_mw))


def mw_step(highest_mw: float) -> Decimal:
    """Return the smallest difference between two outputs that `round_mw` gives."""
    return Decimal(10) ** -_mw_places(highest_mw)


def _mw_places(highest_mw: float) -> int:
    if highest_mw >= 40:
        return 0
    return 1 if highest_mw >= 4 else 2


def heat_points(curve: FuelCurve, pmin: Decimal, pmax: Decimal) -> tuple[HeatPoint, ...]:
    """Return the curve from PMin to PMax in whole Btu/kWh, still convex after the rounding."""
    margin = float(pmax) * _NARROWEST_SEGMENT / 2
    inner = [mw for mw in curve.mw[1:-1] if float(pmin) + margin < mw < float(pmax) - margin]
    outputs = sorted({pmin, *(round_mw(mw, float(pmax)) for mw in inner), pmax})
    mw = np.array(outputs, dtype=float)
    rates = [round(rate) for rate in (1000 * curve.fuel_at(mw) / mw).tolist()]

    # Rounding can lift a point of a straight stretch above its neighbours' line. It is left out.
    kept: list[tuple[Decimal, int]] = []
    for point in zip(outputs, rates, strict=True):
        while len(kept) > 1 and _slope(kept[-1], point) <= _slope(kept[-2], kept[-1]) + _LEAST_BEND:
            kept.pop()
        kept.append(point)
    return tuple(HeatPoint(output, Decimal(rate)) for output, rate in kept)


def _slope(first: tuple[Decimal, int], second: tuple[Decimal, int]) -> Fraction:
    """Return the exact incremental rate between two points of MW and average rate, in Btu/kWh."""
    (first_mw, first_rate), (second_mw, second_rate) = first, second
    return Fraction(second_mw * second_rate - first_mw * first_rate) / Fraction(
        second_mw - first_mw
    )
