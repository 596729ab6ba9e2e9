"""This module words the warnings that say why a fitted value may be wrong."""

from collections.abc import Sequence

import numpy as np

from core.fitting.results import FittedStage
from core.fitting.steam import HIGHEST_COMBINED_RATE
from core.model.wording import mw_text

_FEW_HOURS = 100
_MANY_STRAYS = 0.15  # It is a warning if more than this share of the steady hours are strays,
_WIDE_SCATTER = 0.05  # or if the mean error is more than this share of the fuel,
_EXTRAPOLATED_SHARE = 0.02  # or if a limit lies this share of PMax outside the steady hours,
_WIDE_GAP = 0.25  # or if a range this share of PMax wide has no steady hour.
_WIDEST_RANGE = 2.9  # A combined cycle's PMax is seldom this many times the same stage's PMin.
_USUAL_FULL_LOAD_RATES = (6000, 12500)  # These are net Btu/kWh, on the higher heating value.
_THREE_UNITS = 2.4  # A plant with this many times its first stage's PMax has three units or more.
_LARGEST_PAIR_MW = 750  # Few plants with two gas turbines give more.


def heat_rate_warnings(stages: Sequence[FittedStage]) -> list[str]:
    """Return a warning if the best heat rate at PMax is one that a gas plant hardly has."""
    rate = min(stage.heat[-1].heat_rate or 0 for stage in stages)
    lowest, highest = _USUAL_FULL_LOAD_RATES
    opening = f"The best heat rate at PMax is {rate:,.0f} Btu/kWh"
    if rate < lowest:
        return [
            f"{opening}, which is better than nearly any gas plant. Check that no unit's fuel or "
            "second fuel is missing, that the fuel is HHV, and that no output is counted twice."
        ]
    if rate > highest:
        return [
            f"{opening}, which only an old peaker or boiler has. Check that no fuel is counted "
            "twice, that a rate is headed as one, such as MMBtu/h, and that no output is missing."
        ]
    return []


def hidden_stage_warnings(stages: Sequence[FittedStage]) -> list[str]:
    """Return a warning if a plant total may be that of three units or more."""
    unfired = [stage for stage in stages if not stage.is_duct_fired]
    first, last = unfired[0], unfired[-1]
    if first.units_on is not None:
        return []
    if (
        len(unfired) > 2
        or float(last.pmax) > min(_THREE_UNITS * float(first.pmax), _LARGEST_PAIR_MW)
        or any(float(stage.pmax) > _WIDEST_RANGE * float(stage.pmin) for stage in unfired)
    ):
        return [
            "This plant total spans enough output for three units or more. If the plant has that "
            "many, a stage may be hidden, merged with the next, or given too high a PMin. Check "
            "the stages against its units, or fit each unit's readings."
        ]
    return []


def stray_warnings(stray_count: int, steady_count: int) -> list[str]:
    """Return a warning if so many steady hours lie off the curves that something may be amiss."""
    if stray_count <= _MANY_STRAYS * steady_count:
        return []
    return [
        f"Of the steady hours, {stray_count / steady_count:.0%} lie far from every curve. Check "
        "whether a meter was faulty, or the plant ran in a way that is not proposed here."
    ]


def stage_warnings(stage: FittedStage) -> list[str]:
    """Return the reasons to doubt one stage's limits or curve."""
    warnings = []
    mw, fuel = stage.steady_mw, stage.steady_fuel
    if stage.hours < _FEW_HOURS:
        warnings.append(
            f"{stage.name} rests on only {stage.hours} steady hours, so its limits and heat rates "
            "are rough. A longer history would improve them."
        )
    pmin, pmax = float(stage.pmin), float(stage.pmax)
    if not stage.is_duct_fired and pmin > 0.9 * pmax:
        warnings.append(
            f"{stage.name} was held only from {mw_text(stage.pmin)} to {mw_text(stage.pmax)}, so "
            "its true PMin may be much lower."
        )
    is_efficient = np.median(fuel / mw) < HIGHEST_COMBINED_RATE
    if stage.units_on is None and is_efficient and pmax > _WIDEST_RANGE * pmin:
        warnings.append(
            f"{stage.name} spans more output than one configuration of a combined cycle usually "
            "does. It may be several, whose lines are too close to tell apart in a plant total. "
            "A history with each unit's readings would show them."
        )
    if pmin < mw.min() - _EXTRAPOLATED_SHARE * pmax or pmax > mw.max() + _EXTRAPOLATED_SHARE * pmax:
        warnings.append(
            f"{stage.name} has steady hours only from {mw.min():,.0f} to {mw.max():,.0f} MW. "
            "Beyond them its curve is a straight line that no reading supports."
        )
    visited = np.unique(np.clip([pmin, *mw, pmax], max(pmin, mw.min()), min(pmax, mw.max())))
    if len(visited) > 1 and np.diff(visited).max() > _WIDE_GAP * pmax:
        below = int(np.diff(visited).argmax())
        warnings.append(
            f"{stage.name} has no steady hour between {visited[below]:,.0f} and "
            f"{visited[below + 1]:,.0f} MW. Check that the plant can hold that output, and that "
            "the two sides are not separate configurations."
        )
    outputs = np.array([point.mw for point in stage.heat], dtype=float)
    rates = np.array([point.heat_rate for point in stage.heat], dtype=float)
    is_within = (mw >= pmin) & (mw <= pmax)
    if is_within.any():
        expected = np.interp(mw[is_within], outputs, outputs * rates / 1000)
        scatter = np.mean(np.abs(fuel[is_within] / expected - 1))
        if scatter > _WIDE_SCATTER:
            warnings.append(
                f"The fuel of {stage.name} lies {scatter:.0%} from its curve on average, where "
                "1% to 3% is usual. Check the meters before you rely on its heat rates."
            )
    return warnings
