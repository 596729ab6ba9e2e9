from dataclasses import replace
from datetime import timedelta

import pytest

from core.model.curves import Certification
from core.model.submission import Statement, Submission
from core.rules.catalog import CARD_RULES, check_day
from tests.plants import (
    AMBIENT,
    DAY,
    at,
    card,
    heat,
    hours,
    msg,
    out,
    priced,
    prices,
    published,
    rows,
    span,
    two_on_one,
    with_config,
)


def findings(rule, *cards, plant=None, **options):
    return [
        finding
        for finding in check_day(priced(plant or msg(), *cards, **options))
        if finding.rule == rule
    ]


def rerate(pmin, reason=AMBIENT, config="A", **values):
    return hours(5, 6, config, pmin=pmin, reason=reason, **values)


def forced(*segments, **values):
    return card(*segments, discovered=at("08:00"), **values)


def planned(reported):
    return card(hours(9, pmax=0), outage_type="PLANNED", reported=reported)


CASES = [
    ("card.reason", [card(rerate(50, ""))], [card(rerate(50.1, ""))]),
    ("card.reason", [card(rerate(60, "MECHANICAL_EQUIPMENT"))], [card(rerate(60, "ECONOMIC"))]),
    ("card.reason", [card(rerate(60, ""), state="CANCELLED")], [card(rerate(60, ""))]),
    ("card.pmin-lowered", [card(rerate(50))], [card(rerate(49.9))]),
    ("card.pmax-raised", [card(hours(1, pmax=300))], [card(hours(1, pmax=300.1))]),
    ("field.range", [card(hours(1, pmax=0))], [card(hours(1, pmax=-1))]),
    (
        "card.pmin-above-pmax",
        [card(rerate(80)), card(hours(6, pmax=80))],
        [card(rerate(80)), card(hours(6, pmax=79.9))],
    ),
    ("card.pmin-above-pmax", [card(hours(6, pmax=10))], [card(rerate(101))]),
    (
        "card.over-curtailed",
        [card(hours(1, pmax=100)), card(hours(1, pmax=200))],
        [card(hours(1, pmax=100)), card(hours(1, pmax=199))],
    ),
    (
        "card.reason-mismatch",
        [card(rerate(60), nature="AMBIENT_DUE_TO_TEMP")],
        [card(rerate(60), nature="PLANT_TROUBLE")],
    ),
    ("card.msg-levels", [card(hours(1, pmax=199))], [card(hours(1, None, "C", pmax=299))]),
    (
        "card.resource-out",
        [card(hours(1, resource_out=True))],
        [card(hours(1, None, "A", resource_out=True))],
    ),
    ("card.unit-detail", [card(hours(1, resource_out=True))], [card(hours(1, pmax=0))]),
    (
        "card.msg-levels",
        [card(hours(1, None, "B", pmax=150))],
        [card(hours(1, None, "C", pmax=250))],
    ),
    (
        "card.msg-levels",
        [card(hours(1, unit="UNIT_C", unit_out=True))],
        [card(hours(1, None, "C", unit="UNIT_C", unit_out=True))],
    ),
    ("card.msg-levels", [card(rerate(130, config="B"))], [card(rerate(60))]),
    (
        "card.levels-disagree",
        [card(hours(1, pmax=280), hours(1, None, "C", pmax=280))],
        [card(hours(1, pmax=281), hours(1, None, "C", pmax=280))],
    ),
    ("card.unknown-unit", [out("unit_c", "06:00")], [out("UNIT_Z", "06:00")]),
    ("card.twin", [card(), card(name="B")], [card(), card()]),
    (
        "card.needs-update",
        [
            card(
                hours(1, 2, pmax=9),
                submission=Submission(Statement((hours(1, pmax=9), hours(2, pmax=9)))),
            )
        ],
        [card(hours(1, 2, pmax=9), submission=Submission(Statement((hours(1, pmax=9),))))],
    ),
    ("card.stranded", [card(hours(1, None, "B", pmax=120))], [card(hours(1, None, "B", pmax=119))]),
    ("card.unit-detail", [card(hours(1, pmax=250))], [card(hours(1, pmax=249))]),
    ("card.unit-detail", [card(hours(1, pmax=9, unit="UNIT_C"))], [card(hours(1, pmax=9))]),
    ("card.report-deadline", [forced(hours(9, pmax=285.1))], [forced(hours(9, pmax=285))]),
    (
        "card.report-deadline",
        [forced(span("08:00", "08:14", pmax=0))],
        [forced(span("08:00", "08:10", pmax=0), span("08:10", "08:15", pmax=9))],
    ),
    (
        "card.report-deadline",
        [forced(hours(9, pmax=0), reported=at("09:00"))],
        [forced(hours(9, pmax=0), reported=at("09:01"))],
    ),
    (
        "card.planned-notice",
        [planned(at("07:59", DAY - timedelta(days=7)))],
        [planned(at("08:00", DAY - timedelta(days=7)))],
    ),
    ("card.nature", [card(nature="ICCP")], [card(nature="GREMLINS")]),
    (
        "card.reconcile",
        [card(hours(1, pmax=260), oms_id="7"), published(span("00:00", "00:59", curtailment=40))],
        [card(hours(1, pmax=260), oms_id="7"), published(hours(1, curtailment=41))],
    ),
    ("card.target", [card(rerate(130, config="B"))], [card(rerate(130, config="Z"))]),
    ("card.time", [card(span("08:00", "08:01", pmax=9))], [card(span("08:00", "08:00", pmax=9))]),
]


@pytest.mark.parametrize(("rule", "passing", "failing"), CASES, ids=[case[0] for case in CASES])
def test_a_rule_passes_and_fails(rule, passing, failing):
    assert findings(rule, *passing) == []
    assert findings(rule, *failing) != []


def test_hours_with_the_same_problem_make_one_finding():
    (finding,) = findings("card.reason", card(rerate(60, ""), hours(9, None, "A", pmin=70)))
    assert finding.message.startswith("HE5-6, HE9: PMin is raised with no reason.")


def test_an_hour_that_the_day_lacks_is_named():
    stray = replace(span("00:00", "00:00", pmax=9), stray_hour=25)
    (finding,) = findings("card.time", card(stray))
    assert finding.message.startswith("2025-07-15 has no HE25")


@pytest.mark.parametrize(("age", "count"), [(7, 0), (8, 1)])
def test_a_price_is_stale_after_seven_days(age, count):
    old = [prices(DAY - timedelta(days=age))]
    assert len(findings("cost.missing-input", price_rows=old)) == count


def test_a_missing_price_is_named():
    (finding,) = findings("cost.missing-input", price_rows=[prices(gmc=None)])
    assert "There is no GMC on or before 2025-07-15" in finding.message


def test_a_trip_makes_no_finding_on_the_other_cards():
    cards = heat(), card(rerate(150, config="B"), nature="AMBIENT_DUE_TO_TEMP", name="Cold")
    trip = out("GT2", "02:10", nature="PLANT_TROUBLE")
    assert check_day(priced(two_on_one(), *cards, trip)) == []


def test_a_plant_pmax_typed_on_a_unit_outage_is_queried_beside_an_ambient_card():
    trip = out("GT2", "06:00", "18:00")
    tuned = replace(trip, segments=(*trip.segments, span("06:00", "18:00", pmax=98, unit="GT2")))
    assert findings("card.counted-twice", tuned, plant=two_on_one()) == []
    (finding,) = findings("card.counted-twice", tuned, heat(), plant=two_on_one())
    assert (finding.message[:8], finding.remedy) == ("HE13-18:", None)


@pytest.mark.parametrize(("config", "count"), [("B", 0), ("A", 1)])
def test_a_zero_typed_on_a_unit_outage_is_for_a_configuration_that_needs_the_unit(config, count):
    trip = out("GT2", "06:00", "18:00")
    zero = span("06:00", "18:00", config, pmax=0, unit="GT2")
    typed = replace(trip, segments=(*trip.segments, zero))
    assert len(findings("card.unit-out", typed, plant=two_on_one())) == count


@pytest.mark.parametrize(
    ("back", "asked"), [("04:00", [5, 6]), ("05:00", [6]), ("05:30", [6]), ("06:00", [])]
)
def test_a_dormant_rerate_is_not_asked_for_at_other_levels(back, asked):
    """Only 2x1 can give 150 MW, and it needs GT2."""
    cards = card(rerate(150, config=None)), out("GT2", "02:00", back)
    warnings = findings("card.msg-levels", *cards, plant=two_on_one())
    assert [hour.ending for finding in warnings for hour in finding.place.hours] == asked
    question = priced(two_on_one(), *cards).question_about(cards[0])
    assert (question is not None) == bool(asked)


@pytest.mark.parametrize("config", ["A", None])
def test_the_remedy_enters_a_rerate_at_the_level_that_lacks_it(config):
    (finding,) = findings("card.msg-levels", card(rerate(70, config=config)))
    corrected = finding.remedy.changes[0].after
    assert {(segment.config, segment.pmin) for segment in corrected.segments} == {
        (None, 70),
        ("A", 70),
    }
    assert {segment.reason for segment in corrected.segments} == {AMBIENT}


def test_every_card_rule_has_a_case():
    own_tests = {"card.counted-twice", "card.unit-out", "card.charging", "card.repeated-hour"}
    own_tests |= {"card.notice-deadline", "card.energy", "card.energy-order", "card.substitute"}
    own_tests |= {
        "card.duplicate",
        "card.after-denial",
        "card.published-match",
        "card.nothing-left",
    }
    assert {rule.id for rule in CARD_RULES} == own_tests | {case[0] for case in CASES}


def test_the_deadline_is_given_as_a_time():
    (finding,) = findings("card.report-deadline", forced(hours(9, pmax=0)))
    assert "by 2025-07-15 09:00" in finding.message


@pytest.mark.parametrize(("fuel", "count"), [("GAS", 0), ("SOLR", 1)])
def test_one_megawatt_is_reportable_for_an_intermittent_resource(fuel, count):
    assert (
        len(findings("card.report-deadline", forced(hours(9, pmax=299)), plant=msg(fuel=fuel)))
        == count
    )


@pytest.mark.parametrize(
    ("values", "count"), [({"pmax": 90}, 0), ({"pmax": 89}, 1), ({"pmax": 89, "spin": 39}, 0)]
)
def test_a_derate_that_squeezes_a_certified_service_states_its_limit(values, count):
    plant = with_config(msg(), "A", services=rows(Certification, ("SPIN", 40)))
    assert (
        len(findings("card.unit-detail", card(hours(1, None, "A", **values)), plant=plant)) == count
    )


def test_an_outage_that_caiso_has_published_counts_once():
    user_card = card(hours(1, pmax=260), oms_id="7")
    record = published(hours(1, 2, curtailment=45))
    plant_hours = priced(msg(), user_card, record).limits[None]
    assert [hour.pmax for hour in plant_hours[:3]] == [260, 255, 300]


@pytest.mark.parametrize(("gas", "count"), [(100, 0), (385, 1)])
def test_a_gas_price_with_its_point_dropped_is_queried(gas, count):
    assert len(findings("cost.unusual-price", price_rows=[prices(gas=gas)])) == count


def test_a_finding_on_the_plant_points_to_the_card_that_causes_it():
    warm = card(hours(1, 12, curtailment=5), name="A warm day")
    rerated = card(rerate(150, config=None), name="B re-rate")
    (cut_off, *_) = findings("card.stranded", warm, rerated, plant=two_on_one())
    assert cut_off.place.card == rerated.key
    trip, obliged = out("GT2", "02:00", "03:00"), replace(two_on_one(), ra_obligation=200)
    (short,) = findings("ra.shortfall", warm, trip, plant=obliged)
    assert short.place.card == trip.key
