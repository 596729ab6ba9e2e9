"""This module finds a lasting change in the fuel that a plant burns for the same output."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from core.fitting.cleaning import CleanHours, is_steady
from core.fitting.history import Flags, Floats, History, Integers

_LEAST_SHIFT = 0.05  # The seasons move a heat rate by less than this share.
_BAND_COUNT = 20
_SPLIT_COUNT = 20
_FEWEST_IN_BAND = 5
_FEWEST_COMPARED = 50


class _Shift(NamedTuple):
    """A shift is the change in heat rate from before some hour to after it."""

    share: float  # The later heat rates are higher by this share.
    explained_variance: float  # This is largest at the hour that best divides the two periods.


def shift_warnings(history: History, hours: CleanHours, positions: Integers) -> list[str]:
    """Return a warning if heat rates at like outputs differ before and after some day."""
    used = np.flatnonzero(hours.is_usable & is_steady(positions) & (positions >= 0))
    if len(used) < 2 * _FEWEST_COMPARED:
        return []
    mw = hours.mw[used]
    rates = hours.fuel[used] / mw
    bands = positions[used] * (_BAND_COUNT + 1) + (_BAND_COUNT * mw / mw.max()).astype(int)
    in_bands = [bands == band for band in np.unique(bands)]
    splits = used[np.arange(1, _SPLIT_COUNT) * len(used) // _SPLIT_COUNT]
    shifts = {split: _shift(rates, in_bands, used >= split) for split in splits}
    large = [split for split, shift in shifts.items() if abs(shift.share) > _LEAST_SHIFT]
    if not large:
        return []
    split = max(large, key=lambda split: shifts[split].explained_variance)
    share = shifts[split].share
    day = (history.first_hour + timedelta(hours=int(split))).date()
    return [
        f"From about {day}, the plant burns {abs(share):.0%} {'more' if share > 0 else 'less'} "
        "fuel for the same output, as if a meter or the plant changed. The curves mix the two "
        "periods, so fit only the one that is right."
    ]


def _shift(rates: Floats, in_bands: list[Flags], is_later: Flags) -> _Shift:
    """Return how the later heat rates differ from the earlier ones, band by band of output."""
    shifts, counts = [], []
    explained = 0.0
    for is_in in in_bands:
        before, after = rates[is_in & ~is_later], rates[is_in & is_later]
        count = min(len(before), len(after))
        if count >= _FEWEST_IN_BAND:
            shifts.append(np.median(after) / np.median(before) - 1)
            counts.append(count)
            weight = len(before) * len(after) / (len(before) + len(after))
            explained += weight * float(after.mean() - before.mean()) ** 2
    if sum(counts) < _FEWEST_COMPARED:
        return _Shift(0, 0)
    return _Shift(float(np.median(np.repeat(shifts, counts))), explained)
