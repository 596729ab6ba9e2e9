"""This module judges a fit on hours that it has not seen, against a least-squares quadratic.

It shares no code with the fit. `python -m tests.core.fitting.accuracy FILE...` prints the figures.
"""

import sys
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np

from core.fitting.fit import fit_history
from tests.core.fitting.made_up_hours import fitted_fuel
from tests.core.fitting.real_plants import load_plants, part_of, total_of


class Accuracy(NamedTuple):
    covered: float
    error: float
    baseline_error: float


def steady_hours(history):
    """Return the number of units on, the MW and the fuel of each steady hour."""
    is_on = history.mw > 0
    hours = np.arange(3, history.hour_count - 1)
    keep = is_on[:, hours].any(axis=0) & (history.fuel[:, hours].sum(axis=0) > 0)
    for offset in (-3, -2, -1, 1):
        keep &= (is_on[:, hours + offset] == is_on[:, hours]).all(axis=0)
    return [values[:, hours[keep]].sum(axis=0) for values in (is_on, history.mw, history.fuel)]


def halves(history):
    middle = history.hour_count // 2
    return part_of(history, 0, middle), part_of(history, middle, history.hour_count)


def judge(known, unseen, *, as_total=False):
    """Fit one history, and return how well that and the baseline give the other's fuel."""
    fit = fit_history(total_of(known) if as_total else known, Decimal(1))
    known_counts, known_mw, known_fuel = steady_hours(known)
    counts, mw, fuel = steady_hours(unseen)
    baseline = np.full(len(mw), np.nan)
    for count in set(known_counts):
        factors = np.polyfit(known_mw[known_counts == count], known_fuel[known_counts == count], 2)
        baseline[counts == count] = np.polyval(factors, mw[counts == count])
    fitted = np.full(len(mw), np.nan)
    stage_count = 0
    for stage in fit.stages:
        stage_count += not stage.is_duct_fired
        is_in = (mw >= float(stage.pmin)) & (mw <= float(stage.pmax))
        is_in &= counts == (stage.units_on or stage_count)
        fitted[is_in] = fitted_fuel(stage, mw[is_in])
    covered = np.isfinite(fitted)
    errors = [np.abs(values / fuel - 1)[covered].mean() for values in (fitted, baseline)]
    return Accuracy(covered.mean(), *errors)


if __name__ == "__main__":
    for path in sys.argv[1:]:
        for name, plant in load_plants(Path(path)).items():
            earlier, later = halves(plant)
            trials = {
                "earlier half": judge(earlier, later),
                "later half": judge(later, earlier),
                "earlier half as a total": judge(earlier, later, as_total=True),
            }
            for trial, (covered, error, baseline_error) in trials.items():
                sys.stdout.write(
                    f"{name}, {trial}: {covered:.0%} covered, error {error:.2%}, "
                    f"baseline's {baseline_error:.2%}\n"
                )
