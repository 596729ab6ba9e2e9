"""This module builds small histories from straight lines, whose right answers are plain."""

from datetime import datetime

import numpy as np

from core.fitting.history import History

FIRST_HOUR = datetime(2024, 1, 1)  # noqa: DTZ001


def history_of(mw, fuel, units=(), **details):
    mw, fuel = (np.atleast_2d(np.array(values, dtype=float)) for values in (mw, fuel))
    return History("Test", tuple(units), FIRST_HOUR, mw, fuel, **details)


def turbine(is_on, *, seed=0, low=150, high=250, no_load=300, slope=6.0, noise=0.01):
    """Return the MW and fuel of a unit whose load is drawn anew in each hour that it is on."""
    random = np.random.default_rng(seed)
    mw = random.uniform(low, high, len(is_on))
    fuel = (no_load + slope * mw) * random.normal(1, noise, len(is_on))
    return mw * is_on, fuel * is_on


def daily(first_hour, last_hour, days=60):
    """Return whether a unit is on, if it runs between the same hours of every day."""
    hours = np.arange(days * 24) % 24
    return (hours >= first_hour) & (hours <= last_hour)


def plant_of(*turbines, names=None, **details):
    mw, fuel = zip(*turbines, strict=True)
    names = names or [f"GT{number}" for number in range(1, len(turbines) + 1)]
    return history_of(mw, fuel, names, **details)


def fitted_fuel(stage, mw):
    """Return the MMBtu/h that a stage's heat rate points give at each output."""
    outputs = [float(point.mw) for point in stage.heat]
    fuels = [float(point.mw * point.heat_rate) / 1000 for point in stage.heat]
    return np.interp(mw, outputs, fuels)


def limits_of(fit):
    return np.array([(stage.pmin, stage.pmax) for stage in fit.stages], dtype=float)
