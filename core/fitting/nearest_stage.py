"""This module puts each running hour of a plant total in the stage whose line it lies nearest."""

from collections.abc import Sequence

import numpy as np

from core.fitting.cleaning import CleanHours
from core.fitting.curves import fit_curve
from core.fitting.history import Floats, Integers
from core.fitting.limits import main_range

# A misfit is a squared distance, in standard deviations.
_WORST_FUEL_MISFIT = 9.0  # The misfit is capped, so that one stray cannot decide a stage.
_MOVE_MISFIT = 5.0  # A change of stage must lessen the misfit by this, so noise makes no moves.
_RANGE_DEVIATION = 0.03  # Output strays past a stage's limit by about this share of it.
_LEAST_FUEL_DEVIATION = 0.005


def nearest_stages(hours: CleanHours, stages: Sequence[tuple[Floats, Floats]]) -> Integers:
    """Return each hour's stage, given some MW and fuel from each. It is -1 unless the plant ran."""
    running = np.flatnonzero(hours.is_running)
    mw, fuel = hours.mw[running], hours.fuel[running]
    misfits = np.column_stack([_misfits(mw, fuel, *stage) for stage in stages])
    numbers = np.full(len(hours.mw), -1)
    for run in np.split(np.arange(len(running)), np.flatnonzero(np.diff(running) > 1) + 1):
        path = _best_path(misfits[run].tolist())
        if len(path) > 1:
            # The hour of a shut-down is a part hour, which only looks like a lower stage.
            path[-1] = path[-2]
        for hour in range(1, len(path) - 1):
            if path[hour - 1] == path[hour + 1]:
                path[hour] = path[hour - 1]  # A visit of one hour cannot be told from a stray.
        numbers[running[run]] = path
    return numbers


def _misfits(mw: Floats, fuel: Floats, stage_mw: Floats, stage_fuel: Floats) -> Floats:
    """Return how badly each hour fits a stage, by its fuel and by its output."""
    low, high = main_range(stage_mw)
    is_held = (stage_mw >= low) & (stage_mw <= high)
    curve = fit_curve(stage_mw[is_held], stage_fuel[is_held])
    # The stage's own hours were smoothed, so single hours scatter about twice as far.
    deviation = 3 * np.median(np.abs(curve.fuel_at(stage_mw) / stage_fuel - 1))
    expected = np.maximum(curve.fuel_at(mw), 1)
    errors = (fuel / expected - 1) / max(deviation, _LEAST_FUEL_DEVIATION)
    range_errors = np.maximum(np.maximum(1 - mw / low, mw / high - 1), 0) / _RANGE_DEVIATION
    misfits: Floats = np.fmin(errors**2, _WORST_FUEL_MISFIT) + range_errors**2
    return misfits


def _best_path(misfits: list[list[float]]) -> list[int]:
    """Return the stages of one run that have the least misfit in all, by Viterbi's method."""
    totals = [misfits[0]]
    for hour_misfits in misfits[1:]:
        after_move = min(totals[-1]) + _MOVE_MISFIT
        pairs = zip(totals[-1], hour_misfits, strict=True)
        totals.append([min(total, after_move) + misfit for total, misfit in pairs])
    stage = totals[-1].index(min(totals[-1]))
    path = []
    for hour_totals in reversed(totals):
        best = min(hour_totals)
        if best + _MOVE_MISFIT < hour_totals[stage]:
            stage = hour_totals.index(best)
        path.append(stage)
    return path[::-1]
