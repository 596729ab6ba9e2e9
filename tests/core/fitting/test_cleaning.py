"""These tests give a fit faulty readings, which it must leave out or refuse."""

from decimal import Decimal

import numpy as np
import pytest

from core.fitting.cleaning import is_steady
from core.fitting.fit import fit_history
from core.model.errors import InputError
from tests.core.fitting.made_up_hours import (
    daily,
    fitted_fuel,
    history_of,
    limits_of,
    plant_of,
    turbine,
)

ONE = Decimal(1)
IS_ON = daily(4, 21)


def assert_finds_the_turbine(history):
    fit = fit_history(history, ONE)
    assert limits_of(fit).ravel() == pytest.approx([150, 250], abs=2)
    assert fitted_fuel(fit.stages[0], [155, 245]) == pytest.approx([1230, 1770], rel=0.005)
    return fit


def test_a_steady_hour_has_three_like_it_before_and_one_after():
    assert np.flatnonzero(is_steady(np.array([1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 0]))).tolist() == [7, 8]


@pytest.mark.parametrize("units", [["A"], []], ids=["unit", "total"])
@pytest.mark.parametrize(
    ("mw_factor", "fuel_factor"),
    [(1, 1.5), (1.4, 1), (40, 1), (1, 0), (0, 1), (-1, 1), (np.nan, np.nan), (1, np.inf), (3, 3)],
)
def test_strays_and_gaps_move_nothing_and_invent_no_start(mw_factor, fuel_factor, units):
    mw, fuel = turbine(IS_ON)
    strays = np.arange(12, len(mw), 48)
    mw[strays] *= mw_factor
    fuel[strays] *= fuel_factor
    fit = assert_finds_the_turbine(history_of(mw, fuel, units))
    assert [move.count for move in fit.moves] == [60, 60]


def test_a_lost_output_reading_at_low_load_is_no_stop():
    low, full = turbine(IS_ON, low=40, high=60, slope=9), turbine(IS_ON, slope=9)
    mw, fuel = np.where(daily(9, 15), low, full)
    mw[12::24] = 0
    assert [move.count for move in fit_history(history_of(mw, fuel)).moves] == [60, 60]


def test_a_stuck_meter_sets_no_limit():
    mw, fuel = turbine(daily(0, 23, days=120))
    mw[100:400], fuel[100:400] = 120, 1020
    fit = assert_finds_the_turbine(history_of(mw, fuel))
    assert any("294 in which a fuel reading was stuck" in note for note in fit.notes)


def test_part_hours_are_left_out():
    mw, fuel = turbine(IS_ON)
    time = np.where(daily(8, 15), 0.96, 1) * IS_ON
    fit = assert_finds_the_turbine(history_of(mw, fuel * time, ["A"], operating_time=time[None]))
    assert any("480 in which a unit ran for only part" in note for note in fit.notes)


def test_a_slow_start_sets_no_pmin():
    mw, fuel = turbine(IS_ON)
    for step in range(5):
        mw[4 + step :: 24] = 25 * (step + 1)
        fuel[4 + step :: 24] = 300 + 6 * mw[4 + step :: 24]
    assert_finds_the_turbine(history_of(mw, fuel))


def test_a_meter_that_idles_above_zero_is_off():
    mw, fuel = turbine(IS_ON)
    fit = assert_finds_the_turbine(history_of(mw + 0.3 * ~IS_ON, fuel + 2 * ~IS_ON))
    assert [move.count for move in fit.moves] == [60, 60]


def test_a_file_of_operating_hours_alone_is_off_in_the_others():
    blank_when_off = np.where(IS_ON, 1, np.nan)
    mw, fuel = turbine(blank_when_off)
    time = blank_when_off * np.where(daily(4, 4), 0.5, 1)
    fit = assert_finds_the_turbine(history_of(mw, fuel, ["A"], operating_time=time[None]))
    assert [move.count for move in fit.moves] == [60, 60]


def test_a_unit_that_was_built_later_was_off_until_then():
    is_built = np.where(np.arange(len(IS_ON)) < 31 * 24, np.nan, 1)
    fit = fit_history(plant_of(turbine(IS_ON), turbine(IS_ON * is_built, seed=1)), ONE)
    assert [stage.units_on for stage in fit.stages] == [1, 2]
    assert any("GT2 has no readings for 744 hours" in note for note in fit.notes)


def shuffled(values, where):
    values = values.copy()
    values[where] = np.random.default_rng(0).permutation(values[where])
    return values


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda mw, fuel: (mw, np.roll(fuel, 1)), "1 hour after the output"),
        (lambda mw, fuel: (mw, np.roll(fuel, -8)), "8 hours before the output"),
        (lambda mw, fuel: (mw, shuffled(fuel, IS_ON)), "does not rise with the output"),
        (lambda mw, fuel: (mw, shuffled(fuel, slice(None))), "the other is zero"),
        (lambda mw, _: (mw, 1500 * IS_ON), "does not rise with the output"),
        (lambda mw, fuel: (mw * 1000, fuel), "output is in MW and the fuel in MMBtu"),
        (lambda mw, fuel: (mw, fuel * 10), "output is in MW and the fuel in MMBtu"),
        (lambda mw, fuel: (fuel, mw), "swapped"),
        (lambda mw, fuel: (mw, fuel * np.nan), "no fuel in any hour"),
        (lambda mw, fuel: (mw * 0, fuel * 0), "no hour with any output"),
        (lambda mw, fuel: (mw[:48], fuel[:48]), "too few steady hours to fit: 28 can be used"),
        (lambda mw, fuel: (mw * daily(4, 7), fuel * daily(4, 7)), "too few steady hours"),
        (lambda mw, fuel: (mw[5:6], fuel[5:6]), "too few steady hours"),
        (lambda mw, fuel: (mw[:0], fuel[:0]), "too few steady hours"),
    ],
)
def test_a_history_that_cannot_be_fitted_is_refused_with_its_cause(spoil, cause):
    with pytest.raises(InputError, match=cause):
        fit_history(history_of(*spoil(*turbine(IS_ON))))
