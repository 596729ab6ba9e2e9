"""July 2025 has 22 weekdays that are not holidays, and so 110 assessment hours."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from core.model.adequacy import Adequacy, Contract
from core.model.edit import Change, Edit
from core.model.parameters import shipped_parameters
from core.model.segment import Segment
from core.model.settings import Settings
from core.model.trade_day import midnight
from core.planning.availability import assessment_hours
from tests.plants import DAY, card, exact, plain_unit, revise, rows, store_all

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


def register_from(workspace, day_of_july, **values):
    """Record the stored plant as CAISO's since June, and a change to it from a day of July."""
    workspace.accept("SOLO", date(2025, 6, 1), existing=True)
    revise(workspace, "SOLO", **values)
    workspace.accept("SOLO", JULY.replace(day=day_of_july), existing=True)


@pytest.mark.parametrize(
    ("before", "after", "mean", "charge"),
    [
        # 8 assessed days come before the 14th, and 14 from it. On 5 of those, 30 MW are left.
        # 1,400 MW-days are owed and 1,050 available: (0.945 x 1,400 - 1,050) / 22 x $4,404.
        (None, 100, "63.64", "54649.64"),
        # 8 x 100 + 14 x 50 = 1,500 are owed, and 1,400 available: 17.5 / 22 x $4,404.
        (100, 50, "68.18", "3503.18"),
        (100, None, "36.36", "0"),
    ],
)
def test_each_day_is_assessed_on_its_own_obligation(workspace, before, after, mean, charge):
    store_all(workspace, plain_unit(pmin=20, ra_obligation=before), outage(270, 21, 26))
    register_from(workspace, 14, ra_obligation=after)
    estimate = workspace.availability("SOLO", JULY)
    owed = [day.owed_mwh for day in estimate.days]
    assert owed == [5 * (before or 0)] * 8 + [5 * (after or 0)] * 14
    (plant,) = workspace.report(date(2025, 6, 1), date(2025, 8, 31)).plants
    june, july, august = plant.duties.charges
    assert (june.obligation, august.obligation) == (before or 0, after or 0)
    for month in (estimate, july):
        assert (month.obligation, round(month.charge.value, 2)) == (Decimal(mean), Decimal(charge))
        assert (
            f"{before or 0} MW from 2025-07-01 and {after or 0} MW from 2025-07-14"
            in month.notes[0]
        )


def test_contracts_hold_all_month_whatever_is_registered(workspace):
    sold = Adequacy(resource_id="SOLO", contracts=rows(Contract, (JULY, "City", 80)))
    store_all(workspace, plain_unit(ra_obligation=100), sold)
    register_from(workspace, 14, ra_obligation=50)
    estimate = workspace.availability("SOLO", JULY)
    assert (estimate.obligation_text, estimate.notes) == ("80 MW", [])


def test_a_plant_is_exempt_only_on_the_days_that_it_is_solar(workspace):
    store_all(workspace, plain_unit(ra_obligation=100, fuel="SOLR"))
    register_from(workspace, 14, fuel="GAS")
    owed = [day.owed_mwh for day in workspace.availability("SOLO", JULY).days]
    assert owed == [0] * 8 + [500] * 14
