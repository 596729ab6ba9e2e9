"""This module finds the stages of a plant total, from the separate lines that its hours fall on.

Each unit that starts adds its own no-load fuel, so each stage has a line of its own. The hours
are cut in two wherever few lie between two such lines, and each part is then cut again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.fitting.cleaning import CleanHours, is_steady
from core.fitting.history import Flags, Floats, Integers
from core.fitting.nearest_stage import nearest_stages
from core.fitting.stages import FEWEST_STAGE_HOURS, RATE_WITHOUT_STEAM, StageHours

# A cut is a straight line. These are its slopes, as multiples of the plant's incremental rate.
_CUT_SLOPES = (1.15, 1.1, 1.05, 1.025, 1, 0.975, 0.95, 0.9, 0.85, 0.8, 0.7, 0.5, 0, -10)
_DEEPEST_VALLEY = 0.4  # At a cut, the hours are at most this dense, next to the peaks beside it.
_FEWEST_SHARE = 0.005  # A stage has at least this share of the hours.
_LEAST_GROWTH = 1.1  # The next stage reaches at least this many times as high,
_LEAST_ADDED = 0.5  # and adds at least this share of the first stage's PMax.
_LEAST_STEP = 0.007  # Another unit's no-load fuel is at least this share of the plant's fuel.
_SLOPE_DOUBT = 0.04  # Across a gap in output, the incremental rate may be wrong by this share.
_ALLOWED_SPREAD = 0.02  # An hour is kept if it is within this share of its neighbours' line.
_LONGEST_CROSSING_HOURS = 8  # A move from one side of a cut to the other takes at most this long.
_FEWEST_CROSSINGS = 5
_LEAST_GAP = 1.05  # Across a gap in output, the hours begin this many times as high as they ended.
_HALF_LOAD = 0.6  # One of two like units gives at most this share of their output.
_FULL_LOAD_SLOPE = 0.94  # Above this share of the average, a slope is that of whole units.
_POOR_RATE = 2  # A heat rate is poor at this many times the plant's usual one.
_SIMPLE_CYCLE_SHARE = 0.1  # Running without steam is a stage if it has this share of the hours.
_SAME_RATE = 1.03  # Two heat rates within this ratio are those of like units at like loads.


@dataclass(frozen=True, eq=False)
class _Cloud:
    """A cloud is some of the plant's hours, as points of output and fuel."""

    hours: Integers  # These are positions in the history.
    mw: Floats
    fuel: Floats

    def where(self, flags: Flags) -> "_Cloud":
        return _Cloud(self.hours[flags], self.mw[flags], self.fuel[flags])

    def joined(self, other: "_Cloud") -> "_Cloud":
        return _Cloud(
            np.append(self.hours, other.hours),
            np.append(self.mw, other.mw),
            np.append(self.fuel, other.fuel),
        )

    def highest_point(self) -> tuple[float, float]:
        """Return the typical MW and fuel of the hours at its highest output."""
        return self._median_point(self.mw >= np.quantile(self.mw, 0.92))

    def lowest_point(self) -> tuple[float, float]:
        """Return the typical MW and fuel of the hours at its lowest output."""
        return self._median_point(self.mw <= np.quantile(self.mw, 0.08))

    def _median_point(self, is_near: Flags) -> tuple[float, float]:
        mw = float(np.median(self.mw[is_near]))
        return mw, mw * float(np.median(self.fuel[is_near] / self.mw[is_near]))

    @property
    def top_mw(self) -> float:
        return self.highest_point()[0]


class _Cut(NamedTuple):
    """A cut divides a cloud in two. The lower its penalty, the cleaner the division."""

    penalty: float
    lower: _Cloud
    upper: _Cloud


def stages_of_total(hours: CleanHours, *, is_combined_cycle: bool) -> list[StageHours]:
    """Return a stage for each separate line of output and fuel, from the lowest up."""
    slope = incremental_rate(hours)
    cloud = _settled_hours(hours, slope)
    fewest_hours = max(FEWEST_STAGE_HOURS, round(_FEWEST_SHARE * len(cloud.mw)))
    clouds = [cloud]
    if len(cloud.mw) >= 2 * fewest_hours:
        # A hold at low load during a start, or a few days without the steam turbine, is no stage.
        rates = cloud.fuel / cloud.mw
        poor_ratio = RATE_WITHOUT_STEAM if is_combined_cycle else _POOR_RATE
        is_poor = rates > poor_ratio * np.median(rates)
        clouds = _join_close_stages(_split(cloud.where(~is_poor), slope, fewest_hours))
        is_simple_cycle = is_poor & (cloud.mw < clouds[0].top_mw)
        if is_combined_cycle and is_simple_cycle.mean() >= _SIMPLE_CYCLE_SHARE:
            clouds.insert(0, cloud.where(is_simple_cycle))
    numbers = np.where(hours.is_running, 0, -1)
    if len(clouds) > 1:
        numbers = nearest_stages(hours, [(cloud.mw, cloud.fuel) for cloud in clouds])
    steady = is_steady(numbers) & hours.is_usable
    return [
        StageHours(f"Stage {number + 1}", None, (), numbers == number, (numbers == number) & steady)
        for number in range(len(clouds))
    ]


def incremental_rate(hours: CleanHours) -> float:
    """Return the typical MMBtu for each added MWh, from changes too small to be a unit's start."""
    is_settled = hours.is_usable & is_steady(hours.is_running)
    later = np.flatnonzero(is_settled[1:] & is_settled[:-1]) + 1
    mw_change = hours.mw[later] - hours.mw[later - 1]
    fuel_change = hours.fuel[later] - hours.fuel[later - 1]
    relative_change = np.abs(mw_change) / np.maximum(hours.mw[later], hours.mw[later - 1])
    for is_load_change in (
        (relative_change > 0.03) & (relative_change < 0.2),
        relative_change > 0.03,
    ):
        if is_load_change.sum() >= FEWEST_STAGE_HOURS:
            return float(np.median(fuel_change[is_load_change] / mw_change[is_load_change]))
    return float(np.median(hours.fuel[hours.is_usable] / hours.mw[hours.is_usable]))


def _settled_hours(hours: CleanHours, slope: float) -> _Cloud:
    """Return the hours that stay on one line, with the noise in their fuel smoothed away."""
    no_load = np.where(hours.is_usable, hours.fuel - slope * hours.mw, np.nan)
    windows = sliding_window_view(np.pad(no_load, 2, constant_values=np.nan), 5)
    is_settled = np.isfinite(windows[:, 1:4]).all(axis=1) & is_steady(hours.is_running)
    if not is_settled.any():
        return _Cloud(np.flatnonzero(is_settled), np.empty(0), np.empty(0))
    mw, fuel, windows = hours.mw[is_settled], hours.fuel[is_settled], windows[is_settled]
    spread = np.ptp(windows[:, 1:4], axis=1) / fuel
    has_low_spread = spread <= max(3 * np.median(spread), _ALLOWED_SPREAD)
    smooth_fuel = np.nanmedian(windows, axis=1) + slope * mw
    return _Cloud(np.flatnonzero(is_settled), mw, smooth_fuel).where(
        has_low_spread & (smooth_fuel > 0)
    )


def _split(cloud: _Cloud, slope: float, fewest_hours: int) -> list[_Cloud]:
    """Return the cloud cut into its stages, taking the cleanest cut first."""
    if len(cloud.mw) < 2 * fewest_hours:
        return [cloud]
    candidates = []
    for multiple in _CUT_SLOPES:
        heights = cloud.fuel - multiple * slope * cloud.mw
        candidates += [(depth, heights > level) for depth, level in _valleys(heights, fewest_hours)]
    cuts = []
    for depth, is_above in candidates:
        lower, upper = cloud.where(~is_above), cloud.where(is_above)
        steps = _crossing_steps(cloud, is_above, slope)
        if _are_separate(lower, upper, steps, slope):
            # A cut that also runs through a stage is often crossed with no step.
            smooth_share = (steps < _LEAST_STEP).sum() / max(len(steps), 1)
            cuts.append(_Cut(depth + 3 * smooth_share, lower, upper))
    if not cuts:
        return [cloud]
    best = min(cuts, key=lambda cut: cut.penalty)
    return _split(best.lower, slope, fewest_hours) + _split(best.upper, slope, fewest_hours)


def _valleys(heights: Floats, fewest_hours: int) -> Iterator[tuple[float, float]]:
    """Yield the relative density and the level of each valley in a histogram of the values.

    The density is a share of that of the lower of the two peaks beside the valley.
    """
    low, high = np.quantile(heights, [0.001, 0.999])
    bin_count = int(np.clip(2 * np.sqrt(len(heights)), 20, 150))
    counts, edges = np.histogram(heights, bin_count, range=(low, high + 1e-6))
    # One hour is added to each bin, so that a gap among a few hours does not pass for a valley.
    density = np.convolve(counts, np.array([1, 2, 3, 2, 1]) / 9, mode="same") + 1
    peaks = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    depths = density / peaks
    before = np.cumsum(counts) - counts
    after = counts.sum() - np.cumsum(counts)
    bins = np.flatnonzero((depths < _DEEPEST_VALLEY) & (np.minimum(before, after) >= fewest_hours))
    for valley in np.split(bins, np.flatnonzero(np.diff(bins) > 1) + 1):
        if len(valley):
            floor = valley[depths[valley] == depths[valley].min()]
            middle = floor[len(floor) // 2]
            yield float(depths[middle]), float(edges[middle : middle + 2].mean())


def _crossing_steps(cloud: _Cloud, is_above: Flags, slope: float) -> Floats:
    """Return the step in fuel at each crossing of a cut, as a share of the fuel.

    A step is the change in fuel that the change in output does not explain, such as another
    unit's no-load fuel.
    """
    directions = np.diff(is_above.astype(int))  # Up is 1, and down is -1.
    is_crossing = (directions != 0) & (np.diff(cloud.hours) <= _LONGEST_CROSSING_HOURS)
    expected = slope * np.diff(cloud.mw)
    steps = directions * (np.diff(cloud.fuel) - expected) - _SLOPE_DOUBT * np.abs(expected)
    shares: Floats = (steps / np.maximum(cloud.fuel[1:], cloud.fuel[:-1]))[is_crossing]
    return shares


def _are_separate(lower: _Cloud, upper: _Cloud, steps: Floats, slope: float) -> bool:
    """Return whether two clouds are different stages, and not two favourite loads of one.

    Two lines over the same range of output are one stage too, as after a meter is recalibrated.
    """
    end_mw, end_fuel = lower.highest_point()
    start_mw, start_fuel = upper.lowest_point()
    top_mw, top_fuel = upper.highest_point()
    if top_mw < _LEAST_GROWTH * end_mw or start_mw < _LEAST_GROWTH * lower.lowest_point()[0]:
        return False
    if len(steps) >= _FEWEST_CROSSINGS:
        step = float(np.median(steps))
    else:
        expected = slope * (start_mw - end_mw)
        step = (start_fuel - end_fuel - expected - _SLOPE_DOUBT * abs(expected)) / start_fuel
    if step > _LEAST_STEP:
        return True
    # A step can be too small to see. But one of two units is as efficient as both, while a lone
    # unit is less so at half load. Units that run only at full load show their average as slope.
    top_rate = top_fuel / top_mw
    has_gap = np.quantile(upper.mw, 0.01) > _LEAST_GAP * np.quantile(lower.mw, 0.99)
    is_as_efficient = end_fuel / end_mw <= _SAME_RATE * top_rate
    runs_at_full_load = slope >= _FULL_LOAD_SLOPE * top_rate
    return bool(
        has_gap and is_as_efficient and (end_mw <= _HALF_LOAD * top_mw or runs_at_full_load)
    )


def _join_close_stages(clouds: list[_Cloud]) -> list[_Cloud]:
    """Join each cloud to the one below if it adds too little to be another unit, as burners do."""
    if len(clouds) == 1:
        return clouds
    first, *others = sorted(clouds, key=lambda cloud: cloud.top_mw)
    joined = [first]
    last_top = first.top_mw
    for cloud in others:
        if cloud.top_mw - last_top < _LEAST_ADDED * first.top_mw:
            joined[-1] = joined[-1].joined(cloud)
        else:
            joined.append(cloud)
            last_top = cloud.top_mw
    return joined
