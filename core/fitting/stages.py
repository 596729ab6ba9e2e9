"""This module sorts the hours into stages by which units are on."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from core.fitting.cleaning import CleanHours, full_loads, is_steady
from core.fitting.history import Flags, Integers
from core.model.fields import UnitSets
from core.model.wording import pluralize

FEWEST_STAGE_HOURS = 20  # A stage with fewer steady hours gets no curve.
# A combined cycle at this many times its usual heat rate is without its steam turbine.
RATE_WITHOUT_STEAM = 1.35
_ALIKE_RATIO = 1.3  # Units are alike if their full MW and full fuel are within this ratio.


@dataclass(frozen=True, eq=False)
class StageHours:
    """Stage hours say when the plant ran in one stage, before anything is fitted to it."""

    name: str
    units_on: int | None
    unit_sets: UnitSets
    is_in: Flags  # These two have one value for each hour of the history.
    is_steady: Flags
    is_duct_fired: bool = False


def stages_by_units(
    hours: CleanHours, names: Sequence[str], *, is_combined_cycle: bool
) -> list[StageHours]:
    """Return a stage for each mix of units that was seen. Like units stand in for each other."""
    unit_sets, set_of_hour = np.unique(hours.is_on.T, axis=0, return_inverse=True)
    set_of_hour = np.where(hours.is_running, set_of_hour.ravel(), -1)
    steady = is_steady(set_of_hour) & hours.is_usable
    kinds = _kinds_of_units(hours)
    has_unlike_units = len(set(kinds[~hours.is_steam & hours.is_on.any(axis=1)])) > 1

    sets_by_mix: dict[tuple[int, ...], list[int]] = {}
    for number in np.unique(set_of_hour[hours.is_running]):
        sets_by_mix.setdefault(tuple(sorted(kinds[unit_sets[number]])), []).append(number)

    stages = []
    for numbers in sets_by_mix.values():
        is_in = np.isin(set_of_hour, numbers)
        held_numbers = np.unique(set_of_hour[is_in & steady]).tolist() or numbers
        named_sets = sorted(tuple(compress(names, unit_sets[number])) for number in held_numbers)
        steam_count = int((unit_sets[numbers[0]] & hours.is_steam).sum())
        count = len(named_sets[0]) - steam_count
        if has_unlike_units:
            name = " + ".join(named_sets[0])
        elif hours.is_steam.any():
            name = f"{count}x{steam_count}"
        else:
            name = f"{count}x1" if is_combined_cycle else pluralize(count, "unit")
        stages.append(StageHours(name, count, tuple(named_sets), is_in, is_in & steady))
    return stages


def _kinds_of_units(hours: CleanHours) -> Integers:
    """Return a number for each unit, which it shares with the units that are like it."""
    sizes = np.column_stack([full_loads(hours.unit_mw), full_loads(hours.unit_fuel)])
    kinds = np.arange(len(sizes))
    for unit, size in enumerate(sizes):
        for other in np.unique(kinds[:unit]):
            if (
                np.maximum(size, sizes[other]) <= _ALIKE_RATIO * np.minimum(size, sizes[other])
            ).all():
                kinds[unit] = other
                break
    return kinds
