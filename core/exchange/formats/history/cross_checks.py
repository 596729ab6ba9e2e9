"""This module checks a history's columns against each other, and warns where they disagree."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from core.exchange.formats.history.headings import Role
from core.exchange.formats.history.merging import UnitHours
from core.fitting.history import Floats
from core.model.wording import list_text

_METERS_AGREE = 0.03  # Two meters of one flow are within this share of each other.
_NEARLY_ALWAYS = 0.95
_NET_RATIOS = (0.8, 1.01)  # A plant's net output is between these shares of its units' gross.
_OFTEN_MISSING = 0.2
_SLIGHT_SHARE = 0.01


def sum_of(units: Sequence[UnitHours], role: Role) -> Floats:
    total: Floats = np.sum([unit.values[role] for unit in units], axis=0)
    return total


def _ratio_of_sums(values: Floats, base: Floats) -> float:
    """Return one total over another, in the hours that both have. With none, it is NaN."""
    is_known = ~np.isnan(values + base)
    return float(values[is_known].sum() / (base[is_known].sum() or np.nan))


def scale_to_net(plant: UnitHours, units: Sequence[UnitHours], notes: list[str]) -> bool:
    """Scale the units' output to the plant's net column, and return whether that was done."""
    is_gross = all(True not in unit.bases for unit in units)
    if not (plant.has(Role.OUTPUT) and plant.bases == {True} and is_gross):
        return False
    net, gross = plant.values[Role.OUTPUT], sum_of(units, Role.OUTPUT)
    usual = _ratio_of_sums(net, gross)
    lowest, highest = _NET_RATIOS
    if not lowest <= usual <= highest:
        return False
    ratios = np.divide(net, gross, np.full_like(net, usual), where=gross > 0)
    ratios = np.where((ratios >= lowest) & (ratios <= highest), ratios, usual)
    for unit in units:
        unit.values[Role.OUTPUT] *= ratios
        unit.bases = {True}
    notes.append(
        f"The units' output was scaled to the plant's net MW, which is {usual:.3f} of it overall."
    )
    return True


def total_warnings(plant: UnitHours, units: Sequence[UnitHours], role: Role) -> Iterator[str]:
    """Yield a warning if the plant's own column is not the sum of the units that are fitted."""
    if not plant.has(role):
        return
    ratio = _ratio_of_sums(sum_of(units, role), plant.values[role])
    if abs(ratio - 1) > _METERS_AGREE:
        yield (
            f"The units' {role.value} adds up to {ratio:.0%} of the plant's own column. The units "
            "were fitted. If the plant's column is the right one, remove theirs and fit again."
        )


def passed_over_warnings(plant: UnitHours, units: Sequence[UnitHours]) -> Iterator[str]:
    """Yield a warning if columns of fuel that are not read may be more than the plant's parts."""
    if not units:
        return
    others = np.nansum([unit.values[Role.FUEL] for unit in units], axis=0)
    ratio = _ratio_of_sums(others, plant.values[Role.FUEL])
    if ratio > _SLIGHT_SHARE and abs(ratio - 1) > _METERS_AGREE:
        yield (
            f"The fuel of {list_text(unit.name for unit in units)} was left out, and is "
            f"{ratio:.0%} as much as the fuel that was read. If it was burned as well, the heat "
            "rates are too low. Give one column with all the fuel."
        )


def left_out_warnings(
    left_out: Sequence[UnitHours], kept: Sequence[UnitHours], role: Role
) -> Iterator[str]:
    """Yield a warning for each column that is left out, and is large enough to move a curve."""
    for unit in left_out:
        ratio = _ratio_of_sums(unit.values[role], sum_of(kept, role))
        if ratio > _METERS_AGREE:
            yield (
                f"The {role.value} of {unit.name} was left out, and is {ratio:.0%} as much as the "
                "units'. If it belongs to them, the heat rates are wrong. Add it to their columns."
            )


def twin_warnings(units: Sequence[UnitHours], role: Role) -> Iterator[str]:
    """Yield a warning for two columns that are added, though they may be meters of one flow."""
    for first, second in combinations(units, 2):
        larger = np.maximum(first.values[role], second.values[role])
        gap = np.abs(first.values[role] - second.values[role])
        agrees = (gap <= _METERS_AGREE * larger)[larger > 0]
        if agrees.size and agrees.mean() >= _NEARLY_ALWAYS:
            yield (
                f"The {role.value} of {first.name} and of {second.name} is nearly always the same, "
                "and the two were added. If they measure one flow, it is counted twice. Remove one."
            )


def gap_warnings(units: Sequence[UnitHours]) -> Iterator[str]:
    """Yield a warning for each unit whose readings are often missing while another runs."""
    for unit in units:
        others = [other.values[Role.OUTPUT] > 0 for other in units if other is not unit]
        if not others or Role.OPERATING_TIME in unit.values:  # EPA lists only units in service.
            continue
        share = np.isnan(unit.values[Role.OUTPUT])[np.any(others, axis=0)].mean()
        if share > _OFTEN_MISSING:
            yield (
                f"{unit.name} has no reading in {share:.0%} of the hours in which another unit "
                "ran. If it ran in them, the stages, limits and heat rates may be wrong."
            )
