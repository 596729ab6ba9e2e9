"""This module refuses a history whose MW and fuel do not belong together."""

import numpy as np

from core.fitting.cleaning import CleanHours, full_loads
from core.fitting.history import Floats
from core.model.errors import InputError
from core.model.wording import pluralize

_MISMATCH = "The MW and the fuel do not belong together"
_LOWEST_USUAL_RATE = 5.0  # These are in MMBtu/MWh. The best plants reach about 6.
_HIGHEST_USUAL_RATE = 25.0
_MOST_UNMATCHED_SHARE = 0.25  # Beyond this, loaded hours with no fuel or no MW are no mere gaps.
_LONGEST_SHIFT_HOURS = 24
_FEWEST_HOURS = 24  # Fewer hours than this can agree or disagree by chance.


def check_agreement(hours: CleanHours) -> None:
    """Raise an InputError that names the cause if the fuel cannot be that of this output."""
    if not (hours.unit_mw > 0).any():
        raise InputError(
            "The history has no hour with any output, so there are too few steady hours to fit. "
            "Choose a period in which the plant ran."
        )
    if not (hours.unit_fuel > 0).any():
        raise InputError(
            "The history has output but no fuel in any hour. Check that its fuel column is filled."
        )
    is_read = np.isfinite(hours.mw) & np.isfinite(hours.fuel)
    is_running = is_read & (hours.mw > 0) & (hours.fuel > 0)
    _check_not_shifted(hours.mw, hours.fuel)
    _check_same_hours(hours.mw[is_read], hours.fuel[is_read])
    if is_running.sum() >= _FEWEST_HOURS:
        _check_heat_rate(hours.mw[is_running], hours.fuel[is_running])
        _check_rise_together(hours.mw[is_running], hours.fuel[is_running])


def _check_not_shifted(mw: Floats, fuel: Floats) -> None:
    """Refuse fuel whose changes follow those of the output at some other hour."""
    mw_changes = _hourly_changes(mw)
    fuel_changes = _hourly_changes(fuel)
    if np.count_nonzero(mw_changes) < _FEWEST_HOURS:
        return
    shifts = sorted(range(-_LONGEST_SHIFT_HOURS, _LONGEST_SHIFT_HOURS + 1), key=abs)
    correlations = {
        shift: _correlation(mw_changes, np.roll(fuel_changes, -shift)) for shift in shifts
    }
    best = max(shifts, key=lambda shift: correlations[shift])
    if correlations[best] > 0.5 and correlations[best] > correlations[0] + 0.2:
        raise InputError(
            f"{_MISMATCH}: the fuel rises and falls {pluralize(abs(best), 'hour')} "
            f"{'after' if best > 0 else 'before'} the output does. Check that both columns "
            "are on the same clock and start in the same row."
        )


def _check_same_hours(mw: Floats, fuel: Floats) -> None:
    """Refuse a history that often has output without fuel, or fuel without output."""
    full_mw, full_fuel = full_loads(np.array([mw, fuel]))
    is_loaded = (mw > full_mw / 2) | (fuel > full_fuel / 2)
    unmatched = (is_loaded & ((mw == 0) | (fuel == 0))).sum()
    if unmatched > _MOST_UNMATCHED_SHARE * is_loaded.sum():
        raise InputError(
            f"{_MISMATCH}: in {unmatched:,} of the {is_loaded.sum():,} hours in which one is high, "
            "the other is zero. Check that both are for the same plant and the same hours."
        )


def _check_heat_rate(mw: Floats, fuel: Floats) -> None:
    """Refuse a typical heat rate that no plant has, as when a column is in the wrong unit."""
    is_loaded = mw >= np.median(mw)
    rate = float(np.median(fuel[is_loaded] / mw[is_loaded]))
    if _LOWEST_USUAL_RATE <= rate <= _HIGHEST_USUAL_RATE:
        return
    if _LOWEST_USUAL_RATE <= 1 / rate <= _HIGHEST_USUAL_RATE:
        remedy = "Check whether the two columns are swapped."
    else:
        remedy = "Check that the output is in MW and the fuel in MMBtu, and for the same units."
    raise InputError(
        f"{_MISMATCH}: they give a heat rate near {rate * 1000:,.0f} Btu/kWh, and a plant's is "
        f"from {_LOWEST_USUAL_RATE * 1000:,.0f} to {_HIGHEST_USUAL_RATE * 1000:,.0f}. {remedy}"
    )


def _check_rise_together(mw: Floats, fuel: Floats) -> None:
    """Refuse fuel that is no higher in the hours of high output than in those of low output."""
    low, high = np.quantile(mw, [0.15, 0.85])
    is_low, is_high = mw <= low, mw >= high
    mw_rise = np.median(mw[is_high]) / np.median(mw[is_low])
    fuel_rise = np.median(fuel[is_high]) / np.median(fuel[is_low])
    # At a nearly constant output, noise hides the rise. Real fuel rises over half as fast.
    is_flat = mw_rise > 1.1 and fuel_rise < mw_rise**0.3
    is_scattered = mw_rise > 1.25 and _correlation(_ranks(mw), _ranks(fuel)) < 0.5
    if is_flat or is_scattered:
        raise InputError(
            f"{_MISMATCH}: the fuel does not rise with the output. Check that both are for the "
            "same plant and the same hours, and that neither column was sorted alone."
        )


def _hourly_changes(values: Floats) -> Floats:
    """Return the changes from hour to hour, capped so that a spike counts as an ordinary one."""
    changes = np.nan_to_num(np.diff(values))
    cap = full_loads(values[None, :])[0] / 4
    return np.clip(changes, -cap, cap)


def _ranks(values: Floats) -> Floats:
    """Return each value's place in order, counted from the middle."""
    ordered = np.sort(values)
    places = np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")
    return (places - len(values)) / 2


def _correlation(first: Floats, second: Floats) -> float:
    scale = np.sqrt((first * first).sum() * (second * second).sum())
    return float((first * second).sum() / scale) if scale else 0.0
