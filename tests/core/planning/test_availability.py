"""July 2025 has 22 weekdays that are not holidays, and so 110 assessment hours."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from core.model.edit import Change, Edit
from core.model.parameters import shipped_parameters
from core.model.segment import Segment
from core.model.settings import Settings
from core.model.trade_day import midnight
from core.planning.availability import assessment_hours
from tests.plants import DAY, card, exact, plain_unit, store_all

JULY = date(2025, 7, 1)


def outage(mw, first, last, nature="PLANT_TROUBLE", **values):
    """Return a card that curtails from the start of one day of July to the start of another."""
    start, end = (midnight(JULY + timedelta(days=day - 1)) for day in (first, last))
    row = exact(Segment(start, end, curtailment=mw))
    return card(row, resource_id="SOLO", day=JULY.replace(day=first), nature=nature, **values)


def assessed(workspace, *cards, **plant):
    """Store a plant and its cards, and return July's availability and charge."""
    store_all(workspace, plain_unit(**{"pmin": 20, "ra_obligation": 100} | plant), *cards)
    estimate = workspace.availability("SOLO", JULY)
    return round(estimate.share.value, 6), round(estimate.charge.value, 2)


def test_100_mw_at_90_percent_owes_19818(workspace):
    assert assessed(workspace, outage(210, 1, 32)) == (Decimal("0.9"), 19_818)


def test_a_derate_below_pmin_leaves_nothing_available(workspace):
    assert assessed(workspace, outage(210, 1, 32), pmin=100)[0] == 0


@pytest.mark.parametrize(
    "values",
    [{"nature": "TRANSMISSION_INDUCED"}, {"outage_type": "PLANNED"}, {"state": "CANCELLED"}],
)
def test_other_outages_are_not_charged(workspace, values):
    assert assessed(workspace, outage(300, 7, 12, **values)) == (1, 0)


def test_an_exempt_outage_lowers_the_obligation_only_by_what_it_takes(workspace):
    # For five days it leaves 80 of the 100 MW, and the forced one takes 50 more.
    cards = outage(220, 7, 12, "TRANSMISSION_INDUCED"), outage(50, 7, 12)
    share = Decimal(17 * 100 + 5 * 30) / (17 * 100 + 5 * 80)
    charge = Decimal(2100) / 22 * 1000 * (Decimal("0.945") - share) * Decimal("4.404")
    assert assessed(workspace, *cards) == (round(share, 6), round(charge, 2))


def test_solar_is_exempt(workspace):
    assert assessed(workspace, outage(300, 1, 31), fuel="SOLR") == (1, 0)


def test_the_natures_that_count_are_a_setting(workspace):
    workspace.commit(Edit.from_changes("Set", Change(None, Settings(counted_natures=()))))
    assert assessed(workspace, outage(300, 1, 31)) == (1, 0)


def test_a_card_adds_only_what_takes_the_month_under_the_standard(workspace):
    first = outage(300, 14, 15)
    second = outage(300, 15, 16, name="Second")
    assessed(workspace, first, second)
    added = [
        workspace.charges.charge_added_by(workspace.draft("SOLO"), outage_card, DAY).value
        for outage_card in (first, second)
    ]
    owed = 100_000 * (Decimal("0.945") - Decimal(20) / 22) * Decimal("4.404")
    assert [round(charge, 2) for charge in added] == [round(owed, 2)] * 2


@pytest.mark.parametrize(
    ("day", "endings"),
    [
        (date(2025, 7, 3), [17, 21]),
        (date(2025, 7, 4), []),
        (date(2025, 7, 5), []),
        (date(2025, 4, 1), [18, 22]),
        (date(2025, 11, 28), [17, 21]),  # no federal holiday, though CAISO's offices may close
        (date(2026, 1, 2), [18, 22]),
    ],
)
def test_assessment_hours(day, endings):
    hours = assessment_hours(day, shipped_parameters())
    assert [hour.ending for hour in hours[:1] + hours[-1:]] == endings


def test_from_the_public_report_and_a_supply_plan_alone(workspace, write):
    report = (
        "OUTAGE MRID,RESOURCE ID,OUTAGE TYPE,NATURE OF WORK,CURTAILMENT START DATE TIME,"
        "CURTAILMENT END DATE TIME,CURTAILMENT MW,RESOURCE PMAX MW\n"
        "5,FAR,FORCED,PLANT_TROUBLE,2024-04-20 00:00,,30,120\n"
    )
    plan = "RES_ID,MONTH,NQC,RA_MW\nFAR,2024-05,120,100\n"
    workspace.import_files([write("report.csv", report), write("plan.csv", plan)])
    assert workspace.availability("FAR", date(2024, 5, 1)).charge.value == 4500 * Decimal("3.786")
