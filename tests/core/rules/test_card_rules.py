from dataclasses import replace
from datetime import timedelta

import pytest

from core.rules.catalog import check_day
from tests.plants import AMBIENT, DAY, card, hours, msg, priced, prices, span


def findings(rule, *cards, plant=None, **options):
    return [f for f in check_day(priced(plant or msg(), *cards, **options)) if f.rule == rule]


def rerate(pmin, reason=AMBIENT, config="A", **values):
    return hours(5, 6, config, pmin=pmin, reason=reason, **values)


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
