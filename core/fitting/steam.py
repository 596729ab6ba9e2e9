"""This module judges whether a history's output includes that of a steam turbine."""

import numpy as np

from core.fitting.cleaning import CleanHours, spells_of
from core.fitting.history import History
from core.fitting.stages_of_total import incremental_rate

# These two are gross MMBtu/MWh at high load. Both kinds of plant are found between them.
_LOWEST_SIMPLE_RATE = 8.1
HIGHEST_COMBINED_RATE = 8.8
_LONG_RUN_SHARE = 1 / 3  # No peaker spends this share of all hours in long runs.
_LONG_RUN_HOURS = 72
# A gas turbine's incremental rate is below this share of its average.
_HIGHEST_TURBINE_SLOPE = 0.85


def includes_steam_output(history: History, hours: CleanHours, net_ratio: float) -> bool:
    """Return whether the plant is a combined cycle whose output includes its steam turbine's."""
    if history.is_combined_cycle is False:
        return False
    highest_rate = HIGHEST_COMBINED_RATE if history.is_combined_cycle else _LOWEST_SIMPLE_RATE
    return bool(hours.is_steam.any()) or _high_load_rate(hours) * net_ratio <= highest_rate


def steam_warnings(history: History, hours: CleanHours, net_ratio: float) -> list[str]:
    """Return a warning if the plant seems to be a combined cycle without its steam turbine's MW.

    A peaker or a boiler has such a heat rate by nature. So where the file does not say which
    the plant is, it must also burn fuel as gas turbines do, and run for days as no peaker does.
    """
    rate = _high_load_rate(hours)
    if rate * net_ratio <= HIGHEST_COMBINED_RATE or history.is_combined_cycle is False:
        return []
    if hours.is_steam.any():
        return []
    found = f"The heat rate at high load is near {round(rate * 1000, -2):,.0f} Btu/kWh"
    effect = (
        "PMin and PMax are then too low and the heat rates too high, so fit a history that "
        "includes the steam turbine."
    )
    if history.is_combined_cycle:
        return [
            f"{found}, but a combined cycle's is near 7,000. The steam turbine's output is "
            f"probably left out. {effect}"
        ]
    starts, lengths = spells_of(hours.is_running[hours.is_known])
    runs = lengths[hours.is_running[hours.is_known][starts]]
    runs_for_days = runs[runs > _LONG_RUN_HOURS].sum() > _LONG_RUN_SHARE * lengths.sum()
    if runs_for_days and incremental_rate(hours) < _HIGHEST_TURBINE_SLOPE * rate:
        return [
            f"{found}, as for gas turbines alone, yet the plant runs for days at a time. If it is "
            f"a combined cycle, the steam turbine's output is probably left out. {effect} For a "
            "peaker or a boiler, this heat rate is normal."
        ]
    return []


def _high_load_rate(hours: CleanHours) -> float:
    """Return the typical MMBtu/MWh in the usable hours of higher output."""
    mw, fuel = hours.mw[hours.is_usable], hours.fuel[hours.is_usable]
    return float(np.median((fuel / mw)[mw >= np.median(mw)]))
