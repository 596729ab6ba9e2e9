"""This module finds a stage's stray readings, and the range of output that it holds."""

import numpy as np

from core.fitting.curves import fit_curve
from core.fitting.history import Flags, Floats

_NEARBY = 0.02  # Two outputs are near if they differ by less than this share of full load.
_HELD_SHARE = 0.005  # An output is held if this share of the hours are near it,
_HELD_HOURS = 3  # and at least this many.
_TAIL_SHARE = 0.005  # This share of the held hours may lie beyond each limit.
_STRAY_ERRORS = 7  # A stray is this many median errors from the curve, or about 5 deviations,
_STRAY_SHARE = 0.06  # and at least this share of the fuel.


def held_range(mw: Floats) -> tuple[float, float]:
    """Return the lowest and highest outputs that are held, rather than touched now and then."""
    ordered = np.sort(mw)
    reach = _NEARBY * np.quantile(ordered, 0.9)
    nearby = np.searchsorted(ordered, ordered + reach) - np.searchsorted(ordered, ordered - reach)
    is_held = nearby >= max(_HELD_HOURS, _HELD_SHARE * len(mw))
    held = ordered[is_held] if is_held.sum() > len(mw) / 2 else ordered
    low, high = np.quantile(held, [_TAIL_SHARE, 1 - _TAIL_SHARE])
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
        basis = np.flatnonzero(is_near)[is_in_held_range(mw[is_near])]
        expected = fit_curve(mw[basis], fuel[basis]).fuel_at(mw)
        errors = np.abs(expected / fuel - 1)
        is_near = errors <= max(_STRAY_ERRORS * np.median(errors[basis]), _STRAY_SHARE)
    return is_near
