"""These tests give each rule on plans, offers and contracts a passing and a failing case."""

from datetime import date

import pytest

from core.model.adequacy import Adequacy, Contract, QualifyingCapacity
from core.model.configuration import ConfigurationGroup
from core.model.curves import ForbiddenRegion, RampPoint, StartSegment
from core.rules.catalog import (
    CONTRACT_RULES,
    OBLIGATION_RULES,
    OFFER_RULES,
    PLAN_RULES,
    check_schedule,
    run_rules,
)
from tests.plants import (
    card,
    configuration,
    hours,
    msg,
    planned,
    priced,
    rows,
    single,
    span,
    with_config,
    with_transition,
)

A, B, C, OFF = ("A", 100), ("B", 200), ("C", 300), None
JULY = date(2025, 7, 1)
SLOW = single(ramp=rows(RampPoint, (100, 1, 1), (160, 1, 2), (300,)))
FENCED = single(forbidden=rows(ForbiddenRegion, (150, 170)))
GROUPED = msg(groups=rows(ConfigurationGroup, ("G", ("B", "C"), 180, 120)))
LONG_MOVE = with_transition(msg(), "B", "C", time=61)
COOLS = single(starts=rows(StartSegment, (0, 60), (119, 121)))
MANY = msg(
    configurations=tuple(
        configuration(str(number), 50, 100, can_start=True) for number in range(11)
    ),
    transitions=(),
)
WHOLE_A, WHOLE_B = ("A", 50, 100, 30), ("B", 120, 200, 30)


def offering(*offers, plant=None, step=OFF):
    return planned(plant or msg(), step, offers=offers)


def offers_for_configs(count, market=""):
    return [(str(number), 50, 100, 30, None, None, market) for number in range(count)]


CASES = [
    ("plan.config", planned(msg(), A), planned(msg(), 100)),
    ("plan.config", planned(single(), 100), planned(msg(), ("Z", 100))),
    ("plan.limits", planned(msg(), ("A", 50)), planned(msg(), ("A", 49.9))),
    (
        "plan.limits",
        planned(msg(), A, cards=[card(hours(3, pmax=100))]),
        planned(msg(), A, cards=[card(span("02:20", "02:21", pmax=99))]),
    ),
    ("plan.limits", planned(FENCED, 150), planned(FENCED, 151)),
    ("plan.transition", planned(msg(), A, B, C), planned(msg(), A, C)),
    ("plan.start-stop", planned(msg(), OFF, A, OFF), planned(msg(), OFF, B)),
    ("plan.start-stop", planned(msg(), B), planned(msg(), B, OFF)),
    ("plan.time", planned(LONG_MOVE, A, B, B, C), planned(LONG_MOVE, A, B, C)),
    (
        "plan.time",
        planned(LONG_MOVE, C, midnight=("B", 200, 61)),
        planned(LONG_MOVE, C, midnight=("B", 200, 60)),
    ),
    ("plan.time", planned(COOLS, 100, OFF, 100), planned(COOLS, 100, OFF, OFF, 100)),
    (
        "plan.min-up",
        planned(msg(min_up=120), OFF, A, A, OFF),
        planned(msg(min_up=121), OFF, A, A, OFF),
    ),
    ("plan.min-up", planned(GROUPED, A, B, C, B, A), planned(GROUPED, A, B, B, A)),
    (
        "plan.min-up",
        planned(single(min_up=90), 100, OFF),
        planned(single(min_up=90), 100, OFF, midnight=(None, 100, 29)),
    ),
    ("plan.min-down", planned(GROUPED, B, A, A, B), planned(GROUPED, B, A, B)),
    (
        "plan.min-down",
        planned(with_config(msg(), "A", min_down=60), A, B, A),
        planned(with_config(msg(), "A", min_down=61), A, B, A),
    ),
    (
        "plan.daily-count",
        planned(msg(max_starts=1), A, OFF, A),
        planned(msg(max_starts=1), OFF, A, OFF, A),
    ),
    (
        "plan.daily-count",
        planned(with_transition(msg(), "A", "B", max_daily=2), A, B, A, B),
        planned(with_transition(msg(), "A", "B", max_daily=1), A, B, A, B),
    ),
    ("plan.ramp", planned(SLOW, 130, 220), planned(SLOW, 130, 221)),  # 30 MW at 1, and 60 at 2
    ("plan.ramp", planned(SLOW, OFF, 160, OFF), planned(SLOW, 161, OFF)),
    (
        "plan.ramp",
        planned(single(), 100, 130, cards=[card(hours(2, ramp_rate=0.5))]),
        planned(single(), 100, 131, cards=[card(hours(2, ramp_rate=0.5))]),
    ),
    (
        "plan.self-schedule",
        offering(("A", None, 100, None, 1, 1, "", True), step=A),
        offering(("A", None, 100, None, 1, 1, "", True), step=("A", 99)),
    ),
    ("plan.missing-input", planned(msg(), A, lmps=[0]), planned(msg(), A)),
    (
        "plan.missing-input",
        planned(msg(), A, lmps=[0], offers=[WHOLE_A]),
        planned(msg(), A, lmps=[0], offers=[("A", 50, 99, 30)]),
    ),
    (
        "offer.shape",
        offering(("A", 50, 70, 30), ("A", 70, 100, 30)),
        offering(("A", 50, 70, 30), ("A", 70, 100, 29)),
    ),
    (
        "offer.shape",
        offering(("A", 50, 70, 30, 1, 6), ("A", 50, 90, 9, 7)),
        offering(("A", 50, 70, 30), ("A", 71, 100, 30)),
    ),
    ("offer.shape", offering(WHOLE_A), offering(("A", 50, 101, 30))),
    (
        "offer.count",
        offering(*offers_for_configs(10), plant=MANY),
        offering(*offers_for_configs(11), plant=MANY),
    ),
    (
        "offer.count",
        offering(*offers_for_configs(4, "RT"), plant=MANY, step=("0", 50)),
        offering(*offers_for_configs(4, "RT"), plant=MANY),
    ),
    ("offer.reachable", offering(WHOLE_A, WHOLE_B), offering(WHOLE_B)),
    ("offer.reachable", offering(WHOLE_B, step=A), offering(("C", 210, 300, 30), step=A)),
    (
        "offer.self-schedule",
        offering(("A", None, 100, None, 1, 1, "", True), ("B", None, 200, None, 2, 2, "", True)),
        offering(("A", None, 100, None, 1, 2, "", True), ("B", None, 200, None, 2, 2, "", True)),
    ),
    ("offer.coverage", offering(WHOLE_A, WHOLE_B), offering(("A", 50, 99, 30), WHOLE_B)),
    ("offer.coverage", offering(WHOLE_B, step=("B", 120, True)), offering(WHOLE_B, step=B)),
    (
        "offer.adequacy",
        offering(WHOLE_A, ("B", 120, 120, 30), plant=msg(ra_obligation=120)),
        offering(WHOLE_A, plant=msg(ra_obligation=101)),
    ),
]


@pytest.mark.parametrize(("rule", "passing", "failing"), CASES, ids=[case[0] for case in CASES])
def test_a_rule_passes_and_fails(rule, passing, failing):
    assert [finding for finding in check_schedule(passing) if finding.rule == rule] == []
    assert [finding for finding in check_schedule(failing) if finding.rule == rule] != []


def test_every_rule_has_a_case():
    own_tests = {
        "plan.services",
        "plan.services-in-transition",
        "plan.metered",
        "plan.use-limit",
        "plan.unlikely-output",
        "plan.unlikely-price",
    }
    own_tests |= {"offer.price-limit", "offer.real-time"}
    covered = own_tests | {case[0] for case in CASES}
    assert {rule.id for rule in (*PLAN_RULES, *OFFER_RULES)} == covered


def test_an_infeasibility_is_on_its_hour():
    (finding,) = check_schedule(planned(msg(), A, A, C, lmps=[30]))
    assert finding.message == "HE3: there is no transition from A to C."


def contracts(*sold, nqc=200):
    return Adequacy(
        resource_id="SOLO",
        capacities=rows(QualifyingCapacity, (JULY, nqc)),
        contracts=rows(Contract, *((JULY, "", mw) for mw in sold)),
    )


@pytest.mark.parametrize(
    ("second", "expected"), [(50, []), (50.1, ["ra.over-nqc"]), (-1, ["field.range"])]
)
def test_contracts_stay_within_nqc(second, expected):
    assert [
        finding.rule for finding in run_rules(CONTRACT_RULES, contracts(150, second))
    ] == expected


@pytest.mark.parametrize(
    ("pmax", "expected"),
    [(200, []), (190, ["HE5: up to 10 MW short of the RA obligation of 200 MW."])],
)
def test_a_derate_that_leaves_the_obligation_short(pmax, expected):
    day = priced(single(), card(hours(5, pmax=pmax)), adequacy=contracts(150, 50))
    assert [finding.message for finding in run_rules(OBLIGATION_RULES, day)] == expected


def test_contracts_call_for_an_ra_path():
    findings = run_rules(OBLIGATION_RULES, priced(msg(), adequacy=contracts(90)))
    assert [finding.rule for finding in findings] == ["msg.ra-path"]


def test_contracts_that_are_alike_get_one_warning():
    august = date(2025, 8, 1)
    sold = (JULY, "City", 50), (JULY, "Valley", 50), (august, "City", 50), (JULY, "city ", 50.0)
    adequacy = Adequacy(
        resource_id="SOLO",
        capacities=rows(QualifyingCapacity, (JULY, 200), (august, 200)),
        contracts=rows(Contract, *sold, (JULY, "City", 40)),
    )
    (finding,) = run_rules(CONTRACT_RULES, adequacy)
    assert (finding.rule, finding.place.row, finding.is_error) == (
        "ra.duplicate-contract",
        3,
        False,
    )
    assert (
        "1 and 4 each sell 50 MW to City for Jul 2025, and they count as 100 MW" in finding.message
    )
