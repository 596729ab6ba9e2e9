"""This module decides which units ran in each hour, and which readings can be trusted."""

from dataclasses import dataclass

import numpy as np

from core.fitting.history import Flags, Floats, History, Integers
from core.model.wording import list_text

HOURS_BEFORE = 3  # A steady hour has the same units on for this long before it,
HOURS_AFTER = 1  # and for this long after it.

# No fuel-burning plant runs outside these MMBtu/MWh, so a reading that does is a stray.
_LOWEST_RATE = 3.412
_HIGHEST_RATE = 40.0
_IDLE_SHARE = 0.01  # A meter at rest reads less than this share of its unit's full load.
_LOADED_SHARE = 0.6  # A unit that burns this share of its usual fuel must be making power.
_CLIMB = 1.05  # In a start, each hour's output is at least this many times the last.
_STUCK_HOURS = 6  # A fuel reading that lasts longer than this, to the last digit, is stuck.
_ABSENT_HOURS = 30 * 24  # A unit with no rows for this long at either end was not in service.


@dataclass(frozen=True, eq=False)
class CleanHours:
    """Clean hours hold a history's readings, and say which of them a curve may rest on."""

    unit_mw: Floats  # These three have a row for each unit.
    unit_fuel: Floats
    is_on: Flags
    is_steam: Flags  # This says of each unit whether it makes power and burns nothing.
    mw: Floats  # The rest have one value for each hour, for the whole plant.
    fuel: Floats
    is_known: Flags  # It is known which units ran.
    is_usable: Flags  # The plant ran for the whole hour, and its readings are believable.
    notes: tuple[str, ...]

    @property
    def is_running(self) -> Flags:
        return self.is_known & self.is_on[~self.is_steam].any(axis=0)


def clean_hours(history: History, net_ratio: float) -> CleanHours:
    """Return the history in net MW, with its missing, partial, stuck and wild readings marked."""
    unit_mw = _readings(history.mw) * net_ratio
    unit_fuel = _readings(history.fuel)
    is_steam = np.asarray((unit_mw > 0).any(axis=1) & ~(unit_fuel > 0).any(axis=1))
    unit_fuel[is_steam] = 0
    is_absent, notes = _hours_left_out_as_off(history)
    unit_mw[is_absent] = 0
    unit_fuel[is_absent] = 0

    full_mw = full_loads(unit_mw)[:, None]
    full_fuel = full_loads(unit_fuel)[:, None]
    is_idle = (unit_mw < _IDLE_SHARE * full_mw) & ~(unit_fuel > _IDLE_SHARE * full_fuel)
    unit_mw[is_idle] = 0
    is_on = unit_mw > 0
    # Where one meter says on and the other off, believing either could invent a start.
    lacks_fuel = is_on & (unit_fuel == 0) & ~is_steam[:, None]
    lacks_mw = _burns_without_output(unit_mw, unit_fuel, full_fuel)
    is_known = ~(np.isnan(unit_mw) | lacks_fuel | lacks_mw).any(axis=0)

    mw = unit_mw.sum(axis=0)
    fuel = unit_fuel.sum(axis=0)
    is_whole = np.ones(history.hour_count, dtype=bool)
    if history.operating_time is not None:
        is_whole &= ~(is_on & (history.operating_time < 1)).any(axis=0)
    is_stuck = np.any([_is_stuck(readings) for readings in unit_fuel], axis=0)
    is_possible = (mw > 0) & (fuel >= _LOWEST_RATE * mw) & (fuel <= _HIGHEST_RATE * mw)

    left_out = {
        "with a missing reading": ~is_known | np.isnan(fuel),
        "in which a unit ran for only part of the hour": ~is_whole,
        "in which a fuel reading was stuck": is_stuck,
    }
    counts = [f"{flags.sum():,} {cause}" for cause, flags in left_out.items() if flags.any()]
    if counts:
        notes.append(f"The curves leave out these hours: {list_text(counts)}.")
    return CleanHours(
        unit_mw=unit_mw,
        unit_fuel=unit_fuel,
        is_on=is_on,
        is_steam=is_steam,
        mw=mw,
        fuel=fuel,
        is_known=is_known,
        is_usable=is_known & is_whole & is_possible & ~is_stuck & ~_is_still_starting(mw),
        notes=tuple(notes),
    )


def is_steady(states: Integers | Flags) -> Flags:
    """Return whether each hour's state is the same from three hours before it to one after."""
    starts, lengths = spells_of(states)
    since_start = np.arange(len(states)) - np.repeat(starts, lengths)
    until_end = np.repeat(lengths, lengths) - since_start - 1
    steady: Flags = (since_start >= HOURS_BEFORE) & (until_end >= HOURS_AFTER)
    return steady


def spells_of(values: Integers | Flags | Floats) -> tuple[Integers, Integers]:
    """Return where each spell of equal values starts, and its length."""
    starts = np.flatnonzero(np.concatenate(([True], values[1:] != values[:-1])))
    return starts, np.diff(starts, append=len(values))


def full_loads(readings: Floats) -> Floats:
    """Return each unit's reading near full load, or 0 if it never ran. Spikes do not move it."""
    loads = np.zeros(len(readings))
    for unit, row in enumerate(readings):
        # A meter that idles just above zero can outnumber a peaker's running hours.
        loaded = row[row > 1] if (row > 1).any() else row[row > 0]
        if len(loaded):
            loads[unit] = np.quantile(loaded, 0.9)
    return loads


def _readings(values: Floats) -> Floats:
    """Return a copy in which an infinite reading is missing, and a negative one is 0."""
    return np.where(np.isfinite(values), np.maximum(values, 0), np.nan)


def _hours_left_out_as_off(history: History) -> tuple[Flags, list[str]]:
    """Return the missing hours that mean that a unit was off, and notes that say so."""
    is_missing = np.isnan(history.mw) & np.isnan(history.fuel)
    time = history.operating_time
    if time is not None and is_missing.any() and not (time == 0).any() and (time < 1).any():
        note = "The file lists only hours in which a unit ran, so all others were taken as off."
        return is_missing, [note]

    is_absent = np.zeros_like(is_missing)
    notes = []
    for unit, name in enumerate(history.units):
        before_first = np.logical_and.accumulate(is_missing[unit])
        after_last = np.logical_and.accumulate(is_missing[unit, ::-1])[::-1]
        for stretch in (before_first, after_last):
            if stretch.sum() >= _ABSENT_HOURS:
                is_absent[unit] |= stretch & ~is_missing.all(axis=0)
        if is_absent[unit].any():
            notes.append(
                f"Unit {name} has no readings for {is_absent[unit].sum():,} hours at the start or "
                "end of the history, and was taken as off in them."
            )
    return is_absent, notes


def _burns_without_output(mw: Floats, fuel: Floats, full_fuel: Floats) -> Flags:
    """Return where a unit shows no output, yet burns as at full load or as in the hours beside."""
    usual_fuel = np.broadcast_to(full_fuel, fuel.shape).copy()
    is_between_running = (mw[:, :-2] > 0) & (mw[:, 2:] > 0)
    fuel_beside = np.minimum(fuel[:, :-2], fuel[:, 2:])
    usual_fuel[:, 1:-1] = np.where(is_between_running, fuel_beside, full_fuel)
    lacks_mw: Flags = (mw == 0) & (fuel > _LOADED_SHARE * usual_fuel)
    return lacks_mw


def _is_still_starting(mw: Floats) -> Flags:
    """Return whether output has climbed in every hour since the plant was off, and climbs on.

    A boiler's cold start can outlast the three hours that make an hour steady.
    """
    climbs_on = np.append(mw[1:] > _CLIMB * mw[:-1], False)
    starts, lengths = spells_of(climbs_on)
    is_starting: Flags = climbs_on & np.repeat(mw[starts] == 0, lengths)
    return is_starting


def _is_stuck(fuel: Floats) -> Flags:
    """Return whether each hour repeats a fuel reading that has already lasted too long."""
    starts, lengths = spells_of(fuel)
    repeats = np.arange(len(fuel)) - np.repeat(starts, lengths)
    is_burning = fuel > 0
    if (repeats[is_burning] > 0).sum() > is_burning.sum() / 2:
        # Repeats are normal for this meter, so they show no fault.
        return np.zeros(len(fuel), dtype=bool)
    is_stuck: Flags = is_burning & (repeats >= _STUCK_HOURS)
    return is_stuck
