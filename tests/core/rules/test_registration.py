"""These tests give each registration rule a plant that just passes it, and one that fails."""

from dataclasses import replace

import pytest

from core.model.configuration import ConfigurationGroup, Transition
from core.model.curves import (
    BidSegment,
    Certification,
    ForbiddenRegion,
    HeatPoint,
    RampPoint,
    RegulatingRange,
    StartSegment,
)
from core.model.parameters import shipped_parameters
from core.rules.catalog import REGISTRATION_RULES, check_registration
from tests.plants import battery, configuration, msg, rows, single, with_config, with_transition


def findings(plant, rule=None):
    """Return the plant's findings, or only those of one rule."""
    all_findings = check_registration(plant, shipped_parameters())
    return [finding for finding in all_findings if rule is None or finding.rule == rule]


def ladder(count, *extra):
    """Return a plant with configurations 0, 1, 2 ... in rising order, joined both ways.

    Each `extra` is a (source, target) pair for one more transition.
    """
    steps = [(str(index), str(index + 1), 10) for index in range(count - 1)]
    steps += [(target, source, 10) for source, target, _ in steps]
    steps += [(source, target, 10) for source, target in extra]
    sizes = tuple(configuration(str(index), 50 + index, 100 + index) for index in range(count))
    return msg(configurations=sizes, transitions=rows(Transition, *steps))


def with_extra_transitions(*transitions):
    return msg(transitions=msg().transitions + rows(Transition, *transitions))


def without_transition(*ends):
    return msg(transitions=tuple(move for move in msg().transitions if move.endpoints != ends))


def on_ra_path(obligation=None, default="B", **orders):
    plant = with_config(msg(ra_obligation=obligation), default, ra_default=True)
    for config_id, order in orders.items():
        plant = with_config(plant, config_id, ra_path_order=order)
    return plant


def ramp(*points):
    return single(ramp=rows(RampPoint, *points))


def heat(*points, **values):
    return single(heat=rows(HeatPoint, *points), **values)


def starts(*segments):
    return single(starts=rows(StartSegment, *segments))


def bid(*segments):
    return single(deb=rows(BidSegment, *segments))


def forbidden(*regions, **values):
    return single(forbidden=rows(ForbiddenRegion, *regions), **values)


def regulation(capacity):
    return rows(Certification, ("REG_UP", capacity, 4))


def registered_starts(*priced_transitions):
    plant = msg(use_limited=True, start_basis="REGC")
    for config_id in "ABC":
        plant = with_config(plant, config_id, starts=rows(StartSegment, (0, 60, 100, 0, 500)))
    for ends in priced_transitions:
        plant = with_transition(plant, *ends, cost=100)
    return plant


def levels(count):
    """Return this many rising outputs from 100 to 300 MW."""
    return [100 + index for index in range(count - 1)] + [300]


A_RAMP = rows(RampPoint, (50, 5, 9), (70, 5, 9), (100, 5, 9))
CASES = [
    ("msg.plant-adder", msg(maintenance_adder=0), msg(maintenance_adder=250)),
    ("field.required", single(pmin=0), single(pmin=None)),
    ("field.required", msg(), with_config(msg(), "B", pmax=None)),
    ("field.range", single(min_up=0), single(min_up=-1)),
    ("field.range", single(start_basis="PRXC"), single(start_basis="GUESS")),
    ("limits.order", single(pmin=300), single(pmin=300.01)),
    ("limits.energy", battery(min_energy=400), battery(min_energy=401)),
    ("limits.energy", battery(), single(max_energy=9)),
    ("msg.config-count", ladder(2), ladder(1)),
    ("msg.config-count", ladder(10), ladder(11)),
    ("msg.config-count", single(), msg(msg=False)),
    ("msg.duplicate-config", msg(), with_config(msg(), "C", id="B")),
    (
        "msg.duplicate-name",
        with_config(with_config(msg(), "A", name="1x1"), "B", name="2x1"),
        with_config(with_config(msg(), "A", name="1x1"), "B", name="1x1"),
    ),
    ("msg.within-plant", with_config(msg(), "B", pmax=300), with_config(msg(), "B", pmax=300.1)),
    ("msg.within-plant", with_config(msg(), "B", pmin=50), with_config(msg(), "B", pmin=49.9)),
    ("msg.covers-plant", msg(), msg(pmax=301)),
    ("msg.covers-plant", msg(), msg(pmin=49)),
    ("msg.startable", msg(), with_config(msg(), "A", can_start=False)),
    ("msg.stoppable", msg(), with_config(msg(), "A", can_stop=None)),
    (
        "msg.reachable",
        with_config(without_transition("B", "C"), "C", can_start=True),
        without_transition("B", "C"),
    ),
    (
        "msg.returns",
        with_config(without_transition("C", "B"), "C", can_stop=True),
        without_transition("C", "B"),
    ),
    ("msg.units", msg(), with_config(msg(), "B", unit_sets=())),
    ("msg.config-data", msg(), with_config(msg(), "B", ramp=())),
    ("msg.eligible", single(category="PUMPED_STORAGE"), msg(category="PUMPED_STORAGE")),
    ("msg.eligible", msg(category="DYNAMIC_SYSTEM_RESOURCE"), msg(category="SYSTEM_RESOURCE")),
    ("msg.should-register", forbidden((110, 120)), forbidden((110, 120), (130, 140))),
    (
        "msg.group",
        msg(groups=(ConfigurationGroup("G", ("B", "C")),)),
        msg(groups=(ConfigurationGroup("G", ("B", "Z")),)),
    ),
    ("msg.ra-path", on_ra_path(200, A=1, B=2), on_ra_path(200.1, A=1, B=2)),
    ("msg.ra-path", msg(), msg(ra_obligation=10)),
    ("msg.ra-path", msg(ra_obligation=10, fuel="WATR"), msg(ra_obligation=10, fuel="OIL")),
    ("msg.ra-path", on_ra_path(default="A", A=1), on_ra_path(B=1)),
    ("msg.ra-path", on_ra_path(default="C", A=1, B=2, C=3), on_ra_path(default="C", A=1, C=2)),
    ("msg.ra-path", on_ra_path(A=1, B=2), on_ra_path(A=1, B=2, C=3)),
    (
        "transition.ends",
        with_extra_transitions(("A", "C", 5)),
        with_extra_transitions(("A", "Z", 5)),
    ),
    ("transition.ends", msg(), with_extra_transitions(("A", "A", 5))),
    (
        "transition.notification",
        with_transition(msg(), "A", "B", notification=40),
        with_transition(msg(), "A", "B", notification=39),
    ),
    (
        "cost.adder-unused",
        msg(use_limited=True, run_opportunity_cost=9),
        msg(run_opportunity_cost=9),
    ),
    ("cost.value-unused", battery(maintenance_adder=0), battery(maintenance_adder=1)),
    ("cost.unlikely-value", single(ghg_rate=0.15), single(ghg_rate=53.165)),
    ("transition.duplicate", msg(), with_extra_transitions(("A", "B", 5))),
    (
        "transition.time",
        with_extra_transitions(("A", "C", 0)),
        with_extra_transitions(("A", "C", None)),
    ),
    (
        "transition.downward-cost",
        with_transition(with_transition(msg(), "A", "B", cost=9), "B", "A", cost=0),
        with_transition(msg(), "B", "A", cost=0.01),
    ),
    ("transition.fan-out", ladder(7, "02"), ladder(7, "02", "03")),
    ("transition.fan-out", ladder(6, "52", "53"), ladder(7, "52", "53")),
    ("ramp.shape", ramp((100, 5, 5), (300, 5, 5)), ramp((100, 5.1, 5), (300, 5, 5))),
    ("ramp.shape", ramp((100, 0.1, 5), (300,)), ramp((100, 0, 5), (300,))),
    ("ramp.shape", ramp((100, 5, 5), (300,)), ramp((100, 5, 5), (299,))),
    (
        "ramp.shape",
        ramp(*((mw, 5, 5) for mw in levels(5))),
        ramp(*((mw, 5, 5) for mw in levels(6))),
    ),
    (
        "ramp.ratio",
        ramp((100, 1, 1), (200, 1, 10), (300,)),
        ramp((100, 1, 1), (200, 1, 10.1), (300,)),
    ),
    ("ramp.msg-segments", single(pmin=50, ramp=A_RAMP), with_config(msg(), "A", ramp=A_RAMP)),
    (
        "heat.shape",
        heat(*((mw, 9000) for mw in levels(11))),
        heat(*((mw, 9000) for mw in levels(12))),
    ),
    ("heat.shape", heat((100, 9000), pmax=100), heat((100, 9000))),
    ("heat.shape", heat((100, 9000), (300, 9000)), heat((101, 9000), (300, 9000))),
    (
        "heat.shape",
        heat((100, None, 9), (300, None, 9), fuel="OIL"),
        heat((100, None, 9), (300, None, 9)),
    ),
    ("heat.input-rises", heat((100, 12000), (300, 4001)), heat((100, 12000), (300, 4000))),
    ("heat.input-rises", heat((100, 7500), (300, 7500)), heat((100, 7.5), (300, 7.5))),
    ("start.shape", starts((0,), (1,), (2,)), starts((0,), (1,), (2,), (3,))),
    ("start.shape", starts((0,)), starts((1,))),
    ("start.shape", starts((0,), (1,)), starts((0,), (0,))),
    ("start.shape", with_config(msg(), "B", starts=()), with_config(msg(), "A", starts=())),
    ("start.rises", starts((0, 60), (9, 61)), starts((0, 60), (9, 60))),
    ("region.shape", forbidden((100, 300)), forbidden((99, 300))),
    (
        "region.shape",
        forbidden((110, 120), regulating=rows(RegulatingRange, (120, 200))),
        forbidden((110, 120), regulating=rows(RegulatingRange, (119, 200))),
    ),
    ("as.capacity", single(services=regulation(40)), single(services=regulation(40.1))),
    ("as.capacity", with_config(msg(), "A", services=regulation(9)), msg(services=regulation(9))),
    ("starts.daily", single(max_starts=2), single(max_starts=1)),
    (
        "starts.daily",
        single(max_starts=1, design_max_starts=1),
        single(max_starts=3, design_max_starts=2),
    ),
    ("cost.registered-eligible", single(), single(use_limited=False)),
    ("cost.registered-eligible", single(min_load_cost=0), single(min_load_cost=None)),
    (
        "cost.registered-eligible",
        registered_starts(("A", "B"), ("B", "C")),
        registered_starts(("A", "B")),
    ),
    ("deb.shape", bid((100, 200, 50), (200, 300, 50)), bid((100, 200, 50), (200, 300, 49.99))),
    ("deb.shape", bid((100, 200, 50), (200, 300, 51)), bid((100, 200, 50), (201, 300, 51))),
    ("deb.shape", bid((100, 300, 50)), bid((100, 299, 50))),
]


@pytest.mark.parametrize(("rule", "passing", "failing"), CASES, ids=[case[0] for case in CASES])
def test_a_rule_passes_and_fails(rule, passing, failing):
    assert findings(passing, rule) == []
    assert findings(failing, rule) != []


def test_every_registration_rule_has_a_case():
    assert {rule.id for rule in REGISTRATION_RULES} == {case[0] for case in CASES}


def test_sound_plants_have_no_findings():
    assert findings(msg()) == findings(single()) == []


@pytest.mark.parametrize(("rule", "_", "failing"), CASES, ids=[case[0] for case in CASES])
def test_a_finding_has_a_place_and_any_remedy_removes_it(rule, _, failing):
    before = findings(failing, rule)
    assert before[0].place.field is not None
    for finding in before:
        if finding.remedy:
            (change,) = finding.remedy.changes
            assert len(findings(change.after, rule)) < len(before)


def test_a_message_gives_the_users_own_numbers():
    (finding,) = findings(with_config(msg(), "B", pmax=205), "heat.shape")
    assert finding.message.startswith("The heat rate curve ends at 200 MW, but PMax is 205 MW.")
    assert (finding.place.config, finding.place.table, finding.place.row) == ("B", "heat", 1)


def test_an_unconfirmed_rule_is_never_an_error():
    unconfirmed = [rule for rule in REGISTRATION_RULES if "Unconfirmed" in str(rule.source)]
    assert {rule.severity for rule in unconfirmed} == {"warning"}


def test_rules_never_raise_on_a_blank_draft():
    blank = replace(msg(), pmin=None, pmax=None, transitions=(Transition(),))
    blank = with_config(blank, "A", pmin=None, pmax=None, heat=(HeatPoint(),), ramp=(RampPoint(),))
    assert "field.required" in {finding.rule for finding in findings(blank)}


@pytest.mark.parametrize(
    ("limits", "row", "rate"),
    [
        # The fuel is 900 MMBtu/h at 100 MW and 1,600 at 200, so each MW takes 7 more.
        ({"pmin": 80}, 0, "9500"),  # 760 / 80
        ({"pmin": 125}, 0, "8600"),  # 1,075 / 125
        ({"pmax": 250}, 1, "7800"),  # 1,950 / 250
        ({"pmin": 90}, 0, "9222"),  # 830 / 90, rounded
    ],
)
def test_the_end_of_a_heat_rate_curve_moves_along_its_fuel_line(limits, row, rate):
    curve = rows(HeatPoint, (100, 9000), (200, 8000))
    (finding,) = findings(single(**{"pmax": 200, "heat": curve} | limits), "heat.shape")
    (change,) = finding.remedy.changes
    point = change.after.heat[row]
    assert (point.mw, str(point.heat_rate)) == (*limits.values(), rate)
    assert f"along the fuel line to {int(rate):,} Btu/kWh" in finding.remedy.label


def test_the_end_of_an_average_cost_curve_moves_along_its_line_too():
    curve = rows(HeatPoint, (100, None, 50), (300, None, 40))  # $5,000/h, and $35 a MW more
    (finding,) = findings(single(fuel="OIL", pmin=80, heat=curve), "heat.shape")
    assert str(finding.remedy.changes[0].after.heat[0].average_cost) == "53.75"  # 4,300 / 80


@pytest.mark.parametrize("pmin", [0, 20])
def test_no_rate_is_offered_where_the_fuel_line_gives_none(pmin):
    curve = rows(HeatPoint, (100, 6000), (300, 10000))  # The line reaches no fuel at 50 MW.
    (finding,) = findings(single(pmin=pmin, heat=curve), "heat.shape")
    assert finding.remedy is None
