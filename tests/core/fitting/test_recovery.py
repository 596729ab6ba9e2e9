"""These tests fit simulated plants, and hold each result to the truth within a stated tolerance.

The readings have 1% noise, strays in 0.5% of the running hours, gaps and part hours.
"""

from collections import Counter
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest

from core.exchange.formats.history.reader import read_history
from core.fitting.fit import fit_history
from core.fitting.simulation import Flaws, simulate
from tests import simulated_plants as plants
from tests.histories import write_historian, write_new_epa, write_old_epa

LIMIT_TOLERANCE = 0.025
CURVE_TOLERANCE = 0.015  # This is of the fuel at every point of a curve.
START_TOLERANCE = 0.25
QUICK_START_TOLERANCE = 0.6  # This is for a start of minutes, which the fit calls a rough estimate.

PLANTS = (
    plants.PEAKER,
    plants.THREE_PEAKERS,
    plants.STEAM_BOILER,
    plants.ONE_ON_ONE,
    plants.TWO_ON_ONE,
    plants.DUCT_FIRED,
    plants.THREE_ON_ONE,
)
each_plant = pytest.mark.parametrize("plant", PLANTS, ids=lambda plant: plant.name)
each_form = pytest.mark.parametrize("as_total", [False, True], ids=["units", "total"])


def true_stages(plant):
    """Return each stage's units on, truth, PMin and PMax. Duct firing is a stage of its own."""
    stages = []
    for units_on, stage in enumerate(plant.stages, start=1):
        stages.append((units_on, stage, stage.pmin, stage.pmax))
        if stage.duct_mw:
            stages.append((units_on, stage, stage.pmax, stage.pmax + stage.duct_mw))
    return stages


def fuel_points(stage):
    mw = np.array([float(point.mw) for point in stage.heat])
    return mw, mw * [float(point.heat_rate) / 1000 for point in stage.heat]


def check_stages(plant, fit, as_total):
    for stage, (units_on, truth, pmin, pmax) in zip(fit.stages, true_stages(plant), strict=True):
        assert stage.units_on == (None if as_total else units_on)
        assert stage.is_duct_fired == (pmax > truth.pmax)
        limits = [float(stage.pmin), float(stage.pmax)]
        assert limits == pytest.approx([pmin, pmax], rel=LIMIT_TOLERANCE, abs=1)
        mw, fuel = fuel_points(stage)
        assert fuel == pytest.approx(truth.fuel_at(mw), rel=CURVE_TOLERANCE)


def check_moves(simulation, fit, as_total):
    """Check each count of a change in units on, to within 4 moves or 10% (20% for a total)."""
    is_read = ~np.isnan(simulation.history.mw[0])
    hours = np.where(is_read, simulation.units_on, -1).tolist()
    truth = Counter((a, b) for a, b in pairwise(hours) if a != b and min(a, b) >= 0)
    units_on = {None: 0} | dict(enumerate(stage[0] for stage in true_stages(simulation.plant)))
    found = Counter()
    for move in fit.moves:
        ends = units_on[move.source], units_on[move.target]
        if ends[0] != ends[1]:
            found[ends] += move.count
            assert truth[ends] or move.is_rare
    for ends, count in truth.items():
        assert found[ends] == pytest.approx(count, rel=0.2 if as_total else 0.1, abs=4), ends


def check_starts(simulation, fit):
    plant, starts = simulation.plant, fit.stages[0].starts
    is_quick = plant in (plants.PEAKER, plants.THREE_PEAKERS)
    assert any("rough estimate" in note for note in fit.notes) == is_quick
    assert [start.name for start in starts] == ["Hot", "Warm", "Cold"]
    fuels = [float(start.fuel) for start in starts]
    tolerance = QUICK_START_TOLERANCE if is_quick else START_TOLERANCE
    assert fuels == pytest.approx(plant.start_fuel, rel=tolerance)
    assert [start.count for start in starts] == pytest.approx(
        simulation.start_counts, rel=0.15, abs=3
    )


@each_form
@each_plant
def test_a_year_gives_back_the_plant(plant, as_total):
    simulation = simulate(plant, seed=7)
    fit = fit_history(simulation.total() if as_total else simulation.history, Decimal(1))
    check_stages(plant, fit, as_total)
    check_moves(simulation, fit, as_total)
    check_starts(simulation, fit)
    # The shortest true rest is three hours, which can leave only two whole ones.
    assert fit.shortest_rest_hours in (2, 3)
    assert fit.shortest_run_hours >= plant.stay_hours[0]
    # As a total, a boiler's wide range looks like that of several units.
    may_hide_stages = as_total and (len(plant.stages) > 2 or plant.name == "Harbor Steam")
    expected = [True] if may_hide_stages else []
    assert ["three units or more" in warning for warning in fit.warnings] == expected


@each_form
def test_many_strays_and_gaps_move_no_limit_or_curve_by_one_percent(as_total):
    fits = []
    for flaws in (plants.NO_FLAWS, Flaws(outliers=0.03, gaps=0.1)):
        simulation = simulate(plants.TWO_ON_ONE, seed=8, flaws=flaws)
        fits.append(fit_history(simulation.total() if as_total else simulation.history))
    for clean, flawed in zip(fits[0].stages, fits[1].stages, strict=True):
        (clean_mw, clean_fuel), (mw, fuel) = fuel_points(clean), fuel_points(flawed)
        assert mw[[0, -1]] == pytest.approx(clean_mw[[0, -1]], rel=0.01)
        assert fuel == pytest.approx(np.interp(mw, clean_mw, clean_fuel), rel=0.01)


@pytest.mark.parametrize("write", [write_old_epa, write_new_epa, write_historian])
def test_a_quarter_gives_back_the_plant_from_each_kind_of_file(write, tmp_path):
    simulation = simulate(plants.TWO_ON_ONE, hours=2160, seed=9)
    history = read_history([write(tmp_path / "hours.csv", simulation.history)])
    fit = fit_history(history, Decimal(1))
    check_stages(plants.TWO_ON_ONE, fit, as_total=False)
    check_moves(simulation, fit, as_total=False)
