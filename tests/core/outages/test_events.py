"""These tests check the events that an edit adds to its cards' trails."""

from dataclasses import replace

from core.model.card_event import CardChanges, CardEvent, DetailChange, EventKind
from core.model.edit import Change, Edit
from core.outages.events import events_of
from tests.plants import DAY, SPRING, at, card, hours, msg, published

FAN = card(hours(1, pmax=250), hours(2, pmax=240), name="Fan")


def only_event(before, after):
    (event,) = events_of(Edit.from_changes("Edit", Change(before, after)))
    return event


def test_a_new_card_lists_all_that_it_says_and_a_deleted_one_is_kept_whole():
    created = only_event(None, FAN)
    assert created.kind is EventKind.CREATED
    assert created.changes == CardChanges((DetailChange("Card name", "", "Fan"),), (), FAN.segments)
    deleted = only_event(FAN, None)
    assert (deleted.kind, deleted.card_before) == (EventKind.DELETED, FAN)


def test_a_change_has_the_old_and_new_values_and_no_row_that_only_changed_place():
    rows = (hours(3, pmax=230), FAN.segments[0])
    after = replace(FAN, segments=rows, outage_type="PLANNED")
    assert only_event(FAN, after).changes == CardChanges(
        (DetailChange("Outage type", "", "Planned"),), (hours(2, pmax=240),), (hours(3, pmax=230),)
    )


def test_a_time_of_report_is_listed_if_it_is_retyped_but_not_with_its_submission():
    sent = replace(FAN, state="SUBMITTED", reported=at("08:00"))
    assert only_event(FAN, sent).changes.details == (DetailChange("State", "Draft", "Submitted"),)
    assert only_event(sent, replace(sent, reported=at("07:00"))).changes.details == (
        DetailChange("Reported", f"{DAY} 08:00", f"{DAY} 07:00"),
    )


def test_an_edits_own_event_stands_for_its_change_and_its_undo_names_it():
    other = card(day=SPRING)
    own = CardEvent(kind=EventKind.CANCELLED, card_key=FAN.key, resource_id="MESA")
    changes = (Change(None, other), Change(FAN, replace(FAN, state="CANCELLED")))
    edit = Edit("Both", changes, events=(own,))
    assert [event.kind for event in events_of(edit)] == ["cancelled", "created"]
    undo, _ = events_of(edit.reversed())
    assert (undo.kind, undo.reverses) == ("undo", "cancelled")
    assert undo.changes.details == (DetailChange("State", "Cancelled", "Draft"),)


def test_nothing_but_a_card_has_events():
    changes = Change(None, msg()), Change(None, published(hours(1, curtailment=5)))
    assert events_of(Edit("Import", changes)) == []
