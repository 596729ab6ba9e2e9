"""These tests check a card's moves between states, and what CAISO has for it after each."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core.model.card_event import CardEvent, EventKind
from core.model.errors import InputError
from core.model.life_cycle import CardAction, CardState
from core.model.submission import RequiredCall
from core.outages import correspondence
from core.outages.correspondence import (
    approved,
    cancelled,
    denied,
    edited,
    event_to_take_back,
    reinstated,
    taken_back,
)
from tests.plants import at, card, hours, out

DRAFT = card(hours(10, pmax=250), number=7)


def submitted(before, clock="08:00", call=None):
    return correspondence.submitted(before, before.typed_statement, at(clock), call)


def with_pmax(before, pmax):
    return edited(before, replace(before, segments=(hours(10, pmax=pmax),)))


def event(kind, before=None, **values):
    return CardEvent(kind=kind, card_key="", resource_id="MESA", card_before=before, **values)


@pytest.mark.parametrize(
    ("state", "action", "message"),
    [
        ("DRAFT", CardAction.APPROVE, "#7 Card is a draft, so it cannot be approved. Record its"),
        ("APPROVED", CardAction.APPROVE, "#7 Card is already approved."),
        ("DENIED", CardAction.CANCEL, "is denied, so it cannot be cancelled. It limits nothing"),
        ("CANCELLED", CardAction.EDIT, "is cancelled, so it cannot be changed. Reinstate it"),
        ("CANCELLED", CardAction.SUBMIT, "CAISO does not have it, so nothing is due."),
        ("SUBMITTED", CardAction.DELETE, "cannot be deleted. Cancel it instead."),
    ],
)
def test_a_forbidden_move_is_refused_with_its_cause(state, action, message):
    with pytest.raises(InputError, match=message):
        correspondence.next_state(replace(DRAFT, state=state), action)


def test_only_the_first_submission_is_when_it_was_reported_and_a_call_stays_due():
    call = RequiredCall(at("07:55"), Decimal(50), at("09:00"))
    update = submitted(with_pmax(submitted(DRAFT), 240), "08:30", call)
    assert (update.reported, update.revised, update.call_due) == (at("08:00"), None, call)
    assert cancelled(update).call_due == call
    assert submitted(cancelled(update)).call_due is None  # CAISO knows that it is off.


def test_the_first_change_after_a_submission_starts_the_clock_and_later_ones_do_not(set_clock):
    set_clock(at("08:10"))
    first = with_pmax(submitted(DRAFT), 240)
    set_clock(at("08:50"))
    assert with_pmax(first, 230).revised == at("08:10")
    assert with_pmax(DRAFT, 240).revised is None


def test_a_denied_card_is_a_draft_once_its_rows_change_but_not_for_an_oms_id():
    refused = denied(submitted(DRAFT))
    assert edited(refused, replace(refused, oms_id="5")).state is CardState.DENIED
    assert with_pmax(refused, 240).state is CardState.DRAFT


def test_a_denied_update_of_a_unit_outage_gives_back_the_typed_rows_without_derived_mw():
    outage = out("GT2", "06:00", "12:00")
    derived = hours(7, 12, unit="GT2", curtailment=200)
    statement = replace(outage.typed_statement, segments=(*outage.segments, derived))
    first = approved(correspondence.submitted(outage, statement, at("05:00"), None))
    longer = edited(first, replace(first, segments=out("GT2", "06:00", "18:00").segments))
    assert denied(submitted(longer)) == first


def test_a_reinstated_card_has_no_approved_version_to_go_back_to():
    update = submitted(with_pmax(approved(submitted(DRAFT)), 240))
    assert denied(submitted(reinstated(cancelled(update)))).state is CardState.DENIED


@pytest.mark.parametrize("answer", [approved, denied])
def test_taking_back_an_answer_keeps_a_later_edit_and_its_clock(set_clock, answer):
    sent = submitted(DRAFT)
    set_clock(at("08:10"))
    changed = with_pmax(answer(sent), 240)
    set_clock(at("08:50"))
    back = taken_back(changed, event(EventKind.ANSWER, sent, answer=answer(sent).state))
    assert back == replace(sent, segments=changed.segments, revised=at("08:10"))


def test_a_state_that_a_file_gave_goes_back_one_step_and_then_the_submission_does():
    events = [event(EventKind.SUBMITTED, DRAFT), event(EventKind.CHANGED)]
    from_file = approved(submitted(DRAFT))
    assert event_to_take_back(from_file, events) is None
    back = taken_back(from_file, None)
    events.append(event(EventKind.TAKEN_BACK, reverses=EventKind.ANSWER))
    assert taken_back(back, event_to_take_back(back, events)) == DRAFT


def test_a_card_that_a_file_cancelled_is_not_revived_by_taking_back_its_submission():
    from_file = cancelled(submitted(DRAFT))
    events = [event(EventKind.SUBMITTED, DRAFT), event(EventKind.CHANGED)]
    with pytest.raises(InputError, match="no submission or answer to take back"):
        taken_back(from_file, event_to_take_back(from_file, events))
