"""A fit becomes a new registration, or a list of differences from one, in one edit."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from core.fitting.results import StagedHours
from core.model.bids import CostKind
from core.model.curves import BidSegment, HeatPoint, RampPoint, StartSegment
from core.model.errors import ConflictError, InputError
from core.model.graph import allowed_moves
from core.model.resource import Resource
from core.model.trade_day import today
from tests.fits import fit_of, fitted
from tests.plants import (
    battery,
    changed,
    configuration,
    five_dollar_gas,
    msg,
    plain_unit,
    revise,
    rows,
    store_all,
    two_stage,
    with_config,
)

# These two are what `two_stage()` registers.
ONE = fitted("1x1", 100, 250, 8000, units_on=1, shortest_run_hours=2)
TWO = fitted("2x1", 300, 500, 7500, units_on=2)


def take(workspace, resource_id, fit, *keys):
    """Take these values, or else the ticked ones, and return the edit."""
    proposal = workspace.fitting.propose(resource_id, fit)
    edit = workspace.fitting.edit_to_apply(proposal, keys or proposal.default_keys)
    workspace.commit(edit)
    return edit


def differences(workspace, plant, fit, gas=True):
    store_all(workspace, plant, *(five_dollar_gas(today()) if gas else ()))
    return workspace.fitting.propose(plant.id, fit).values


def test_a_new_plant_needs_only_a_gas_price_for_a_minimum_load_cost(workspace):
    moves = [(None, 0, 40), (0, 1, 30), (1, 0, 20), (1, None, 10), (0, None, 30), (None, 1, 2)]
    take(workspace, "X", fit_of(ONE, TWO, moves=moves))
    store_all(workspace, *five_dollar_gas(today()))
    draft = workspace.draft("X")
    assert (draft.msg, draft.pmin, draft.pmax) == (True, 100, 500)
    assert set(allowed_moves(draft)) == {
        (None, "X_1"),
        ("X_1", "X_2"),
        ("X_2", "X_1"),
        ("X_1", None),
        ("X_2", None),
    }
    assert draft.configurations[1].unit_sets == (("U", "V"),)
    assert draft.configurations[0].starts == (StartSegment(Decimal(0), fuel=Decimal(900)),)
    costs = [cost.proxy for cost in workspace.costs("X", today()) if cost.kind is CostKind.MIN_LOAD]
    assert costs == [100 * 8 * 5, 300 * Decimal("7.5") * 5]
    assert {finding.rule for finding in workspace.check()} == {"transition.time", "msg.config-data"}


def test_what_history_cannot_show_is_listed_until_it_is_entered(workspace):
    fit = fit_of(ONE, TWO, shortest_rest_hours=5)
    take(workspace, "X", fit)

    def places():
        return dict(workspace.fitting.still_to_enter(workspace.draft("X"), fit))

    rest = "Enter the minimum down time of the plant. The shortest rest seen was 5 hours."
    run = "Enter the minimum up time of 1x1. The shortest run seen was 2 hours."
    assert (places()[rest].field.name, places()[run].config) == ("min_down", "X_1")
    assert places()["Enter the transition time from 2x1 to 1x1."].move == ("X_2", "X_1")
    assert places()["Enter the ramp rates of 2x1."].table == "ramp"
    revise(workspace, "X", min_down=240)
    assert rest not in places()


def test_a_rare_move_is_ticked_only_where_there_is_no_other_way(workspace):
    moves = [(None, 0, 40), (0, None, 40), (0, 1, 3), (None, 1, 1), (1, None, 4)]
    values = workspace.fitting.propose("X", fit_of(ONE, TWO, moves=moves)).values
    assert [value.label for value in values if not value.is_ticked] == ["Off → 2x1"]


@pytest.mark.parametrize(
    "stored",
    [
        Resource(id="X", name="Kept"),
        Resource(id="X", name="Kept", pmax=Decimal(9), limits_only=True),
    ],
)
def test_a_resource_without_a_registration_gets_one_and_undo_restores_it(workspace, stored):
    store_all(workspace, stored)
    edit = take(workspace, "x ", fit_of(ONE))
    draft = workspace.draft("X")
    assert (draft.name, draft.msg, draft.pmin, draft.pmax) == ("Kept", False, 100, 250)
    assert (draft.limits_only, draft.heat) == (False, ONE.heat)
    assert take(workspace, "X", fit_of(ONE)).is_empty
    workspace.commit(edit.reversed())
    assert workspace.draft("X") == stored


def test_with_one_configuration_ticked_the_plant_is_single_stage(workspace):
    proposal = workspace.fitting.propose("X", fit_of(ONE, TWO))
    plant = proposal.applied(proposal.default_keys - {"configuration:0"})
    assert (plant.msg, plant.pmin, plant.configurations, plant.transitions) == (False, 300, (), ())
    with pytest.raises(InputError, match="Nothing is ticked"):
        proposal.applied({"pmin:0"})


def test_a_registration_that_agrees_has_no_differences(workspace):
    close = fitted("1x1", 101, 246, 8230, units_on=1)  # 8,000 is 2.8% below 8,230.
    assert differences(workspace, two_stage(), fit_of(close, TWO)) == ()


WRONG = fit_of(
    fitted("1x1", 90, 250, 8000, units_on=1),
    fitted("2x1", 300, 480, 8000, units_on=2),
    moves=[(None, 0, 40), (0, None, 9), (0, 1, 30), (1, None, 30), (None, 1, 2)],
)
WRONG_IN_ORDER = [
    ("heat_rate:B", 750, True),  # 300 MW × (8 − 7.5) MMBtu/MWh × $5
    ("pmax:B", -750, True),  # −20 MW × 7.5 × $5
    ("pmin:A", -400, True),  # −10 MW × 8 × $5
    ("transition:B:None", None, True),
    ("transition:None:B", None, False),
    ("unused_transition:B:A", None, False),
]


def test_differences_come_with_the_largest_in_dollars_first(workspace):
    found = differences(workspace, two_stage(), WRONG)
    listed = [(value.key, value.dollars_per_hour, value.is_ticked) for value in found]
    assert (set(listed[:2]), listed[2:]) == (set(WRONG_IN_ORDER[:2]), WRONG_IN_ORDER[2:])
    messages = {value.key: value.message for value in found}
    assert "never reached its PMax of 500 MW in 1,000 steady hours" in messages["pmax:B"]
    assert "6.3% below the 8,000" in messages["heat_rate:B"]


def test_without_a_gas_price_the_amounts_say_so_and_fuel_gives_the_order(workspace):
    found = differences(workspace, two_stage(), WRONG, gas=False)
    assert [value.key for value in found[2:]] == [key for key, _, _ in WRONG_IN_ORDER[2:]]
    assert {value.effect_text for value in found[:3]} == {"Missing: Gas price"}


def test_a_limit_that_is_reached_now_and_then_or_seldom_passed_is_no_difference(workspace):
    hours = np.concatenate([np.linspace(120, 230, 980), [250] * 10, [80] * 10])
    stage = fitted("1x1", 90, 230, units_on=1, steady_mw=hours)
    assert differences(workspace, two_stage(), fit_of(stage, TWO)) == ()


def test_taking_a_heat_rate_changes_only_that_and_is_an_unsent_change(workspace):
    store_all(workspace, two_stage())
    workspace.accept("MESA", today(), existing=True)
    take(workspace, "MESA", WRONG, "heat_rate:B")
    heat = rows(HeatPoint, (300, 8000), (500, 8000))
    assert workspace.draft("MESA") == with_config(two_stage(), "B", heat=heat)
    assert len(workspace.changes("MESA", today()).field_changes) == 1


def test_taking_limits_moves_the_ends_of_the_curves(workspace):
    plant = plain_unit(
        ramp=rows(RampPoint, (100, 1, 1), (120, 2, 2), (200, 3, 3), (300, 3, 3)),
        deb=rows(BidSegment, (100, 120, 40), (120, 300, 50)),
    )
    store_all(workspace, plant)
    take(workspace, "SOLO", fit_of(fitted("", 150, 400)), "pmin:None", "pmax:None")
    # Fuel is 1,400 MMBtu/h at 100 MW, and 9.5 more for each MW: 1,875 at 150 and 4,250 at 400.
    assert workspace.draft("SOLO") == changed(
        plant,
        pmin=150,
        pmax=400,
        heat=rows(HeatPoint, (150, 12500), (400, 10625)),
        ramp=rows(RampPoint, (150, 2, 2), (200, 3, 3), (400, 3, 3)),
        deb=rows(BidSegment, (150, 400, 50)),
    )


def test_a_curve_taken_down_to_a_pmin_of_zero_has_a_rate_there(workspace):
    store_all(workspace, plain_unit(pmin=0))
    take(workspace, "SOLO", fit_of(fitted("", 100, 300)), "heat_rate:None")
    assert workspace.draft("SOLO").heat == rows(HeatPoint, (0, 8000), (300, 8000))


def test_a_pmin_above_the_registered_pmax_needs_both_limits(workspace):
    store_all(workspace, plain_unit())
    fit = fit_of(fitted("", 350, 600))
    with pytest.raises(InputError, match="PMin of 350 MW, above its PMax of 300 MW"):
        take(workspace, "SOLO", fit, "pmin:None")
    take(workspace, "SOLO", fit, "pmin:None", "pmax:None", "heat_rate:None")
    assert workspace.draft("SOLO").heat == rows(HeatPoint, (350, 8000), (600, 8000))


@pytest.mark.parametrize("plant", [two_stage(), msg(), plain_unit(), plain_unit(fuel="", heat=())])
@pytest.mark.parametrize(
    "fit",
    [
        WRONG,
        fit_of(TWO),
        fit_of(ONE, TWO, fitted("2x1 fired", 500, 540, 7700, units_on=2)),
        fit_of(ONE, TWO, fitted("3x1", 520, 800, 7400, units_on=3)),
    ],
)
def test_what_is_ticked_breaks_no_curve_and_taking_it_twice_changes_nothing(workspace, plant, fit):
    store_all(workspace, plant)
    take(workspace, plant.id, fit)
    assert take(workspace, plant.id, fit).is_empty
    broken = {finding.rule for finding in workspace.check()}
    assert broken <= {"transition.time", "msg.config-data", "msg.units"}


def test_a_stage_that_is_not_registered_is_added_with_its_transitions(workspace):
    store_all(workspace, two_stage())
    fit = fit_of(ONE, TWO, fitted("3x1", 520, 800, units_on=3))
    assert take(workspace, "MESA", fit, "transition:B:MESA_1").is_empty
    take(workspace, "MESA", fit)
    draft = workspace.draft("MESA")
    assert (draft.pmax, draft.configuration("MESA_1").pmin) == (800, 520)
    assert {("B", "MESA_1"), ("MESA_1", "B")} <= set(allowed_moves(draft))


def test_a_configuration_that_never_ran_is_removed_only_if_that_is_ticked(workspace):
    fit = fit_of(fitted("", 50, 100), fitted("", 120, 200))
    found = differences(workspace, msg(), fit)
    assert [(value.key, value.is_ticked) for value in found] == [
        ("unused_configuration:C", False),
        ("unused_transition:B:C", False),
        ("unused_transition:C:B", False),
    ]
    take(workspace, "MESA", fit, "unused_configuration:C")
    draft = workspace.draft("MESA")
    assert (len(draft.configurations), len(draft.transitions), draft.pmax) == (2, 2, 200)


def test_a_fired_configuration_keeps_its_pmin_when_the_fit_has_no_fired_stage(workspace):
    plant = two_stage(pmax=560)
    fired = configuration("B_DF", 470, 560)
    store_all(workspace, replace(plant, configurations=(*plant.configurations, fired)))
    take(workspace, "MESA", fit_of(ONE, TWO))
    assert take(workspace, "MESA", fit_of(ONE, TWO)).is_empty
    assert workspace.draft("MESA").configuration("B_DF").pmin == 470


def test_a_single_stage_plant_becomes_multi_stage_only_if_that_is_ticked(workspace):
    found = differences(workspace, plain_unit(om_cost=3), fit_of(ONE, TWO))
    assert [value.key for value in found if not value.is_ticked] == ["multi_stage"]
    take(workspace, "SOLO", fit_of(ONE, TWO), "multi_stage")
    draft = workspace.draft("SOLO")
    assert ([config.id for config in draft.stages], draft.om_cost) == (["SOLO_1", "SOLO_2"], 3)


def test_the_heat_rates_of_a_plant_that_burns_no_gas_are_left_alone(workspace):
    oil = plain_unit(fuel="OIL", heat=rows(HeatPoint, (100, None, 90), (300, None, 80)))
    assert differences(workspace, oil, fit_of(fitted("", 100, 300))) == ()
    assert "not compared" in workspace.fitting.propose("SOLO", fit_of(ONE)).notes[0]


def test_a_draft_that_changed_meanwhile_is_not_overwritten(workspace):
    store_all(workspace, two_stage())
    proposal = workspace.fitting.propose("MESA", WRONG)
    revise(workspace, "MESA", name="Theirs")
    with pytest.raises(ConflictError):
        workspace.commit(workspace.fitting.edit_to_apply(proposal, proposal.default_keys))


@pytest.mark.parametrize(("resource_id", "reason"), [(" ", "needs an ID"), ("MESA", "no fuel")])
def test_a_blank_id_and_a_battery_are_refused(workspace, resource_id, reason):
    store_all(workspace, battery())
    with pytest.raises(InputError, match=reason):
        workspace.fitting.propose(resource_id, fit_of(ONE))


def test_a_suggested_id_is_not_in_use(workspace):
    store_all(workspace, replace(msg(), id="Empire"))
    suggest = workspace.fitting.suggested_id
    assert (suggest("Empire Generating"), suggest("")) == ("EMPIRE2", "PLANT")


def test_another_plants_history_is_questioned_and_nothing_is_ticked(workspace):
    store_all(workspace, plain_unit())
    proposal = workspace.fitting.propose("SOLO", fit_of(fitted("", 20, 50)))
    assert proposal.warnings[0].startswith("Is this the same plant?")
    assert proposal.values
    assert not proposal.default_keys


def test_the_effects_of_a_pmin_and_a_heat_rate_add_up(workspace):
    fit = fit_of(ONE, fitted("2x1", 280, 500, 8000, units_on=2))
    found = differences(workspace, two_stage(), fit)
    assert sum(value.dollars_per_hour for value in found) == (280 * 8 - 300 * 7.5) * 5


def test_without_a_ghg_price_the_rest_of_an_effect_is_shown(workspace):
    plant = two_stage(ghg_obligation=True)
    (value,) = differences(workspace, plant, fit_of(ONE, fitted("2x1", 300, 500, units_on=2)))
    assert (value.dollars_per_hour, value.effect_text) == (None, "+$750.00/h before GHG")


@pytest.mark.parametrize(("days", "narrows"), [(100, False), (365, True)])
def test_only_a_year_of_history_ticks_a_narrower_range(workspace, days, narrows):
    hours = StagedHours(*np.zeros((3, days * 24)))
    found = differences(workspace, two_stage(), replace(WRONG, staged_hours=hours))
    ticks = {value.key: value.is_ticked for value in found}
    assert (ticks["pmax:B"], ticks["pmin:A"]) == (narrows, True)
