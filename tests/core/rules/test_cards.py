from dataclasses import replace
from datetime import timedelta

import pytest

from core.model.curves import Certification
from core.outages.hourly import with_span
from core.outages.units import unit_outage
from core.rules.catalog import CARD_RULES, check_day
from tests.plants import (
    AMBIENT,
    DAY,
    at,
    card,
    hours,
    msg,
    priced,
    prices,
    rows,
    span,
    two_on_one,
    with_config,
)


def findings(rule, *cards, plant=None, **options):
    return [f for f in check_day(priced(plant or msg(), *cards, **options)) if f.rule == rule]


def rerate(pmin, reason=AMBIENT, config="A", **values):
    return hours(5, 6, config, pmin=pmin, reason=reason, **values)


def forced(*segments, **values):
    return card(*segments, discovered=at("08:00"), **values)


def planned(reported):
    return card(hours(9, pmax=0), outage_type="PLANNED", reported=reported)


def published(*segments):
    return card(*segments, key="caiso:7:MESA", oms_id="7", state="SUBMITTED")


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
    (
        "card.msg-levels",
        [card(hours(1, pmax=200), hours(1, None, "C", pmax=200))],
        [card(hours(1, pmax=199), hours(1, None, "C", pmax=199))],
    ),
    (
        "card.msg-levels",
        [card(hours(1, None, "B", pmax=150))],
        [card(hours(1, None, "C", pmax=250))],
    ),
    (
        "card.msg-levels",
        [card(hours(1, unit="UNIT_C"))],
        [card(hours(1, unit="UNIT_C", unit_out=True))],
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


def test_the_ambient_loss_of_a_unit_that_is_out_is_counted_once():
    plant = two_on_one()
    out = card(*unit_outage(plant, "GT2", (at("06:00"), at("18:00")), []), name="out")
    losses = ((None, 285), ("A", 95), ("B", 190), ("C", 285))  # 5% of each level
    hot = card(*(hours(15, 20, c, pmax=mw) for c, mw in losses), nature="AMBIENT_DUE_TO_TEMP")
    assert findings("card.counted-twice", hot, plant=plant) == []
    (finding,) = findings("card.counted-twice", out, hot, plant=plant)
    assert finding.message.startswith("HE15-18: the plant's ambient derate includes")
    mended = finding.remedy.changes[0].after
    assert [h.pmax for h in priced(plant, out, mended).limits[None][17:19]] == [95, 285]
    assert findings("card.counted-twice", out, mended, plant=plant) == []


def outages(*written):
    cards = []
    for unit, start, end in written:
        cards.append(card(*unit_outage(two_on_one(), unit, (at(start), at(end)), cards), name=unit))
    return cards


@pytest.mark.parametrize(
    ("first", "second", "left"),
    [
        ("GT1", "GT2", {None: 100, "A": 100, "B": 0, "C": 0}),
        ("ST", "GT2", {None: 100, "A": 100, "B": 0, "C": 0}),
        ("GT1", "ST", {None: 0, "A": 0, "B": 0, "C": 0}),
        ("GT1", "DB", {None: 200, "A": 100, "B": 200, "C": 0}),
    ],
)
def test_an_outage_is_worked_out_again_once_one_that_it_overlapped_is_cancelled(
    first, second, left
):
    plant = two_on_one()
    earlier, later = outages((first, "06:00", "12:00"), (second, "10:00", "18:00"))
    assert findings("card.unit-out", earlier, later, plant=plant) == []
    earlier = replace(earlier, state="CANCELLED")
    (finding,) = findings("card.unit-out", earlier, later, plant=plant)
    assert finding.message.startswith("HE11-12: the limits are not those")
    (change,) = finding.remedy.changes
    limits = priced(plant, earlier, change.after).limits
    for hour in range(10, 18):
        assert {config: each[hour].pmax for config, each in limits.items()} == left
    assert findings("card.unit-out", earlier, change.after, plant=plant) == []


def test_of_three_overlapping_outages_the_two_left_are_worked_out_together():
    plant = two_on_one()
    _, *rest = outages(*((unit, "06:00", "07:00") for unit in ("ST", "DB", "GT1")))
    (finding,) = findings("card.unit-out", *rest, plant=plant)
    limits = priced(plant, *(change.after for change in finding.remedy.changes)).limits
    assert [each[6].pmax for each in limits.values()] == [100, 100, 0, 0]


def test_a_unit_outage_may_state_the_plants_own_pmax():
    (out,) = outages(("GT2", "06:00", "18:00"))
    tuned = with_span(out, None, (at("06:00"), at("18:00")), {"pmax": 95})
    assert findings("card.unit-out", tuned, plant=two_on_one()) == []


def test_every_card_rule_has_a_case():
    covered = {"card.counted-twice", "card.unit-out", *(case[0] for case in CASES)}
    assert {rule.id for rule in CARD_RULES} == covered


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


def test_the_remedy_enters_a_plant_derate_for_each_configuration_that_it_affects():
    found = findings("card.msg-levels", card(span("06:20", "09:00", pmax=150)))
    mended = found[0].remedy.changes[0].after
    assert findings("card.msg-levels", mended) == []
    assert [hour.pmax for hour in priced(msg(), mended).limits["B"][5:10]] == [
        200,
        150,
        150,
        150,
        200,
    ]


def test_an_outage_that_caiso_has_published_counts_once():
    own = card(hours(1, pmax=260), oms_id="7")
    theirs = published(hours(1, 2, curtailment=45))
    assert [hour.pmax for hour in priced(msg(), own, theirs).limits[None][:3]] == [260, 255, 300]


@pytest.mark.parametrize(("gas", "count"), [(100, 0), (385, 1)])
def test_a_gas_price_with_its_point_dropped_is_queried(gas, count):
    assert len(findings("cost.unusual-price", price_rows=[prices(gas=gas)])) == count
