"""This module finds a stage's stray readings, and the range of output that it holds."""

import numpy as np

from core.fitting.curves import fit_curve
from core.fitting.history import Flags, Floats

_NEARBY = 0.02  # Two outputs are near if they differ by less than this share of full load.
_HELD_SHARE = 0.003  # An output is held if this share of the hours are near it,
_HELD_HOURS = 3  # and at least this many.
_TAIL_SHARE = 0.005  # This share of the held hours may lie beyond each limit.
_STRAY_ERRORS = 7  # A stray is this many median errors from the curve, or about 5 deviations,
_STRAY_SHARE = 0.06  # and at least this share of the fuel.
_SLOPE_DOUBT = 0.08  # Past its ends, a curve's slope may be wrong by this share.
_FIRED_SLOPE = 0.5  # Duct burners raise the incremental rate by up to this share,
_FIRED_REACH = 1.3  # and the output to at most this many times as high.
_GAP = 0.06  # Groups of hours lie apart if this share of full load is between them.
_SMALL_GROUP = 0.08  # A small group has less than this share of the hours.


def held_range(mw: Floats) -> tuple[float, float]:
    """Return the lowest and highest outputs that are held, rather than touched now and then."""
    low, high = np.quantile(_held_outputs(mw), [_TAIL_SHARE, 1 - _TAIL_SHARE], method="nearest")
    return float(low), float(high)


def is_in_held_range(mw: Floats) -> Flags:
    low, high = held_range(mw)
    return (mw >= low) & (mw <= high)


def is_on_curve(mw: Floats, fuel: Floats) -> Flags:
    """Return whether each of a stage's steady hours lies near the curve that most of them follow.

    The second pass is free of the strays that the first found, so they cannot bend its curve.
    """
    is_near = np.ones(len(mw), dtype=bool)
    for _ in range(2):
        low, high = main_range(mw[is_near])
        is_basis = is_near & (mw >= low) & (mw <= high)
        curve = fit_curve(mw[is_basis], fuel[is_basis])
        # Above the main range, duct burners may add fuel that the curve knows nothing of.
        expected = curve.fuel_at(mw)
        fired_mw = np.where((mw > high) & (mw < _FIRED_REACH * high), mw - high, 0)
        most_fired = expected + _FIRED_SLOPE * curve.slopes[-1] * fired_mw
        errors = np.abs(fuel - np.clip(fuel, expected, most_fired))
        share = max(_STRAY_ERRORS * np.median((errors / fuel)[is_basis]), _STRAY_SHARE)
        mw_outside_range = np.abs(mw - np.clip(mw, low, high))
        is_near = errors <= share * fuel + _SLOPE_DOUBT * curve.slopes.mean() * mw_outside_range
    return is_near


def main_range(mw: Floats) -> tuple[float, float]:
    """Return the held range without any small group of hours that lies apart at one end.

    Such a group may be a true limit, or a hold during starts at a far worse heat rate. A curve
    would bend to meet it either way, so it is judged by the curve of the others.
    """
    held = _held_outputs(mw)
    groups = np.split(held, np.flatnonzero(np.diff(held) > _GAP * held[-1]) + 1)
    main = [group for group in groups if len(group) >= _SMALL_GROUP * len(held)] or groups
    return held_range(np.concatenate(main))


def _held_outputs(mw: Floats) -> Floats:
    """Return, in order, the outputs that have enough others near them."""
    ordered = np.sort(mw)
    reach = _NEARBY * np.quantile(ordered, 0.9)
    nearby = np.searchsorted(ordered, ordered + reach) - np.searchsorted(ordered, ordered - reach)
    is_held = nearby >= max(_HELD_HOURS, _HELD_SHARE * len(mw))
    return ordered[is_held] if is_held.sum() > len(mw) / 2 else ordered
