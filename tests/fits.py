"""This module builds small fits by hand, whose values the tests know exactly."""

from decimal import Decimal

import numpy as np

from core.fitting.results import Fit, FittedStage, FittedStart, SeenMove
from core.model.curves import HeatPoint
from tests.plants import rows


def fitted(name, pmin, pmax, rate=8000, units_on=None, **values):
    """Return a stage with one heat rate throughout, and 1,000 hours spread over its range."""
    mw = np.linspace(pmin, pmax, 1000)
    usual = {
        "name": name,
        "units_on": units_on,
        "unit_sets": (tuple("UVWX"[:units_on]),) if units_on else (),
        "is_duct_fired": name.endswith("fired"),
        "pmin": Decimal(pmin),
        "pmax": Decimal(pmax),
        "heat": rows(HeatPoint, (pmin, rate), (pmax, rate)),
        "steady_mw": mw,
        "steady_fuel": mw * rate / 1000,
        "starts": (FittedStart("Warm", 480, Decimal(900), 12),),
    }
    return FittedStage(**usual | values)


def fit_of(*stages, moves=None, **values):
    """Return a fit with these (from, to, count) moves, or else 50 up and down each step.

    A move that was made under 5 times is rare.
    """
    if moves is None:
        steps = list(zip([None, *range(len(stages))], range(len(stages)), strict=False))
        moves = [(*ends, 50) for step in steps for ends in (step, step[::-1])]
    seen = tuple(SeenMove(source, target, count, count < 5) for source, target, count in moves)
    return Fit(stages, seen, Decimal(1), np.empty(0), np.empty(0), **values)
