"""These tests follow what is due to CAISO through a card's life, on a plant of 300 MW."""

from datetime import datetime, timedelta

import pytest

from core.exchange.reading.spans import parse_past_time
from core.model.errors import InputError
from core.model.segment import Segment
from tests.plants import DAY, at, card, exact, single, span, store_all

TOMORROW = DAY + timedelta(days=1)
KINDS = {
    "derate": span("08:00", "12:00", day=TOMORROW, pmax=200),
    "whole resource": span("08:00", None, day=TOMORROW, resource_out=True),
    "five days": exact(Segment(at("22:00"), at("06:00", DAY + timedelta(days=5)), pmax=200)),
}


@pytest.fixture
def store_card(workspace, set_clock):
    """Return a function that stores card 1, found at 10:00, less than a day before it begins."""

    def stored(segment=KINDS["derate"]):
        set_clock(at("10:05"))
        details = {"nature": "PLANT_TROUBLE", "outage_type": "FORCED", "discovered": at("10:00")}
        store_all(workspace, single(id="MESA"), card(segment, **details))

    return stored


def duties(workspace):
    """Return the duties that card 1 still has."""
    deadlines = workspace.correspondence.briefing(workspace.cards.with_number(1)).deadlines
    return [deadline.duty.name for deadline in deadlines if not deadline.reported]


def reinstate(workspace):
    workspace.commit_for_card(1, workspace.correspondence.edit_to_reinstate)


@pytest.mark.parametrize("kind", KINDS)
def test_an_export_settles_nothing_and_a_submission_leaves_the_call(workspace, store_card, kind):
    store_card(KINDS[kind])
    cards = workspace.cards.for_resource("MESA")
    workspace.commit(workspace.correspondence.edit_to_record_export(cards, "cards.xlsx"))
    assert duties(workspace) == ["CALL", "NOTICE"]
    workspace.submit_outage(1)
    assert duties(workspace) == ["CALL"]
    workspace.answer_outage(1, "approved")
    assert duties(workspace) == ["CALL"]
    workspace.log_call(1, "Lee")
    assert duties(workspace) == []


def test_a_call_leaves_the_notice_due_and_the_released_submit_leaves_the_call(
    workspace, store_card
):
    store_card()
    call = workspace.correspondence.edit_to_log_call(workspace.cards.with_number(1), "Lee")
    workspace.commit(call)
    assert duties(workspace) == ["NOTICE"]
    workspace.commit(call.reversed())
    assert len(workspace.submit(TOMORROW).cards) == 1
    assert duties(workspace) == ["CALL"]


@pytest.mark.parametrize("has_called", [False, True])
def test_a_denied_card_that_is_sent_again_owes_the_call_it_owed(workspace, store_card, has_called):
    store_card()
    workspace.submit_outage(1)
    if has_called:
        workspace.log_call(1, "Lee")
    workspace.answer_outage(1, "denied")
    assert duties(workspace) == []
    workspace.submit_outage(1)
    assert duties(workspace) == ([] if has_called else ["CALL"])


def test_cancelling_and_reinstating_does_not_shed_a_call(workspace, store_card):
    store_card()
    workspace.submit_outage(1)
    workspace.cancel_outage(1)
    assert duties(workspace) == []
    reinstate(workspace)
    assert duties(workspace) == ["CALL"]


def test_a_card_reinstated_after_caiso_was_told_is_news_again(workspace, store_card):
    store_card()
    workspace.log_call(1, "Lee")
    workspace.submit_outage(1)
    workspace.cancel_outage(1)
    workspace.submit_outage(1)
    reinstate(workspace)
    assert duties(workspace) == ["CALL", "NOTICE"]


def test_a_whole_resource_that_trips_needs_notice_and_a_report(workspace, store_card):
    store_card(span("09:50", None, resource_out=True))
    briefing = workspace.correspondence.briefing(workspace.cards.with_number(1))
    assert briefing.state_text == "Draft, not submitted · in progress"
    assert [step.text for step in briefing.next_steps][:2] == [
        "Give notice of the loss of 300 MW by 10:20.",
        "Report the loss of 300 MW by 11:00.",
    ]


def test_a_time_with_no_zone_is_pacific_and_the_future_is_refused(workspace, store_card):
    store_card()
    with pytest.raises(InputError, match="cannot be dated in the future"):
        workspace.submit_outage(1, datetime.fromisoformat("2025-07-15 10:06"))
    workspace.submit_outage(1, datetime.fromisoformat("2025-07-15 10:02"))
    assert workspace.cards.with_number(1).reported == at("10:02")


@pytest.mark.parametrize(
    ("clock", "written", "expected"),
    [
        ("00:10", "23:50", at("23:50", DAY - timedelta(days=1))),
        ("19:00", "6am", at("06:00")),
        ("14:00", "15:00", at("15:00")),  # It is then refused, and is not taken for yesterday's.
        ("14:00", "2025-07-20 09:00", at("09:00", DAY + timedelta(days=5))),
        ("14:00", "yesterday 16:00", at("16:00", DAY - timedelta(days=1))),
    ],
)
def test_a_time_alone_for_what_has_happened(set_clock, clock, written, expected):
    set_clock(at(clock))
    assert parse_past_time(written) == expected
