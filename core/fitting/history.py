"""This module defines a plant's operating history, which is what a fit reads."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class History:
    """A history holds a plant's output and fuel for consecutive hours.

    Each array has a row for each unit, or one row for a plant total, and a column for each hour.
    NaN is a missing reading. A unit that was off has 0.
    """

    plant_name: str  # It is empty if the file gives none.
    units: tuple[str, ...]  # It is empty for a plant total.
    first_hour: datetime  # This is on the file's own clock, and has no zone.
    mw: Floats  # This is the mean output while the unit ran.
    fuel: Floats  # This is the MMBtu burned in the whole hour.
    operating_time: Floats | None = None  # This is the share of the hour in which the unit ran.
    is_net: bool = False  # Gross output is scaled to net by the fit.
    is_combined_cycle: bool | None = None  # None means that the file does not say.
    notes: tuple[str, ...] = ()  # These say what the reader assumed or left out.
    warnings: tuple[str, ...] = ()  # These say why the readings may give wrong values.

    @property
    def hour_count(self) -> int:
        return int(self.mw.shape[1])
