"""This module finds where a combined cycle's duct burners take over from its gas turbines."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.fitting.curves import Bands, bands_of
from core.fitting.history import Floats
from core.fitting.limits import is_in_held_range
from core.fitting.stages import FEWEST_STAGE_HOURS

_ADDED_SHARES = np.linspace(0.04, 0.3, 105)  # Burners give about this share of the fired PMax.
_LEAST_STEEPENING = 1.25  # Each fired MW burns this many times what an unfired one adds,
_LEAST_OVER_AVERAGE = 1.1  # and this many times the plant's average for a MW.
_LEAST_EXTRA_FUEL = 0.012  # At PMax, the bend adds this share of the fuel.
_MOST_ERROR = 0.8  # A sharp bend must leave only this share of a smooth curve's error.
_HIGHEST_UNFIRED_RATE = 9.5  # A stage that burns more MMBtu/MWh makes no steam to add to.
_FEWEST_BANDS = 3
_FEWEST_FIRED_SHARE = 0.02


def find_firing_point(mw: Floats, fuel: Floats) -> float | None:
    """Return the output above which each added MW clearly burns more, or None if there is none.

    Every curve steepens a little with load. Burners show as a sharp bend near the top, above
    which the plant's average heat rate gets worse.
    """
    is_held = is_in_held_range(mw)
    mw, fuel = mw[is_held], fuel[is_held]
    bands = bands_of(mw, fuel)
    top = mw.max()
    fewest_hours = max(FEWEST_STAGE_HOURS, _FEWEST_FIRED_SHARE * len(mw))
    bends = [
        float(bend)
        for bend in top * (1 - _ADDED_SHARES)
        if min((mw > bend).sum(), (mw <= bend).sum()) >= fewest_hours
        and min((bands.mw > bend).sum(), (bands.mw <= bend).sum()) >= _FEWEST_BANDS
        and bend - mw.min() >= (top - bend) / 2
    ]
    if not bends:
        return None
    fits = {bend: _fit_line_with_term(bands, np.maximum(bands.mw - bend, 0)) for bend in bends}
    bend = min(bends, key=lambda bend: fits[bend][1])
    (no_load, slope, added_slope), error = fits[bend]
    _, smooth_error = _fit_line_with_term(bands, bands.mw**2)
    fired_slope = slope + added_slope
    extra_fuel = added_slope * (top - bend)
    errors = fuel - (no_load + slope * mw + added_slope * np.maximum(mw - bend, 0))
    is_clear = (
        fired_slope >= _LEAST_STEEPENING * slope
        and fired_slope >= _LEAST_OVER_AVERAGE * (no_load / bend + slope)
        and no_load / bend + slope <= _HIGHEST_UNFIRED_RATE
        and extra_fuel >= _LEAST_EXTRA_FUEL * bands.fuel[-1]
        and extra_fuel > _smoothed_error_spread(errors[mw > bend - (top - bend)])
        and error <= _MOST_ERROR * smooth_error
    )
    return bend if is_clear else None


def _smoothed_error_spread(errors: Floats) -> float:
    """Return the width of the band that holds most errors, once hourly noise is smoothed away.

    The weather moves the output at which burners light. Where that spreads the fuel by more than
    the bend adds, no one output divides the fired hours from the others.
    """
    low, high = np.quantile(np.median(sliding_window_view(errors, 5), axis=1), [0.05, 0.95])
    return float(high - low)


def _fit_line_with_term(bands: Bands, term: Floats) -> tuple[Floats, float]:
    """Return the least-squares factors of 1, MW and one more term, and the fit's error."""
    terms = np.column_stack([np.ones(len(term)), bands.mw, term])
    factors = np.linalg.lstsq(terms * bands.weights[:, None], bands.fuel * bands.weights)[0]
    return factors, bands.error_of(terms @ factors)
