"""These tests check that a simulated history holds the truth that it claims."""

import numpy as np
import pytest

from core.fitting.simulation import Flaws, simulate
from tests.simulated_plants import DUCT_FIRED, NO_FLAWS, ONE_ON_ONE, TWO_ON_ONE


def test_a_seed_repeats_its_history_and_another_does_not():
    first, again, other = (simulate(TWO_ON_ONE, 500, seed).history for seed in (1, 1, 2))
    assert np.array_equal(first.fuel, again.fuel, equal_nan=True)
    assert not np.array_equal(first.fuel, other.fuel, equal_nan=True)


def test_the_true_curve_is_the_one_worked_by_hand():
    # At 510 MW the mean added rate is 5.7, and each duct-fired MWh above that burns 9.5.
    assert DUCT_FIRED.stages[1].fuel_at([0, 510, 590]) == pytest.approx([590, 3497, 4257])


def test_full_load_burns_the_true_fuel_and_part_hours_are_marked():
    history = simulate(ONE_ON_ONE, 2000, flaws=NO_FLAWS).history
    assert history.mw.max() == 280
    assert np.median(history.fuel[history.mw == 280]) == 330 + 280 * 5.75
    assert ((history.operating_time > 0) & (history.operating_time < 1)).sum() > 50


def test_flaws_change_the_readings_and_not_what_happened():
    clean = simulate(TWO_ON_ONE, flaws=NO_FLAWS)
    flawed = simulate(TWO_ON_ONE, flaws=Flaws(noise=0, outliers=0.02, gaps=0.05))
    assert np.array_equal(clean.units_on, flawed.units_on)
    is_missing = np.isnan(flawed.history.mw[0])
    assert is_missing.mean() == pytest.approx(0.05, abs=0.015)
    differs = (flawed.history.mw != clean.history.mw) | (flawed.history.fuel != clean.history.fuel)
    is_stray = differs.any(axis=0)[~is_missing & (clean.units_on > 0)]
    assert is_stray.mean() == pytest.approx(0.02, abs=0.005)
