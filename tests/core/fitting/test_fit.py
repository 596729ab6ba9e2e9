"""These tests fit small made-up plants, whose lines of fuel against output are known."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest

from core.fitting.fit import fit_history, with_limits
from core.model.errors import InputError
from core.model.parameters import shipped_parameters
from core.rules.catalog import check_registration
from tests.core.fitting.made_up_hours import (
    daily,
    fitted_fuel,
    history_of,
    limits_of,
    plant_of,
    turbine,
)
from tests.core.fitting.real_plants import total_of
from tests.plants import single

ONE = Decimal(1)
ALWAYS = daily(0, 23)
PEAKER = {"low": 25, "high": 50, "no_load": 120, "slope": 8}


def two_on_one():
    return plant_of(turbine(daily(2, 21)), turbine(daily(10, 21), seed=1))


def moves_of(fit):
    return {(move.source, move.target): move.count for move in fit.moves}


def assert_curve_is_valid(stage):
    plant = single(pmin=stage.pmin, pmax=stage.pmax, heat=stage.heat)
    findings = check_registration(plant, shipped_parameters())
    assert [finding for finding in findings if finding.rule.startswith("heat.")] == []
    assert 2 <= len(stage.heat) <= 11
    slopes = [
        (high.mw * high.heat_rate - low.mw * low.heat_rate) / (high.mw - low.mw)
        for low, high in pairwise(stage.heat)
    ]
    assert slopes == sorted(slopes)


def test_stages_follow_the_units_that_are_on():
    fit = fit_history(two_on_one(), ONE)
    assert [(stage.name, stage.units_on, stage.unit_sets) for stage in fit.stages] == [
        ("1x1", 1, (("GT1",),)),
        ("2x1", 2, (("GT1", "GT2"),)),
    ]
    # Each day has 8 and 12 hours in the stages, of which the first three and the last are unsteady.
    assert [stage.hours for stage in fit.stages] == [60 * 4, 60 * 8]
    assert moves_of(fit) == {(None, 0): 60, (0, 1): 60, (1, None): 60}
    assert fitted_fuel(fit.stages[1], 400) == pytest.approx(600 + 6 * 400, rel=0.004)
    assert fit.warnings == ()


def test_gross_output_is_scaled_and_net_output_is_not():
    history = plant_of(turbine(ALWAYS))
    gross = fit_history(history)
    net = fit_history(replace(history, is_net=True))
    assert limits_of(gross)[0] == pytest.approx([150 * 0.963, 250 * 0.963], abs=1.5)
    assert limits_of(net)[0] == pytest.approx([150, 250], abs=1.5)
    assert fitted_fuel(gross.stages[0], 200 * 0.963) == pytest.approx(1500, rel=0.003)
    assert (gross.net_ratio, net.net_ratio) == (Decimal("0.963"), 1)


@pytest.mark.parametrize("ratio", ["0", "96.3", "NaN"])
def test_an_impossible_net_ratio_is_refused(ratio):
    with pytest.raises(InputError, match="net ratio"):
        fit_history(two_on_one(), Decimal(ratio))


def test_like_units_share_a_stage_and_unlike_ones_do_not():
    fit = fit_history(
        plant_of(
            turbine(daily(0, 6), **PEAKER),
            turbine(daily(8, 14), seed=1, **PEAKER),
            turbine(daily(16, 22), seed=2, low=90, high=170, no_load=400, slope=8),
        ),
        ONE,
    )
    assert [stage.unit_sets for stage in fit.stages] == [(("GT1",), ("GT2",)), (("GT3",),)]


def test_a_steam_turbine_is_in_the_unit_sets_but_is_not_counted():
    gas = turbine(daily(2, 21), low=100, high=170, no_load=450, slope=8)
    steam_mw = 0.5 * gas[0] * daily(4, 21)
    fit = fit_history(plant_of(gas, (steam_mw, 0 * steam_mw), names=["GT", "ST"]), ONE)
    (stage,) = fit.stages
    assert (stage.name, stage.units_on, stage.unit_sets) == ("1x1", 1, (("GT", "ST"),))
    assert limits_of(fit)[0] == pytest.approx([150, 255], abs=2)
    assert moves_of(fit) == {(None, 0): 60, (0, None): 60}
    assert any("1x0 (0 steady hours)" in note for note in fit.notes)


def test_only_the_ten_most_used_stages_are_proposed():
    counts = np.repeat(np.arange(1, 13), [30, 35, *[60] * 10])
    turbines = [turbine(counts > unit, seed=unit, **PEAKER) for unit in range(12)]
    fit = fit_history(plant_of(*turbines), ONE)
    assert [stage.units_on for stage in fit.stages] == list(range(3, 13))
    assert any("2 units (31 steady hours) and 1 unit" in warning for warning in fit.warnings)


@pytest.mark.parametrize(
    ("added_fuel", "details", "firing_point"),
    [
        (lambda mw: 3.5 * np.maximum(mw - 220, 0), {}, 220),
        (lambda mw: 3.5 * np.maximum(mw - 220, 0), {"is_combined_cycle": False}, None),
        (lambda mw: 0.5 * np.maximum(mw - 220, 0), {}, None),
        (lambda mw: 0.015 * (mw - 150) ** 2, {}, None),
    ],
    ids=["burners", "no steam cycle", "a slight bend", "a smooth bend"],
)
def test_duct_firing_needs_a_sharp_bend_in_a_combined_cycle(added_fuel, details, firing_point):
    mw, fuel = turbine(ALWAYS)
    fit = fit_history(plant_of((mw, fuel + added_fuel(mw)), **details), ONE)
    if firing_point is None:
        assert len(fit.stages) == 1
    else:
        assert limits_of(fit).ravel() == pytest.approx([150, 220, 220, 250], abs=3)
        assert fit.stages[1].is_duct_fired
        assert fit.stages[1].unit_sets == (("GT1", "DB"),)


def test_a_total_is_split_into_its_lines_though_their_ranges_overlap():
    counts = np.tile(np.repeat([0, 1, 2, 3, 2, 1], 12), 30)
    mw, fuel = turbine(counts, low=100)
    fit = fit_history(history_of(mw, fuel), ONE)
    assert limits_of(fit).ravel() == pytest.approx([100, 250, 200, 500, 300, 750], rel=0.03)
    assert [stage.units_on for stage in fit.stages] == [None] * 3
    assert moves_of(fit)[1, 2] == 30


def test_a_totals_part_hour_of_shut_down_is_no_visit_to_a_lower_stage():
    total = total_of(two_on_one())
    total.mw[:, 21::24] /= 2
    total.fuel[:, 21::24] /= 2
    assert moves_of(fit_history(total, ONE)) == {(None, 0): 60, (0, 1): 60, (1, None): 60}


def test_a_total_of_units_that_run_only_at_full_load_is_split():
    counts = np.tile(np.repeat([0, 1, 2, 3], 10), 30)
    fit = fit_history(history_of(*turbine(counts, **PEAKER | {"low": 49})), ONE)
    assert limits_of(fit)[:, 1] == pytest.approx([50, 100, 150], abs=1)


def test_a_total_has_a_stage_for_much_running_without_the_steam_turbine():
    mw, fuel = turbine(ALWAYS)
    fit = fit_history(history_of(np.where(daily(0, 8), mw / 1.6, mw), fuel), ONE)
    assert limits_of(fit).ravel() == pytest.approx([94, 156, 150, 250], abs=3)


def test_a_total_whose_lines_cannot_be_told_apart_says_so():
    counts = np.tile(np.repeat([0, 1, 2], 12), 40)
    fit = fit_history(history_of(*turbine(counts, low=100, no_load=0, slope=7)), ONE)
    assert len(fit.stages) == 1
    assert any("It may be several" in warning for warning in fit.warnings)


def test_two_favourite_loads_of_one_unit_are_one_stage():
    random = np.random.default_rng(0)
    mw = np.where(daily(8, 20), 250, 140) + random.normal(0, 1, len(ALWAYS))
    fit = fit_history(history_of(mw, (300 + 6 * mw) * random.normal(1, 0.01, len(mw))), ONE)
    assert limits_of(fit).ravel() == pytest.approx([140, 250], abs=3)
    assert any("has no steady hour between" in warning for warning in fit.warnings)


def test_a_recalibrated_meter_makes_no_stage():
    total = total_of(two_on_one())
    total.fuel[:, 720:] *= 1.05
    assert len(fit_history(total, ONE).stages) == 2


@pytest.mark.parametrize("seed", range(12))
def test_any_curve_passes_the_heat_rate_rules_and_never_flattens(seed):
    random = np.random.default_rng(seed)
    top = random.choice([3, 30, 300, 900])
    load = random.uniform(random.uniform(0.2, 0.99), 1, random.integers(60, 600))
    waves = 0.3 * np.sin(load * random.uniform(0, 12))
    fuel = top * (2 + 8 * load + waves) * random.normal(1, random.choice([0, 0.02]), len(load))
    fit = fit_history(history_of(top * load, fuel, ["A"]))
    assert_curve_is_valid(fit.stages[0])


def test_a_constant_output_still_gets_two_points_and_a_warning():
    fit = fit_history(history_of([100] * 200, [1000] * 200), ONE)
    assert_curve_is_valid(fit.stages[0])
    assert (fit.stages[0].pmax, fit.stages[0].heat[-1].heat_rate) == (100, 10_000)
    assert any("true PMin may be much lower" in warning for warning in fit.warnings)


@pytest.mark.parametrize(("mw", "pmin", "pmax"), [(42.4, "41", "42"), (4.14, "4.0", "4.1")])
def test_a_constant_output_gets_two_points_where_two_percent_less_rounds_to_the_same(
    mw, pmin, pmax
):
    (stage,) = fit_history(history_of([mw] * 200, [10 * mw] * 200), ONE).stages
    assert (stage.pmin, stage.pmax) == (Decimal(pmin), Decimal(pmax))
    assert [(point.mw, point.heat_rate) for point in stage.heat] == [
        (stage.pmin, 10_000),
        (stage.pmax, 10_000),
    ]


def test_moving_a_limit_refits_that_stage_and_warns_only_while_it_is_beyond_the_hours():
    fit = fit_history(two_on_one(), ONE)
    wider = with_limits(fit, 0, Decimal(100), Decimal("240.5"))
    assert_curve_is_valid(wider.stages[0])
    assert fitted_fuel(wider.stages[0], [100, 240.5]) == pytest.approx([900, 1743], rel=0.015)
    assert wider.stages[1].heat == fit.stages[1].heat
    assert ["no reading supports" in warning for warning in wider.warnings] == [True]

    restored = with_limits(wider, 0, fit.stages[0].pmin, fit.stages[0].pmax)
    assert (restored.stages[0].heat, restored.warnings) == (fit.stages[0].heat, ())


@pytest.mark.parametrize(("pmin", "pmax"), [(0, 250), (200, 200), (260, 250), (1, 250)])
def test_impossible_limits_are_refused(pmin, pmax):
    with pytest.raises(InputError, match="1x1"):
        with_limits(fit_history(two_on_one(), ONE), 0, Decimal(pmin), Decimal(pmax))


@pytest.mark.parametrize(
    ("is_on", "no_load", "is_combined_cycle", "opening"),
    [
        (daily(8, 20), 500, True, "but a combined cycle's"),
        (ALWAYS, 500, None, "If it is a combined cycle"),
        (ALWAYS, 500, False, None),
        (daily(8, 20), 500, None, None),
        (ALWAYS, 150, None, None),
    ],
    ids=["said to be", "runs like one", "said not to be", "a peaker", "a boiler"],
)
def test_a_left_out_steam_turbine_is_warned_of(is_on, no_load, is_combined_cycle, opening):
    unit = turbine(is_on, no_load=no_load, slope=10.5 - no_load / 250)
    warnings = fit_history(plant_of(unit, is_combined_cycle=is_combined_cycle)).warnings
    assert [opening in warning for warning in warnings] == ([True] if opening else [])
