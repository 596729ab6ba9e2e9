"""This module finds the interval of each of a unit's rows, and averages readings by the hour."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from core.exchange.formats.history.table import ClockReader
from core.exchange.reading.timeseries import spacing
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS
from core.fitting.history import Floats
from core.model.errors import InputError
from core.model.wording import pluralize

_LEAST_SECONDS_READ = HOUR_SECONDS / 2  # An hour with less than this is missing.
_MOST_CONFLICTS = 0.2  # This is a share of the rows that have output or fuel.
_CONFLICTS_ALWAYS_ALLOWED = 2
_PLACES_KEPT = 6


class Intervals:
    """These are a unit's distinct times in order, with the time that each reading covers."""

    def __init__(self, where: str, times: NDArray[np.int64], clock: ClockReader) -> None:
        """Order the times, and raise InputError if they are more than an hour apart."""
        self._where = where
        self._order = np.argsort(times, kind="stable")
        self._is_repeat = np.diff(times[self._order]) == 0
        self.rows = self._order[np.append(~self._is_repeat, True)]  # the last row at each time
        stamps = spacing.snapped(times[self.rows].tolist())
        gaps = np.diff(stamps)
        if gaps.size and not clock.has_hours and np.percentile(gaps, 25) > HOUR_SECONDS:
            raise InputError(
                f"{where} has readings {np.median(gaps) / HOUR_SECONDS:,.3g} hours apart. A fit "
                "needs one at least every hour."
            )
        find_lengths = spacing.lengths_before if clock.are_ends else spacing.lengths_after
        lengths = np.asarray(find_lengths(stamps, [None] * len(stamps)).seconds)
        self.usual_seconds = int(np.percentile(lengths, 50, method="lower"))
        self.hours: Floats = lengths / HOUR_SECONDS
        starts = np.asarray(stamps) - lengths * clock.are_ends
        if (lengths == HOUR_SECONDS).all():  # Hours that begin at half past must not be blended.
            starts -= starts % HOUR_SECONDS
        self._starts = np.maximum.accumulate(starts)
        self._ends = self._starts + lengths
        self._ends[:-1] = np.minimum(self._ends[:-1], self._starts[1:])
        self.first_hour = int(self._starts[0] // HOUR_SECONDS)

    def check_repeats(self, columns: Iterable[Floats], notes: list[str]) -> None:
        """Note rows that differ from another for the same time, or raise InputError if many do."""
        differs = np.zeros(len(self._is_repeat), dtype=bool)
        is_running = np.zeros(len(self._order), dtype=bool)
        for values in columns:
            ordered = np.where(np.isfinite(values), values, 0)[self._order]
            differs |= self._is_repeat & (ordered[1:] != ordered[:-1])
            is_running |= ordered > 0
        count = int(differs.sum())
        if count > max(_CONFLICTS_ALWAYS_ALLOWED, _MOST_CONFLICTS * is_running.sum()):
            raise InputError(
                f"{self._where} has {count:,} rows that repeat another's time with other values. "
                "If they are for different units, name each in a column headed Unit. If they are "
                "parts of an hour, give each its own time."
            )
        if count:
            notes.append(
                f"{self._where} has {pluralize(count, 'row')} with an earlier row's time and other "
                "values, as when the clocks go back. The later row was used."
            )

    def hourly_means(self, rates: Floats) -> Floats:
        """Return each hour's mean rate from `first_hour` on, or NaN if too little of it is read."""
        is_read = ~np.isnan(rates)
        seconds = (self._ends - self._starts) * is_read
        covered = self._sum_by_hour(seconds.astype(float))
        totals = self._sum_by_hour(np.where(is_read, rates, 0) * seconds)
        means = totals / np.where(covered >= _LEAST_SECONDS_READ, covered, np.nan)
        return np.round(means, _PLACES_KEPT)

    def _sum_by_hour(self, amounts: Floats) -> Floats:
        """Return each hour's total, sharing an amount between the hours that it reaches into."""
        first = self._starts // HOUR_SECONDS
        lengths = np.maximum(self._ends - self._starts, 1)
        later_share = np.maximum(self._ends - (first + 1) * HOUR_SECONDS, 0) / lengths
        count = int(-(-self._ends[-1] // HOUR_SECONDS)) - self.first_hour
        index = first - self.first_hour
        totals = np.bincount(index, amounts * (1 - later_share), count + 1)
        totals += np.bincount(index + 1, amounts * later_share, count + 1)
        return np.asarray(totals[:count], dtype=float)
