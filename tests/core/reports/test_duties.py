"""These tests check a report's re-rates, reporting and RA figures, through a real store."""

import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from core.costs.rerate import rerate_cost_for_day
from core.model.adequacy import Adequacy, Contract
from core.model.bids import DayBids
from core.model.curves import HeatPoint
from core.model.dated_bids import DatedBidSegment
from core.model.segment import Segment
from core.model.submission import Submission
from core.model.trade_day import date_range, midnight
from core.outages.validity import RERATE_REASONS
from core.rules.cards.details import notice_deadline, report_deadline
from core.rules.catalog import run_rules
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    SPRING,
    at,
    card,
    exact,
    hours,
    msg,
    out,
    plain_unit,
    prices,
    published,
    rows,
    span,
    store_all,
    two_on_one,
    two_stage,
    with_config,
)

JULY, JULY_31, AUGUST_31 = date(2025, 7, 1), date(2025, 7, 31), date(2025, 8, 31)
NEXT_DAY = DAY + timedelta(days=1)
OTHER_REASON = next(reason for reason in RERATE_REASONS if reason != AMBIENT)


def duties(workspace, first=JULY, last=JULY_31):
    (plant,) = workspace.reports.lost_energy((), first, last).plants
    return plant.duties


def unit(**values):
    return plain_unit(id="MESA", **values)


def test_re_rates_are_totalled_by_reason_and_priced_at_the_bid(workspace):
    warm = card(hours(1, 4, pmin=150, reason=AMBIENT), name="Warm")
    other = card(span("03:00", "05:30", pmin=200, reason=OTHER_REASON), name="Other")
    cancelled = card(hours(9, 12, pmin=250, reason=AMBIENT), state="CANCELLED")
    unexplained = card(hours(20, 21, pmin=250), name="Unexplained")
    store_all(workspace, unit(), warm, other, cancelled, unexplained)
    rerates = duties(workspace).rerates
    assert rerates.hours == Decimal("5.5")
    assert [(row.reason, row.hours, row.card_keys) for row in rerates.by_reason] == [
        (AMBIENT, 4, (warm.key,)),
        (OTHER_REASON, Decimal("2.5"), (other.key,)),
    ]
    (cost,) = rerates.costs
    assert cost.amount_text == "$20,000.00"  # (3 h × 50 MW + 2.5 h × 100 MW) × $50
    assert set(cost.card_keys) == {warm.key, other.key}
    assert "overlap" in rerates.notes[0]
    assert "Unexplained" in rerates.notes[1]


@pytest.mark.parametrize(("day", "hour_count"), [(SPRING, 23), (AUTUMN, 25)])
def test_a_re_rate_with_no_end_is_cut_to_the_period(workspace, day, hour_count):
    before = day - timedelta(days=2)
    store_all(workspace, unit(), card(span("08:00", None, day=before, pmin=110, reason=AMBIENT)))
    rerates = duties(workspace, day, day).rerates
    assert (rerates.hours, rerates.costs[0].amount.value) == (hour_count, hour_count * 10 * 50)


def test_each_day_has_its_own_price_and_a_missing_one_is_named(workspace):
    cards = [card(hours(1, 2, "A", day, pmin=150, reason=AMBIENT)) for day in (DAY, NEXT_DAY)]
    store_all(workspace, two_stage(ghg_obligation=False), *cards, prices(NEXT_DAY, gas=5, gmc=0))
    rerates = duties(workspace).rerates
    assert rerates.costs[0].amount_text == "Missing: gas price"
    assert "The added cost is missing for 1 day: 2025-07-15." in rerates.notes
    store_all(workspace, prices(gas=4, gmc=0))
    (cost,) = duties(workspace).rerates.costs
    assert (cost.config, cost.amount.value) == ("A", 7920)  # 2 h × 50 MW × 8 × ($4 + $5) × 110%


def test_a_cost_from_stale_prices_says_how_old_they_are(workspace):
    warm = card(hours(1, 2, "A", pmin=150, reason=AMBIENT))
    store_all(workspace, two_stage(ghg_obligation=False), warm, prices(JULY, gas=5, gmc=0))
    rerates = duties(workspace).rerates
    assert rerates.has_stale_prices
    assert any("up to 14 days old: gas price" in note for note in rerates.notes)
    store_all(workspace, prices(gas=4, gmc=0))
    assert not duties(workspace).rerates.has_stale_prices


def test_time_in_which_the_plant_is_out_adds_no_cost(workspace):
    trip = card(hours(3, 4, pmax=0), name="Trip")
    store_all(workspace, unit(), card(hours(1, 4, pmin=150, reason=AMBIENT)), trip)
    rerates = duties(workspace).rerates
    assert (rerates.hours, rerates.costs[0].hours, rerates.costs[0].amount.value) == (4, 2, 5000)


@pytest.mark.parametrize("seed", range(4))
def test_the_added_costs_are_the_sums_of_the_day_sheets(workspace, seed):
    chance = random.Random(seed)
    curve = rows(HeatPoint, (120, 8000), (150, 8200), (200, 7900))
    plant = with_config(msg(ghg_obligation=True, ghg_rate=0.053), "B", heat=curve)
    plant = replace(plant, fuel_region="FRX")
    days = date_range(DAY, DAY + timedelta(days=5))
    values = [plant, prices(JULY, segment_fee=0.005)]
    for number, day in enumerate(chance.sample(days, 4)):
        region = "FRX" if number % 2 else ""
        values.append(prices(day, region=region, gas=chance.randint(2, 9), ghg=20 + number))
    for number in range(12):
        start = midnight(DAY) + timedelta(minutes=chance.randrange(5 * 1440))
        end = start + timedelta(minutes=chance.randrange(1, 2000))
        config, pmin = chance.choice([(None, 130), (None, 70), ("A", 80), ("B", 170), ("C", 250)])
        limit = {"pmin": pmin, "reason": AMBIENT} if number % 4 else {"curtailment": 60}
        values.append(card(exact(Segment(start, end, config, **limit)), name=f"N{number}"))
    dated = rows(DatedBidSegment, ("B", "DA", "ON", 120, 200, 77))
    store_all(workspace, *values, DayBids(resource_id="MESA", day=days[2], energy_bids=dated))
    sheets = [workspace.priced_day(workspace.draft("MESA"), day) for day in days]
    costs = {
        cost.config: cost.amount.value for cost in duties(workspace, DAY, days[-1]).rerates.costs
    }
    assert any(costs.values())
    for config in "ABC":
        expected = sum(rerate_cost_for_day(sheet, config).value for sheet in sheets)
        assert abs(costs.get(config, 0) - expected) < Decimal("1e-9")


def trip(day_of_july, reported=None, discovered="10:00", mw=100, **values):
    """Return a loss from 10:00 to 14:00. One of 15 MW or more is due an hour after discovery."""
    day = JULY.replace(day=day_of_july)
    values = {"discovered": discovered and at(discovered, day), "outage_type": "FORCED"} | values
    if reported:
        values |= {"reported": at(reported, day), "state": "SUBMITTED"}
    return card(span("10:00", "14:00", day=day, curtailment=mw), day=day, **values)


def test_every_forced_outage_is_accounted_for(workspace, set_clock):
    set_clock(at("10:10", JULY_31))
    on_time = [trip(1, "10:05"), trip(2, "11:00"), trip(3, "08:00", None)]
    late, unreported, fresh = trip(4, "12:05"), trip(30), trip(31)
    small, undated, imported = (
        trip(5, "13:00", mw=5),
        trip(6, "13:00", None),
        trip(7, state="APPROVED"),
    )
    left_out = [trip(8, outage_type="PLANNED"), trip(9, state="CANCELLED")]
    theirs = published(hours(1, 2, curtailment=50), outage_type="FORCED")
    cards = [*on_time, late, unreported, fresh, small, undated, imported, *left_out]
    store_all(workspace, unit(), *cards, theirs)
    reporting = duties(workspace).reporting
    assert set(reporting.on_time) == {punctual.key for punctual in on_time}
    assert [(row.key, row.due, row.lateness_text) for row in reporting.late] == [
        (late.key, at("11:00", late.first_day), "1 h 5 min"),
        (small.key, at("10:30", small.first_day), "2 h 30 min"),
        (unreported.key, at("11:00", unreported.first_day), "23 h 10 min"),
    ]
    assert (reporting.not_yet_due, reporting.nothing_due) == ((fresh.key,), ())
    assert reporting.unjudged == (undated.key, imported.key, theirs.key)
    assert reporting.summary == (
        "Reported on time: 3 of 6 forced outages, with 2 reported late and 1 still unreported. "
        "Not counted: 1 not yet due. 3 forced outages cannot be "
        "judged: 1 with no discovery time, 1 submitted at no recorded time and 1 only in CAISO's "
        "report."
    )


def test_a_card_and_its_published_record_count_in_just_one_period(workspace):
    august = date(2025, 8, 1)
    row = exact(Segment(at("23:00", JULY_31), at("23:50", JULY_31), curtailment=100))
    times = {"discovered": row.start, "reported": at("02:00", august)}
    ours = card(row, oms_id="7", state="SUBMITTED", **times)
    long = trip(20, "10:05")
    long = replace(long, segments=(replace(long.segments[0], end=None),), submission=None)
    store_all(workspace, unit(), ours, long, published(hours(1, 5, day=august, curtailment=100)))
    july = duties(workspace).reporting
    assert (july.on_time, [row.lateness_text for row in july.late]) == ((long.key,), ["2 h 0 min"])
    assert duties(workspace, august, AUGUST_31).reporting.summary == (
        "No forced outage began in the period."
    )


def test_an_unsent_update_does_not_hide_a_late_first_report(workspace):
    late = trip(4, "12:00")
    sent = Submission(trip(4, mw=90).typed_statement)
    store_all(
        workspace, unit(), replace(late, submission=sent, revised=at("13:00", late.first_day))
    )
    reporting = duties(workspace).reporting
    assert [row.lateness_text for row in reporting.late] == ["1 h 0 min"]
    assert reporting.summary.endswith("an update is unsent on 1 card.")


@pytest.mark.parametrize(
    ("discovered", "mw", "due", "lateness"),
    [
        ("08:00", 300, "10:00", "2 days 23 h"),  # It was known beforehand.
        ("10:00", 5, "10:30", "2 days 22 h"),  # It is too small to need a report.
        ("10:00", 100, "11:00", "2 days 22 h"),
    ],
)
def test_a_late_card_is_as_late_once_submitted(workspace, set_clock, discovered, mw, due, lateness):
    sent_at = at("09:00", JULY.replace(day=7))
    set_clock(sent_at)
    unsent = trip(4, None, discovered, mw)
    sent = replace(trip(4, "23:00", discovered, mw, resource_id="RIDGE"), reported=sent_at)
    store_all(workspace, unit(), plain_unit(id="RIDGE"), unsent, sent)
    late = workspace.report(JULY, JULY_31).reporting.late
    assert [(row.due, row.lateness_text) for row in late] == [
        (at(due, unsent.first_day), lateness)
    ] * 2


def test_a_draft_that_caiso_has_published_is_not_called_unreported(workspace):
    draft = trip(4, oms_id="7")
    store_all(workspace, unit(), draft, published(*draft.segments, outage_type="FORCED"))
    reporting = duties(workspace).reporting
    assert (reporting.late, reporting.no_report_time) == ((), (draft.key,))


def test_the_late_cards_are_those_that_the_day_sheets_warn_of_and_late_notices(workspace):
    chance = random.Random(26)
    cards = []
    for number in range(30):
        day = JULY.replace(day=1 + number // 2)
        start = f"{chance.randrange(6, 12):02}:00"
        limits = chance.choice([{"curtailment": 8}, {"pmax": 200}, {"pmin": 70, "reason": AMBIENT}])
        base = card(span(start, "20:00", day=day, **limits))
        if number % 5 == 0:
            base = out("GT1", start, "20:00", day)
        discovered = at(start, day) + timedelta(minutes=chance.choice([-60, 0, 20]))
        reported = discovered + timedelta(minutes=chance.choice([5, 30, 45, 60, 61, 200]))
        times = {"discovered": discovered, "reported": reported}
        cards.append(replace(base, name=f"N{number}", state="SUBMITTED", **times))
    store_all(workspace, two_on_one(), *cards)
    warned = {
        finding.place.card
        for day in date_range(JULY, DAY)
        for finding in run_rules(
            [notice_deadline, report_deadline], workspace.priced_day(workspace.draft("MESA"), day)
        )
    }
    assert 3 < len(warned) < 25
    late = {row.key: row for row in duties(workspace).reporting.late}
    assert warned < late.keys()
    for other in (other for other in cards if other.key in late.keys() - warned):
        start = other.span[0]
        allowed = timedelta(minutes=0 if other.discovered < start else 30)
        assert start + allowed <= late[other.key].due < other.reported


def test_each_whole_month_has_its_charge_or_says_no_obligation(workspace):
    row = exact(Segment(midnight(JULY), midnight(AUGUST_31), curtailment=210))
    derate = card(row, nature="PLANT_TROUBLE", substitute="OTHER", substitute_mw=10)
    at_night = card(hours(1, 2, curtailment=5), name="Night")
    contracts = Adequacy(resource_id="MESA", contracts=rows(Contract, (JULY, "City", 100)))
    store_all(workspace, unit(pmin=20), derate, at_night, contracts)
    report = workspace.reports.lost_energy((), date(2025, 6, 2), date(2025, 9, 29))
    july, august = report.plants[0].duties.charges
    # 100,000 kW × (94.5% − 90%) × $4.404
    assert (july.availability_text, july.charge_text) == ("90%", "$19,818.00")
    assert july.card_keys == (derate.key,)
    assert "Substitute capacity is not counted" in july.notes[0]
    assert (august.availability, august.availability_text) == (None, "no obligation")
    assert report.ra_charge.value == 19_818
    assert workspace.availability("MESA", august.month).summary == (
        "Aug 2025: no obligation, so there is no charge."
    )


def test_an_exempt_plant_has_no_percentage(workspace):
    store_all(workspace, unit(fuel="SOLR", ra_obligation=100))
    (july,) = duties(workspace).charges
    assert (july.availability, july.availability_text, july.charge.value) == (None, "exempt", 0)
