"""These tests put other cards beside a trip, on a plant whose 300 MW fall to 100 with GT2 out."""

from datetime import timedelta

import pytest

from core.exchange.formats.cards.handover import Handover
from core.outages.reporting import deadline_text
from core.rules.catalog import CARD_RULES, run_rules
from tests.plants import DAY, at, card, out, priced, published, span, store_all, two_on_one

LATER = DAY + timedelta(days=9)


def trip():
    return out("GT2", "10:00", discovered=at("10:05"), number=1, outage_type="FORCED")


def messages(rule, *outages, day=DAY):
    findings = run_rules(CARD_RULES, priced(two_on_one(), *outages, day=day))
    return [finding.message for finding in findings if finding.rule == rule]


def deadline_texts(*cards):
    deadlines = priced(two_on_one(), *cards).deadlines[cards[-1].key]
    return [deadline_text(deadline, DAY) for deadline in deadlines]


def test_the_keying_sheet_gives_a_trip_as_a_curtailment_with_the_net_beside_it():
    derate = card(span("12:00", "14:00", pmax=150), state="APPROVED")
    _, table = Handover(priced(two_on_one(), derate, trip())).card_blocks()
    assert "Plant PMax (MW)" not in table.columns
    first = table.columns.index("Plant curtailment (MW)")
    assert table.columns[first + 1] == "Net PMax then, all cards (MW)"
    assert [row[first : first + 2] for row in table.rows] == [(200, 100), (150, 0), (200, 100)]


@pytest.mark.parametrize(
    ("other", "name"),
    [
        (card(span("12:00", "14:00", pmax=100), number=2, name="Work"), "#2 Work"),
        (published(span("12:00", "14:00", curtailment=200)), "CAISO 7"),
        (card(span("12:00", "14:00", "A", pmax=0), number=2, name="Work"), "#2 Work"),
    ],
)
def test_outages_that_only_together_stop_the_plant_are_both_named(other, name):
    bystander = card(span("00:00", None, pmax=299), number=3)
    (message,) = messages("card.nothing-left", trip(), other, bystander)
    assert message.startswith(f"HE13-14: #1 GT2 out and {name} together leave the plant 0 MW")


@pytest.mark.parametrize("values", [{"pmax": 0}, {"pmax": 290}, {"unit": "GT2", "unit_out": True}])
def test_a_card_that_stops_the_plant_alone_or_leaves_it_something_is_not_named(values):
    assert messages("card.nothing-left", trip(), card(span("12:00", "14:00", **values))) == []


def test_a_trip_is_no_duplicate_of_later_planned_work_but_is_of_another_trip():
    work = {"start": "07:00", "end": "17:00", "day": LATER, "state": "APPROVED"}
    assert not messages(
        "card.duplicate", trip(), out("GT2", outage_type="PLANNED", **work), day=LATER
    )
    assert messages("card.duplicate", trip(), out("GT2", outage_type="FORCED", **work), day=LATER)


@pytest.mark.parametrize("day", [DAY, LATER])
def test_a_card_that_caiso_has_does_not_inflate_a_trip(day):
    # With both, 1x1 is under its PMin, so the plant falls from 230 MW to nothing.
    approved = card(span("09:00", "18:00", day=day, pmax=230), day=day, state="APPROVED")
    assert "230" not in deadline_texts(approved, trip())[0]
    assert "200 MW by 10:30" in deadline_texts(approved, trip())[0]


def test_a_small_card_beside_an_unsent_trip_gives_its_own_mw():
    small = card(span("10:00", "12:00", pmax=295), discovered=at("10:05"))
    assert deadline_texts(trip(), small) == [
        "Give notice of the loss of 5 MW by 10:30",
        "Report the loss of 5 MW (205 MW with the other cards) by 11:05",
    ]


def test_a_later_unsent_card_does_not_make_a_small_loss_reportable():
    small = card(span("10:00", None, pmax=295), discovered=at("10:05"))
    later = card(span("09:00", "18:00", day=LATER, pmax=200), day=LATER)
    assert deadline_texts(later, small) == ["Give notice of the loss of 5 MW by 10:30"]


def test_the_finding_on_a_trip_gives_the_notice_before_the_report():
    (message,) = messages("card.report-deadline", trip())
    assert message.startswith(
        "Give CAISO notice by 2025-07-15 10:30, and report it to CAISO by 2025-07-15 11:05"
    )


def test_an_earlier_trip_never_makes_an_update_give_a_configuration_back(workspace, set_clock):
    set_clock(at("10:00"))
    store_all(workspace, two_on_one())
    workspace.unit_out("MESA", "GT2", at("07:00", LATER), at("17:00", LATER))
    workspace.submit_outage(1)
    workspace.unit_out("MESA", "GT2", at("10:00"))
    status = workspace.correspondence.status(workspace.cards.with_number(1))
    assert status.changes_text == "Plant curtailment 0 from 07:00 (was 200)"
    workspace.submit_outage(1)
    assert not workspace.correspondence.status(workspace.cards.with_number(1)).is_unsent
