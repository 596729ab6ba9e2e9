"""These tests hold the fit's accuracy on EPA's data for real plants."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest

from core.fitting.fit import fit_history
from core.model.errors import InputError
from tests.core.fitting.accuracy import halves, judge
from tests.core.fitting.made_up_hours import fitted_fuel, limits_of
from tests.core.fitting.real_plants import load_plants, part_of, total_of

ONE = Decimal(1)
YEAR = 8760
STAGE_COUNTS = {"empire": 2, "rathdrum": 1, "poletti": 2}


@pytest.fixture
def plants(shared):
    return lambda name: load_plants(next((shared / "public").glob(f"cems-{name}-*")))


@pytest.fixture
def plant(plants):
    return lambda name: next(iter(plants(name).values()))


def unfired_stages(fit):
    return [stage for stage in fit.stages if not stage.is_duct_fired]


def assert_accurate(accuracy):
    assert accuracy.covered >= 0.8
    assert accuracy.error <= 1.15 * accuracy.baseline_error


@pytest.mark.parametrize("name", STAGE_COUNTS)
def test_one_half_predicts_the_other(plant, name):
    earlier, later = halves(plant(name))
    assert_accurate(judge(earlier, later))
    assert_accurate(judge(later, earlier))
    assert_accurate(judge(earlier, later, as_total=True))


@pytest.mark.parametrize("name", STAGE_COUNTS)
def test_each_year_predicts_the_next_and_its_total_has_the_same_stages(plant, name):
    history = plant(name)
    years = [part_of(history, n * YEAR, (n + 1) * YEAR) for n in range(history.hour_count // YEAR)]
    for year, next_year in pairwise(years):
        assert_accurate(judge(year, next_year))
    for year in years:
        assert len(unfired_stages(fit_history(total_of(year)))) == STAGE_COUNTS[name]


def test_without_fired_stages_empire_has_two_and_the_moves_in_its_file(plant):
    fit = fit_history(part_of(plant("empire"), 0, 2 * YEAR + 24), duct_firing=False)
    assert [stage.units_on for stage in fit.stages] == [1, 2]
    moves = {(move.source, move.target): move.count for move in fit.moves}
    starts = {(None, 0): 378, (None, 1): 4}
    assert moves == starts | {(0, 1): 479, (1, 0): 289, (0, None): 188, (1, None): 194}


def test_apexs_total_gives_two_stages_in_each_year_and_in_both(plant):
    for history in (plant("apex"), *halves(plant("apex"))):
        one, two = fit_history(history, ONE).stages
        assert one.pmax < two.pmin
        assert 1.8 < two.pmax / one.pmax < 2.3


def test_bethlehem_has_three_stages_and_is_warned_of(plant):
    fit = fit_history(plant("bethlehem"))
    assert len(fit.stages) == 3
    assert "steam turbine's output is probably left out" in fit.warnings[0]


def test_a_month_fits_each_idaho_plant_and_no_peaker_is_warned_of_steam(plants):
    fits = {name: fit_history(plant) for name, plant in plants("idaho").items()}
    assert {name: [stage.name for stage in fit.stages] for name, fit in fits.items()} == {
        "Rathdrum Combustion Turbine Project": ["1 unit", "2 units"],
        "Evander Andrews Power Complex": ["CT1"],
        "Rathdrum Power, LLC": ["1x1"],
        "Bennett Mountain Power Project": ["1 unit"],
        "Langley Gulch Power Plant": ["1x1"],
    }
    assert not any("steam" in warning for fit in fits.values() for warning in fit.warnings)


@pytest.mark.parametrize("name", [*STAGE_COUNTS, "apex", "bethlehem"])
def test_added_strays_and_gaps_do_not_move_the_result(plant, name):
    history = plant(name)
    random = np.random.default_rng(1)
    mw, fuel = history.mw.copy(), history.fuel.copy()
    for readings in (mw, fuel):
        is_stray = random.random(readings.shape) < 0.01
        readings[is_stray] *= random.choice([0, 0.3, 0.7, 1.4, 2, 10], is_stray.sum())
    for first in random.integers(history.hour_count, size=history.hour_count // 400):
        mw[:, first : first + 12] = fuel[:, first : first + 12] = np.nan
    clean, spoiled = fit_history(history), fit_history(replace(history, mw=mw, fuel=fuel))
    # Apex reached its top 20 MW in under 1% of its hours, and a gap can take many of those.
    tolerance = 0.05 if name == "apex" else 0.02
    assert limits_of(spoiled) == pytest.approx(limits_of(clean), rel=tolerance)
    for before, after in zip(clean.stages, spoiled.stages, strict=True):
        outputs = np.linspace(
            float(max(before.pmin, after.pmin)), float(min(before.pmax, after.pmax))
        )
        assert fitted_fuel(after, outputs) == pytest.approx(fitted_fuel(before, outputs), rel=0.01)


@pytest.mark.parametrize("name", [*STAGE_COUNTS, "apex", "bethlehem"])
@pytest.mark.parametrize("shift", [1, -8, 3000])
def test_fuel_from_other_hours_is_refused(plant, name, shift):
    history = plant(name)
    with pytest.raises(InputError, match="do not belong together"):
        fit_history(replace(history, fuel=np.roll(history.fuel, shift, axis=1)))
