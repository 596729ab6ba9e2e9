"""These tests run the reporting clock on a plant of 300 MW, of which 5% is 15 MW."""

from dataclasses import replace
from datetime import date, timedelta
from unittest.mock import Mock

import pytest

from core.model.submission import Statement, Submission
from core.outages import reporting, unsent_losses
from tests.plants import AMBIENT, DAY, at, card, out, priced, single, span, store_all, two_on_one

YESTERDAY = DAY - timedelta(days=1)


def due(*cards, plant=None):
    """Return the duty, due time and MW of each of the last card's deadlines."""
    deadlines = priced(plant or two_on_one(), *cards).deadlines[cards[-1].key]
    return [(deadline.duty.name, deadline.due, deadline.mw) for deadline in deadlines]


def derate(pmax, config=None, discovered="10:00", **values):
    return card(span("10:00", "20:00", config, pmax=pmax), discovered=at(discovered), **values)


def test_a_trip_needs_notice_in_30_minutes_of_its_start_and_a_report_in_60_of_its_discovery():
    trip = out("GT2", "11:40", discovered=at("11:45"))
    assert due(trip) == [("NOTICE", at("12:10"), 200), ("REPORT", at("12:45"), 200)]


def test_two_small_cards_add_up():
    assert due(derate(290)) == [("NOTICE", at("10:30"), 10)]
    assert due(derate(290, name="B"), derate(290))[1] == ("REPORT", at("11:00"), 10)


def test_what_caiso_already_has_does_not_count_again():
    assert due(derate(290, name="B", state="SUBMITTED"), derate(290)) == [
        ("NOTICE", at("10:30"), 10)
    ]


@pytest.mark.parametrize(("config", "expected"), [("C", [100, 100]), ("B", [0])])
def test_a_loss_on_a_configuration_counts_by_what_the_plant_can_give(config, expected):
    assert [mw for *_, mw in due(derate(0, config))] == expected


@pytest.mark.parametrize(
    ("pmax", "discovered", "duties"),
    [
        (290, at("02:00"), ["CALL", "NOTICE"]),
        (290.1, at("02:00"), ["NOTICE"]),
        (0, at("10:00", YESTERDAY), ["CALL", "NOTICE"]),
        (0, at("09:59", YESTERDAY), ["NOTICE"]),
    ],
)
def test_a_loss_known_beforehand_has_no_60_minutes_and_may_need_a_call(pmax, discovered, duties):
    deadlines = due(replace(derate(pmax), discovered=discovered))
    assert ([name for name, *_ in deadlines], deadlines[-1][1]) == (duties, at("10:00"))


def test_an_update_is_timed_from_when_it_was_found_and_sized_by_what_is_new():
    submitted = Statement((span("10:00", "20:00", pmax=250),))
    worse = derate(
        230,
        state="SUBMITTED",
        submission=Submission(submitted),
        reported=at("10:05"),
        revised=at("14:00"),
    )
    assert due(worse)[1] == ("REPORT", at("15:00"), 20)
    assert due(replace(worse, segments=(span("10:00", "12:00", pmax=250),))) == []


@pytest.mark.parametrize(
    ("config", "values", "named"),
    [
        (None, {"pmin": 70, "reason": AMBIENT}, "the PMin of 70 MW"),
        ("A", {"pmin": 70, "reason": AMBIENT}, "the PMin of 70 MW for A"),
        ("B", {"pmax": 180}, "the PMax of 180 MW for B"),
        (None, {"spin": 0}, "the spin limit of 0 MW"),
        (None, {"ramp_rate": 2}, "the ramp rate limit of 2 MW/min"),
    ],
)
def test_a_restriction_needs_notice_within_30_minutes_of_its_onset(config, values, named):
    forced = card(span("13:10", "20:00", config, **values), discovered=at("13:25"))
    (deadline,) = priced(two_on_one(), forced).deadlines[forced.key]
    assert reporting.deadline_text(deadline, DAY) == f"Give notice of {named} by 13:40"
    assert deadline.source == "Tariff 4.6.1.1(i), 34.13.2"
    assert due(replace(forced, discovered=at("08:00"))) == [("RESTRICTION", at("13:10"), 0)]
    assert due(replace(forced, outage_type="PLANNED")) == []


def test_a_rerate_needs_notice_again_only_from_where_it_goes_higher():
    def rerate(start, end, pmin):
        return span(start, end, pmin=pmin, reason=AMBIENT)

    def revised_to(*segments):
        submitted = Statement((rerate("10:00", "20:00", 70),))
        details = {"state": "SUBMITTED", "reported": at("10:05"), "revised": at("15:10")}
        return card(*segments, submission=Submission(submitted), **details)

    higher = revised_to(rerate("10:00", "15:00", 70), rerate("15:00", "20:00", 80))
    assert due(higher) == [("RESTRICTION", at("15:30"), 0)]
    assert due(revised_to(rerate("10:00", "21:00", 70))) == [("RESTRICTION", at("20:00"), 0)]
    assert due(revised_to(rerate("10:00", "15:00", 70), rerate("15:00", "20:00", 65))) == []


@pytest.mark.parametrize(("reported", "late_count"), [("10:30", 0), ("10:31", 1)])
def test_a_rerate_is_due_until_it_is_submitted(workspace, set_clock, reported, late_count):
    forced = card(
        span("10:00", "12:00", pmin=120, reason=AMBIENT),
        nature="AMBIENT_DUE_TO_TEMP",
        discovered=at("10:00"),
    )
    store_all(workspace, plant := single(id="MESA"), forced)

    def notices():
        findings = workspace.check([], DAY)
        return [finding.message for finding in findings if finding.rule == "card.notice-deadline"]

    assert [item.due for item in workspace.due(DAY) if "notice" in item.message] == [at("10:30")]
    assert "no later than 2025-07-15 10:30" in notices()[0]
    set_clock(at(reported))
    workspace.commit(workspace.correspondence.plan_submission([plant], DAY).edit)
    assert [item for item in workspace.due(DAY) if item.kind == "report"] == []
    assert len(notices()) == late_count


def test_a_call_for_a_solar_plant_cites_the_paragraph_on_intermittent_resources():
    small = replace(derate(298), discovered=at("09:00"))
    call, _ = priced(replace(two_on_one(), fuel="SOLR"), small).deadlines[small.key]
    assert call.source == "Tariff 9.3.10.3(b)"


def test_planned_work_has_no_clock():
    assert due(derate(0, outage_type="PLANNED")) == []


def test_the_shared_reporting_cases(workspace, shared):
    workspace.import_files((shared.parent / "cases" / "reporting").iterdir())
    day = date(2027, 1, 20)
    timed = {
        finding.place.resource
        for finding in workspace.check([], day)
        if finding.rule == "card.report-deadline"
    }
    reports = [item for item in workspace.due(day) if item.kind == "report"]
    due_at_11 = {item.resource for item in reports if item.due == at("11:00", day)}
    assert timed == due_at_11 == {"TWO", "CFGONLY"}
    assert [item.resource for item in reports if "Call" in item.message] == ["AHEAD"]


@pytest.mark.parametrize("details", [{}, {"state": "SUBMITTED", "reported": at("10:05")}])
def test_cards_that_go_to_caiso_together_share_one_computation_of_losses(details, monkeypatch):
    counted = Mock(wraps=reporting.plant_losses)
    monkeypatch.setattr(reporting, "plant_losses", counted)
    monkeypatch.setattr(unsent_losses, "plant_losses", counted)
    cards = [
        card(
            span(f"0{hour}:00", "20:00", pmax=280),
            name=str(hour),
            discovered=at("10:00"),
            **details,
        )
        for hour in range(5)
    ]
    deadlines = priced(two_on_one(), *cards).deadlines
    assert [deadlines[derated.key][-1].begins for derated in cards] == [
        at(f"0{hour}:00") for hour in range(5)
    ]
    # Each unsent card is also sized alone. That is one computation for it, and none for the rest.
    assert counted.call_count == (1 if details else 1 + len(cards))
