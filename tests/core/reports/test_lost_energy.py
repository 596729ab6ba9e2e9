"""The report of lost energy agrees with hand sums, a sum of every minute, and the day sheet."""

import lzma
import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from core.model.card import Card
from core.model.errors import InputError
from core.model.imported_reports import ImportedReports
from core.model.outage import AMBIENT_NATURE
from core.model.segment import Segment
from core.model.trade_day import date_range, midnight
from core.model.wording import rounded
from core.outages.limits import day_intervals
from core.reports.results import NATURE_NOT_GIVEN, NO_OUTAGE, add_up
from core.reports.summary import summary_sentences
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    SPRING,
    at,
    battery,
    card,
    changed,
    exact,
    hours,
    msg,
    out,
    published,
    revise,
    single,
    span,
    store_all,
    two_on_one,
    with_config,
)

ONE_DAY = timedelta(days=1)
MINUTE = timedelta(minutes=1)
TROUBLE = {"nature": "PLANT_TROUBLE", "outage_type": "FORCED"}
MAINTENANCE = {"nature": "PLANT_MAINTENANCE", "outage_type": "PLANNED"}
STAGES = {"A": (50, 100), "B": (120, 200), "C": (210, 300)}  # as in `two_on_one`


def solo(**values):
    """Return a single-stage plant of 100 to 300 MW."""
    return single(id="MESA", **values)


@pytest.fixture
def report_of(workspace, set_clock):
    """Return a function that stores a plant and its outages, and reports on some days."""
    set_clock(at("12:00", date(2026, 1, 1)))

    def stored_and_reported(*values, first=DAY, last=None):
        # Two cards of one day and nature need different names.
        named = (replace(v, name=v.key) if isinstance(v, Card) else v for v in values)
        store_all(workspace, *named)
        return workspace.report(first, last or first)

    return stored_and_reported


def parts_of(report):
    return {part.key: part.lost_mwh for part in report.outages}


def notes_of(report):
    return " ".join(report.notes)


def random_cards(chance, first, day_count):
    """Return overlapping cards on the plant and its configurations, by start."""
    cards = []
    for minute in sorted(chance.sample(range(-600, day_count * 1440), 9)):
        start = midnight(first) + minute * MINUTE
        end = None if chance.random() < 0.1 else start + chance.randint(1, 2000) * MINUTE
        limit = chance.choice(
            [
                {"curtailment": chance.randint(1, 1500) / 10},
                {"pmax": chance.randint(40, 299)},
                {"config": chance.choice("ABC"), "curtailment": chance.randint(1, 110)},
                {"config": "C", "pmax": chance.randint(150, 299)},
            ]
        )
        details = chance.choice([TROUBLE, MAINTENANCE])
        cards.append(card(exact(Segment(start, end, **limit)), **details))
    return cards


def most_mw(segments):
    """Return what `two_on_one` can give under some derates, without the product's calculation."""
    left = {None: 300} | {config: pmax for config, (_, pmax) in STAGES.items()}
    for segment in segments:
        left[segment.config] -= segment.curtailment or 300 - segment.pmax
    outputs = {config: min(left[config], left[None]) for config in STAGES}
    return max((mw for config, mw in outputs.items() if mw >= STAGES[config][0]), default=0)


def sum_of_minutes(cards, first, last):
    """Return each card's MWh, by applying the cards in turn in every minute."""
    mw_minutes = Counter()
    minute = midnight(first)
    while minute < midnight(last + ONE_DAY):
        applied, before = [], 300
        for outage in cards:
            (row,) = outage.segments
            if row.start <= minute and (row.end is None or minute < row.end):
                applied.append(row)
                after = most_mw(applied)
                mw_minutes[outage.key] += before - after
                before = after
        minute += MINUTE
    return {key: Fraction(amount) / 60 for key, amount in mw_minutes.items() if amount}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("middle", "hour_count"), [(DAY, 72), (SPRING, 71), (AUTUMN, 73)])
def test_each_part_is_the_sum_of_its_minutes(report_of, seed, middle, hour_count):
    first, last = middle - ONE_DAY, middle + ONE_DAY
    cards = random_cards(random.Random(f"{seed} {middle}"), first, 3)
    report = report_of(two_on_one(), *cards, first=first, last=last)
    expected = sum_of_minutes(cards, first, last)
    found = {key: Fraction(mwh) for key, mwh in parts_of(report).items()}
    assert found == pytest.approx(expected, abs=1e-6)
    planned = sum(expected.get(c.key, 0) for c in cards if c.outage_type == "PLANNED")
    assert Fraction(report.total.planned_mwh) == pytest.approx(planned, abs=1e-6)
    assert Fraction(report.total.lost_mwh) == pytest.approx(sum(expected.values()), abs=1e-6)
    assert report.total.capacity_mwh == 300 * hour_count


def every_kind_of_outage(chance, first, day_count):
    """Return random cards and published outages: linked, ambient, unit and re-rated ones too."""

    def row(**limit):
        start = midnight(first) + chance.randrange(day_count * 1440) * MINUTE
        return exact(Segment(start, start + chance.randint(1, 9000) * MINUTE, **limit))

    outages = random_cards(chance, first, day_count)
    for number in map(str, range(4)):
        nature = chance.choice([AMBIENT_NATURE, "PLANT_TROUBLE"])
        rows = (row(curtailment=chance.randint(1, 60)) for _ in range(3))
        outages += [
            published(*rows, oms_id=number, nature=nature),
            card(row(pmax=chance.randint(220, 290)), oms_id=chance.choice([number, ""])),
            card(row(pmax=chance.randint(270, 295)), nature=AMBIENT_NATURE),
            card(row(unit=chance.choice(["GT1", "GT2", "DB"]), unit_out=True), **MAINTENANCE),
            card(row(pmin=chance.randint(60, 280), reason=AMBIENT)),
        ]
    return [*outages, card(row(resource_out=True)), card(row(pmax=0), state="DENIED")]


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_each_day_sheet_and_adds_up_exactly(report_of, workspace, seed):
    first, middle, last = date(2025, 11, 1), date(2025, 11, 15), date(2025, 11, 30)
    outages = every_kind_of_outage(random.Random(seed), first, 30)
    month = report_of(two_on_one(), *outages, first=first, last=last)

    mw_seconds = 0
    for day in date_range(first, last):
        sheet = workspace.priced_day(workspace.draft("MESA"), day)
        for intervals in day_intervals(sheet.resource, sheet.outages, day).values():
            mw_seconds += sum((300 - part.available_mw) * part.plant.seconds for part in intervals)
    total = month.total
    assert rounded(total.lost_mwh, 6) == rounded(mw_seconds / Decimal(3600), 6)
    assert sum(total.natures.values()) == sum(parts_of(month).values()) == total.lost_mwh
    assert total.planned_mwh + total.forced_mwh == total.lost_mwh
    assert min(parts_of(month).values()) > 0

    halves = [workspace.report(first, middle), workspace.report(middle + ONE_DAY, last)]
    assert add_up(half.total for half in halves) == total
    assert Counter(parts_of(halves[0])) + Counter(parts_of(halves[1])) == parts_of(month)


def test_the_earlier_outage_takes_its_fall_first(report_of):
    derate = card(hours(1, 10, pmax=250), **TROUBLE)
    whole = card(hours(5, 12, resource_out=True), **MAINTENANCE)
    report = report_of(solo(), whole, derate)
    assert parts_of(report) == {derate.key: 50 * 10, whole.key: 250 * 6 + 300 * 2}
    assert report.total.natures == {"PLANT_MAINTENANCE": 2100, "PLANT_TROUBLE": 500}
    assert report.total.availability == 1 - Decimal(2600) / 7200
    assert report.total.forced_rate == Decimal(500) / 7200
    assert [part.key for part in report.largest] == [whole.key, derate.key]


def test_a_unit_outage_takes_the_configurations_that_need_it(report_of):
    first, second = out("GT1", "01:00", "05:00"), out("GT2", "03:00", "07:00")
    report = report_of(two_on_one(), first, second)
    assert parts_of(report) == {first.key: 200 * 4, second.key: 100 * 2 + 200 * 2}


def test_a_later_card_that_gives_mw_back_has_no_negative_part(report_of):
    # No configuration can meet the re-rate under the derate, until the unit's outage ends it.
    derate = card(hours(1, 4, pmax=200))
    rerate = card(hours(2, 4, pmin=250, reason=AMBIENT))
    unit = out("DB", "02:00", "04:00")
    report = report_of(two_on_one(), derate, rerate, unit)
    # In HE3 and HE4 the plant gives 100 MW: the derate comes off B's 200.
    assert parts_of(report) == {derate.key: 100 * 4, rerate.key: 200 + 100 * 2}


def test_a_linked_outage_counts_once_and_under_its_card(report_of, workspace):
    record = exact(Segment(at("00:00"), at("02:00", DAY + ONE_DAY), curtailment=40))
    mine = card(hours(1, 24, pmax=250), oms_id="7", state="APPROVED")
    report = report_of(solo(), published(record, **MAINTENANCE), mine, last=DAY + ONE_DAY)
    assert parts_of(report) == {mine.key: 50 * 24 + 40 * 2}
    assert report.total.planned_mwh == 1280  # The card has no type, so CAISO's is used.
    assert parts_of(workspace.report(DAY + ONE_DAY, DAY + ONE_DAY)) == {mine.key: 80}


def test_a_linked_draft_spans_caisos_record_and_adds_only_its_own_loss(report_of):
    record = published(hours(1, 24, curtailment=40), **TROUBLE)
    report = report_of(solo(), record, card(hours(13, 18, pmax=220), oms_id="7"))
    (part,) = report.outages
    assert (part.start, part.end) == (midnight(DAY), midnight(DAY + ONE_DAY))
    assert part.title.endswith(", with CAISO 7")
    assert (part.lost_mwh, report.total.draft_mwh) == (40 * 18 + 80 * 6, (80 - 40) * 6)
    assert "240.00 MWh of the loss is from drafts" in notes_of(report)


def test_the_days_that_no_imported_report_covers_are_named(report_of, workspace):
    report = report_of(solo(), published(hours(1, 24, curtailment=40), **TROUBLE))
    assert "cannot tell whether they cover every day" in notes_of(report)
    store_all(workspace, ImportedReports(times=(at("08:00", DAY + ONE_DAY),)))
    assert "cover" not in notes_of(workspace.report(DAY, DAY))
    july = workspace.report(date(2025, 7, 1), date(2025, 7, 31))
    assert (
        "covers 29 days of the period: 2025-07-01 through 2025-07-14 and 2025-07-17 through "
        "2025-07-31." in notes_of(july)
    )
    assert "not imported for 29 days" in summary_sentences(july)[-1]


def test_an_unlinked_twin_counts_twice_and_is_pointed_out(report_of):
    twin = published(hours(1, 2, curtailment=50), **TROUBLE)
    report = report_of(solo(), twin, card(hours(1, 2, pmax=250), **TROUBLE))
    assert report.total.lost_mwh == 200
    assert "both count: #1." in notes_of(report)


def test_an_ambient_card_replaces_caisos(report_of):
    theirs = published(hours(1, 10, curtailment=30), nature=AMBIENT_NATURE)
    mine = card(hours(5, 8, pmax=290), nature=AMBIENT_NATURE)
    assert parts_of(report_of(solo(), theirs, mine)) == {theirs.key: 30 * 6, mine.key: 10 * 4}


def test_drafts_count_but_denied_and_cancelled_cards_do_not(report_of):
    states = ("DRAFT", "SUBMITTED", "APPROVED", "DENIED", "CANCELLED")
    cards = [card(hours(he, pmax=300 - 2**he), state=state) for he, state in enumerate(states, 1)]
    report = report_of(solo(), *cards)
    assert (report.total.lost_mwh, report.total.draft_mwh) == (2 + 4 + 8, 2)
    assert "2.00 MWh of the loss is from drafts" in notes_of(report)
    assert "Denied and cancelled cards are left out" in notes_of(report)


def test_an_open_outage_with_no_type_or_nature_runs_into_the_future(report_of):
    first = date(2025, 12, 31)
    report = report_of(
        solo(), card(span("12:00", None, day=first, pmax=200)), first=first, last=date(2026, 1, 2)
    )
    lost = {month: figures.lost_mwh for month, figures in report.months.items()}
    assert lost == {date(2025, 12, 1): 1200, date(2026, 1, 1): 4800}
    assert (report.total.forced_mwh, report.total.natures) == (6000, {NATURE_NOT_GIVEN: 6000})
    for words in ("From 2026-01-01 on", "with no end", "6,000.00 MWh is from outages with no type"):
        assert words in notes_of(report)


@pytest.mark.parametrize("outage_of", [card, published])
def test_each_day_has_the_registration_then_in_effect(report_of, workspace, outage_of):
    store_all(workspace, solo(), outage_of(span("00:00", None, pmax=250)))
    workspace.accept("MESA", date(2025, 1, 1), existing=True)
    revise(workspace, "MESA", pmax=280)
    workspace.accept("MESA", DAY + ONE_DAY, existing=True)
    revise(workspace, "MESA", pmax=999)  # The draft is in effect on no day.
    report = workspace.report(DAY, DAY + 2 * ONE_DAY)
    assert report.total.capacity_mwh == 300 * 24 + 280 * 48
    assert report.total.lost_mwh == 50 * 24 + 30 * 48
    assert "changed in the period" in notes_of(report)


def test_pmax_that_no_configuration_reaches_is_lost_to_no_outage(report_of):
    report = report_of(msg(pmax=310), card(hours(1, 2, pmax=290), **TROUBLE))
    assert report.total.natures == {NO_OUTAGE: 10 * 24, "PLANT_TROUBLE": 10 * 2}
    assert (report.total.lost_mwh, report.total.forced_mwh) == (260, 20)
    assert "240.00 MWh is from no outage" in notes_of(report)


@pytest.mark.parametrize(
    ("plant", "cause"),
    [
        (solo(pmax=None), "it has no PMax"),
        (solo(pmin=None), "it has no PMin"),
        (with_config(msg(), "C", pmax=None), "its configuration C has no PMax"),
    ],
)
def test_a_plant_that_lacks_a_limit_is_left_out_and_named(report_of, plant, cause):
    report = report_of(plant, single(), card(hours(1, curtailment=10)))
    assert [row.figures is None for row in report.plants] == [False, True]
    assert (report.total.capacity_mwh, report.total.availability) == (7200, 1)
    assert f"MESA is left out on 1 day, because {cause}." in report.notes


def test_a_battery_loses_only_discharge(report_of):
    limits = (hours(1, pmin=-20), hours(2, max_energy=100), hours(3, pmax=60))
    report = report_of(battery(), card(*limits), card(hours(4, resource_out=True)))
    assert (report.total.capacity_mwh, report.total.lost_mwh) == (2400, 40 + 100)
    assert "Only lost discharge" in notes_of(report)


def test_a_derate_that_counts_for_nothing_is_pointed_out(report_of):
    report = report_of(solo(), card(hours(1, pmax=301)))
    assert report.total.lost_mwh == 0
    assert "counts for nothing, as on the day sheet: see #1." in notes_of(report)


def test_an_empty_period_says_so(report_of):
    report = report_of(solo(), card(hours(1, pmax=0)), first=SPRING)
    assert (report.total.capacity_mwh, report.total.availability) == (300 * 23, 1)
    assert report.notes[0].startswith("No outage is recorded in this period")


def test_a_plant_of_no_capacity_has_no_availability(report_of):
    assert report_of(solo(pmin=0, pmax=0)).total.availability is None


def test_bad_requests_get_plain_messages(workspace):
    with pytest.raises(InputError, match="no resource to report on"):
        workspace.report(DAY, DAY)
    store_all(workspace, solo())
    with pytest.raises(InputError, match="runs backwards"):
        workspace.report(DAY, DAY - ONE_DAY)
    with pytest.raises(InputError, match="no resource MESSA"):
        workspace.report(DAY, DAY, ["MESSA"])


def test_progress_is_shown_and_can_cancel(workspace):
    store_all(workspace, solo(), changed(solo(), id="OTHER"))
    shares = []

    def cancel_halfway(_task, share):
        shares.append(share)
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        workspace.report(DAY, DAY, progress=cancel_halfway)
    assert shares == [0, 0.5]
    assert len(workspace.report(DAY, DAY).plants) == 2


def test_delta_in_april_2024(workspace, shared, write):
    with lzma.open(shared / "public/caiso-outages-2024.csv.xz") as file:
        rows = [next(file), *(line for line in file if b"DELTA_2_PL1X4" in line)]
    workspace.import_files([write("delta.csv", b"".join(rows))], all_resources=True)
    report = workspace.report(date(2024, 4, 1), date(2024, 4, 30))
    assert report.total.capacity_mwh == 633_600
    assert rounded(report.total.lost_mwh) == Decimal("480389.38")
    assert rounded(report.total.availability, 4) == Decimal("0.2418")
    assert "CAISO's public report is all that is known of" in notes_of(report)
